package elastic

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/elastic"
)

// The functions here write the slice or array at p, whose row is f, in front of the first n
// bytes, and return the new count.

// shortList is the length up to which a list of varints is written without scratch space.
const shortList = 24

// putListGenerally is for a list that is long or bad, or that lies close to MaxDepth.
func putListGenerally(e *plan.Encoder, n int, f *field, p unsafe.Pointer) (int, error) {
	first, count := f.value.Elements(p)
	if f.generated && f.op != opNumberList {
		return 0, errDeclined
	}
	return putList(e, n, f.value.Elem, first, count, f.tag.Field(), f.style)
}

func putNumbers(e *plan.Encoder, n int, f *field, p unsafe.Pointer) (int, error) {
	first, count := f.value.Elements(p)
	elem, isPacked := f.inner, f.style&packed != 0
	if count == 0 || e.DepthLeft() < 1 || count > shortList && (isPacked || elem.tag.Type() == layout.Varint) {
		return putListGenerally(e, n, f, p)
	}
	tag, c := elem.spelled, e.Cursor(n)
	if isPacked {
		tag = spelledTag{}
	}
	switch size, isSigned := elem.value.Size, elem.value.Kind.IsSigned(); {
	case isPacked && elem.tag.Type() != layout.Varint:
		c = e.Cursor(e.PutFixed(n, elem.value, first, count, int(size)))
	case elem.op == opFixed64:
		c = putFixedRow(e, c, tag, unsafe.Slice((*uint64)(first), count))
	case elem.op == opFixed32:
		c = putFixedRow(e, c, tag, unsafe.Slice((*uint32)(first), count))
	case size == 8:
		c = putVarintRow(e, c, tag, unsafe.Slice((*int64)(first), count), f.style)
	case size == 4 && isSigned:
		c = putVarintRow(e, c, tag, unsafe.Slice((*int32)(first), count), f.style)
	case size == 4:
		c = putVarintRow(e, c, tag, unsafe.Slice((*uint32)(first), count), f.style)
	default:
		c = putVarintRow(e, c, tag, elem.value.LoadRow(e.Row[:count], first), f.style)
	}
	if isPacked {
		return f.putHeader(e, n, c.Count()), nil
	}
	return c.Count(), nil
}

func putVarintRow[T plan.Integer](e *plan.Encoder, c output.Cursor, tag spelledTag, row []T, s style) output.Cursor {
	if room := len(row) * output.WindowSize; c.Left < room {
		c = e.Reserve(c.Count(), room)
	}
	for i := len(row) - 1; i >= 0; i-- {
		v := uint64(row[i])
		if s.coding() == zigzag {
			v = wire.Zigzag(int64(v))
		}
		c.Left -= tag.putVarint(c.Window(), v)
	}
	return c
}

func putFixedRow[T uint32 | uint64](e *plan.Encoder, c output.Cursor, tag spelledTag, row []T) output.Cursor {
	for i := len(row) - 1; i >= 0; i-- {
		if c = withMargin(e, c); unsafe.Sizeof(row[i]) == 4 {
			c.Left -= tag.putI32(c.Window(), uint32(row[i]))
		} else {
			c.Left -= tag.putI64(c.Window(), uint64(row[i]))
		}
	}
	return c
}

func putPoints(e *plan.Encoder, n int, f *field, p unsafe.Pointer) (int, error) {
	if e.DepthLeft() < 2 {
		return putListGenerally(e, n, f, p)
	}
	first, count := f.value.Elements(p)
	point := f.value.Elem
	if point.Elem.Size == 4 {
		return putPointRow(e, e.Cursor(n), f, unsafe.Slice((*uint32)(first), count*point.Len)).Count(), nil
	}
	return putPointRow(e, e.Cursor(n), f, unsafe.Slice((*uint64)(first), count*point.Len)).Count(), nil
}

// putPointRow writes the points whose coordinates lie one after another in row.
func putPointRow[T uint32 | uint64](e *plan.Encoder, c output.Cursor, f *field, row []T) output.Cursor {
	tag, coordinate, length := f.spelled, f.inner.table.fields[0].spelled, f.value.Elem.Len
	size := length * (coordinate.size + int(unsafe.Sizeof(T(0))))
	for i := len(row); i > 0; {
		if c.Left < size {
			c = e.Reserve(c.Count(), size)
		}
		for stop := i - length; i > stop; i-- {
			if v := row[i-1]; unsafe.Sizeof(v) == 4 {
				c.Left -= coordinate.putI32(c.Window(), uint32(v))
			} else {
				c.Left -= coordinate.putI64(c.Window(), uint64(v))
			}
		}
		c.Left -= tag.putSmall(c.Window(), uint64(size))
	}
	return c
}

func putStrings(e *plan.Encoder, n int, f *field, p unsafe.Pointer) (int, error) {
	if e.DepthLeft() < 1 {
		return putListGenerally(e, n, f, p)
	}
	first, count := f.value.Elements(p)
	texts, c := unsafe.Slice((*string)(first), count), e.Cursor(n)
	for i := count - 1; i >= 0; i-- {
		if (f.checksUTF8 || e.ValidateUTF8) && !isUTF8(texts[i]) {
			return 0, plan.InElement(plan.ErrInvalidUTF8, f.value.Elem, i, 0)
		}
		c = putText(e, c, f.spelled, texts[i])
	}
	return c.Count(), nil
}

// A structWalk is a list of structs that is being written.
type structWalk struct {
	plan.StructWalk
	tag spelledTag
}

func putStructs(e *plan.Encoder, n int, f *field, p unsafe.Pointer) (_ int, err error) {
	if e.DepthLeft() < 2 {
		return putListGenerally(e, n, f, p)
	}
	first, count := f.value.Elements(p)
	elem := f.value.Elem
	var list structWalk
	list.First, list.Stride, list.Pointers, list.Index = first, elem.Size, f.inner.op == opElementPointer, count
	list.tag = f.spelled
	e.EnterLevels(2) // One level is the list, and the other is each of its structs.
	for list.Index > 0 {
		if base := list.Step(); base != nil {
			list.Start = n
			n, err = putBodies(e, e.Cursor(n), f.table, base, &list)
		} else {
			list.Index--
			n, err = f.inner.putNil(e, n)
		}
		if err != nil {
			return 0, plan.InElement(err, elem, list.Index, 0)
		}
	}
	e.LeaveLevels(2)
	return n, nil
}

func putElements(e *plan.Encoder, n int, f *field, p unsafe.Pointer) (_ int, err error) {
	if e.DepthLeft() < 1 {
		return putListGenerally(e, n, f, p)
	}
	first, count := f.value.Elements(p)
	elem := f.value.Elem
	e.Enter()
	for i := count - 1; i >= 0; i-- {
		if box := f.inner; box.op == opBox {
			// Going straight to the box saves a call for each list in a list.
			start := n
			if n, err = putFields(e, e.Cursor(n), box.table, elem.At(first, i)); err == nil {
				n = f.putHeader(e, start, n)
			}
		} else {
			n, err = putFields(e, e.Cursor(n), f.table, elem.At(first, i))
		}
		if err != nil {
			return 0, plan.InElement(err, elem, i, 0)
		}
	}
	e.Leave()
	return n, nil
}
