package dson

import (
	"fmt"
	"math"
	"reflect"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	layout "github.com/y3/y3/wire/dson"
)

// readAny returns the Go value that is natural for a payload, and its end. t is the
// interface type that it is for.
func readAny(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type) (v any, end int, err error) {
	if d.AsJSON {
		return readJSONAny(d, b, at, tag, t)
	}
	switch tag {
	case layout.TypeNull:
		return nil, at, nil
	case layout.TypeBool, layout.TypeBool | 1:
		return tag != layout.TypeBool, at, nil
	case layout.TypeString:
		var text string
		if text, end, err = readText(d, b, at); err == nil {
			err = d.BoxString(&v, text)
		}
		return v, end, err
	case layout.TypeArray, layout.TypeObject:
		if end = bodyEnd(b, at); end > len(b) {
			_, _, err = layout.Contents(b, at, tag)
			return nil, 0, inContainer(err)
		}
		if at += lengthSize; at < end && tagAt(b, at) == layout.TypeHeader {
			v, err = readAnyWithHeader(d, b[:end], at, tag, t)
		} else {
			v, err = readAnyContainer(d, b[:end], at, tag, t)
		}
		return v, end, err
	}
	if number, end, ok := layout.ShortDouble(b, at, tag); ok {
		err = plan.BoxNumber(d, &v, number)
		return v, end, err
	}
	return readOtherAny(d, b, at, tag)
}

func readOtherAny(d *plan.Decoder, b []byte, at int, tag layout.Tag) (v any, end int, err error) {
	if err := tag.Check(); err != nil {
		return nil, 0, err
	}
	switch tag.Type() {
	case layout.TypeInt32, layout.TypeInt64:
		number, end, err := layout.Int(b, at, tag)
		switch u := unsigned(number, tag); {
		case err != nil:
			err = inContainer(err)
		case tag.Low() != layout.Uint:
			err = plan.BoxNumber(d, &v, number)
		case u > math.MaxInt64:
			err = plan.BoxNumber(d, &v, u)
		default:
			err = plan.BoxNumber(d, &v, int64(u))
		}
		return v, end, err
	case layout.TypeFloat:
		number, end, err := layout.Float(b, at, tag)
		return boxed(d, float64(number), end, inContainer(err))
	case layout.TypeDouble:
		number, end, err := layout.Double(b, at, tag)
		return boxed(d, number, end, inContainer(err))
	case layout.TypeBinary:
		start, end, err := layout.Str(b, at)
		if err != nil {
			return nil, 0, inContainer(err)
		}
		data, err := d.Bytes(start, end)
		return boxed(d, data, end, err)
	case layout.TypeExtInt32:
		return readSpecialAny[layout.ExtInt32](d, b, at, tag)
	case layout.TypeExtInt64:
		return readSpecialAny[layout.ExtInt64](d, b, at, tag)
	case layout.TypePtr:
		return readSpecialAny[layout.ObjectPtr](d, b, at, tag)
	case layout.TypeLitePtr:
		return readSpecialAny[layout.ObjectLitePtr](d, b, at, tag)
	case layout.TypeTimestamp:
		return readSpecialAny[layout.Timestamp](d, b, at, tag)
	}
	if tag != fullDateTime {
		return readSpecialAny[layout.DateTime](d, b, at, tag)
	}
	var instant time.Time
	end, err = readTime(d, b, at, tag, nil, unsafe.Pointer(&instant))
	return boxed(d, instant, end, err)
}

// boxed puts v in an interface, which allocates a copy of it.
func boxed[T any](d *plan.Decoder, v T, end int, err error) (any, int, error) {
	if err == nil {
		err = d.Charge(1, unsafe.Sizeof(v))
	}
	if err != nil {
		return nil, 0, err
	}
	return v, end, nil
}

func readSpecialAny[T any](d *plan.Decoder, b []byte, at int, tag layout.Tag) (any, int, error) {
	var v T
	end, err := readSpecial(d, b, at, tag, unsafe.Pointer(&v))
	return boxed(d, v, end, err)
}

// readAnyWithHeader is readAnyContainer for members that start with a HEADER. That may
// name a registered class, or mark the pairs of a map.
func readAnyWithHeader(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type) (any, error) {
	if !d.Classes.Empty() {
		p, err := d.New(t)
		if err != nil {
			return nil, err
		}
		if _, done, err := readClass(d, b, at-lengthSize, tag, t, p); done || err != nil {
			return *(*any)(p), err
		}
	}
	if f := formatOf(d.Config); tag == layout.TypeArray {
		switch {
		case hasMark(b, at, f.stringMapMark):
			return readMarkedMap(d, b, at+len(f.stringMapMark), t, readStringKey)
		case hasMark(b, at, f.anyMapMark):
			return readMarkedMap(d, b, at+len(f.anyMapMark), t, readAnyKey)
		}
	}
	return readAnyContainer(d, b, at, tag, t)
}

// readAnyContainer reads the members of an ARRAY or OBJECT into a new slice or map.
func readAnyContainer(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type) (v any, err error) {
	if !d.Enter() {
		return nil, d.TooDeep()
	}
	keys := layout.NoKeys
	if tag == layout.TypeObject {
		keys = formatOf(d.Config).keys
	}
	count, reached, err := countMembers(b, at, keys)
	switch {
	case err != nil:
		return nil, inAnyMember(err, b, reached, count, keys, t)
	case keys == layout.NoKeys:
		var list []any
		if list, err = d.BoxList(&v, count); err == nil && count > 0 {
			err = readAnyList(d, b, at, t, list)
		}
	case keys == layout.NameKeys:
		v, err = readAnyNames(d, b, at, count, t)
	default:
		v, err = readAnyNumbered(d, b, at, count, t)
	}
	d.Leave()
	return v, err
}

// inAnyMember locates the error of the malformed member at b[at:], which has index others
// in front of it.
func inAnyMember(err error, b []byte, at, index int, keys layout.Keys, t *plan.Type) error {
	switch {
	case keys == layout.NoKeys:
		return plan.InElement(err, t, index, at)
	case !hasKey(b, at, keys):
	case keys == layout.NameKeys:
		if start, end, keyErr := layout.Str(b, at+1); keyErr == nil {
			return fault.InStep(err, keyStep(string(b[start:end])), t.Go, at)
		}
	default:
		if number, _, keyErr := layout.Number(b, at+1); keyErr == nil {
			return fault.InStep(err, keyStep(number), t.Go, at)
		}
	}
	return fault.At(err, at)
}

func readAnyList(d *plan.Decoder, b []byte, at int, t *plan.Type, list []any) error {
	for i := range list {
		if tagAt(b, at) == layout.TypeHeader {
			at = skipHeaders(b, at)
		}
		if tagAt(b, at) == layout.TypeDouble && !d.UseNumber { // countMembers has checked its bounds.
			if v := math.Float64frombits(word.At(b, at+1)); isFinite(v) {
				if err := plan.BoxNumber(d, &list[i], v); err != nil {
					return plan.InElement(err, t, i, at)
				}
				at += wholeDouble
				continue
			}
		}
		v, end, err := readAny(d, b, at+1, tagAt(b, at), t)
		if err != nil {
			return plan.InElement(err, t, i, at)
		}
		list[i], at = v, end
	}
	return nil
}

// chargeAnyMap accounts for a new map of count entries whose values are interfaces.
func chargeAnyMap(d *plan.Decoder, count int) error {
	// A table has at least eight slots of a key, a value and a control byte, and is
	// at least 7/16 full.
	const slotSize, minSlots, slotsPerEntry = 40, 8, 3
	return d.Charge(minSlots+slotsPerEntry*min(count, math.MaxInt32/4), slotSize)
}

// readAnyNames reads the count members of an OBJECT of DsonDoc.
func readAnyNames(d *plan.Decoder, b []byte, at, count int, t *plan.Type) (map[string]any, error) {
	if err := chargeAnyMap(d, count); err != nil {
		return nil, err
	}
	object := make(map[string]any, count)
	for range count {
		if tagAt(b, at) == layout.TypeHeader {
			at = skipHeaders(b, at)
		}
		name, start, err := readText(d, b, at+1)
		if err != nil {
			return nil, fault.InStep(err, "[?]", reflect.TypeFor[string](), at)
		}
		v, end, err := readAny(d, b, start, tagAt(b, at), t)
		if err != nil {
			return nil, fault.InStep(err, keyStep(name), t.Go, at)
		}
		object[name], at = v, end
	}
	return object, nil
}

// readAnyNumbered reads the count members of an OBJECT of Dson.
func readAnyNumbered(d *plan.Decoder, b []byte, at, count int, t *plan.Type) (layout.Object, error) {
	if err := chargeAnyMap(d, count); err != nil {
		return nil, err
	}
	object := make(layout.Object, count)
	for range count {
		at = skipHeaders(b, at)
		number, start, _ := layout.Number(b, at+1) // countMembers has checked it.
		v, end, err := readAny(d, b, start, tagAt(b, at), t)
		if err != nil {
			return nil, fault.InStep(err, keyStep(number), t.Go, at)
		}
		object[number], at = v, end
	}
	return object, nil
}

// keyStep spells a map key as a step of an error's path.
func keyStep(key any) string {
	if name, ok := key.(string); ok {
		return fmt.Sprintf("[%.64q]", name)
	}
	return fmt.Sprintf("[%+v]", key)
}
