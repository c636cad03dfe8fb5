package y3

import (
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
)

// A cache holds one plan for each Go type that a codec has met, and plans share the
// types that they both reach. A plan is built
// whole, recursive types included, before any other goroutine can see it, and is
// then found without a lock or a write to shared memory.
type cache struct {
	format   plan.Format
	rules    rules
	siblings *sync.Map // It maps a dialect to the cache that differs from this one only in that.

	// slots is a hash table with linear probing. It is at most half full, and a
	// slot that has been set never changes.
	slots atomic.Pointer[[]atomic.Pointer[entry]]

	mu       sync.Mutex // It is held while a plan is built, and guards the fields below.
	describe func(reflect.Type, role) (*schema.Type, error)
	compiler *plan.Compiler
	byType   map[reflect.Type]*entry
	nilValue *plan.Type
}

// An entry is a type's plan, or the reason why it has none.
type entry struct {
	id       uintptr
	plan     *plan.Type
	argument plan.Argument
	err      *fault.Fault
	// part is the argument of Get. Its target stands for a part of a message, not for a whole one.
	part plan.Argument
}

func newCache(format plan.Format, r rules) *cache {
	c := &cache{format: format, rules: r, siblings: new(sync.Map), byType: map[reflect.Type]*entry{}}
	c.describe, c.compiler = newWalker(format.Syntax(), r).walk, plan.NewCompiler(format)
	c.slots.Store(new(make([]atomic.Pointer[entry], 16)))
	return c
}

// of returns the entry for the type of v, which is not nil.
func (c *cache) of(v any) *entry {
	if e := c.find(reflectx.TypeID(v)); e != nil {
		return e
	}
	return c.build(reflect.TypeOf(v))
}

func (c *cache) find(id uintptr) *entry {
	slots := *c.slots.Load()
	for i := hash(id); ; i++ {
		if e := slots[i&uint(len(slots)-1)].Load(); e == nil || e.id == id {
			return e
		}
	}
}

func hash(id uintptr) uint { return uint(uint64(id) * 0x9e3779b97f4a7c15 >> 40) }

// typeID is reflectx.TypeID for a value of type t: both are the address of the
// type's descriptor.
func typeID(t reflect.Type) uintptr { return reflect.ValueOf(t).Pointer() }

func (c *cache) build(t reflect.Type) *entry {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e := c.byType[t]; e != nil {
		return e
	}
	e := &entry{id: typeID(t)}
	if err := c.fill(e, t); err != nil {
		*e = entry{id: e.id, err: fault.Located(err, t)}
	}
	c.byType[t] = e
	c.publish(e)
	return e
}

func (c *cache) fill(e *entry, t reflect.Type) (err error) {
	if e.plan, err = c.compile(t, outermost); err != nil {
		return err
	}
	if c.nilValue == nil {
		// No conversion applies to this plan, so it does not come from the walker.
		if c.nilValue, err = c.compiler.Compile(&schema.Type{Kind: schema.Interface, Go: reflect.TypeFor[any]()}); err != nil {
			return err
		}
	}
	whole, err := c.compile(t, topLevel)
	if err == nil {
		e.argument, e.part = plan.ArgumentFor(whole, c.nilValue), plan.ArgumentFor(e.plan, c.nilValue)
		e.argument.MayPassItself = mayPassItself(c.format.Syntax(), e.argument.Type)
	}
	return err
}

func (c *cache) compile(t reflect.Type, r role) (*plan.Type, error) {
	described, err := c.describe(t, r)
	if err != nil {
		return nil, err
	}
	return c.compiler.Compile(described)
}

func (c *cache) publish(e *entry) {
	slots := *c.slots.Load()
	if 2*len(c.byType) <= len(slots) {
		insert(slots, e)
		return
	}
	larger := make([]atomic.Pointer[entry], 4*len(slots))
	for _, e := range c.byType {
		insert(larger, e)
	}
	c.slots.Store(&larger)
}

func insert(slots []atomic.Pointer[entry], e *entry) {
	i := hash(e.id)
	for !slots[i&uint(len(slots)-1)].CompareAndSwap(nil, e) {
		i++
	}
}

// result returns the plan, or a copy of the error for the caller to add its path to.
func (e *entry) result() (*plan.Type, error) {
	if e.err != nil {
		return nil, e.err.Clone()
	}
	return e.plan, nil
}

// Dynamic implements plan.Resolver.
func (c *cache) Dynamic(v any) (*plan.Type, error) { return c.of(v).result() }

// Static implements plan.Resolver.
func (c *cache) Static(t reflect.Type) (*plan.Type, error) {
	if e := c.find(typeID(t)); e != nil {
		return e.result()
	}
	return c.build(t).result()
}
