package packable

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/packable"
)

// putList writes the payload for the count elements at first.
func putList(e *plan.Encoder, n int, l *list, first unsafe.Pointer, count int) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	switch {
	case l.bools:
		n, err = putBools(e, n, l.typ, first, count)
	case count > layout.MaxLength:
		return 0, errTooLong
	case l.typ.Shape == plan.ShapeString && !e.ValidateUTF8:
		n, err = putStrings(e, n, l, unsafe.Slice((*string)(first), count))
	case l.holdsArrays(e.DepthLeft()):
		n = putArrays(e, n, l, first, count)
	case l.holdsMessages(e.DepthLeft()):
		n, err = putMessages(e, n, l, first, count)
	case l.form == formFixed && l.typ.Kind != schema.Converted:
		n = e.PutFixed(n, l.typ, first, count, l.minSize)
	default:
		for i := count - 1; i >= 0; i-- {
			if n, err = l.put(e, n, l.typ.At(first, i)); err != nil {
				return 0, plan.InElement(err, l.typ, i, 0)
			}
		}
	}
	e.Leave()
	if l.form == formFixed || err != nil {
		return n, err
	}
	return putCount(e, n, count)
}

// holdsMessages reports whether the elements are messages that can all be entered at once:
// they need no bookkeeping, and their level is allowed.
func (l *list) holdsMessages(depthLeft int) bool {
	return l.message != nil && !l.message.bookkeeping && depthLeft > 0
}

// holdsArrays reports whether the elements can be copied, each behind the same header.
func (l *list) holdsArrays(depthLeft int) bool { return l.arraySize > 0 && depthLeft > 0 }

func putStrings(e *plan.Encoder, n int, l *list, texts []string) (_ int, err error) {
	c := e.Cursor(n)
	for i := len(texts) - 1; i >= 0; i-- {
		if len(texts[i]) <= min(maxShortString, c.Left) {
			c = putShortString(c, texts[i])
			continue
		}
		if n, err = l.put(e, c.Count(), unsafe.Pointer(&texts[i])); err != nil {
			return 0, plan.InElement(err, l.typ, i, 0)
		}
		c = e.Cursor(n)
	}
	return c.Count(), nil
}

func putArrays(e *plan.Encoder, n int, l *list, first unsafe.Pointer, count int) int {
	size, header := l.arraySize, uint64(boxedHeader(l.arraySize))
	for count > 0 {
		rest := max(0, count-plan.RowWords)
		c := e.Reserve(n, (count-rest)*(size+boxedHeaderSize))
		for ; count > rest; count-- {
			word.Move(c.Front(size), unsafe.Add(first, (count-1)*size), size)
			c.Left -= size
			c.Left -= layout.PutFixed(c.Window(), header, boxedHeaderSize)
		}
		n = c.Count()
	}
	return n
}

func putMessages(e *plan.Encoder, n int, l *list, first unsafe.Pointer, count int) (int, error) {
	if !l.message.isBox {
		e.Enter()
	}
	nilable, pointer := l.typ.Nilable(), l.typ.Kind == schema.Pointer
	for i := count - 1; i >= 0; i-- {
		p := l.typ.At(first, i)
		if nilable && *(*unsafe.Pointer)(p) == nil {
			n = e.PutString(n, layout.NullObject)
			continue
		}
		if pointer {
			p = *(*unsafe.Pointer)(p)
		}
		end, err := putRows(e, e.Config, e.Cursor(n), l.message.last, p)
		if err == nil && end-n > layout.MaxLength {
			err = errTooLong
		}
		if err != nil {
			return 0, plan.InElement(err, l.typ, i, 0)
		}
		n = end + layout.PutObjectLength(e.Window(end), end-n)
	}
	if !l.message.isBox {
		e.Leave()
	}
	return n, nil
}
