package plan

import (
	"unsafe"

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
