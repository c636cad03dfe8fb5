package elastic

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
)

// Most fields of a wide struct are absent, so putBodies tests one word of each before it
// looks at the op. This file sets up that test, and the order of the rows.

const (
	wordSize  = unsafe.Sizeof(uintptr(0))
	wholeWord = ^uintptr(0)
)

// isAbsent reports whether the presence test leaves out the field of the struct at base.
func (f *field) isAbsent(base unsafe.Pointer) bool {
	return f.presence != 0 && *(*uintptr)(unsafe.Add(base, f.presenceAt))&f.presence == 0
}

// place moves a row, which was made for the offset 0, to another.
func (f *field) place(offset uintptr) { f.offset, f.presenceAt = offset, f.presenceAt+offset }

// testWithinWord gives a presence test to a field of t that is smaller than a word. The test
// loads the field's neighbours too. That could race with another goroutine unless they are
// all read anyway.
func (f *field) testWithinWord(t *plan.Type) {
	if !f.omit || f.op == opGeneral || !f.value.Shape.IsScalar() || f.value.Size >= wordSize || t.Go.Align() != int(wordSize) {
		return
	}
	start := f.offset &^ (wordSize - 1)
	for neighbour := range t.Go.Fields() {
		isRead := func(pf plan.Field) bool {
			return pf.Offset == neighbour.Offset && pf.Type.Go == neighbour.Type && pf.Type.Shape.IsScalar()
		}
		overlaps := neighbour.Offset < start+wordSize && start < neighbour.Offset+neighbour.Type.Size()
		if overlaps && !slices.ContainsFunc(t.Fields, isRead) {
			return
		}
	}
	bytes := (*[wordSize]byte)(unsafe.Pointer(&f.presence)) // Setting bytes suits either byte order.
	for i := range f.value.Size {
		bytes[f.offset-start+i] = 0xff
	}
	f.presenceAt = start
}

// setOrder makes putBodies write the rows in this order, which means running the last first.
func (m *message) setOrder(rows []*field) {
	m.last = nil
	for _, f := range rows {
		f.next, m.last = m.last, f
		// The loop goes on from whichever row has written the value.
		if f.op == opEmbedded || f.op == opGuarded || f.op == opElementPointer {
			f.inner.next = f.next
		}
		for _, member := range f.members {
			if member != noMember {
				member.next = f.next
			}
		}
	}
}
