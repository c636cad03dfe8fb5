package dson

import (
	"sync"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// A document is the compiled form of an interface type. It lets the values that decoding
// into `any` gives be written without a look-up of each one's plan. Other plans cannot be
// had while compiling, so it is filled at its first use.
type document struct {
	once   sync.Once
	typ    *plan.Type
	format *Format
	// direct says that typ is `any`, and that the codec converts none of the types that
	// putAny knows.
	direct bool
	object *plan.Type // This is the plan of map[string]any.
}

// documentOf returns the compiled form of the interface type t.
func documentOf(e *plan.Encoder, t *plan.Type) *document {
	doc := t.Compiled.(*document)
	doc.once.Do(func() { doc.fill(e.Types) })
	return doc
}

func (doc *document) fill(types plan.Resolver) {
	for _, v := range []any{false, "", 0.0, int64(0), 0, []any(nil), map[string]any(nil)} {
		t, err := types.Dynamic(v)
		if err != nil || t.Kind == schema.Converted || t.Elem != nil && t.Elem.Kind == schema.Converted {
			return
		}
		doc.object = t
	}
	doc.direct = doc.typ.IsAny() && doc.object.Kind == schema.Map
}

// putInterface writes the payload of the value in the interface at p.
func putInterface(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (int, layout.Tag, error) {
	if doc := documentOf(e, t); doc.direct {
		return doc.putAny(e, n, (*any)(p))
	}
	return putIndirect(e, n, t, p, defaultStyle)
}

// putAny is putInterface for a direct document.
func (doc *document) putAny(e *plan.Encoder, n int, p *any) (_ int, tag layout.Tag, err error) {
	start := n
	switch v := (*p).(type) {
	case nil:
		return n, layout.TypeNull, nil
	case bool:
		return n, boolTag(v), nil
	case string:
		if c := e.Cursor(n); fitsStr(c, len(v), strRoom) && !e.ValidateUTF8 {
			return n + putStr(c, v), layout.TypeString, nil
		}
		return putText(e, n, v)
	case float64:
		if !isFinite(v) {
			return putIndirect(e, n, doc.typ, unsafe.Pointer(p), defaultStyle)
		}
		size, tag := layout.PutDouble(e.Window(n), v)
		return n + size, tag, nil
	case int64:
		return n + putVarint(e.Window(n), uint64(v)), layout.TypeInt64, nil
	case int:
		return n + putVarint(e.Window(n), uint64(v)), layout.TypeInt64, nil
	case []any:
		if v == nil {
			return n, layout.TypeNull, nil
		}
		tag = layout.TypeArray
		n, err = doc.putList(e, n, v)
	case map[string]any:
		if v == nil {
			return n, layout.TypeNull, nil
		}
		tag = doc.object.Compiled.(keyForm).container()
		if n, err = doc.putEntries(e, n, doc.object, v, tag); err == nil && tag == layout.TypeArray {
			n = e.PutString(n, doc.format.stringMapMark)
		}
	default:
		return putIndirect(e, n, doc.typ, unsafe.Pointer(p), defaultStyle)
	}
	if err != nil {
		return 0, 0, err
	}
	return putLength(e, n, start), tag, nil
}

func (doc *document) putList(e *plan.Encoder, n int, list []any) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	for i := len(list) - 1; i >= 0; i-- {
		if v, ok := list[i].(float64); ok && isFinite(v) {
			w := e.Window(n)
			size, tag := layout.PutDouble(w, v)
			n += tagged(w, tag, size)
			continue
		}
		var tag layout.Tag
		if n, tag, err = doc.putAny(e, n, &list[i]); err != nil {
			return 0, plan.InElement(err, doc.object.Elem, i, 0)
		}
		n += tagged(e.Window(n), tag, 0)
	}
	e.Leave()
	return n, nil
}

// putEntries writes m, which is of the map type t, as the members of a container with the Tag in.
func (doc *document) putEntries(e *plan.Encoder, n int, t *plan.Type, m map[string]any, in layout.Tag) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	pairs := e.AnyPairs(m)
	for i := len(pairs) - 1; i >= 0; i-- {
		pair := &pairs[i]
		var tag layout.Tag
		if n, tag, err = doc.putAny(e, n, &pair.Value); err == nil {
			if in == layout.TypeArray {
				n, tag = putTag(e, n, tag), layout.TypeString
			}
			n, err = putTaggedText(e, n, tag, pair.Key)
		}
		if err != nil {
			return 0, plan.InEntry(err, t, unsafe.Pointer(&pair.Key), 0)
		}
	}
	e.DropAnyPairs(len(pairs))
	e.Leave()
	return n, nil
}
