package jsonl

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/y3/y3/wire/dson"
	"github.com/y3/y3/wire/tier"
)

type entry struct{ key, value any }

func entriesOf[K comparable](m map[K]any) []entry {
	entries := make([]entry, 0, len(m))
	for key, value := range m {
		entries = append(entries, entry{key, value})
	}
	return entries
}

// entries writes an object if the keys have names and no two can share one, and
// otherwise pairs.
func (w *writer) entries(entries []entry) {
	if !haveNames(entries) {
		w.pairs(entries)
		return
	}
	slices.SortFunc(entries, func(a, b entry) int { return compareKeys(a.key, b.key) })
	w.list("{", len(entries), "}", func(i int) {
		w.text(name(entries[i].key))
		w.raw(":")
		w.value(entries[i].value)
	})
}

// haveNames reports whether the keys are all of one type that converts to text.
func haveNames(entries []entry) bool {
	for _, e := range entries {
		switch key := e.key.(type) {
		case string:
			if !utf8.ValidString(key) {
				return false
			}
		case int64, uint64, dson.FieldNumber:
		default:
			return false
		}
		if reflect.TypeOf(e.key) != reflect.TypeOf(entries[0].key) {
			return false
		}
	}
	return true
}

func name(key any) string {
	switch key := key.(type) {
	case string:
		return key
	case dson.FieldNumber:
		if key.Idep != 0 {
			return fmt.Sprintf("%d@%d", key.Num, key.Idep)
		}
		return strconv.Itoa(int(key.Num))
	}
	return fmt.Sprint(key)
}

// compareKeys orders two keys of the same type, one that has names.
func compareKeys(a, b any) int {
	switch a := a.(type) {
	case int64:
		return cmp.Compare(a, b.(int64))
	case uint64:
		return cmp.Compare(a, b.(uint64))
	case dson.FieldNumber:
		b := b.(dson.FieldNumber)
		return cmp.Or(cmp.Compare(a.Idep, b.Idep), cmp.Compare(a.Num, b.Num))
	}
	return cmp.Compare(a.(string), b.(string))
}

// pairs writes the entries in an order that is the same on every run, as far as the
// start of each key tells it from the others.
func (w *writer) pairs(entries []entry) {
	order := make(map[any]string, len(entries))
	for _, e := range entries {
		order[e.key] = sortKey(e.key)
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(order[a.key], order[b.key]) })
	w.list(`{"$map":[`, len(entries), "]}", func(i int) {
		w.raw("[")
		w.value(entries[i].key)
		w.raw(",")
		w.value(entries[i].value)
		w.raw("]")
	})
}

// sortKey returns text to order a key by. Of a list it takes only the start, since
// that may be shared with every other key, or hold itself.
func sortKey(key any) string {
	boxed, ok := key.(*any)
	if !ok {
		return fmt.Sprintf("%T %[1]v", key)
	}
	const maxValues, maxText = 64, 256
	var text []byte
	for queue, i := []any{*boxed}, 0; i < len(queue); i++ {
		switch v := queue[i].(type) {
		case []any:
			text = fmt.Appendf(text, "[%d] ", len(v))
			queue = append(queue, v[:min(len(v), maxValues-len(queue))]...)
		case string, []byte:
			text = fmt.Appendf(text, "%.*q ", maxText, v)
		case map[string]any, map[any]any, tier.Type:
		default:
			text = fmt.Appendf(text, "%T %[1]v ", v)
		}
	}
	return string(text)
}
