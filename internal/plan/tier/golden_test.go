package tier_test

import (
	"testing"

	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/golden/tier"
)

func TestGolden(t *testing.T) { golden.Run(t, tier.Groups) }
