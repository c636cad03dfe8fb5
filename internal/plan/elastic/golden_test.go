package elastic_test

import (
	"testing"

	"github.com/y3/y3/internal/golden"
	goldenelastic "github.com/y3/y3/internal/golden/elastic"
)

func TestGolden(t *testing.T) { golden.Run(t, goldenelastic.Groups) }
