package dson

import (
	"math"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/internal/varints"
	layout "github.com/y3/y3/wire/dson"
)

// Up to these sizes, a plain loop is done with a list of integers before the loops of
// package varints have paid for their start.
const (
	fewIntegers     = 16
	fewIntegerBytes = 96
)

// putNumbers is putElements for integers and floats.
func putNumbers(e *plan.Encoder, n int, l *list, first unsafe.Pointer, count int, s style) int {
	elem := l.value
	switch {
	case l.op == opFloat64:
		values := unsafe.Slice((*float64)(first), count)
		for end := count; end > 0; end -= plan.RowWords {
			row := values[max(0, end-plan.RowWords):end]
			n += putDoubles(e.Reserve(n, len(row)*wholeDouble), row)
		}
	case l.op == opFloat32:
		values := unsafe.Slice((*float32)(first), count)
		for i := count - 1; i >= 0; i-- {
			w := e.Window(n)
			size, tag := layout.PutFloat(w, values[i])
			n += tagged(w, tag, size)
		}
	case l.op == opInteger || s&wireGiven != 0 && s.integerTag(elem.Kind) != l.tag:
		tag := s.integerTag(elem.Kind)
		for i := count - 1; i >= 0; i-- {
			w := e.Window(n)
			n += tagged(w, tag, layout.PutInt(w, tag, loadInteger(elem, elem.At(first, i))))
		}
	case count > fewIntegers:
		return e.PutVarints(n, elem, first, count, func(room []byte, words []uint64) int {
			return varints.WriteTagged(room, byte(l.tag), words)
		})
	default:
		return l.putFewIntegers(e.Reserve(n, count*maxInteger), first, count).Count()
	}
	return n
}

// putFewIntegers writes count elements whose op isVarint, at a cursor with room for them.
func (l *list) putFewIntegers(c output.Cursor, first unsafe.Pointer, count int) output.Cursor {
	for i := count - 1; i >= 0; i-- {
		var v uint64
		if l.op == opVarint64 {
			v = *(*uint64)(unsafe.Add(first, 8*i))
		} else {
			v = l.fit.Extend(uint64(*(*uint32)(unsafe.Add(first, 4*i))))
		}
		if v < oneWord {
			c.Left -= putWord(c.Window(), v)
		} else {
			c.Left -= putLong(c.Window(), v)
		}
		c.Left -= tagged(c.Window(), l.tag, 0)
	}
	return c
}

// putDoubles writes values as elements, at a cursor with room for them, and returns their
// size. Most drop no byte, and a branch for those spares each from waiting for the size
// of the one before.
func putDoubles(c output.Cursor, values []float64) int {
	end := c.Left
	for i := len(values) - 1; i >= 0; i-- {
		if w, bits := c.Window(), math.Float64bits(values[i]); byte(bits) != 0 {
			c.Left -= putWholeDouble(w, bits)
		} else {
			size, tag := layout.PutDouble(w, values[i])
			c.Left -= tagged(w, tag, size)
		}
	}
	return end - c.Left
}

// putDoubleArrays writes values as ARRAYs of length DOUBLEs each, at a cursor with room
// for them, and returns their size.
func putDoubleArrays(c output.Cursor, values []float64, length int) int {
	end, arrayEnd, missing := c.Left, c.Left, length
	for i := len(values) - 1; i >= 0; i-- {
		if w, bits := c.Window(), math.Float64bits(values[i]); byte(bits) != 0 {
			c.Left -= putWholeDouble(w, bits)
		} else {
			size, tag := layout.PutDouble(w, values[i])
			c.Left -= tagged(w, tag, size)
		}
		if missing--; missing == 0 {
			c.Left -= putPrefix(c.Window(), layout.TypeArray, arrayEnd-c.Left)
			arrayEnd, missing = c.Left, length
		}
	}
	return end - c.Left
}

// fillDoubleArrays reads the ARRAYs at b[at:], whose bounds have been checked, into the
// arrays of type t at first, from index i on. It stops at one that is not exactly t.Len
// DOUBLEs, and returns its index and offset.
func fillDoubleArrays(t *plan.Type, first unsafe.Pointer, i int, b []byte, at int) (index, reached int) {
	for ; at < len(b); i++ {
		values, next := unsafe.Slice((*float64)(t.At(first, i)), t.Len), at+prefixSize
		array := b[:checkedEnd(b, at+1)]
		for j := range values {
			switch {
			case uint(next) >= uint(len(array)):
				return i, at
			case tagAt(array, next) == layout.TypeDouble && next+wholeDouble <= len(array):
				values[j], next = math.Float64frombits(word.At(array, next+1)), next+wholeDouble
			default:
				v, end, ok := layout.ShortDouble(array, next+1, tagAt(array, next))
				if !ok {
					return i, at
				}
				values[j], next = v, end
			}
		}
		if next != len(array) {
			break
		}
		at = next
	}
	return i, at
}

// readNumbers is readElements for integers and floats. It gathers them before it knows
// their count, so that a list of the everyday sort is walked only once.
func readNumbers(d *plan.Decoder, b []byte, at int, l *list, p unsafe.Pointer) error {
	elem := l.value
	gathered, at := gatherNumbers(d, b, at, l)
	count := len(gathered)
	if at < len(b) {
		rest, reached, err := countMembers(b, at, layout.NoKeys)
		if count += rest; err != nil {
			return l.failed(err, count, reached)
		}
	} else if count > fewIntegers && d.CloneWords(l.typ, p, gathered) {
		return nil
	}
	first, err := l.prepare(d, p, count)
	if err != nil {
		return err
	}
	for i := 0; ; i++ {
		if len(gathered) > 0 {
			elem.StoreRow(elem.At(first, i), gathered)
		}
		if i += len(gathered); i == count {
			return nil
		}
		at = skipHeaders(b, at)
		end, err := readValue(d, b, at+1, tagAt(b, at), elem, elem.At(first, i))
		if err != nil {
			return l.failed(err, i, at)
		}
		gathered, at = gatherNumbers(d, b, end, l)
	}
}

// gatherNumbers reads members from b[at:] into scratch space, as the bits of the list's
// elements. It stops when that is full, or at a member of another type or range than the
// elements are written with, and returns where.
func gatherNumbers(d *plan.Decoder, b []byte, at int, l *list) ([]uint64, int) {
	words, count := d.Scratch(), 0
	if l.op == opFloat64 {
		for ; count < len(words) && uint(at) < uint(len(b)); count++ {
			if tagAt(b, at) == layout.TypeDouble && at+wholeDouble <= len(b) {
				words[count], at = word.At(b, at+1), at+wholeDouble
			} else if v, end, ok := layout.ShortDouble(b, at+1, tagAt(b, at)); ok {
				words[count], at = math.Float64bits(v), end
			} else {
				break
			}
		}
		return words[:count], at
	}
	if l.op == opFloat32 {
		for ; count < len(words) && uint(at) < uint(len(b)); count++ {
			v, end, ok := layout.ShortFloat(b, at+1, tagAt(b, at))
			if !ok {
				break
			}
			words[count], at = uint64(math.Float32bits(v)), end
		}
		return words[:count], at
	}
	own := l.tag.Type()
	if len(b)-at > fewIntegerBytes && tagAt(b, at)|l.eitherSign == l.ownTag {
		if n, size := varints.ReadTagged(words[:], b[at:], b[at]); l.fit.HasAll(words[:n]) {
			count, at = n, at+size
		}
	}
	for ; count < len(words) && uint(at) < uint(len(b)); count++ {
		var v uint64
		end := math.MaxInt
		if tag := tagAt(b, at); tag|l.eitherSign == l.ownTag {
			groups, size := trimVarint(loadVarint(b, at+1))
			if v, end = septet.Gather(groups), at+1+size; size > 8 {
				var top uint64
				top, end = varintTail(b, at+1+8)
				v |= top
			}
		} else if l.eitherSign != 0 && (tag == own|layout.Sint || tag == own|layout.Fixed) {
			if signed, next, err := layout.Int(b, at+1, tag); err == nil {
				v, end = uint64(signed), next
			}
		}
		if end > len(b) || !l.fit.Has(int64(v)) {
			break
		}
		words[count], at = v, end
	}
	return words[:count], at
}
