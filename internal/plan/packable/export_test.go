package packable

import "github.com/y3/y3/internal/plan"

// GeneralFields returns the names of the fields of struct t that have no compiled op.
func GeneralFields(t *plan.Type) (names []string) {
	for f := t.Compiled.(*message).last; f != nil; f = f.before {
		if f.op == opGeneral {
			names = append(names, f.plan.GoName)
		}
	}
	return names
}
