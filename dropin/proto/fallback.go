package proto

import (
	"cmp"
	"reflect"
	"sync/atomic"

	"google.golang.org/protobuf/reflect/protoreflect"
)

var fallbackHook atomic.Pointer[func(protoreflect.FullName, string)]

// SetFallbackHook has hook called whenever Marshal or Unmarshal hands a message, or the rest
// of one, to protobuf-go. It gets the name of the message's type, and a reason whose wording
// may change. The hook serves the whole process, so it must be safe for concurrent use.
// A nil hook removes it.
func SetFallbackHook(hook func(message protoreflect.FullName, reason string)) {
	if hook == nil {
		fallbackHook.Store(nil)
		return
	}
	fallbackHook.Store(&hook)
}

func reportFallback(m Message, reason string) {
	if hook := fallbackHook.Load(); hook != nil {
		(*hook)(MessageName(m), reason)
	}
}

// reportPart is reportFallback for a message that the loops have reached. If its type never
// runs on them, that is the better reason.
func reportPart(m any, reason string) {
	if fallbackHook.Load() == nil {
		return
	}
	compiling.Lock()
	refusal := describer.refusals[reflect.TypeOf(m)]
	compiling.Unlock()
	reportFallback(m.(Message), cmp.Or(refusal, reason))
}
