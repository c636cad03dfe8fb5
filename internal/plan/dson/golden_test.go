package dson_test

import (
	"testing"

	"github.com/y3/y3/internal/golden"
	goldendson "github.com/y3/y3/internal/golden/dson"
)

func TestGolden(t *testing.T) { golden.Run(t, goldendson.Groups) }
