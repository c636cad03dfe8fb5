package packable_test

import (
	"net/netip"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/plan/packable"
)

func TestEverydayFieldsHaveACompiledPath(t *testing.T) {
	type Base struct{ Promoted string }
	type everyday struct {
		*Base
		Bool     bool
		Small    int8
		Hash     uint64
		Float    float64
		Took     time.Duration
		At       time.Time `json:",omitzero"`
		Text     string
		Bytes    []byte
		Digest   [32]byte
		Address  netip.Addr `json:",omitzero"`
		Optional *int64
		Deleted  *time.Time
		Numbers  []int32
		Lines    [][][2]float64
		Labels   map[string]string `json:",omitempty"`
		Nested   struct{ N int32 }
		Anything any
	}
	compiled, err := bridge.Plan(y3.Packable, reflect.TypeFor[everyday]())
	require.NoError(t, err)
	require.Equal(t, []string{"Anything"}, packable.GeneralFields(compiled))
}
