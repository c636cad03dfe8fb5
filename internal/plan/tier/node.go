package tier

import (
	"sync/atomic"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/tier"
)

// An op is what a node does. Each is one bit, so an op is also a set of them.
type op uint32

const (
	opVoid   op = 1 << iota // an empty struct
	opNumber                // or a bool
	opText                  // a string, a byte slice or a marshaler
	opOpaque
	opType
	opTime
	opList // a slice or an array
	opMap  // or a set
	opTuple
	opUnion
	opDynamic

	// The ops from here on lead to the next node.

	opWrap // ALIGN, SEMANTIC or an extension tag
	opEmbedded
	opOmit     // the UNION of omitempty and omitzero
	opOptional // the UNION of a pointer
	opShared   // a pointer that is not nil, as an OBJECT
	opCopied   // a pointer that is not nil, as its value
	opSelf     // the OBJECT around a top-level value
	opConverted
	opUnwrap

	opLeading = ^(opWrap - 1)
	opPointer = opShared | opCopied
	opChoice  = opOmit | opOptional | opUnion
)

// A node is a Go type, or one of the wrappers around it, with its description.
type node struct {
	op    op
	ahead op // the ops of this node and of all that it leads to
	typ   *plan.Type
	desc  *layout.Description

	next    *node // what it leads to, the element of a list or the value of a map
	key     *node
	members []member
	omit    *plan.Field // of opOmit: the field, as if it lay at offset 0

	table    table
	list     listLoop
	spelling *atomic.Value // of desc, made when it is first compared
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

// way returns how the member's value is approached.
func (m *member) way() way {
	if m.Required {
		return way{flags: required}
	}
	return way{}
}

// A way is what a value has to know of the wrappers around it.
type way struct {
	links int32 // how many there have been in a row
	flags flags
}

type flags uint8

const (
	required  flags = 1 << iota // the value must not be NULL or VOID
	keepEmpty                   // an empty slice or map must not stay nil
	inPlace                     // the target may itself be what references point to
	noTable                     // a table has already declined the value
)

func (w way) with(f flags) way { return way{w.links, w.flags | f} }

func (w way) without(f flags) way { return way{w.links, w.flags &^ f} }
