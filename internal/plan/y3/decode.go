package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/y3"
)

// The functions here take the input up to the end of a Value, and the index at
// which that Value starts.

// Decode implements plan.Format.
func (f *Format) Decode(d *plan.Decoder, t *plan.Type, p unsafe.Pointer) (err error) {
	b := d.In
	if isNull(d, t) {
		return d.StoreNull(t, p)
	}
	if t.Kind != schema.Struct {
		if t, p, _, err = d.Target(t, p); err != nil {
			return err
		}
	}
	switch t.Kind {
	case schema.Converted:
		return d.Convert(t, p, func(carrier unsafe.Pointer) error { return f.Decode(d, t.Elem, carrier) })
	case schema.Interface:
		return plan.EmptyInterface(t)
	case schema.Struct:
		if m := t.Compiled.(*message); m.root == 0 && !d.Stream {
			return readRootless(d, m, p)
		}
	case schema.Raw:
		if !d.Stream {
			return d.StorePayload(t, p, 0, len(b))
		}
	}
	tag, start, end, err := layout.Packet(b, 0)
	switch {
	case err != nil:
		return err
	case end < len(b):
		return fault.At(fault.Errorf(fault.ErrMalformed, "more input after the value; read several with a Decoder"), end)
	case t.Kind == schema.Struct:
		return readWrapped(d, tag, start, t.Compiled.(*message), p)
	case t.Kind == schema.Raw && tag != streamRoot:
		return errNotWrapped(tag)
	}
	return readValue(d, b, start, tag, t, p, f.spelling)
}

// readWrapped reads a top-level struct from one packet, whose Value is d.In[start:].
func readWrapped(d *plan.Decoder, tag layout.Tag, start int, m *message, p unsafe.Pointer) error {
	b := d.In
	if m.root == 0 {
		switch {
		case m.isFrame(tag, b, start):
			start = 0
		case tag != streamRoot:
			return errNotWrapped(tag)
		}
		return readFields(d, b, start, m, p)
	}
	if d.Stream && tag == streamRoot {
		// An Encoder puts node 1 around a RawMessage, even if that has a root.
		if m.root == streamRoot {
			start = m.skipRoot(b, start)
		} else if inner, first, ok := onlyPacket(b, start); ok && inner == m.root {
			tag, start = inner, first
		}
	}
	if tag != m.root {
		return fault.Errorf(fault.ErrMismatch, "found the Tag %#02x, but root=%d needs %#02x", byte(tag), m.root.Seq(), byte(m.root))
	}
	return readFields(d, b, start, m, p)
}

func errNotWrapped(tag layout.Tag) error {
	return fault.Errorf(fault.ErrMismatch, "found the Tag %#02x where an Encoder writes 0x81; "+
		"read what Marshal wrote with Unmarshal, or give the struct a root", byte(tag))
}

// isNull reports whether the top-level value is null. Where the input may be a
// struct's fields, only the spelling that is written counts.
func isNull(d *plan.Decoder, t *plan.Type) bool {
	b := d.In
	if len(b) < 2 || layout.Tag(b[0]).Kind(0) != layout.Null {
		return false
	}
	if kind := t.Direct().Kind; !d.Stream && (kind == schema.Struct || kind == schema.Raw) {
		return len(b) == 2 && layout.Tag(b[0]) == layout.Null && b[1] == 0
	}
	_, start, end, err := layout.Packet(b, 0)
	return err == nil && start == end && end == len(b)
}

func readRootless(d *plan.Decoder, m *message, p unsafe.Pointer) error {
	b := d.In
	mayBeWrapped := len(b) > 0 && layout.Tag(b[0]) == streamRoot
	if mayBeWrapped {
		if err := m.checkNotWrapped(b); err != nil {
			return err
		}
	}
	switch err := readFields(d, b, 0, m, p); {
	case err == nil:
		return nil
	case mayBeWrapped:
		return fault.Advise(fault.AtTopLevel(err), fault.UseDecoder)
	default:
		return fault.AtTopLevel(err)
	}
}

// readFields reads the packets of b[at:] into the struct at base.
func readFields(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer) error {
	if m.parts != nil {
		return readWide(d, b, at, m, base)
	}
	if !d.Enter() {
		return d.TooDeep()
	}
	if m.bookkeeping {
		d.BeginStruct(m.typ, base)
	}
	err := readTable(d, b, at, &m.table, base)
	d.Leave()
	if m.bookkeeping && err == nil {
		return d.EndStruct(m.typ)
	}
	return err
}

// readNested is readFields for a struct that is not the top-level value.
func readNested(d *plan.Decoder, b []byte, at int, t *plan.Type, p unsafe.Pointer) error {
	m := t.Compiled.(*message)
	return readFields(d, b, m.skipRoot(b, at), m, p)
}

// readGeneral reads the packet at b[at:], which is number i of a table, whatever it holds.
// It returns where the next packet starts.
func readGeneral(d *plan.Decoder, b []byte, at int, t *table, base unsafe.Pointer, i int) (int, error) {
	tag, start, end, err := layout.Packet(b, at)
	if err != nil {
		return 0, fault.InContainer(err, at)
	}
	r := t.rowAt(tag)
	var p unsafe.Pointer
	switch {
	case t.role != ofFields: // The SeqID of an element does not count.
		r, p = &t.rows[0], unsafe.Add(base, uintptr(i)*t.stride)
	case r == nil:
		return end, plan.HandleUnknown(d, t.typ, base, tag.Seq(), at, end)
	default:
		d.Saw(t.typ, r.field)
		p, err = d.Field(r.field, base)
	}
	if err == nil {
		err = readValue(d, b[:end], start, tag, r.typ, p, r.spelling)
	}
	if err != nil {
		return 0, t.locate(err, r, i, at)
	}
	return end, nil
}

// readValue reads the Value of a packet into a value of any type.
func readValue(d *plan.Decoder, b []byte, start int, tag layout.Tag, t *plan.Type, p unsafe.Pointer, s layout.Spelling) error {
	kind := tag.Kind(len(b) - start)
	if kind == layout.Null {
		return d.StoreNull(t, p)
	}
	t, p, viaInterface, err := d.Target(t, p)
	if err != nil {
		return err
	}
	if viaInterface {
		s &^= layout.NoSignBit
	}
	switch t.Kind {
	case schema.Converted:
		return d.Convert(t, p, func(carrier unsafe.Pointer) error { return readValue(d, b, start, tag, t.Elem, carrier, s) })
	case schema.Interface:
		return plan.EmptyInterface(t)
	case schema.Struct:
		if kind == layout.Node {
			return readNested(d, b, start, t, p)
		}
	case schema.Time:
		if kind == layout.Node {
			return readTime(d, b, start, t, p, s)
		}
	case schema.Raw:
		if kind == layout.Node {
			return d.StorePayload(t, p, start, len(b))
		}
	case schema.Slice, schema.Array:
		if kind != layout.Primitive {
			return readElements(d, b, start, t.Compiled.(*list).spelled(s), p)
		}
	case schema.Map:
		if kind != layout.Primitive {
			return readEntries(d, b, start, t, p, s)
		}
	default:
		if kind == layout.Primitive {
			return readPrimitive(d, b, start, t, p, s)
		}
	}
	return mismatch(kind, t)
}

func mismatch(kind layout.Tag, t *plan.Type) error {
	switch kind {
	case layout.Primitive:
		return plan.Mismatch("a primitive", t)
	case layout.Node:
		return plan.Mismatch("a node", t)
	}
	return plan.Mismatch("an array", t)
}
