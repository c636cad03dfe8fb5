package dson

import "github.com/y3/y3/internal/plan"

// GeneralFields names the fields of the struct type t that the loops have no op for.
func GeneralFields(t *plan.Type) (names []string) {
	for _, f := range t.Compiled.(*message).fields {
		if f.op == opOther {
			names = append(names, f.GoName)
		}
	}
	return names
}

// Search returns the Go name of the field that a key's hash leads to in the struct type t.
func Search(t *plan.Type, key []byte) string {
	const padding = 8
	if f := t.Compiled.(*message).search(append(make([]byte, padding), key...), padding); f != nil {
		return f.GoName
	}
	return ""
}
