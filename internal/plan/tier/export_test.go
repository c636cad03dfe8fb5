package tier

import "github.com/y3/y3/internal/plan"

// Visits returns the work that the last call on d has counted.
func Visits(d *plan.Decoder) int { return int(d.State.(*decoder).r.Visits()) }
