//go:build !race

package tier

import "github.com/y3/y3/internal/plan"

// nestingCeiling is how many calls for wrappers the stack has room for, beside those
// for the deepest nesting.
const nestingCeiling = plan.DepthCeiling + 64
