//go:build race

package tier

import "github.com/y3/y3/internal/plan"

// nestingCeiling is lower under the race detector, which makes every frame larger.
const nestingCeiling = plan.DepthCeiling / 3
