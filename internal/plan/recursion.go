package plan

import (
	"runtime"
	"sync/atomic"

	"github.com/y3/y3/internal/fault"
)

// callsOf counts how often a function stands on this goroutine's stack. The function is the
// caller if skip is 1, the caller's caller if it is 2, and so on.
func callsOf(skip int) (calls int) {
	stack := make([]uintptr, 64)
	n := runtime.Callers(1+skip, stack)
	for n == len(stack) {
		stack = make([]uintptr, 64*n)
		n = runtime.Callers(1+skip, stack)
	}
	names := map[uintptr]string{} // A deep stack has few distinct addresses.
	for _, pc := range stack[:n] {
		if names[pc] == "" {
			// The address is that of a return, so the call itself lies just before it.
			names[pc] = runtime.FuncForPC(pc - 1).Name()
		}
		if names[pc] == names[stack[0]] {
			calls++
		}
	}
	return calls
}

// ErrEndlessCalls is the error for a marshaler that never stops calling the codec.
var ErrEndlessCalls = fault.Errorf(fault.ErrLimit, "calls of the codec nest too deeply for MaxDepth; %s", OwnReceiverAdvice)

// OwnReceiverAdvice is for a marshaler that passes its own receiver to the codec.
const OwnReceiverAdvice = "a marshaler that passes its own receiver to the codec is called again, so give the struct " +
	"tags, or pass it as a type without methods, such as `type plain T`"

// unprovenCalls counts the calls of checkNesting, in all goroutines.
var unprovenCalls atomic.Uint32

// checkNesting fails if the goroutine is inside too many calls of its caller, which would
// overflow the stack.
//
// Each of those calls holds a state from a pool, so an endless chain soon gets only states
// that are new, or that a failed chain has left. A call that gets any other need not check.
// Walking the stack is slow, so even then only a sample of the calls does it.
func checkNesting(c *Config) error {
	// Each call is two levels: the marshaler, and the value that it passes.
	limit := max(c.MaxDepth, DefaultMaxDepth) / 2
	if unprovenCalls.Add(1)%uint32(limit/8) == 0 && callsOf(2) > limit {
		return ErrEndlessCalls
	}
	return nil
}
