package tier

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/tier"
)

// A table is a node, compiled: a row for each member of a tuple, or one for the whole
// value. Running it over several values in a row makes a list.
type table struct {
	first    *row
	entry    *row // for a map from strings to strings, the rows of a [2]string
	stride   uintptr
	isLevel  bool       // whether it counts towards MaxDepth
	compiled bool       // whether it does more than hand the value to the interpreter, or to put
	hiding   *plan.Type // It is set if each value must pass CheckHidden before it is written.
}

// A step is how the inner loops handle a row.
type step uint8

const (
	// These are the simple steps.

	stepSpan  step = iota // keeps Lua's partly filled byte open past the next size bytes
	stepBlock             // does the rows up to after, which lie in memory as on the wire, in one move
	stepOmit              // goes to after if the size bytes at offset are zero
	stepBool
	step8
	step16
	step32
	step64
	stepVarint
	stepZigzag
	stepString
	stepSlice

	stepEnd

	stepByteArray
	stepBytes
	stepTime
	stepStruct
	stepPointer
	stepMap
	stepDynamic
	stepGeneral // hands the value to the interpreter, or to put
)

// isSimple reports whether readSimpleRows and putSimpleRows know the step. They mostly do
// it without a call.
func (s step) isSimple() bool {
	const simple uint32 = 1<<stepSpan | 1<<stepBlock | 1<<stepOmit | 1<<stepBool | 1<<step8 | 1<<step16 |
		1<<step32 | 1<<step64 | 1<<stepVarint | 1<<stepZigzag | 1<<stepString | 1<<stepSlice
	return simple&(1<<(s&31)) != 0
}

// closesByte reports whether the step always closes a byte that bit fields have filled in part.
func (s step) closesByte() bool {
	return s == stepOmit || s == stepVarint || s == stepZigzag || s == stepString
}

// A row is one step of a table, with all that the step needs.
type row struct {
	step        step
	selector    byte  // the selector of a UNION's first alternative
	terminators uint8 // how many zeros end a string
	optional    bool  // whether a pointer has a UNION
	shared      bool  // whether a pointer has an OBJECT
	prefixSize  uint8 // how many bytes of the member lie before the row's own
	coveredRows uint8 // how many rows lie between this one and after
	offset      uintptr
	size        int
	next, after *row

	wrapping wrapping
	minBits  uint64 // the least that an element or entry takes
	node     *node
	inner    *node   // what a pointer points to
	member   *member // nil outside a tuple
}

const (
	// maxInlineArray is the length up to which a byte array is not worth a splice.
	maxInlineArray = 256
	// The sizes of a stepBlock.
	minBlock, maxBlock = 8, 32
	// maxGrowth is how many bytes of a list may be allocated up front for a byte of input.
	maxGrowth = 256
)

func (b *builder) table(n *node) table {
	t := table{stride: n.typ.Size, isLevel: n.op == opTuple}
	if t.isLevel && n.typ.HasHidden() {
		t.hiding = n.typ
	}
	var rows []row
	if t.isLevel {
		for i := range n.members {
			rows = appendMember(rows, &n.members[i])
		}
	} else {
		rows = append(rows, rowOf(n))
	}
	t.compiled = t.isLevel || rows[0].step != stepDynamic && rows[0].step != stepGeneral
	if b.dialect == layout.Lua {
		rows = withSpans(rows)
	}
	t.first = b.chain(withBlocks(rows))
	if n.op == opMap && rowOf(n.key).step == stepString && rowOf(n.next).step == stepString {
		t.entry = b.chain([]row{{step: stepString}, {step: stepString, offset: unsafe.Sizeof("")}})
	}
	return t
}

// chain links the rows, and returns the first.
func (b *builder) chain(rows []row) *row {
	rows = append(rows, row{step: stepEnd})
	for i := range len(rows) - 1 {
		r := &rows[i]
		r.next, r.after = &rows[i+1], &rows[i+1+int(r.coveredRows)]
		r.selector, r.terminators = byte(b.dialect.FirstSelector()), uint8(b.dialect.Terminators())
	}
	return &rows[0]
}

func appendMember(rows []row, m *member) []row {
	n := m.node
	r := rowOf(n)
	switch {
	case len(m.Via) > 0 || m.Required && n.chainOps&(opVoid|opChoice|opDynamic) != 0:
		r.step = stepGeneral
	case n.op == opOmit && m.Inline() && (m.Type.Kind != schema.Map || !m.OmitEmpty):
		test := row{step: stepOmit, coveredRows: 1, offset: m.Offset, size: int(m.Type.Size), node: n, member: m}
		if m.Type.Kind == schema.String || m.Type.Nilable() {
			// The first word of these says whether they are nil, and the second is a length.
			if test.size = int(unsafe.Sizeof(0)); m.Type.Kind == schema.String || m.OmitEmpty {
				test.offset += unsafe.Sizeof(0)
			}
		}
		rows, r = append(rows, test), rowOf(n.next)
		if r.prefixSize = 1; m.OmitZero {
			r.wrapping = r.wrapping.with(keepEmpty)
		}
	}
	if r.member, r.wrapping = m, r.wrapping.with(m.wrapping().flags); len(m.Via) == 0 {
		r.offset = m.Offset
	}
	return append(rows, r)
}

var fixedSteps = [...]step{1: step8, 2: step16, 4: step32, 8: step64}

func rowOf(n *node) row {
	r := row{step: stepGeneral, node: n, size: int(n.typ.Size)}
	switch tag, kind := n.desc.Tag, n.typ.Kind; {
	case n.op == opTuple:
		r.step = stepStruct
	case n.op == opTime || n.op == opWrap && n.desc.Name == timeName:
		r.step = stepTime
	case n.op == opDynamic:
		r.step = stepDynamic
	case n.op&(opOptional|opPointer) != 0:
		// Chains of pointers are left to the interpreter and to put, which limit their length.
		if inner := n.notNil().next; inner.chainOps&(opPointer|opChoice|opDynamic) == 0 && inner.typ.Size > 0 {
			r.step, r.optional, r.shared, r.inner = stepPointer, n.op == opOptional, n.notNil().op == opShared, inner
		}
	case n.op&opWrappers != 0:
	case tag == layout.Boolean:
		r.step = stepBool
	case n.isFixed():
		r.step = fixedSteps[r.size]
	case tag == layout.Varint:
		r.step = stepVarint
	case tag == layout.VarintZZ:
		r.step = stepZigzag
	case tag == layout.String && kind == schema.String:
		r.step = stepString
	case tag == layout.Stream && kind == schema.Bytes:
		r.step = stepBytes
	case kind == schema.ByteArray && n.next.desc.Tag == layout.Uint8 && r.size <= maxInlineArray:
		r.step = stepByteArray
	case n.op == opList && tag == layout.List && n.desc.N == 0 && n.desc.Unit() == nil && n.next.isDense():
		r.step, r.minBits = stepSlice, n.next.desc.MinBits()
	case tag == layout.Map && n.desc.N == 0 && n.key.op&(opNumber|opText) != 0:
		r.step, r.minBits = stepMap, n.key.desc.MinBits()+n.next.desc.MinBits()
	}
	return r
}

// A listLoop is the loop for a list of a node's values.
type listLoop uint8

const (
	listOfRows listLoop = iota
	listOfFixed
	listOfVarints
	listOfPointers
)

func listLoopOf(n *node) listLoop {
	switch {
	case n.isFixed():
		return listOfFixed
	case n.op == opNumber && n.typ.Size >= 4 && (n.desc.Tag == layout.Varint || n.desc.Tag == layout.VarintZZ):
		return listOfVarints
	case n.op != opTuple && n.table.first.step == stepPointer:
		return listOfPointers
	}
	return listOfRows
}

// isFixed reports whether the node's data is its memory, on a little-endian machine.
func (n *node) isFixed() bool {
	return n.op == opNumber && n.typ.Kind != schema.Special && n.desc.Tag.Size() == int(n.typ.Size)
}

// isDense reports whether the bytes that are left are enough of a check on a count of
// such elements: they take input in proportion to their memory.
func (n *node) isDense() bool {
	return n.desc.MinBits() >= 8 && uint64(n.typ.Size) <= maxGrowth/8*min(n.desc.MinBits(), 1<<32)
}

// isFixed reports whether the row takes size whole bytes.
func (r *row) isFixed() bool {
	return slices.Contains([]step{stepBool, step8, step16, step32, step64, stepByteArray}, r.step)
}

// leavesByteOpen reports whether a value of a tag that has a Size leaves a partly filled
// byte open for the next bit field.
func leavesByteOpen(dialect layout.Dialect, tag layout.Tag) bool {
	return dialect == layout.Lua && tag != layout.Char && tag != layout.WChar
}

// withSpans puts a stepSpan before each run of rows that leave Lua's byte open.
func withSpans(rows []row) (all []row) {
	closed, span := false, -1 // whether the byte is known to be closed; the index of the current span
	for _, r := range rows {
		switch {
		case !r.isFixed() || r.node.desc.Tag == layout.Char || r.node.desc.Tag == layout.WChar:
			closed, span = r.step.closesByte(), -1
		case closed:
		case span < 0:
			span, all = len(all), append(all, row{step: stepSpan, size: r.size})
		default:
			all[span].size += r.size
		}
		all = append(all, r)
	}
	return all
}

// withBlocks puts a stepBlock before each run of numbers and byte arrays without a gap.
// The rows stay, for input that ends among them.
func withBlocks(rows []row) (all []row) {
	for len(rows) > 0 {
		block := row{step: stepBlock, offset: rows[0].offset}
		for _, r := range rows {
			if !r.isFixed() || r.step == stepBool || r.prefixSize > 0 || r.size == 0 || r.offset != block.offset+uintptr(block.size) ||
				block.size+r.size > maxBlock || r.step != stepByteArray && !r.node.typ.MemoryMatchesWire() {
				break
			}
			block.size += r.size
			block.coveredRows++
		}
		if block.size >= minBlock && (block.coveredRows > 1 || rows[0].step == stepByteArray) {
			all = append(all, block)
		}
		taken := max(block.coveredRows, 1)
		all, rows = append(all, rows[:taken]...), rows[taken:]
	}
	return all
}
