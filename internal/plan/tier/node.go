package tier

import (
	"sync/atomic"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/tier"
)

// An op says what a node does. Each op is one bit, so the type also serves for sets.
type op uint32

const (
	opVoid   op = 1 << iota // an empty struct
	opNumber                // a number or a bool
	opText                  // a string, a byte slice or a marshaler
	opOpaque
	opType
	opTime
	opList // a slice or an array
	opMap  // a map or a set
	opTuple
	opUnion
	opDynamic

	// These are wrappers around the node's next.

	opWrap // ALIGN, SEMANTIC or an extension tag
	opEmbedded
	opOmit     // the UNION of omitempty and omitzero
	opOptional // the UNION of a pointer
	opShared   // a pointer that is not nil, as an OBJECT
	opCopied   // a pointer that is not nil, as its value
	opSelf     // the OBJECT around a top-level value
	opConverted
	opUnwrap
)

// These are sets of ops.
const (
	opWrappers = opWrap | opEmbedded | opOmit | opOptional | opShared | opCopied | opSelf | opConverted | opUnwrap
	opPointer  = opShared | opCopied
	opChoice   = opOmit | opOptional | opUnion
)

// A node is a Go type, or one of the wrappers around it, with its description.
type node struct {
	op       op
	chainOps op // the ops of this node, of the wrappers inside it, and of the value that they wrap
	typ      *plan.Type
	desc     *layout.Description

	next    *node // the content of a wrapper, the element of a list or the value of a map
	key     *node
	members []member
	omit    *plan.Field // for opOmit, the field, as if it lay at offset 0

	table    table
	list     listLoop // the loop for a list of the node's values
	entries  mapLoop
	rounded  bool          // whether the node is a map whose keys hold floats that are rounded
	spelling *atomic.Value // holds the bytes of desc, from the time when it is first compared
}

// A member is a field of a struct.
type member struct {
	*plan.Field
	node *node
	// zero stands in for the field behind a nil embedded pointer. It is nil if a method
	// could write to it.
	zero unsafe.Pointer
}

// notNil returns the node for the same type, when a pointer is known not to be nil.
func (n *node) notNil() *node {
	if n.op == opOptional {
		return n.next
	}
	return n
}

// holdsElements reports whether the node is a slice or an array, one of bytes included.
func (n *node) holdsElements() bool { return n.op == opList || n.typ.Kind == schema.Bytes }

// address returns the member's place in the struct at base, or that of a zero value.
func (m *member) address(base unsafe.Pointer) unsafe.Pointer {
	switch p := m.Address(base); {
	case p != nil:
		return p
	case m.zero != nil:
		return m.zero
	}
	return m.Type.Memory.New()
}

// wrapping returns what the member's tag demands of its value.
func (m *member) wrapping() wrapping {
	if m.Required {
		return wrapping{flags: required}
	}
	return wrapping{}
}

// A wrapping is what reading or writing a value must know about the wrappers around it.
type wrapping struct {
	wrappers int32 // how many directly enclose the value
	flags    flags
}

type flags uint8

const (
	required  flags = 1 << iota // the value must not be NULL or VOID
	keepEmpty                   // an empty slice or map must not stay nil
	inPlace                     // the target may itself be what references point to
	noTable                     // a table has already declined the value
)

func (w wrapping) with(f flags) wrapping { return wrapping{wrappers: w.wrappers, flags: w.flags | f} }

func (w wrapping) without(f flags) wrapping {
	return wrapping{wrappers: w.wrappers, flags: w.flags &^ f}
}
