package tier

import (
	"time"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/tier"
)

// A table is a node, compiled: rows for each member of a tuple, or for the whole
// value. Running it over several values in a row makes a list.
type table struct {
	first    *row
	stride   uintptr
	isLevel  bool // whether it counts towards MaxDepth
	compiled bool // whether it does more than hand the value to the interpreter, or to put
}

const (
	// The sizes of a stepBlock.
	minBlock, maxBlock = 8, 32
	// maxGrowth is how many bytes of a list may be allocated up front for a byte of input.
	maxGrowth = 256
)

func (b *builder) table(n *node) table {
	t := table{stride: n.typ.Size, isLevel: n.op == opTuple}
	var rows []row
	if t.isLevel {
		if n.typ.HasHidden() {
			rows = append(rows, row{step: stepHidden, node: n})
		}
		for i := range n.members {
			rows = append(rows, memberRows(&n.members[i])...)
		}
	} else {
		rows = valueRows(n)
	}
	t.compiled = t.isLevel || rows[0].step != stepDynamic && rows[0].step != stepGeneral
	if b.dialect == layout.Lua {
		rows = withSpans(rows)
	}
	t.first = b.chain(withBlocks(rows))
	return t
}

// chain links the rows, and returns the first.
func (b *builder) chain(rows []row) *row {
	rows = append(rows, row{step: stepEnd})
	for i := range len(rows) - 1 {
		r := &rows[i]
		r.next, r.after = &rows[i+1], &rows[i+1+int(r.coveredRows)]
		r.selector = byte(b.dialect.FirstSelector())
		if r.hasLength() && r.node.desc.Tag == layout.String {
			r.terminators = uint8(b.dialect.Terminators())
		}
	}
	return &rows[0]
}

// valueRows returns the row for a node's value. A pointer to a leaf gets two, so that the
// loops follow it without calling themselves.
func valueRows(n *node) []row {
	r := rowOf(n)
	if r.step == stepPointer && r.optional && r.shared && r.plain && r.inner.isFixed() && r.inner.isImage() {
		r.step = stepNumberPointer
	}
	if r.step == stepPointer && (r.optional || r.shared) {
		if leaf := rowOf(r.inner); leaf.isLeaf() {
			r.step, r.coveredRows = stepLeafPointer, 1
			leaf.prefixed, leaf.prefixSize = true, either[uint8](r.optional && r.shared, 2, 1)
			return []row{r, leaf}
		}
	}
	return []row{r}
}

func memberRows(m *member) (rows []row) {
	switch n := m.node; {
	case m.Required && n.chainOps&(opVoid|opChoice|opDynamic) != 0:
		rows = []row{{step: stepGeneral, node: n}}
	case n.op == opOmit:
		value := rowOf(n.next)
		value.prefixed, value.prefixSize, value.wrapping.flags = true, 1, either(m.OmitZero, keepEmpty, 0)
		rows = []row{omitRow(m), value}
	default:
		rows = valueRows(n)
	}
	rows[0].wrapping = m.wrapping()
	if len(m.Via) > 0 {
		rows[0].prefixed = true
		rows = append([]row{{step: stepPromoted, node: m.node}}, rows...)
	}
	for i := range rows {
		rows[i].member, rows[i].offset = m, m.Offset
	}
	return rows
}

// omitRow returns the prefix of a member with omitempty or omitzero.
func omitRow(m *member) row {
	const word = unsafe.Sizeof(0)
	r := row{step: stepOmit, coveredRows: 1, size: int(word), node: m.node, optional: true, nilable: canBeNil(m.Type)}
	switch shape := m.Type.Shape; {
	case m.Omit == plan.OmitZero && shape == plan.ShapeTime:
		r.step, r.omits = stepOmitTested, func(p unsafe.Pointer) bool { return (*time.Time)(p).IsZero() }
	case m.Omit == plan.OmitZero && shape.IsScalar():
		r.size = int(m.Type.Size)
	case m.Omit == plan.OmitZero && shape.IsNilable():
		// The first word says whether the value is nil.
	case m.Omit == plan.OmitZero && shape == plan.ShapeString, m.Omit == plan.OmitEmpty && shape != plan.ShapeMap:
		r.testOffset = uint8(word) // The second word is the length.
	default:
		r.step, r.omits = stepOmitTested, m.Omits
	}
	return r
}

// A mapLoop is the loop for the entries of a map.
type mapLoop uint8

const (
	mapOfRows    mapLoop = iota
	mapOfStrings         // The map can be used as a map[string]string.
	mapOfAny             // The map can be used as a map[string]any.
)

func mapLoopOf(n *node) mapLoop {
	switch {
	case n.op != opMap || rowOf(n.key).step != stepString:
	case rowOf(n.next).step == stepString:
		return mapOfStrings
	case n.next.op == opDynamic && n.next.typ.IsAny():
		return mapOfAny
	}
	return mapOfRows
}

// A listLoop is the loop for a list of a node's values.
type listLoop uint8

const (
	listOfRows listLoop = iota
	listOfFixed
	listOfVarints
)

func listLoopOf(n *node) listLoop {
	switch {
	case n.isFixed():
		return listOfFixed
	case n.op == opNumber && n.typ.Size >= 4 && (n.desc.Tag == layout.Varint || n.desc.Tag == layout.VarintZZ):
		return listOfVarints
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
			closed, span = r.closesByte(), -1
		case closed:
		case span < 0:
			span, all = len(all), append(all, row{step: stepSpan, offset: r.offset, size: r.size})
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
			if !r.isFixed() || r.step == stepBool || r.prefixed || r.levels > 0 || r.offset != block.offset+uintptr(block.size) ||
				block.size+r.size > maxBlock || r.step != stepImage && !r.node.typ.MemoryMatchesWire() {
				break
			}
			block.size += r.size
			block.coveredRows++
		}
		if block.size >= minBlock && (block.coveredRows > 1 || rows[0].step == stepImage) {
			all = append(all, block)
		}
		taken := max(block.coveredRows, 1)
		all, rows = append(all, rows[:taken]...), rows[taken:]
	}
	return all
}
