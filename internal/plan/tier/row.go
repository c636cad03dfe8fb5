package tier

import (
	"math/bits"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/tier"
)

// A step is how putByTable and readRows handle a row.
type step uint8

const (
	stepGeneral step = iota // It hands the value to the interpreter, or to put.
	stepEnd
	stepHidden // It refuses to write a struct whose hidden fields have content.
	stepSpan   // It keeps Lua's partly filled byte open past the next size bytes.
	stepBlock  // It does the rows up to after, which lie in memory as on the wire, in one move.

	// These steps are prefixes. They pass the address of a value to the next row, or go
	// to the row after if there is no value.

	stepPromoted    // It follows embedded pointers.
	stepOmit        // It omits the value if size bytes of it, at testOffset, are zero.
	stepOmitTested  // It omits the value if a function says so.
	stepLeafPointer // It follows a pointer to a value that holds no other.

	// These steps do a whole value.

	stepBool
	step8
	step16
	step32
	step64
	stepVarint
	stepZigzag
	stepTime
	stepString
	stepBytes
	stepMarshaler
	stepImage // It copies an array or a struct whose memory is its data.
	stepImageSlice
	stepSlice
	stepArray
	stepStruct
	stepPointer
	stepNumberPointer // It is a stepPointer, with UNION and OBJECT, to a number that is an image.
	stepMap
	stepDynamic
)

// A row is one step of a table, with all that the step needs.
type row struct {
	step        step
	selector    byte  // the selector of a UNION's first alternative
	terminators uint8 // how many zeros end the text
	optional    bool  // whether a UNION says if the value is there
	shared      bool  // whether a pointer has an OBJECT
	plain       bool  // whether the values of inner may come from Slab.Take
	nilable     bool  // whether an absent value has to become nil
	prefixed    bool  // whether a prefix, rather than offset, gives the address
	prefixSize  uint8 // how many bytes of the member lie before the row's own
	coveredRows uint8 // how many rows lie between this one and after
	testOffset  uint8
	offset      uintptr
	size        int
	next, after *row

	levels   int // how many levels an image counts towards MaxDepth
	wrapping wrapping
	minBits  uint64 // the least that an element or entry takes
	node     *node
	inner    *node   // what a pointer points to, or the element of a list
	member   *member // nil outside a tuple
	omits    func(unsafe.Pointer) bool
}

// isFixed reports whether the row takes size whole bytes.
func (r *row) isFixed() bool {
	const fixed uint32 = 1<<stepBool | 1<<step8 | 1<<step16 | 1<<step32 | 1<<step64 | 1<<stepImage
	return fixed>>r.step&1 != 0
}

// hasLength reports whether the row's data is a varint and so many bytes.
func (r *row) hasLength() bool {
	return r.step == stepString || r.step == stepBytes || r.step == stepMarshaler
}

// isLeaf reports whether the row's value holds no object, and is no level.
func (r *row) isLeaf() bool {
	return r.isFixed() && r.levels == 0 || r.hasLength() || r.step == stepVarint || r.step == stepZigzag || r.step == stepTime
}

// closesByte reports whether the row always closes a byte that bit fields have filled in part.
func (r *row) closesByte() bool {
	return r.isLeaf() && !r.isFixed() || r.step == stepOmit || r.step == stepOmitTested || r.step == stepLeafPointer
}

// isFlat reports whether the flat path can do the row without an encoder or a decoder.
func (r *row) isFlat() bool {
	const helpers uint32 = 1<<stepHidden | 1<<stepSpan | 1<<stepBlock | 1<<stepOmit | 1<<stepOmitTested
	return helpers>>r.step&1 != 0 || r.isLeaf() && r.step != stepBytes && r.step != stepMarshaler
}

// staysAbsent reports whether b[at] says that the row's value is omitted or nil, and that leaves
// the target at p as it is.
func (r *row) staysAbsent(b []byte, at int, p unsafe.Pointer) bool {
	return r.optional && uint(at) < uint(len(b)) && b[at] == r.selector && (!r.nilable || *(*unsafe.Pointer)(p) == nil)
}

// fits reports whether so many bytes may hold count elements or entries of the row.
func (r *row) fits(count uint64, bytes int) bool {
	high, total := bits.Mul64(count, r.minBits)
	return high == 0 && total <= 8*uint64(bytes)
}

// holds reports whether the integer of a stepVarint or stepZigzag can hold a varint.
func (r *row) holds(v uint64) bool { return v>>(uint(8*r.size-1)&63) <= 1 }

// varintOf returns the varint for the bits of the row's integer.
func (r *row) varintOf(bits uint64) uint64 {
	if unused := uint(64-8*r.size) & 63; r.step == stepZigzag {
		return wire.Zigzag(int64(bits) << unused >> unused)
	}
	return bits
}

// integerOf returns the integer that a varint stands for.
func (r *row) integerOf(v uint64) uint64 {
	if r.step == stepZigzag {
		return uint64(wire.Unzigzag(v))
	}
	return v
}

// locate adds the row's member to the path of an error in the data at offset.
func (r *row) locate(err error, offset int) error {
	if r.member == nil {
		return err
	}
	return plan.InField(err, r.member.Field, offset)
}

// rowOf returns the row for the whole of a node's value.
func rowOf(n *node) row {
	r := row{node: n, size: int(n.typ.Size)}
	switch {
	case n.op&(opOptional|opPointer) != 0:
		// Chains of pointers are left to the interpreter and to put, which limit their length.
		if inner := n.notNil().next; inner.chainOps&(opPointer|opChoice|opDynamic) == 0 && inner.typ.Size > 0 {
			r.step, r.inner, r.nilable = stepPointer, inner, true
			r.optional, r.shared = n.op == opOptional, n.notNil().op == opShared
		}
	case n.op == opWrap && n.desc.Name == timeName:
		r.step = stepTime
	case n.op&opWrappers == 0:
		r.step = stepOf(n)
	}
	switch r.step {
	case stepImage:
		r.levels, _ = n.image()
	case stepImageSlice:
		r.levels, _ = n.next.image()
		fallthrough
	case stepSlice, stepArray:
		r.inner, r.minBits = n.next, n.next.desc.MinBits()
	case stepMap:
		r.minBits = n.key.desc.MinBits() + n.next.desc.MinBits()
	}
	r.plain = r.inner != nil && r.inner.typ.IsPlain()
	return r
}

var fixedSteps = [...]step{1: step8, 2: step16, 4: step32, 8: step64}

// stepOf returns the step for a node that is no wrapper. Tag options may have given it a
// description that has no step of its own.
func stepOf(n *node) step {
	switch tag := n.desc.Tag; n.typ.Shape {
	case plan.ShapeBool:
		return either(tag == layout.Boolean, stepBool, stepGeneral)
	case plan.ShapeInt8, plan.ShapeInt16, plan.ShapeInt32, plan.ShapeInt64, plan.ShapeDuration,
		plan.ShapeUint8, plan.ShapeUint16, plan.ShapeUint32, plan.ShapeUint64, plan.ShapeFloat32, plan.ShapeFloat64:
		switch {
		case n.isFixed():
			return fixedSteps[n.typ.Size]
		case tag == layout.Varint:
			return stepVarint
		case tag == layout.VarintZZ:
			return stepZigzag
		}
	case plan.ShapeTime:
		return stepTime
	case plan.ShapeString:
		return either(tag == layout.String, stepString, stepGeneral)
	case plan.ShapeMarshaler:
		return either(tag == layout.String || tag == layout.Stream, stepMarshaler, stepGeneral)
	case plan.ShapeBytes, plan.ShapeSlice:
		switch {
		case tag == layout.Stream:
			return stepBytes
		case tag == layout.List && n.desc.N == 0 && n.desc.Unit() == nil && n.next.isDense():
			return either(n.next.isImage(), stepImageSlice, stepSlice)
		}
	case plan.ShapeByteArray, plan.ShapeArray:
		switch {
		case n.isImage():
			return stepImage
		case n.typ.Len > 0 && n.desc.Unit() == nil && n.next.isDense():
			return stepArray
		}
	case plan.ShapeStruct:
		if n.op == opTuple {
			return either(n.isImage(), stepImage, stepStruct)
		}
	case plan.ShapeMap:
		if tag == layout.Map && n.desc.N == 0 && n.key.op&(opNumber|opText) != 0 {
			return stepMap
		}
	case plan.ShapeInterface:
		return stepDynamic
	case plan.ShapeOther:
	}
	return stepGeneral
}

// maxImage is the size up to which an array or a struct is copied as an image. A larger
// one may be worth a splice.
const maxImage = 256

// image reports whether the node's data is its memory, whatever the bytes are, and how many
// levels it counts towards MaxDepth. That holds for numbers on a little-endian machine, and
// for arrays and structs of images without a gap.
func (n *node) image() (levels int, ok bool) {
	t := n.typ
	switch {
	case t.Size == 0 || t.Size > maxImage:
		return 0, false
	case n.isFixed():
		// A bool has to be checked, and a character closes Lua's partly filled byte.
		return 0, t.MemoryMatchesWire() && n.desc.Tag != layout.Boolean && leavesByteOpen(layout.Lua, n.desc.Tag)
	case n.op == opList && n.desc.Tag == layout.Array:
		levels, ok = n.next.image()
		return levels + either(n.desc.Unit() == nil, 1, 0), ok
	case n.op != opTuple || t.HasHidden():
		return 0, false
	}
	var end uintptr
	for _, m := range n.members {
		if len(m.Via) > 0 || m.Offset != end {
			return 0, false
		}
		inner, ok := m.node.image()
		if !ok {
			return 0, false
		}
		levels, end = max(levels, inner), end+m.Type.Size
	}
	return levels + 1, end == t.Size
}

func (n *node) isImage() bool {
	_, ok := n.image()
	return ok
}
