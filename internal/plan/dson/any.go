package dson

import (
	"fmt"
	"math"
	"reflect"
	"sync"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/dson"
)

// A document is the compiled form of an interface type: what it takes to carry the values
// that decoding into any gives, without a look-up of each one's plan. Other plans
// cannot be had while compiling, so it is filled at its first use.
type document struct {
	once   sync.Once
	direct bool       // whether the codec converts none of the scalars that putInterface knows
	list   *plan.Type // of []any, unless that is converted
}

func (doc *document) fill(types plan.Resolver) {
	unconverted := func(v any) *plan.Type {
		if t, err := types.Dynamic(v); err == nil && t.Kind != schema.Converted {
			return t
		}
		return nil
	}
	doc.direct = true
	for _, v := range []any{false, "", 0.0, int64(0), 0} {
		doc.direct = doc.direct && unconverted(v) != nil
	}
	doc.list = unconverted([]any(nil))
}

// putInterface writes the payload of the value in the interface at p.
func putInterface(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (int, layout.Tag, error) {
	doc := t.Compiled.(*document)
	doc.once.Do(func() { doc.fill(e.Types) })
	if t.IsAny() && doc.direct {
		switch v := (*(*any)(p)).(type) {
		case nil:
			return n, layout.TypeNull, nil
		case bool:
			return n, boolTag(v), nil
		case string:
			return putText(e, n, v)
		case float64:
			size, tag := layout.PutDouble(e.Window(n), v)
			return n + size, tag, nil
		case int64:
			return n + putVarint(e.Window(n), uint64(v)), layout.TypeInt64, nil
		case int:
			return n + putVarint(e.Window(n), uint64(v)), layout.TypeInt64, nil
		case []any:
			if doc.list != nil {
				return putValue(e, n, doc.list, reflectx.DataOf(*(*any)(p)), 0)
			}
		}
	}
	return putIndirect(e, n, t, p, 0)
}

// store puts v in an interface, which allocates a copy of it.
func store[T any](d *plan.Decoder, p *any, v T, err error) error {
	if err == nil {
		if err = d.Charge(1, unsafe.Sizeof(v)); err == nil {
			*p = v
		}
	}
	return err
}

// readAny replaces the value at p, of the interface type t, by the Go value that is
// natural for a payload.
func readAny(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p *any) (int, error) {
	if err := tag.Check(); err != nil {
		return 0, err
	}
	switch tag.Type() {
	case layout.TypeNull:
		*p = nil
		return at, nil
	case layout.TypeBool:
		*p = tag.Low() != 0
		return at, nil
	case layout.TypeInt32, layout.TypeInt64:
		v, end, err := layout.Int(b, at, tag)
		if u := unsigned(v, tag); tag.Low() == layout.Uint {
			if v = int64(u); u > math.MaxInt64 {
				return end, store(d, p, u, nil)
			}
		}
		return end, store(d, p, v, inside(err))
	case layout.TypeFloat:
		v, end, err := layout.Float(b, at, tag)
		return end, store(d, p, float64(v), inside(err))
	case layout.TypeDouble:
		v, end, err := layout.Double(b, at, tag)
		return end, store(d, p, v, inside(err))
	case layout.TypeString:
		v, end, err := readText(d, b, at)
		return end, store(d, p, v, err)
	case layout.TypeArray, layout.TypeObject:
		start, end, err := layout.Contents(b, at, tag)
		if err != nil {
			return 0, inside(err)
		}
		return end, readAnyContainer(d, b[:end], start, tag, t, p)
	}
	return readRareAny(d, b, at, tag, p)
}

func readRareAny(d *plan.Decoder, b []byte, at int, tag layout.Tag, p *any) (int, error) {
	switch tag.Type() {
	case layout.TypeBinary:
		start, end, err := layout.Str(b, at)
		if err != nil {
			return 0, inside(err)
		}
		v, err := d.Bytes(start, end)
		return end, store(d, p, v, err)
	case layout.TypeExtInt32:
		return readSpecialAny[layout.ExtInt32](d, b, at, tag, p)
	case layout.TypeExtInt64:
		return readSpecialAny[layout.ExtInt64](d, b, at, tag, p)
	case layout.TypePtr:
		return readSpecialAny[layout.ObjectPtr](d, b, at, tag, p)
	case layout.TypeLitePtr:
		return readSpecialAny[layout.ObjectLitePtr](d, b, at, tag, p)
	case layout.TypeTimestamp:
		return readSpecialAny[layout.Timestamp](d, b, at, tag, p)
	}
	if tag != fullDateTime {
		return readSpecialAny[layout.DateTime](d, b, at, tag, p)
	}
	var v time.Time
	end, err := readTime(d, b, at, tag, nil, unsafe.Pointer(&v))
	return end, store(d, p, v, err)
}

func readSpecialAny[T any](d *plan.Decoder, b []byte, at int, tag layout.Tag, p *any) (int, error) {
	var v T
	end, err := readSpecial(d, b, at, tag, unsafe.Pointer(&v))
	return end, store(d, p, v, err)
}

// readAnyContainer reads the members of an ARRAY or OBJECT into a new slice or map.
func readAnyContainer(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p *any) error {
	if !d.Enter() {
		return d.TooDeep()
	}
	keys := layout.NoKeys
	if tag == layout.TypeObject {
		keys = formatOf(d.Config).keys
	}
	count, reached, err := countMembers(b, at, keys)
	switch {
	case err != nil:
		return inAnyMember(err, b, reached, count, keys, t)
	case keys == layout.NoKeys:
		err = readAnyList(d, b, at, count, t, p)
	case keys == layout.NameKeys:
		err = readAnyMap[map[string]any](d, b, at, count, t, p, readText)
	default:
		err = readAnyMap[layout.Object](d, b, at, count, t, p, readFieldNumber)
	}
	d.Leave()
	return err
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

func readAnyList(d *plan.Decoder, b []byte, at, count int, t *plan.Type, p *any) error {
	list := []any{}
	if count > 0 {
		first, err := d.NewRow(t, count)
		if err != nil {
			return err
		}
		list = unsafe.Slice((*any)(first), count)
	}
	for i := range list {
		for layout.Tag(b[at]) == layout.TypeHeader {
			at = skipHeader(b, at)
		}
		end, err := readElement(d, b, at+1, layout.Tag(b[at]), t, unsafe.Pointer(&list[i]))
		if err != nil {
			return plan.InElement(err, t, i, at)
		}
		at = end
	}
	return store(d, p, list, nil)
}

func readFieldNumber(_ *plan.Decoder, b []byte, at int) (layout.FieldNumber, int, error) {
	return layout.Number(b, at)
}

// readAnyMap passes each value through *p, which is on the heap already.
func readAnyMap[M ~map[K]any, K comparable](
	d *plan.Decoder, b []byte, at, count int, t *plan.Type, p *any, readKey func(*plan.Decoder, []byte, int) (K, int, error),
) error {
	// A table has at least eight slots of a key, a value and a control byte, and is
	// at least 7/16 full.
	const slotSize, minSlots, slotsPerEntry = 40, 8, 3
	if err := d.Charge(minSlots+slotsPerEntry*min(count, math.MaxInt32/4), slotSize); err != nil {
		return err
	}
	object := make(M, count)
	for at < len(b) {
		tag := layout.Tag(b[at])
		if tag == layout.TypeHeader {
			at = skipHeader(b, at)
			continue
		}
		key, end, err := readKey(d, b, at+1)
		if err != nil {
			return fault.InStep(err, "[?]", reflect.TypeFor[K](), at)
		}
		*p = nil
		if end, err = readElement(d, b, end, tag, t, unsafe.Pointer(p)); err != nil {
			*p = nil
			return fault.InStep(err, keyStep(key), t.Go, at)
		}
		object[key], at = *p, end
	}
	*p = object
	return nil
}

// keyStep spells a name or a FieldNumber as a step of an error's path.
func keyStep(key any) string {
	if name, ok := key.(string); ok {
		return fmt.Sprintf("[%.64q]", name)
	}
	return fmt.Sprintf("[%+v]", key)
}
