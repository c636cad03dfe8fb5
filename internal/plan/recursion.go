package plan

import "runtime"

// callsOfCaller counts the calls of its caller that this goroutine has under way.
func callsOfCaller() (calls int) {
	stack := make([]uintptr, 64)
	n := runtime.Callers(2, stack)
	for n == len(stack) {
		stack = make([]uintptr, 8*n)
		n = runtime.Callers(2, stack)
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
