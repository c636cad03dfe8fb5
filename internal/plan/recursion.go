package plan

import (
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/y3/y3/internal/fault"
)

// These are the ends of the names that the runtime has for the functions which callsOf counts.
const (
	encodeCall     = "/plan.(*Encoder).Encode"
	decodeCall     = "/plan.(*Decoder).Decode"
	unmarshalCall  = "/plan.(*Argument).Unmarshal"
	comparisonCall = "/plan.(*comparison).run"
)

// callsOf counts how often each of the functions stands on this goroutine's stack, and returns
// the highest count.
func callsOf(functions ...string) int {
	stack := make([]uintptr, 64)
	n := runtime.Callers(0, stack)
	for n == len(stack) {
		stack = make([]uintptr, 64*n)
		n = runtime.Callers(0, stack)
	}
	frames := map[uintptr]int{} // A deep stack has few distinct addresses.
	for _, pc := range stack[:n] {
		frames[pc]++
	}
	calls := make([]int, len(functions))
	for pc, count := range frames {
		// The address is that of a return, so the call itself lies just before it.
		name := runtime.FuncForPC(pc - 1).Name()
		for i, function := range functions {
			if strings.HasSuffix(name, function) {
				calls[i] += count
			}
		}
	}
	return slices.Max(calls)
}

// ErrEndlessCalls is the error for a marshaler that never stops calling the codec.
var ErrEndlessCalls = fault.Errorf(fault.ErrLimit, "calls of the codec nest too deeply for MaxDepth; %s", OwnReceiverAdvice)

// OwnReceiverAdvice is for a marshaler that passes its own receiver to the codec.
const OwnReceiverAdvice = "a marshaler that passes its own receiver to the codec is called again, so give the struct " +
	"tags, or pass it as a type without methods, such as `type plain T`"

// nestingChecks counts the calls of checkNesting, in all goroutines.
var nestingChecks atomic.Uint32

// checkNesting fails if the goroutine is inside so many calls of one of the functions that its
// stack is likely to overflow.
//
// Each of those calls holds an Encoder or Decoder from a pool. An endless chain of calls empties
// the pool, and then gets only states that are new, or whose last call failed. So a call need not
// check if the last call of its state succeeded. Walking the stack is slow, so of the other calls
// only a sample does it.
func checkNesting(c *Config, functions ...string) error {
	// Each call counts as two levels: the marshaler, and the value that it passes.
	limit := max(c.MaxDepth, DefaultMaxDepth) / 2
	if nestingChecks.Add(1)%uint32(limit/8) == 0 && callsOf(functions...) > limit {
		return ErrEndlessCalls
	}
	return nil
}
