package dson

import (
	"io"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/source"
	layout "github.com/y3/y3/wire/dson"
)

// The top level has rules of its own: a value that is no container goes in a box,
// and a HEADER is a file header.

var (
	errTooLong  = fault.Errorf(fault.ErrLimit, "a Dson message cannot be longer than 2^31-1 bytes")
	errTrailing = fault.Errorf(fault.ErrMalformed, "more input after the value; read several with a Decoder")
)

// Encode implements plan.Format.
func (f *Format) Encode(e *plan.Encoder, t *plan.Type, p unsafe.Pointer) (n int, err error) {
	class, tag := "", layout.TypeNull
	if e.InAny = false; f.gob {
		return putGobMessage(e, t, p)
	}
	if m, ok := t.Compiled.(*message); ok && m.isPlain() {
		if n, err = putFields(e, 0, m, p); err != nil {
			return 0, err
		}
		if n > layout.MaxContainer {
			return 0, errTooLong
		}
		return n + putPrefix(e.Window(n), layout.TypeObject, n), nil
	}
	if t.Kind.IsIndirect() {
		if t, p, class, err = resolve(e, t, p, new(style)); err != nil {
			return 0, err
		}
	}
	switch {
	case p == nil:
	case t.Kind == schema.Struct:
		m := t.Compiled.(*message)
		if m.fileHeader && class == "" {
			if n, err = putFields(e, 0, m, p); err != nil {
				return 0, err
			}
			return closeHeader(e, n, 0)
		}
		n, tag, err = putStruct(e, 0, m, p, class)
	case t.Kind == schema.Raw && !t.IsNil(p):
		_, _, err = rawMembers(*(*[]byte)(p))
		return e.PutBytes(0, *(*[]byte)(p)), err
	default:
		n, tag, err = putValue(e, 0, t, p, defaultStyle)
	}
	if err != nil {
		return 0, err
	}
	if !tag.IsContainer() {
		n = e.PutString(putTag(e, n, tag), boxHeader)
		n, tag = putLength(e, n, 0), layout.TypeArray
	}
	if n-lengthSize > layout.MaxContainer {
		return 0, errTooLong
	}
	return putTag(e, n, tag), nil
}

// Decode implements plan.Format.
func (f *Format) Decode(d *plan.Decoder, t *plan.Type, p unsafe.Pointer) error {
	b := d.In
	if f.gob {
		return readGobContents(d, b, prefixSize, d.State.(GobReader).Tag(), t, p)
	}
	if m, ok := t.Compiled.(*message); ok && m.items == nil && !m.fileHeader && isObject(b) {
		into := target{message: m, d: d, base: p, in: layout.TypeObject}
		return into.readFields(b, prefixSize)
	}
	wantsHeader := isFileHeader(t) || holdsFileHeader(d, t, p)
	at, err := topLevel(b, wantsHeader)
	if err != nil {
		return err
	}
	switch tag := tagAt(b, at); {
	case wantsHeader && tag != layout.TypeHeader && tag != layout.TypeNull && t.Direct().Kind == schema.Struct:
		err = fault.Errorf(fault.ErrMismatch, "%v is a file header, and cannot be read from a top-level %v", t.Go, tag)
	default:
		_, err = readValue(d, b, at+1, tag, t, p)
	}
	if err != nil {
		return fault.At(err, at)
	}
	return nil
}

func isFileHeader(t *plan.Type) bool {
	m, ok := t.Direct().Compiled.(*message)
	return ok && m.fileHeader
}

// holdsFileHeader reports whether the value at p is an interface that points to one.
func holdsFileHeader(d *plan.Decoder, t *plan.Type, p unsafe.Pointer) bool {
	if t.Kind != schema.Interface {
		return false
	}
	held, pointee, _ := d.Held(t, p) // An error is left for readValue to report.
	return pointee != nil && isFileHeader(held)
}

// topLevel checks that b is one message, and returns where the Tag of its value is:
// after any headers that are not wanted, and inside the box if it has one.
func topLevel(b []byte, wantsHeader bool) (int, error) {
	for at := 0; ; {
		tag, start, length, err := layout.Message(b, at)
		switch {
		case err != nil:
			return 0, fault.At(err, at)
		case length > len(b)-start:
			return 0, fault.At(io.ErrUnexpectedEOF, at)
		case tag == layout.TypeHeader && !wantsHeader:
			at = start + length
		case start+length < len(b):
			return 0, fault.At(errTrailing, start+length)
		case tag == layout.TypeArray:
			return openBox(b, at, start)
		default:
			return at, nil
		}
	}
}

// openBox returns where the value is if the members b[start:] of the ARRAY at b[array:]
// are an empty HEADER and then one that is no container. Otherwise it returns array.
func openBox(b []byte, array, start int) (int, error) {
	value := start + len(boxHeader)
	if value >= len(b) || string(b[start:value]) != boxHeader || tagAt(b, value).IsContainer() {
		return array, nil
	}
	switch end, err := layout.Skip(b, value+1, tagAt(b, value)); {
	case err != nil:
		return 0, fault.InContainer(err, value)
	case end < len(b):
		return array, nil
	}
	return value, nil
}

// Frame implements plan.Format: a stream is messages back to back.
func (*Format) Frame(s *source.Source, c *plan.Config, t *plan.Type) (_, end int, err error) {
	for {
		var tag layout.Tag
		var start, length int
		if err := s.Header(func(b []byte) (err error) {
			tag, start, length, err = layout.Message(b, 0)
			return err
		}); err != nil {
			return 0, 0, err
		}
		if tag != layout.TypeHeader || isFileHeader(t) {
			if err := c.CheckSize(uint64(start) + uint64(length)); err != nil {
				return 0, 0, err
			}
			end, err = s.Body(c.MaxSize, start, uint64(length))
			return 0, end, err
		}
		if err := s.Fill(start + length); err != nil {
			return 0, 0, err
		}
		s.Consume(start + length)
	}
}
