package gob

import (
	"encoding/gob"
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/y3/y3/dropin/gob/internal/footprint"
	"github.com/y3/y3/dropin/gob/internal/signature"
	"github.com/y3/y3/dropin/gob/internal/translate"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/dson"
	layout "github.com/y3/y3/wire/dson"
)

// A sender is what it takes to write values of one Go type.
type sender struct {
	plan        *plan.Argument // It is nil if the type is left to encoding/gob.
	description *description
	footprint   *footprint.Type
	class       atomic.Pointer[sentClass] // It is set once the type is known to be registered.
}

// A sentClass is a type that is registered for interfaces.
type sentClass struct {
	key           string // It keys the description in the HEADER of a message.
	header        string // It starts each value.
	description   *description
	memoryPerByte uint64 // A Decoder allocates at most so much for each byte of a value.
}

// A receiver is what it takes to read into what one pointer type points to.
type receiver struct {
	plan    *plan.Argument // It is nil if the type is left to encoding/gob.
	pointer reflect.Type
	// verdicts are the latest results of fits. There are few, because the input chooses them.
	verdicts [8]atomic.Pointer[verdict]
	next     atomic.Uint32
}

type verdict struct {
	text string
	fits bool
}

// A receivedClass is a type that is registered for interfaces.
type receivedClass struct {
	dson.GobClass
	receiver *receiver
}

var (
	senders, receivers sync.Map // Their keys are Go types.

	// receivedClasses holds what encoding/gob has made of each name so far. Its registry
	// cannot be read, but never changes a name that it has.
	receivedClasses struct {
		sync.RWMutex
		byName map[string]*receivedClass
	}
)

func senderOf(t reflect.Type) *sender {
	if s, ok := senders.Load(t); ok {
		return s.(*sender)
	}
	s := new(sender)
	if !needsAddress(t) {
		s.plan = sending.planOf(t)
	}
	if s.plan != nil {
		s.description, s.footprint = describedBy([]byte(signature.Of(t))), footprint.Of(t)
	}
	stored, _ := senders.LoadOrStore(t, s)
	return stored.(*sender)
}

func receiverOf(pointer reflect.Type) *receiver {
	r, ok := receivers.Load(pointer)
	if !ok {
		r, _ = receivers.LoadOrStore(pointer, &receiver{plan: receiving.planOf(pointer), pointer: pointer})
	}
	return r.(*receiver)
}

// fits reports whether r's plan can read a value that has the signature text.
func (r *receiver) fits(text string) bool {
	for i := range r.verdicts {
		if v := r.verdicts[i].Load(); v != nil && v.text == text {
			return v.fits
		}
	}
	sent, err := signature.Parse(text)
	v := &verdict{text: text, fits: err == nil && r.plan != nil && signature.Fits(sent, r.pointer)}
	r.verdicts[(r.next.Add(1)-1)%uint32(len(r.verdicts))].Store(v)
	return v.fits
}

// classOf returns the class of t, whose sender is s, or nil if that is left to encoding/gob.
func (s *sender) classOf(t reflect.Type) *sentClass {
	class := s.class.Load()
	if class != nil || s.plan == nil {
		return class
	}
	if name := registeredName(t); name != "" && len(name) < layout.MaxHeader/2 {
		class = &sentClass{
			key: classPrefix + name, header: dson.GobClassHeader(name),
			description: s.description, memoryPerByte: s.footprint.PerByteInInterface,
		}
		s.class.Store(class)
	}
	return class
}

// registeredName returns the name under which t is registered with encoding/gob, or "". The
// only way to ask is to have that package start on an interface that holds a t.
func registeredName(t reflect.Type) (name string) {
	defer func() {
		if problem := recover(); problem != nil {
			message, ok := problem.(firstMessage)
			if !ok {
				panic(problem)
			}
			name = translate.NameIn(message)
		}
	}()
	_, base := signature.Sending.KindOf(t)
	held := reflect.New(base).Interface()
	_ = gob.NewEncoder(interrupter{}).Encode(&held) // It returns only if it fails before it writes.
	return ""
}

// An interrupter panics with the first message that it gets. An error would not keep
// encoding/gob from calling marshalers, on a zero value that they may not expect.
type (
	interrupter  struct{}
	firstMessage []byte
)

func (interrupter) Write(message []byte) (int, error) { panic(firstMessage(message)) }

func receivedClassOf(name []byte) *receivedClass {
	receivedClasses.RLock()
	defer receivedClasses.RUnlock()
	return receivedClasses.byName[string(name)]
}

// learnClass notes that name is registered for t.
func learnClass(name []byte, t reflect.Type) {
	class := &receivedClass{receiver: receiverOf(reflect.PointerTo(t))}
	if class.Zero = reflect.Zero(t).Interface(); class.receiver.plan != nil {
		class.Type = class.receiver.plan.Type
	}
	receivedClasses.Lock()
	defer receivedClasses.Unlock()
	if receivedClasses.byName == nil {
		receivedClasses.byName = map[string]*receivedClass{}
	}
	receivedClasses.byName[string(name)] = class
}
