package plan

import (
	"encoding"
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/unicheck"
)

// directMethods holds a nil *T as each interface whose method is all that its schema.Methods
// would call. Setting the receiver then costs one store, where an assertion costs a look-up.
type directMethods struct {
	marshalBinary   encoding.BinaryMarshaler
	marshalText     encoding.TextMarshaler
	unmarshalBinary encoding.BinaryUnmarshaler
	unmarshalText   encoding.TextUnmarshaler
	borrows         bool // See Decoder.Unmarshal.
}

func directMethodsOf(t *Type) (direct directMethods) {
	m, receiver := t.Schema.Methods, t.Memory.Pointer(nil)
	direct.borrows = m != nil && !holds(t.Go, pointerKinds...)
	if m == nil || !m.Standard {
		return direct
	}
	if t.Kind == schema.Binary {
		direct.marshalBinary, _ = receiver.(encoding.BinaryMarshaler)
		direct.unmarshalBinary, _ = receiver.(encoding.BinaryUnmarshaler)
	} else {
		direct.marshalText, _ = receiver.(encoding.TextMarshaler)
		direct.unmarshalText, _ = receiver.(encoding.TextUnmarshaler)
	}
	if m.Appends {
		direct.marshalBinary, direct.marshalText = nil, nil
	}
	return direct
}

// setReceiver makes the interface at iface, which holds a *T, hold the *T at p instead. That is
// sound because the second word of every interface is its data, here the pointer itself.
func setReceiver(iface, p unsafe.Pointer) { (*[2]unsafe.Pointer)(iface)[1] = p }

// Marshaled is Payload for a value of ShapeMarshaler.
func (e *Encoder) Marshaled(t *Type, p unsafe.Pointer) ([]byte, error) {
	if m := t.direct.marshalBinary; m != nil {
		setReceiver(unsafe.Pointer(&m), p)
		return m.MarshalBinary()
	}
	if m := t.direct.marshalText; m != nil && !e.ValidateUTF8 {
		setReceiver(unsafe.Pointer(&m), p)
		return m.MarshalText()
	}
	b, err := e.Marshal(t, t.Schema.Methods, p)
	if e.ValidateUTF8 && err == nil && t.Kind == schema.Text && !utf8.Valid(b) {
		return nil, ErrInvalidUTF8
	}
	return b, err
}

// Marshal runs a marshaler of the value at p. The result lasts until the next call.
func (e *Encoder) Marshal(t *Type, m *schema.Methods, p unsafe.Pointer) ([]byte, error) {
	b, err := m.Marshal(t.Memory.Pointer(p), e.scratch[:0])
	if m.Appends && err == nil && cap(b) <= output.KeptSize {
		e.scratch = b
	}
	return b, err
}

// Unmarshal is StorePayload for a value of ShapeMarshaler. The unmarshaler gets a copy of the
// input, as some keep or change what they are given. A value without pointers, such as an ID
// or an enum, has nowhere to keep it, so it borrows a buffer and nothing is allocated.
func (d *Decoder) Unmarshal(t *Type, p unsafe.Pointer, start, end int) (err error) {
	in := d.In[start:end]
	if d.ValidateUTF8 && t.Kind == schema.Text && !word.IsShortASCII(in) && !unicheck.Valid(in) {
		return ErrInvalidUTF8
	}
	var b []byte
	if t.direct.borrows && uint(len(in)-1) < uint(len(d.borrowed)) {
		b = d.borrowed[:len(in):len(in)]
		word.Move(unsafe.Pointer(d.borrowed), unsafe.Pointer(unsafe.SliceData(in)), len(in))
	} else if b, err = d.Bytes(start, end); err != nil {
		return err
	}
	switch binary, text := t.direct.unmarshalBinary, t.direct.unmarshalText; {
	case binary != nil && len(b) > 0:
		setReceiver(unsafe.Pointer(&binary), p)
		err = binary.UnmarshalBinary(b)
	case text != nil && len(b) > 0:
		setReceiver(unsafe.Pointer(&text), p)
		err = text.UnmarshalText(b)
	default:
		err = t.Schema.Methods.Unmarshal(t.Memory.Pointer(p), b)
	}
	if err != nil {
		d.borrowed = new([borrowedSize]byte) // The error may have kept the old one.
	}
	return err
}

const borrowedSize = 64
