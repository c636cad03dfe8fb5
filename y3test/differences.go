package y3test

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/reflectx"
)

// maxDifferences keeps the report on a long list short.
const maxDifferences = 10

// A difference is a part of a value that came back as something else.
type difference struct {
	path, what string
	unexported bool // the path leads through an unexported field
}

// A differ compares two values of one type. Both are always addressable, so that their
// unexported fields can be read.
type differ struct {
	seen  map[[2]reference]bool
	path  []string
	found []difference
}

func differences(sent, got reflect.Value) []difference {
	d := differ{seen: map[[2]reference]bool{}}
	d.compare(addressable(sent), addressable(got))
	return d.found
}

func addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	holder := reflect.New(v.Type()).Elem()
	holder.Set(v)
	return holder
}

func (d *differ) report(format string, args ...any) {
	if len(d.found) < maxDifferences {
		d.found = append(d.found, difference{path: strings.Join(d.path, ""), what: fmt.Sprintf(format, args...)})
	}
}

func (d *differ) expect(same bool, sent, got reflect.Value) {
	if !same {
		d.report("it was %s, and came back as %s", show(sent), show(got))
	}
}

func (d *differ) step(step string, sent, got reflect.Value) {
	d.path = append(d.path, step)
	d.compare(addressable(sent), addressable(got))
	d.path = d.path[:len(d.path)-1]
}

// isLock reports whether t is one of package sync's types other than Map, which has content.
func isLock(t reflect.Type) bool {
	t = pointedTo(t)
	return t.PkgPath() == "sync" && t != reflect.TypeFor[sync.Map]()
}

var timeType = reflect.TypeFor[time.Time]()

func (d *differ) compare(sent, got reflect.Value) {
	switch t := sent.Type(); {
	case len(d.found) == maxDifferences || isLock(t):
	case t.Kind() == reflect.Struct && t.ConvertibleTo(timeType):
		sent, got = sent.Convert(timeType), got.Convert(timeType)
		d.expect(sent.Interface().(time.Time).Equal(got.Interface().(time.Time)), sent, got)
	case t == reflect.TypeFor[y3.Blob]():
		d.step(".Len", sent.FieldByName("Len"), got.FieldByName("Len")) // Marshal has used up the reader.
	default:
		before := len(d.found)
		d.compareByKind(sent, got)
		// One value can have several representations, which only the type itself knows. It is
		// not asked about exported fields, since its Equal may well look at an ID alone.
		private := t.Kind() != reflect.Struct || !slices.ContainsFunc(d.found[before:], func(f difference) bool { return !f.unexported })
		if len(d.found) > before && private && saysEqual(sent, got) {
			d.found = d.found[:before]
		}
	}
}

// saysEqual reports whether the type has an Equal or Cmp method that finds no difference.
func saysEqual(a, b reflect.Value) (equal bool) {
	defer func() { _ = recover() }() // The method may not expect what came back.
	for name, want := range map[string]any{"Equal": true, "Cmp": 0} {
		method := a.Addr().MethodByName(name)
		for _, other := range []reflect.Value{b, b.Addr()} {
			signature := reflect.FuncOf([]reflect.Type{other.Type()}, []reflect.Type{reflect.TypeOf(want)}, false)
			if method.IsValid() && method.Type() == signature && method.Call([]reflect.Value{other})[0].Interface() == want {
				return true
			}
		}
	}
	return false
}

func (d *differ) compareByKind(sent, got reflect.Value) {
	switch sent.Kind() {
	case reflect.Float32, reflect.Float64:
		a, b := sent.Float(), got.Float()
		d.expect(math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b), sent, got)
	case reflect.Func, reflect.Chan:
		d.expect(sent.IsNil() == got.IsNil(), sent, got)
	case reflect.Pointer, reflect.Interface:
		d.compareTargets(sent, got)
	case reflect.Struct:
		d.compareFields(sent, got)
	case reflect.Slice, reflect.Array:
		d.compareElements(sent, got)
	case reflect.Map:
		d.compareEntries(sent, got)
	default:
		d.expect(sent.Equal(got), sent, got)
	}
}

// visited marks the two references as compared, and reports whether they already were.
func (d *differ) visited(sent, got reflect.Value) bool {
	both := [2]reference{referenceOf(sent), referenceOf(got)}
	visited := d.seen[both]
	d.seen[both] = true
	return visited
}

func (d *differ) compareTargets(sent, got reflect.Value) {
	switch {
	case sent.IsNil() || got.IsNil():
		d.expect(sent.IsNil() == got.IsNil(), sent, got)
	case sent.Elem().Type() != got.Elem().Type():
		d.report("it held the %v %s, and came back with the %v %s", sent.Elem().Type(), show(sent), got.Elem().Type(), show(got))
	case sent.Kind() == reflect.Interface || !d.visited(sent, got):
		d.step("", sent.Elem(), got.Elem())
	}
}

func (d *differ) compareFields(sent, got reflect.Value) {
	for i := range sent.NumField() {
		f, before := sent.Type().Field(i), len(d.found)
		if f.Name == "_" {
			continue
		}
		d.step("."+f.Name, reflectx.Field(sent, i), reflectx.Field(got, i))
		for j := before; j < len(d.found) && !f.IsExported() && !f.Anonymous; j++ {
			d.found[j].unexported = true
		}
	}
}

func (d *differ) compareElements(sent, got reflect.Value) {
	if sent.Len() != got.Len() {
		d.report("it had length %d, and came back with length %d", sent.Len(), got.Len())
		return
	}
	if sent.Kind() == reflect.Slice && d.visited(sent, got) {
		return
	}
	for i := range sent.Len() {
		d.step("["+strconv.Itoa(i)+"]", sent.Index(i), got.Index(i))
	}
}

func (d *differ) compareEntries(sent, got reflect.Value) {
	if sent.Len() != got.Len() {
		d.report("it had length %d, and came back with length %d", sent.Len(), got.Len())
		return
	}
	if d.visited(sent, got) {
		return
	}
	type mapEntry struct {
		step       string
		key, value reflect.Value
	}
	var entries []mapEntry
	for key, value := range sent.Seq2() {
		entries = append(entries, mapEntry{"[" + show(key) + "]", key, value})
	}
	slices.SortFunc(entries, func(a, b mapEntry) int { return strings.Compare(a.step, b.step) })
	for _, e := range entries {
		if value := d.lookUp(got, e.key); value.IsValid() {
			d.step(e.step, e.value, value)
		} else {
			d.report("its key %s is missing", show(e.key))
		}
	}
}

// lookUp also finds a key that is the same without being ==, such as a time or a pointer.
func (d *differ) lookUp(m, key reflect.Value) reflect.Value {
	if value := m.MapIndex(key); value.IsValid() {
		return value
	}
	for candidate, value := range m.Seq2() {
		// What is being compared further up counts as equal, which ends a cycle through a key.
		trial := differ{seen: maps.Clone(d.seen)}
		if trial.compare(addressable(key), addressable(candidate)); len(trial.found) == 0 {
			return value
		}
	}
	return reflect.Value{}
}

// show prints a value briefly. It does not print the parts of one, which may form a cycle.
func show(v reflect.Value) string {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface, reflect.Func, reflect.Chan:
		if v.IsNil() {
			return "nil"
		}
		if v.Kind() == reflect.Interface {
			return show(v.Elem())
		}
		return "a non-nil " + v.Type().String()
	case reflect.Slice, reflect.Map:
		return fmt.Sprintf("of length %d", v.Len())
	case reflect.Struct, reflect.Array:
		if !v.Comparable() {
			return "{...}"
		}
	case reflect.String:
		return fmt.Sprintf("%.80q", v.String())
	}
	return fmt.Sprintf("%.80s", fmt.Sprint(v))
}
