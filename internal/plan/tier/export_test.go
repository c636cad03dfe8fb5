package tier

import (
	"slices"

	"github.com/y3/y3/internal/plan"
)

// Visits returns the work that the last call on d has counted.
func Visits(d *plan.Decoder) int { return int(d.State.(*decoder).r.Visits()) }

// GeneralFields names the fields of the struct type t that have no step of their own.
func GeneralFields(t *plan.Type) (names []string) {
	for r := nodeOf(t).table.first; r.step != stepEnd; r = r.next {
		if r.member != nil && r.isGeneral() {
			names = append(names, r.member.GoName)
		}
	}
	return slices.Compact(names)
}

// isGeneral reports whether the row, or the first row of its elements, has no step of its own.
func (r *row) isGeneral() bool {
	return r.step == stepGeneral || r.inner != nil && r.inner.table.first.isGeneral()
}

// OwnEnd is the short cut of Frame. It returns a negative number if that declines.
func OwnEnd(c *plan.Config, t *plan.Type, data []byte) int {
	return c.Format.(*Format).ownEnd(data, c, t)
}
