package proto

import (
	"reflect"
	"sync"
	"sync/atomic"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/elastic"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
)

// A messagePlan says how messages of one Go type are written and read.
type messagePlan struct {
	typeID          uintptr
	argument        plan.Argument
	refusal         string // If it is not empty, it says why protobuf-go takes the type.
	mayLackRequired bool
}

var (
	plans sync.Map // It maps a type's ID to its *messagePlan.
	// recentPlans spares most calls the look-up in plans.
	recentPlans [512]atomic.Pointer[messagePlan]

	// compiling guards describer and compiler, which share types between plans.
	compiling sync.Mutex
	describer = &describing{types: map[reflect.Type]*schema.Type{}, refusals: map[reflect.Type]string{}}
	compiler  = plan.NewCompiler(elastic.Format{})
)

// planFor returns the plan for m, or nil if protobuf-go must take it. It reports the fallback.
func planFor(m Message) *messagePlan {
	if reflectx.DataOf(m) == nil {
		return nil
	}
	id := reflectx.TypeID(m)
	recent := &recentPlans[id>>5%uintptr(len(recentPlans))]
	p := recent.Load()
	if p == nil || p.typeID != id {
		p = loadPlan(id, reflect.TypeOf(m))
		recent.Store(p)
	}
	if p.refusal != "" {
		reportFallback(m, p.refusal)
		return nil
	}
	return p
}

func loadPlan(id uintptr, t reflect.Type) *messagePlan {
	p, ok := plans.Load(id)
	if !ok {
		p, _ = plans.LoadOrStore(id, newPlan(id, t))
	}
	return p.(*messagePlan)
}

func newPlan(id uintptr, t reflect.Type) *messagePlan {
	if !agreesWithOriginal() {
		return &messagePlan{typeID: id, refusal: "this version of protobuf-go has rules that are not known here"}
	}
	return compilePlan(id, t)
}

func compilePlan(id uintptr, t reflect.Type) *messagePlan {
	compiling.Lock()
	defer compiling.Unlock()
	p := &messagePlan{typeID: id, refusal: "its type is dynamic, or is not from a current protoc-gen-go"}
	descriptor := descriptorOf(t)
	if descriptor == nil {
		return p
	}
	described := describer.message(t, descriptor)
	if p.refusal = describer.refusals[t]; p.refusal != "" {
		return p
	}
	compiled, err := compiler.Compile(described)
	if err != nil {
		p.refusal = err.Error()
		return p
	}
	p.argument = plan.ArgumentFor(compiled, nil)
	p.mayLackRequired = mayLackRequired(descriptor, map[protoreflect.MessageDescriptor]bool{})
	return p
}

// mayLackRequired reports whether a required field, or an extension that may have one, can
// lie anywhere within the message.
func mayLackRequired(message protoreflect.MessageDescriptor, seen map[protoreflect.MessageDescriptor]bool) bool {
	if message == nil || seen[message] {
		return false
	}
	seen[message] = true
	for i := range message.Fields().Len() {
		if mayLackRequired(message.Fields().Get(i).Message(), seen) {
			return true
		}
	}
	return message.RequiredNumbers().Len() > 0 || message.ExtensionRanges().Len() > 0
}
