package elastic

import "github.com/y3/y3/internal/plan"

// IsCompiled reports whether every field of the struct type t has an op, and so have its
// elements, keys and values.
func IsCompiled(t *plan.Type) bool { return t.Compiled.(*message).isCompiled() }

func (m *message) isCompiled() bool {
	for _, f := range m.fields {
		if !f.hasCompiledRead() || f.table != nil && !f.table.isCompiled() || f.keys != nil && !f.keys.isCompiled() {
			return false
		}
	}
	return true
}
