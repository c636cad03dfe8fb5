package jsonl

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/y3/y3/wire/dson"
)

type entry struct{ key, value any }

func entriesOf[K comparable](m map[K]any) []entry {
	entries := make([]entry, 0, len(m))
	for key, value := range m {
		entries = append(entries, entry{key: key, value: value})
	}
	return entries
}

// entries writes an object if each key converts to a name of its own, and otherwise
// a list of pairs.
func (w *writer) entries(entries []entry) {
	// Long keys may be shared by many nested maps, each of which checks and sorts them
	// before it writes any. Counting them first keeps that work within the limit too.
	for _, e := range entries {
		w.reserved += textLength(e.key)
	}
	if !w.hasRoom(0) {
		return
	}
	if !haveNames(entries) {
		w.pairs(entries)
		return
	}
	slices.SortFunc(entries, func(a, b entry) int { return compareKeys(a.key, b.key) })
	w.list("{", len(entries), "}", func(i int) {
		w.reserved -= textLength(entries[i].key)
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

// compareKeys orders two keys of a map for which haveNames is true.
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

// pairs writes the entries as a list of keys and values.
func (w *writer) pairs(entries []entry) {
	sortByKey(entries)
	w.list(`{"$map":[`, len(entries), "]}", func(i int) {
		w.reserved -= textLength(entries[i].key)
		w.raw("[")
		w.value(entries[i].key)
		w.raw(",")
		w.value(entries[i].value)
		w.raw("]")
	})
}

func textLength(key any) int64 {
	text, _ := key.(string)
	return int64(len(text))
}
