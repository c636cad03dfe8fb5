package packable_test

import (
	"testing"

	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/golden/packable"
)

func TestGolden(t *testing.T) { golden.Run(t, packable.Groups) }
