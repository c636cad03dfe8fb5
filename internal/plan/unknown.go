package plan

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
)

// Unknown is the content of a y3.Unknown, which has the same layout.
type Unknown struct {
	codec  string
	fields string // whole members, as they stood in the input
}

// KeepsUnknown reports whether the struct type has an Unknown field.
func (t *Type) KeepsUnknown() bool { return len(t.unknown) > 0 }

// BeginStruct starts on the struct at p. It refuses one that would lose hidden content.
// Then it writes the unknown fields that the struct has kept in front of the first n
// bytes, and returns the new count. Call it first, so that those fields come last.
func (e *Encoder) BeginStruct(n int, t *Type, p unsafe.Pointer) (int, error) {
	if t.HasHidden() && !t.hiddenMemory.isZero(p) {
		if err := e.checkHiddenFields(t, p); err != nil {
			return 0, err
		}
	}
	for i := range t.unknown {
		f := &t.unknown[i]
		u := (*Unknown)(f.Address(p))
		if u == nil || u.fields == "" {
			continue
		}
		if u.codec != e.Name {
			err := fault.Errorf(fault.ErrMismatch, "the unknown fields were read as %s; clear them to write %s", u.codec, e.Name)
			return 0, fault.InStep(err, "."+f.GoName, t.Go, 0)
		}
		n = e.PutString(n, u.fields)
	}
	return n, nil
}

// resetUnknown drops what earlier calls left in the struct at p. What this call
// put there stays, as a repeated struct merges.
func (d *Decoder) resetUnknown(t *Type, p unsafe.Pointer) {
	for i := range t.unknown {
		if u := (*Unknown)(t.unknown[i].Address(p)); u != nil && u.fields != "" && d.kept[u] == nil {
			*u = Unknown{}
		}
	}
}

// HandleUnknown deals with the member d.In[start:end], which the struct at p lacks: it
// keeps it, refuses it or lets it go. key, an int or a name, is for the message.
func HandleUnknown[Key int | []byte](d *Decoder, t *Type, p unsafe.Pointer, key Key, start, end int) error {
	switch {
	case t.KeepsUnknown():
		if err := d.keep(&t.unknown[0], p, d.In[start:end]); err != nil {
			return fault.At(err, start)
		}
	case d.DisallowUnknownFields:
		return fault.At(UnknownField(t, key), start)
	}
	return nil
}

// KeepUnknown adds b to the Unknown field of the struct at p, which has one. It is for
// bytes that the format puts in front of a member.
func (d *Decoder) KeepUnknown(t *Type, p unsafe.Pointer, b []byte) error {
	return d.keep(&t.unknown[0], p, b)
}

// UnknownField is the error of DisallowUnknownFields for a member that t lacks.
func UnknownField[Key int | []byte](t *Type, key Key) error {
	const advice = ", and DisallowUnknownFields is set"
	if name, ok := any(key).([]byte); ok {
		return fault.Errorf(fault.ErrUnknownField, "%v has no field %.64q"+advice, t.Go, string(name))
	}
	return fault.Errorf(fault.ErrUnknownField, "%v has no field %d"+advice, t.Go, key)
}

// keptEntrySize is about what one more entry of Decoder.kept allocates.
const keptEntrySize = 160

func (d *Decoder) keep(f *Field, base unsafe.Pointer, member []byte) error {
	p, err := d.Field(f, base)
	if err != nil {
		return err
	}
	u := (*Unknown)(p)
	buf, known := d.kept[u]
	if !known {
		if err := d.Charge(1, keptEntrySize); err != nil {
			return err
		}
	}
	if d.kept == nil {
		d.kept = map[*Unknown][]byte{}
	}
	if u.fields == "" {
		buf = nil // the place was zeroed for another value since
	}
	if len(member) > cap(buf)-len(buf) {
		more := max(len(member), len(buf))
		if err := d.Charge(len(buf)+more, 1); err != nil {
			return err
		}
		buf = append(make([]byte, 0, len(buf)+more), buf...)
	}
	buf = append(buf, member...)
	d.kept[u] = buf
	// buf is only ever appended to, so the bytes of the string never change.
	*u = Unknown{d.Name, unsafe.String(unsafe.SliceData(buf), len(buf))}
	return nil
}
