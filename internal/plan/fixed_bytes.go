package plan

// LiesAsWritten reports whether the memory of a number of type t is what AppendFixed
// writes for it in its own width.
func (t *Type) LiesAsWritten() bool { return t.sameOnTheWire(int(t.Size)) }
