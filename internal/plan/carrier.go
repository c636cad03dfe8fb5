package plan

import "github.com/y3/y3/internal/schema"

// Carrier returns the type behind t's conversions, which is t if it has none.
func (t *Type) Carrier() *Type {
	for t.Kind == schema.Converted { // which never leads back to itself
		t = t.Elem
	}
	return t
}
