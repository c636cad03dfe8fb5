package dson

import (
	"sync"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// className keys the class name in a HEADER of DsonDoc. Dson uses the zero number.
const className = "clsName"

var (
	errNestedHeader = fault.Errorf(fault.ErrMalformed, "a HEADER cannot be a member of a HEADER")
	errLongHeader   = fault.Errorf(fault.ErrLimit, "a HEADER cannot be longer than %d bytes", layout.MaxHeader)
)

func notAClass(t *plan.Type, class string) error {
	return fault.Errorf(fault.ErrUnsupported,
		"%v is registered as %.64q, but is not written field by field, so it has no place for a class name", t.Go, class)
}

// putHeader writes the HEADER of the struct at base, unless it would be empty. f is
// the struct's header field, or nil.
func putHeader(e *plan.Encoder, start int, f *field, base unsafe.Pointer, class string) (n int, err error) {
	if n = start; f != nil {
		if n, err = putHeaderField(e, start, f, base); err == nil && n == start {
			err = f.CheckAbsent()
		}
	}
	if err == nil && class != "" {
		n, err = putClassName(e, start, n, class)
	}
	if err == nil && n > start {
		n, err = closeHeader(e, n, start)
	}
	if err != nil && f != nil {
		return 0, plan.InField(err, f.Field, 0)
	}
	return n, err
}

// closeHeader writes the length and the Tag of the HEADER that began at start.
func closeHeader(e *plan.Encoder, n, start int) (int, error) {
	if n-start > layout.MaxHeader {
		return 0, errLongHeader
	}
	w := e.Window(n)
	return n + tagged(w, layout.TypeHeader, layout.PutHeaderLength(w, n-start)), nil
}

func putHeaderField(e *plan.Encoder, n int, f *field, base unsafe.Pointer) (int, error) {
	p := f.Present(base)
	if p == nil {
		return n, nil
	}
	t, p, _, err := e.Resolve(f.typ, p)
	if p == nil {
		return n, err
	}
	// The header lies within its struct, which has been left by now.
	e.Enter()
	switch t.Kind {
	case schema.Struct:
		n, err = putFields(e, n, t.Compiled.(*message), p)
	case schema.Map:
		n, _, err = putEntries(e, n, t, p, f.style)
	default:
		n, err = putRawHeader(e, n, *(*[]byte)(p))
	}
	e.Leave()
	return n, err
}

// headerCopies holds buffers for putClassName.
var headerCopies = sync.Pool{New: func() any { return new([]byte) }}

// putClassName makes the class name the first of the members that were written
// between the counts start and n, and drops any other with its key.
func putClassName(e *plan.Encoder, start, n int, class string) (_ int, err error) {
	format := formatOf(e.Config)
	if n > start {
		if n, err = format.dropClassKey(e, start, n); err != nil {
			return 0, err
		}
	}
	if n, _, err = putText(e, n, class); err != nil {
		return 0, err
	}
	return putTag(e, e.PutString(n, format.classKey), layout.TypeString), nil
}

func (f *Format) dropClassKey(e *plan.Encoder, start, n int) (int, error) {
	buffer := headerCopies.Get().(*[]byte)
	b, err := e.Rewind((*buffer)[:0], start, n)
	if err != nil {
		return 0, err
	}
	kept := b[:0]
	for at := 0; at < len(b); {
		member, err := layout.Next(b, at, f.keys)
		if err != nil {
			return 0, inContainer(err)
		}
		if !f.hasClassKey(&member) {
			kept = append(kept, b[at:member.End]...)
		}
		at = member.End
	}
	if n = e.PutCopy(start, kept); len(b) <= layout.MaxHeader {
		*buffer = b
		headerCopies.Put(buffer)
	}
	return n, nil
}

func (f *Format) hasClassKey(m *layout.Member) bool {
	if f.keys == layout.NameKeys {
		return string(m.Name) == className
	}
	return m.Tag != layout.TypeHeader && m.Number == layout.FieldNumber{}
}

// isClassName reports whether the member of a HEADER at b[at:] is a class name. A
// header field that has no place for one ignores it, as other concrete targets do.
func isClassName(d *plan.Decoder, b []byte, at int) bool {
	f := formatOf(d.Config)
	member, err := layout.Next(b, at, f.keys)
	return err == nil && member.Tag == layout.TypeString && f.hasClassKey(&member)
}

func takesText(t *plan.Type) bool {
	t = t.Direct()
	return t.Kind == schema.String || t.Kind == schema.Text || t.IsAny()
}

// takesClassName reports whether a map type has a place for both its key and its text.
func takesClassName(t *plan.Type) bool {
	form := t.Compiled.(keyForm)
	return (form == stringKeys || form == numberKeys) && takesText(t.Elem)
}

// standsForNoHeader reports whether the HEADER at b[at:] is there only to name the class
// of m, so that reading it into the header field would miss a required field.
func (m *message) standsForNoHeader(d *plan.Decoder, b []byte, at int) bool {
	header, ok := m.header.typ.Direct().Compiled.(*message)
	if !ok || header.typ.Required == 0 || d.ClassName(m.typ) == "" {
		return false
	}
	start, end, err := layout.Contents(b, at+1, layout.TypeHeader)
	if err != nil || !isClassName(d, b[:end], start) {
		return false
	}
	member, _ := layout.Next(b[:end], start, m.keys) // isClassName has checked it.
	f := header.lookUp(&member)
	return member.End == end && (f == nil || !f.Required || header.typ.Required > 1)
}

// readHeader merges the HEADER at b[at:] into the header field of the struct, or skips it,
// and returns its end.
func (t *target) readHeader(b []byte, at int) (end int, err error) {
	d := t.d
	switch {
	case t.in == layout.TypeHeader:
		err = errNestedHeader
	case t.header == nil || t.standsForNoHeader(d, b, at):
		end, err = skip(b, at+1, layout.TypeHeader)
	default:
		if end, err = t.readField(b, at+1, layout.TypeHeader, t.header); err != nil {
			err = plan.InField(err, t.header.Field, at)
		}
	}
	if err != nil {
		return 0, fault.At(err, at)
	}
	return end, nil
}

// readHeaders calls readHeader for those among the members of an ARRAY. It leaves a
// malformed element for the reader of the elements to report.
func (t *target) readHeaders(b []byte, at int) (err error) {
	d := t.d
	if !d.Enter() {
		return d.TooDeep()
	}
	for at < len(b) {
		if tag := tagAt(b, at); tag == layout.TypeHeader {
			if at, err = t.readHeader(b, at); err != nil {
				return err
			}
		} else if at, err = layout.Skip(b, at+1, tag); err != nil {
			break
		}
	}
	d.Leave()
	return nil
}

// readClass reads a payload into the interface at p, and is done, if it is a
// container that starts with the name of a registered class.
func readClass(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (end int, done bool, err error) {
	if d.Classes.Empty() || !tag.IsContainer() {
		return 0, false, nil
	}
	start, end, err := layout.Contents(b, at, tag)
	if err != nil || start == end || tagAt(b, start) != layout.TypeHeader {
		return 0, false, inContainer(err)
	}
	name, err := findClassName(b[:end], start, formatOf(d.Config))
	if err != nil {
		return 0, false, err
	}
	class, err := d.Class(name)
	switch {
	case class == nil || err != nil:
		return 0, false, err
	case class.Direct().Kind != schema.Struct:
		return 0, false, notAClass(class, string(name))
	}
	value, err := d.New(class)
	if err == nil {
		_, err = readValue(d, b, at, tag, class, value)
	}
	if err == nil {
		err = d.StoreInterface(t, p, class, value)
	}
	return end, true, err
}

// findClassName returns the last class name in the HEADER at b[header:], if any.
func findClassName(b []byte, header int, f *Format) (name []byte, _ error) {
	at, end, err := layout.Contents(b, header+1, layout.TypeHeader)
	if err != nil {
		return nil, fault.InContainer(err, header)
	}
	for at < end {
		member, err := layout.Next(b[:end], at, f.keys)
		switch {
		case err != nil:
			return nil, fault.InContainer(err, at)
		case member.Tag == layout.TypeHeader:
			return nil, fault.At(errNestedHeader, at)
		case member.Tag == layout.TypeString && f.hasClassKey(&member):
			start, _, _ := layout.Str(b, member.Payload) // Next has checked it.
			name = b[start:member.End]
		}
		at = member.End
	}
	return name, nil
}
