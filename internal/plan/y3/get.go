package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	layout "github.com/y3/y3/wire/y3"
)

// Get implements plan.Format.
func (f *Format) Get(d *plan.Decoder, t *plan.Type, p unsafe.Pointer, path []any) error {
	// The top-level packets are like the children of a node.
	b, tag, at, start := d.In, layout.Node, 0, 0
	for i := range path {
		step, err := plan.IntStep(path[i])
		if err != nil {
			return err
		}
		kind := tag.Kind(len(b) - start)
		if kind == layout.Primitive {
			return fault.At(fault.Errorf(fault.ErrMismatch, "step %d of the path leads into a primitive", i+1), at)
		}
		if !d.Enter() {
			return fault.At(d.TooDeep(), at)
		}
		found, err := find(b, start, step, kind == layout.Array)
		switch {
		case err != nil && i == 0:
			return fault.AtTopLevel(err)
		case err != nil:
			return err
		case found < 0:
			return fault.At(plan.NotFound(path, i), at)
		}
		var end int
		tag, start, end, _ = layout.Packet(b, found) // The function find has checked it.
		b, at = b[:end], found
	}
	if err := readValue(d, b, start, tag, t, p, f.spelling); err != nil {
		return fault.At(err, at)
	}
	return nil
}

// find returns where in b[at:] the last packet with the SeqID step starts. If byIndex is set,
// it looks for the packet with that index instead. It returns -1 if there is none.
func find(b []byte, at, step int, byIndex bool) (found int, err error) {
	found = -1
	for index := 0; at < len(b); index++ {
		if !byIndex {
			if found, at = findAmongShort(b, at, step, found); at == len(b) {
				break
			}
		}
		tag, _, end, ok := layout.ShortPacket(b, at)
		if !ok {
			if tag, _, end, err = layout.Packet(b, at); err != nil {
				return 0, fault.InContainer(err, at)
			}
		}
		if byIndex {
			if index == step {
				return at, nil
			}
		} else if tag.Seq() == step {
			found = at
		}
		at = end
	}
	return found, nil
}

// findAmongShort is find by SeqID, as far as each Length is one byte.
func findAmongShort(b []byte, at, seq, found int) (_, next int) {
	// Each hop waits for the one before, so it must be no more than a load and an add.
	for start := at + 2; start <= len(b); {
		tag, length := word.TwoBytes(b, start-2)
		if length >= continued || length > len(b)-start {
			return found, start - 2
		}
		if layout.Tag(tag).Seq() == seq {
			found = start - 2
		}
		at, start = start+length, start+2+length
	}
	return found, at
}
