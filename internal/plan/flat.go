package plan

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan/internal/output"
)

// Flat is a short cut that the compiled form of a struct may offer. For a small record whose
// fields need no allocation of their own, getting pooled state costs as much as the fields
// do. So its format runs the loop for simple fields on state that lives on the stack.
//
// A method that meets anything unusual, errors included, just reports false, and the
// call starts again with the general code.
type Flat interface {
	// IsFlat reports whether the loops for simple fields take all of the struct's.
	IsFlat() bool
	// AppendFlat is Format.Encode, with the result given to AppendResult.
	AppendFlat(c *Config, dst []byte, p unsafe.Pointer) ([]byte, bool)
	// ReadFlat is Format.Decode. text is a copy of data, unless the struct has no strings.
	ReadFlat(c *Config, data []byte, text string, p unsafe.Pointer) bool
}

// SlabOf returns a Slab that is good only for cutting strings from text.
func SlabOf(text string) *Slab { return &Slab{text: text} }

// findFlat sets up the short cut, if a's type has one.
func (a *Argument) findFlat() {
	fields := a.Type.Fields
	flat, ok := a.Type.Compiled.(Flat)
	if ok && len(fields) > 0 && a.Type.Required == 0 && !a.Type.KeepsUnknown() && !slices.ContainsFunc(fields, isNotFlat) && flat.IsFlat() {
		if a.Flat = flat; a.Type.HasHidden() {
			a.Flat = &flatWithHidden{Flat: flat, hidden: a.Type.hiddenMemory}
		}
	}
}

func isNotFlat(f Field) bool {
	inPlace := f.Shape.IsScalar() || f.Shape == ShapeString || f.Shape == ShapeTime || f.Shape == ShapeByteArray
	return !inPlace || f.Pointer || f.Omit == OmitTested
}

// ReadFlat tries the short cut, which a has, for the struct at p.
func (a *Argument) ReadFlat(c *Config, data []byte, p unsafe.Pointer) bool {
	size := len(data)
	if size > min(output.SmallSize, c.MaxSize) || c.ValidateUTF8 || c.ZeroCopy || 0 < c.MaxMemory && c.MaxMemory < size {
		return false
	}
	if c.NoMerge {
		a.Type.Clear(p)
	}
	var copied []byte
	if a.hasText {
		if c.NoBatching {
			return false
		}
		copied = make([]byte, size)
		copy(copied, data)
	}
	// Nothing else has the copy, so it never changes.
	return a.Flat.ReadFlat(c, data[:size:size], unsafe.String(unsafe.SliceData(copied), len(copied)), p)
}
