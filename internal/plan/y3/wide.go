package y3

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/y3"
)

// A wide struct has more untagged fields than there are SeqIDs. Its fields are divided into
// parts of 63. Each part after the first lies in a node with SeqID 0, which follows the
// fields of the part before. These nodes belong to the struct, so they add no step to an
// error's path and no level to the depth, and the functions here do not recurse for them.

const (
	partSize = layout.MaxSeq
	nextPart = layout.Node // The SeqID is 0.
)

// seqOf returns the SeqID of the field with that number, within its part.
func seqOf(number int) layout.Tag {
	if number > partSize {
		number = (number-1)%partSize + 1
	}
	return layout.Tag(number)
}

func isWide(t *plan.Type) bool {
	return len(t.Fields) > 0 && t.Fields[len(t.Fields)-1].Number > layout.MaxSeq
}

// putWide is putFields for a wide struct.
func putWide(e *plan.Encoder, start int, m *message, base unsafe.Pointer) (int, error) {
	n, err := e.BeginStruct(start, m.typ, base)
	if err != nil {
		return 0, err
	}
	var ends []int // If there are unknown fields, this has the count at which each part ends.
	if n > start {
		if n, ends, err = sortUnknown(e, start, n, len(m.parts)); err != nil {
			return 0, err
		}
	}
	for i, part := range slices.Backward(m.parts) {
		if n, err = putFields(e, n, part, base); err != nil {
			return 0, err
		}
		if ends != nil {
			start = ends[i]
		}
		if i > 0 && n > start {
			if n, err = putHeader(e, n, nextPart, n-start); err != nil {
				return 0, err
			}
		}
	}
	return n, nil
}

// sortUnknown takes back the unknown fields between the counts from and to, and writes each
// at the end of the part in which it was found. A second node 0 would hide the first from Get.
func sortUnknown(e *plan.Encoder, from, to, parts int) (n int, ends []int, err error) {
	kept, err := e.Rewind(nil, from, to)
	if err != nil {
		return 0, nil, err
	}
	n, ends = from, make([]int, parts)
	for i := range ends {
		var own, deeper []byte
		for at := 0; at < len(kept); {
			tag, start, end, err := layout.Packet(kept, at)
			switch {
			case err != nil: // A narrower struct has kept a damaged node 0, unchecked.
				return 0, nil, fault.InContainer(err, 0)
			case tag == nextPart && i < parts-1:
				deeper = append(deeper, kept[start:end]...)
			default:
				own = append(own, kept[at:end]...)
			}
			at = end
		}
		ends[i], n, kept = n, e.PutCopy(n, own), deeper
	}
	return n, ends, nil
}

// readWide is readFields for a wide struct.
func readWide(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer) error {
	if d.DepthLeft() <= 0 {
		return d.TooDeep()
	}
	d.BeginStruct(m.typ, base)
	ends := append(make([]int, 0, 8), len(b)) // These are the ends of the open parts.
	for len(ends) > 0 {
		level := len(ends) - 1
		part, in := m.parts[level], b[:ends[level]]
		known := skipKnown(in, at, part)
		if err := readFields(d, in[:known], at, part, base); err != nil {
			return err
		}
		if at = known; at == len(in) {
			ends = ends[:level]
			continue
		}
		tag, start, end, err := layout.Packet(in, at)
		switch {
		case err != nil && level > 0:
			return fault.At(errPartOverrun(err), at)
		case err != nil:
			return fault.InContainer(err, at)
		case tag == nextPart && level < len(m.parts)-1:
			at, ends = start, append(ends, end)
			continue
		}
		if err := keepPartHeaders(d, m.typ, base, level, end-at); err != nil {
			return fault.At(err, at)
		}
		if err := plan.HandleUnknown(d, m.typ, base, level*partSize+tag.Seq(), at, end); err != nil {
			return err
		}
		at = end
	}
	return d.EndStruct(m.typ)
}

// errPartOverrun is for a damaged header inside a node 0. It never means that the input was
// cut short, which is what fault.AtTopLevel would make of an overrun without a path.
func errPartOverrun(err error) error {
	return fault.Errorf(fault.ErrMalformed, "node 0 of a struct with more than 63 fields is damaged: %v", err)
}

// skipKnown returns where the run of whole packets that are fields of m ends.
func skipKnown(b []byte, at int, m *message) int {
	for at < len(b) {
		tag, _, end, err := layout.Packet(b, at)
		if err != nil || m.rowAt(tag) == nil {
			break
		}
		at = end
	}
	return at
}

// keepPartHeaders starts an unknown field of size bytes with the headers of the nodes that
// it lies in, so that it stays in its part whichever struct writes it back.
func keepPartHeaders(d *plan.Decoder, t *plan.Type, base unsafe.Pointer, level, size int) error {
	if level == 0 || !t.KeepsUnknown() {
		return nil
	}
	var buffer [32]byte
	headers := buffer[:0]
	for range level {
		var w wire.Window
		n := layout.PutHeader(&w, nextPart, size+len(headers))
		headers = slices.Insert(headers, 0, w[len(w)-n:]...)
	}
	return d.KeepUnknown(t, base, headers)
}
