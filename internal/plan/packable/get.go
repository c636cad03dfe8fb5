package packable

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/packable"
)

// Get implements plan.Format.
func (Format) Get(d *plan.Decoder, t *plan.Type, p unsafe.Pointer, path []any) error {
	for _, step := range path {
		if _, err := plan.IntStep(step); err != nil {
			return err
		}
	}
	// The input is like the payload of a field.
	b, typ, at, start := d.In, layout.Var32, 0, 0
	for i := range path {
		index, _ := plan.IntStep(path[i]) // checked above
		switch {
		case !typ.IsPayload():
			return fault.At(fault.Errorf(fault.ErrMismatch, "step %d of the path leads into a number", i+1), at)
		case !d.Enter():
			return fault.At(d.TooDeep(), at)
		}
		found, err := findField(d, b, start, index)
		switch {
		case err != nil:
			return err
		case found < 0 || index > layout.MaxIndex:
			return fault.At(plan.NotFound(path, i), at)
		}
		var end int
		_, typ, start, end, _ = layout.Field(b, found) // findField has checked it
		b, at = b[:end], found
	}
	if err := readValue(d, b, start, typ, t, p, plain); err != nil {
		return fault.At(err, at)
	}
	return nil
}

// findField returns where in the message b[first:] the last field with the index
// starts, or -1.
func findField(d *plan.Decoder, b []byte, first, index int) (found int, err error) {
	found = -1
	for at := first; at < len(b); {
		candidate, _, _, end, err := layout.Field(b, at)
		if err != nil {
			return 0, layoutError(d, err, first, at)
		}
		if candidate == index {
			found = at
		}
		at = end
	}
	return found, nil
}
