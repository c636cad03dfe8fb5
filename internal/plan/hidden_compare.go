package plan

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/y3/y3/internal/schema"
)

// A comparison runs a struct's methods on copies with and without its hidden fields.
type comparison struct {
	t        *Type
	original unsafe.Pointer
	set      []*schema.Part // These are the hidden fields that are not zero.
}

// comparisons counts those that are under way, in all goroutines.
var comparisons atomic.Int32

func (c *comparison) run() error {
	// A method may itself call Marshal, which must not start comparing again.
	defer comparisons.Add(-1)
	if comparisons.Add(1) > 1 && callsOf(comparisonCall) > 1 {
		return nil
	}
	for i := range c.t.Schema.Hidden.Methods {
		method := &c.t.Schema.Hidden.Methods[i]
		whole := c.call(method, c.copyWithout(nil))
		if !c.dependsOn(method, whole, c.set) {
			continue
		}
		// If two fields hold the same content, neither matters alone, and the first is named.
		lost := slices.IndexFunc(c.set, func(f *schema.Part) bool { return c.dependsOn(method, whole, []*schema.Part{f}) })
		return lostContent(c.t, c.set[max(lost, 0)], fmt.Sprintf("%s shows that content would be lost; %s", method.Name, method.Cure))
	}
	return nil
}

// An outcome is what a method wrote, unless it returned an error or panicked.
type outcome struct {
	data   []byte
	failed bool
}

func (o outcome) equal(other outcome) bool {
	return o.failed == other.failed && bytes.Equal(o.data, other.data)
}

// repeats is enough calls for a map of two entries to show both of its orders.
const repeats = 200

// dependsOn reports whether the method's outcome changes when the fields are zero. whole is its
// outcome with all fields in place.
func (c *comparison) dependsOn(method *schema.HiddenMethod, whole outcome, fields []*schema.Part) bool {
	call := func() outcome {
		result := c.call(method, c.copyWithout(fields))
		if result.failed && !whole.failed {
			// The method may only need its cache to exist.
			result = c.call(method, withEmpty(fields, c.copyWithout(fields)))
		}
		return result
	}
	without := call()
	if without.equal(whole) {
		return false
	}
	// The output of some methods varies, as gob's does with the order of a map. Then only
	// its length is evidence.
	for i := 0; i < repeats && !without.failed && len(without.data) == len(whole.data); i++ {
		if !call().equal(without) {
			return false
		}
	}
	return true
}

func (c *comparison) call(method *schema.HiddenMethod, base unsafe.Pointer) (result outcome) {
	receiver := addressOfPart(&method.Receiver, base)
	if receiver == nil {
		return outcome{}
	}
	// The caller has not asked for this call, and so must not see its panic.
	defer func() { result.failed = recover() != nil || result.failed }()
	data, err := method.Call(reflect.NewAt(method.Receiver.Go, receiver).Interface())
	if err != nil {
		return outcome{failed: true}
	}
	return outcome{data: bytes.Clone(data)}
}

// copyWithout returns a shallow copy of the struct, in which the fields are zero.
func (c *comparison) copyWithout(fields []*schema.Part) unsafe.Pointer {
	copied := c.t.Memory.New()
	c.copyValue(c.t.Go, copied, c.original, true)
	for _, f := range fields {
		reflect.NewAt(f.Go, addressOfPart(f, copied)).Elem().SetZero()
	}
	return copied
}

// withEmpty gives the pointers and maps among the fields of the copy at base empty values.
func withEmpty(fields []*schema.Part, base unsafe.Pointer) unsafe.Pointer {
	for _, f := range fields {
		switch v := reflect.NewAt(f.Go, addressOfPart(f, base)).Elem(); v.Kind() {
		case reflect.Pointer:
			v.Set(reflect.New(f.Go.Elem()))
		case reflect.Map:
			v.Set(reflect.MakeMap(f.Go))
		}
	}
	return base
}

// copyValue copies the t at src to the zero one at dst, which gets locks of its own. If deep
// is set, it also copies each struct behind a pointer whose lock the methods could take.
func (c *comparison) copyValue(t reflect.Type, dst, src unsafe.Pointer, deep bool) {
	to, from := reflect.NewAt(t, dst).Elem(), reflect.NewAt(t, src).Elem()
	switch kind := t.Kind(); {
	case schema.IsLock(t):
		if kind == reflect.Pointer && !from.IsNil() {
			to.Set(reflect.New(t.Elem()))
		} else if locker, ok := to.Addr().Interface().(*sync.Locker); ok && !from.IsNil() {
			*locker = new(sync.Mutex)
		}
	case kind == reflect.Pointer && deep && !from.IsNil() && c.guardsOwnState(t.Elem()):
		to.Set(reflect.New(t.Elem()))
		c.copyValue(t.Elem(), to.UnsafePointer(), from.UnsafePointer(), false)
	case kind == reflect.Array && schema.HoldsLock(t):
		for i := range uintptr(t.Len()) {
			c.copyValue(t.Elem(), unsafe.Add(dst, i*t.Elem().Size()), unsafe.Add(src, i*t.Elem().Size()), deep)
		}
	case kind == reflect.Struct:
		for f := range t.Fields() {
			c.copyField(f, unsafe.Add(dst, f.Offset), unsafe.Add(src, f.Offset), deep)
		}
	default:
		to.Set(from)
	}
}

// copyField is copyValue for a field. If that is an embedded pointer that leads to hidden fields,
// it also copies what the pointer points to, so that those fields can be set to zero.
func (c *comparison) copyField(f reflect.StructField, dst, src unsafe.Pointer, deep bool) {
	leadsToHidden := func(h hiddenField) bool {
		return slices.ContainsFunc(h.Via, func(hop schema.Hop) bool { return hop.Elem == f.Type.Elem() })
	}
	switch {
	case f.Type.Size() == 0:
	case f.Anonymous && f.Type.Kind() == reflect.Pointer && *(*unsafe.Pointer)(src) != nil && slices.ContainsFunc(c.t.hidden, leadsToHidden):
		inner := reflect.New(f.Type.Elem()).UnsafePointer()
		c.copyValue(f.Type.Elem(), inner, *(*unsafe.Pointer)(src), deep)
		*(*unsafe.Pointer)(dst) = inner
	default:
		c.copyValue(f.Type, dst, src, deep)
	}
}

// guardsOwnState reports whether t holds a lock and comes from the package of one of the
// methods. Another package's type, such as a database handle, is shared and not read.
func (c *comparison) guardsOwnState(t reflect.Type) bool {
	return schema.HoldsLock(t) && slices.ContainsFunc(c.t.Schema.Hidden.Methods, func(m schema.HiddenMethod) bool {
		return t.PkgPath() == m.Receiver.Go.PkgPath() || t.PkgPath() == ""
	})
}
