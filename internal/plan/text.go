package plan

import (
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/schema"
)

// Payload returns the bytes of a value of kind String, Bytes, Raw, ByteArray,
// Binary or Text, held to ValidateUTF8. They are for reading only, and those of a
// marshaler last only until the next call.
func (e *Encoder) Payload(t *Type, p unsafe.Pointer) ([]byte, error) {
	switch t.Kind {
	case schema.String:
		s := *(*string)(p)
		if e.BadText(s) {
			return nil, ErrInvalidUTF8
		}
		return unsafe.Slice(unsafe.StringData(s), len(s)), nil
	case schema.Bytes, schema.Raw:
		return *(*[]byte)(p), nil
	case schema.ByteArray:
		return unsafe.Slice((*byte)(p), t.Len), nil
	}
	return e.Marshaled(t, p)
}

// Marshaled is Payload for a value of ShapeMarshaler.
func (e *Encoder) Marshaled(t *Type, p unsafe.Pointer) ([]byte, error) {
	b, err := e.Marshal(t, t.Schema.Methods, p)
	if err == nil && t.Kind == schema.Text && e.ValidateUTF8 && !utf8.Valid(b) {
		return nil, ErrInvalidUTF8
	}
	return b, err
}

// PutPayload writes the Payload in front of the first n bytes, and returns the
// new count.
func (e *Encoder) PutPayload(n int, t *Type, p unsafe.Pointer) (int, error) {
	b, err := e.Payload(t, p)
	switch {
	case err != nil:
		return 0, err
	case t.Kind == schema.Binary || t.Kind == schema.Text:
		return e.PutCopy(n, b), nil
	}
	return e.PutBytes(n, b), nil
}

// Marshal runs a marshaler of the value at p. The result lasts until the next call.
func (e *Encoder) Marshal(t *Type, m *schema.Methods, p unsafe.Pointer) ([]byte, error) {
	b, err := m.Marshal(t.Memory.Pointer(p), e.scratch[:0])
	if m.Appends && err == nil && cap(b) <= output.KeptSize {
		e.scratch = b
	}
	return b, err
}

// StorePayload undoes Payload: it sets the value at p from d.In[start:end].
func (d *Decoder) StorePayload(t *Type, p unsafe.Pointer, start, end int) error {
	switch t.Kind {
	case schema.String:
		s, err := d.String(start, end)
		if err == nil {
			*(*string)(p) = s
		}
		return err
	case schema.ByteArray:
		if end-start != t.Len {
			return WrongLength(end-start, t)
		}
		copy(unsafe.Slice((*byte)(p), t.Len), d.In[start:end])
		return nil
	case schema.Binary, schema.Text:
		return d.Unmarshal(t, p, start, end)
	}
	return Store(d.Bytes(start, end)).At(p)
}

// Unmarshal is StorePayload for a value of ShapeMarshaler.
func (d *Decoder) Unmarshal(t *Type, p unsafe.Pointer, start, end int) error {
	in := d.In[start:end]
	if d.ValidateUTF8 && t.Kind == schema.Text && !utf8.Valid(in) {
		return ErrInvalidUTF8
	}
	// An unmarshaler gets a copy, as some keep or change what they are given.
	var b []byte
	if room := d.Take(uintptr(len(in))); room != nil && !d.ZeroCopy {
		b = unsafe.Slice((*byte)(room), len(in))
		copy(b, in)
	} else {
		var err error
		if b, err = d.Bytes(start, end); err != nil {
			return err
		}
	}
	return t.Schema.Methods.Unmarshal(t.Memory.Pointer(p), b)
}
