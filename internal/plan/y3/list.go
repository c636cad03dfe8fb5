package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/y3"
)

// putElements writes the count values of type elem at first, with nothing around them.
func putElements(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int, s layout.Spelling) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	switch {
	case elem.Kind.IsNumber():
		n = putNumbers(e, n, elem, first, count, s)
	case elem.Struct() != nil:
		n, err = putStructs(e, n, elem, first, count)
	default:
		for i := count - 1; i >= 0; i-- {
			start := n
			if n, err = putItem(e, n, elem, elem.At(first, i), 0, s); err != nil {
				return 0, plan.InElement(err, elem, i, 0)
			}
			if n == start {
				n = putNull(e, n)
			}
		}
	}
	e.Leave()
	return n, err
}

// putItem is putValue with a short cut for strings, which lists and maps are full of.
func putItem(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, seq layout.Tag, s layout.Spelling) (int, error) {
	if t.Kind != schema.String || e.ValidateUTF8 || len(*(*string)(p)) > layout.MaxLength {
		return putValue(e, n, t, p, seq, s)
	}
	text := *(*string)(p)
	n = e.PutString(n, text)
	return n + layout.PutHeader(e.Window(n), seq, len(text)), nil
}

func putStructs(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int) (_ int, err error) {
	m := elem.Struct().Compiled.(*message)
	simple := !m.bookkeeping && e.DepthLeft() > 0 // then putFields has nothing to add
	for i := count - 1; i >= 0; i-- {
		p, start := elem.At(first, i), n
		if elem.Kind == schema.Pointer {
			if p = *(*unsafe.Pointer)(p); p == nil {
				n = putNull(e, n)
				continue
			}
		}
		if simple {
			var left int
			if n, left = putSimple(e.Config, e.Cursor(n), m.fields, p); left > 0 {
				n, err = putRest(e, n, m.fields[:left], p)
			}
		} else {
			n, err = putFields(e, n, m, p)
		}
		if err == nil && n-start > layout.MaxLength {
			err = errTooLong
		}
		if err != nil {
			return 0, plan.InElement(err, elem, i, 0)
		}
		n += layout.PutHeader(e.Window(n), layout.Node, n-start)
	}
	return n, nil
}

// countPackets checks that packets fill b[at:] exactly.
func countPackets(b []byte, at int) (count int, err error) {
	for ; at < len(b); count++ {
		_, _, end, ok := layout.ShortPacket(b, at)
		if !ok {
			if _, _, end, err = layout.Packet(b, at); err != nil {
				return 0, fault.InContainer(err, at)
			}
		}
		at = end
	}
	return count, nil
}

// readElements reads the packets of b[at:] into the slice or array at p.
func readElements(d *plan.Decoder, b []byte, at int, t *plan.Type, p unsafe.Pointer, s layout.Spelling) error {
	if !d.Enter() {
		return d.TooDeep()
	}
	elem := t.Elem
	var gathered []uint64
	if elem.Kind.IsNumber() {
		if gathered, at = gatherNumbers(d, b, at, elem, s); at == len(b) && d.CloneWords(t, p, gathered) {
			d.Leave()
			return nil
		}
	}
	rest, err := countPackets(b, at)
	if err != nil {
		return err
	}
	first, err := d.MakeList(t, p, len(gathered)+rest)
	if err != nil {
		return err
	}
	if elem.Struct() != nil {
		err = readStructs(d, b, at, elem, first)
	} else {
		err = readItems(d, b, at, elem, first, gathered, s)
	}
	d.Leave()
	return err
}

// counted is layout.Packet for a packet that countPackets has checked.
func counted(b []byte, at int) (tag layout.Tag, start, end int) {
	tag, start, end, _ = layout.Packet(b, at)
	return tag, start, end
}

func readStructs(d *plan.Decoder, b []byte, at int, elem *plan.Type, first unsafe.Pointer) (err error) {
	m := elem.Struct().Compiled.(*message)
	// Most structs are read whole by readSimple, and then need no call of readFields.
	simple := !m.bookkeeping && d.DepthLeft() > 0
	for i := 0; at < len(b); i++ {
		tag, start, end, ok := layout.ShortPacket(b, at)
		if !ok {
			tag, start, end = counted(b, at)
		}
		p := elem.At(first, i)
		if tag&^layout.MaxSeq != layout.Node {
			err = readValue(d, b[:end], start, tag, elem, p, m.spelling)
		} else {
			if elem.Kind == schema.Pointer {
				if p, err = d.Pointee(elem, p); err != nil {
					return plan.InElement(err, elem, i, at)
				}
			}
			if start = m.skipRoot(b[:end], start); simple {
				start = readSimple(&d.Slab, b[:end], start, m, p)
			}
			if !simple || start < end {
				err = readFields(d, b[:end], start, m, p)
			}
		}
		if err != nil {
			return plan.InElement(err, elem, i, at)
		}
		at = end
	}
	return nil
}

// readItems reads elements of any type, after the numbers that were gathered.
func readItems(d *plan.Decoder, b []byte, at int, elem *plan.Type, first unsafe.Pointer, gathered []uint64, s layout.Spelling) error {
	for i := 0; ; i++ {
		if len(gathered) > 0 {
			elem.StoreRow(elem.At(first, i), gathered)
			i += len(gathered)
		}
		if at == len(b) {
			return nil
		}
		tag, start, end, ok := layout.ShortPacket(b, at)
		if !ok {
			tag, start, end = counted(b, at)
		}
		if err := readItem(d, b[:end], start, tag, elem, elem.At(first, i), s); err != nil {
			return plan.InElement(err, elem, i, at)
		}
		if at = end; elem.Kind.IsNumber() {
			gathered, at = gatherNumbers(d, b, at, elem, s)
		}
	}
}

// readItem is readValue with a short cut for strings.
func readItem(d *plan.Decoder, b []byte, start int, tag layout.Tag, t *plan.Type, p unsafe.Pointer, s layout.Spelling) error {
	if t.Kind == schema.String && tag <= layout.MaxSeq && d.CutTo(p, start, len(b)) {
		return nil
	}
	return readValue(d, b, start, tag, t, p, s)
}
