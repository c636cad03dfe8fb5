package y3test

import (
	"fmt"
	"net/netip"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/random"
)

type (
	narrow struct{ A int32 }
	wide   struct{ A int64 }
	longer struct {
		A int32
		B string
	}
	choice struct {
		_    struct{} `tier:"union"`
		None struct{}
		A    *int32
	}
	wrapper struct {
		_ struct{} `tier:"unwrap"`
		A *int32
	}
)

var fieldTypes = []any{
	false, int8(0), int16(0), int32(0), int64(0), 0, uint8(0), uint16(0), uint32(0), uint64(0), uint(0), float32(0), 0.0,
	"", []byte{}, [2]byte{}, [3]byte{}, time.Time{}, time.Duration(0), level(0), rank(0), netip.Addr{},
	struct{}{}, narrow{}, wide{}, longer{}, choice{}, wrapper{},
	new(int32), new(int64), new(uint32), new(uint64), new(*int32), new(""), new([]byte), new([]int32), new([2]int32), new(time.Time),
	new(time.Duration), new(level), new(netip.Addr), &struct{}{}, &narrow{}, &wide{}, new(&narrow{}), &choice{}, &wrapper{},
	[]bool{}, []int8{}, []int16{}, []int32{}, []int64{}, []int{}, []uint16{}, []uint32{}, []uint64{}, []float32{}, []float64{},
	[]string{}, [][]byte{}, [][2]byte{}, []time.Time{}, []time.Duration{}, []level{}, []netip.Addr{}, []narrow{}, []wide{}, []longer{},
	[]struct{}{}, []choice{}, []*int32{}, []*int64{}, []*string{}, []*[]byte{}, []*time.Time{}, []*time.Duration{}, []*level{}, []*rank{},
	[]rank{}, []*netip.Addr{}, []*narrow{}, []**narrow{}, []*struct{}{}, []*choice{}, [][]int32{}, [][]int64{}, [][2]int32{}, []*[]int32{},
	[2]int32{}, [3]int32{}, [2]int64{}, [2]uint16{}, [2]string{}, [2]bool{}, [2]narrow{}, [2]*narrow{}, [2][2]int32{}, [2][]int32{},
	map[string]int32{}, map[string]int64{}, map[string]uint32{}, map[string]uint64{}, map[string]*int32{}, map[string]string{},
	map[string]*string{}, map[string][]byte{}, map[string]narrow{}, map[string]*narrow{}, map[string]struct{}{}, map[string]*struct{}{},
	map[string]float32{}, map[string]float64{}, map[string][]int32{}, map[string][]int64{},
	map[int32]string{}, map[int64]string{}, map[uint8]string{}, map[uint32]string{}, map[uint64]string{}, map[float32]string{},
	map[float64]string{}, map[level]string{}, map[rank]string{}, map[time.Duration]string{}, map[time.Time]string{}, map[narrow]string{},
	map[longer]string{}, map[wide]string{}, map[int32]int32{}, map[int64]int64{}, map[uint32]int32{}, map[int32]struct{}{},
	map[int64]struct{}{}, map[int32]map[int32]bool{}, map[int64]map[int64]bool{}, []any{}, map[string]any{},
}

// fieldOptions are tried on every type, by tag key.
var fieldOptions = map[string][]string{
	"y3":       {"unsigned"},
	"dson":     {"wire=uint", "wire=sint", "wire=fixed", "wire=varint", "timestamp", "pairs"},
	"packable": {"zigzag", "enum", "compact"},
	"elastic":  {"zigzag", "fixed32", "fixed64", "packed", "packed,fixed32", "key=zigzag", "key=fixed32"},
	"tier":     {"bits=16", "varint", "char", "wide", "opaque", "count=8", "notnil", "copy", "embedded"},
}

// A candidate is a struct with one field to change, or a top-level type.
type candidate struct {
	reflect.Type
	field    reflect.StructField
	recorded map[string]*entry
	values   []stored
}

func candidates(t *testing.T, v variant, topLevel bool) (all []*candidate) {
	key, types := syntaxOf(v.Codec).Key, []reflect.Type{reflect.TypeFor[any]()}
	for _, value := range fieldTypes {
		types = append(types, reflect.TypeOf(value))
	}
	add := func(typ reflect.Type, f reflect.StructField) {
		if _, err := bridge.Plan(v.Codec, typ); err == nil {
			all = append(all, &candidate{Type: typ, field: f})
		}
	}
	for i, typ := range types {
		if !atScale() && (i+len(v.name))%7 > 0 && i > 14 {
			continue
		}
		if topLevel {
			if typ.Kind() != reflect.Pointer && typ.Kind() != reflect.Interface {
				add(typ, reflect.StructField{})
			}
			continue
		}
		options := []string{""}
		if v.name == v.Name() {
			options = append(options, fieldOptions[key]...)
		}
		if v.name == v.Name() && atScale() {
			options = append(options, "omitempty", "omitzero", "required")
		}
		for _, option := range options {
			f := reflect.StructField{Name: "V", Type: typ}
			if option != "" {
				f.Tag = reflect.StructTag(fmt.Sprintf("%s:%q", key, option))
			}
			add(reflect.StructOf([]reflect.StructField{f, {Name: "After", Type: reflect.TypeFor[int16]()}}), f)
		}
	}
	for _, c := range all {
		text, err := advance(t, "", v.Codec, c.Type)
		require.NoError(t, err)
		file, err := parse(text)
		require.NoError(t, err)
		c.recorded, c.values = file.entriesOf(v.Name(), "shop.Order"), store(v.Codec, c.Type, random.Seeded(1))
	}
	return all
}

// Whenever Lock accepts a change of one type or option to another, old values must really be
// read unchanged. Without Y3_SCALE=1 this tries a part of the types.
func TestAcceptedPairsReadOldValues(t *testing.T) {
	for _, v := range variants {
		t.Run(v.name, func(t *testing.T) {
			t.Parallel()
			tried, accepted := 0, 0
			for _, topLevel := range []bool{false, true} {
				all := candidates(t, v, topLevel)
				for _, current := range all {
					r, err := describe(v.Codec, current.Type, "shop.Order")
					require.NoError(t, err)
					for _, old := range all {
						if !worthTrying(old.field, current.field) {
							continue
						}
						harms := compare(old.recorded, r.name, r)
						forgetHistory(r)
						if tried++; old == current {
							require.Empty(t, harms, "%v", old)
						} else if len(harms) == 0 {
							accepted++
							assert.NoError(t, readsUnchanged(v.Codec, old.values, current.Type), "from %v\nto %v", old.Type, current.Type)
						}
					}
				}
			}
			t.Logf("accepted %d of %d changes", accepted, tried)
			if !bridge.Config(v.Codec).NoMetadata {
				require.Greater(t, accepted, 20)
			}
		})
	}
}

// worthTrying keeps the number of pairs down: a type and an option change together only if
// the types are alike.
func worthTrying(old, current reflect.StructField) bool {
	return old.Tag == current.Tag && (old.Tag == "" || atScale()) || old.Type == current.Type ||
		(old.Tag == "" || current.Tag == "" || old.Tag == current.Tag) && pointedTo(old.Type).Kind() == pointedTo(current.Type).Kind()
}

// forgetHistory undoes what compare has copied into r.
func forgetHistory(r *root) {
	for _, e := range r.entries {
		e.retired = nil
		for _, f := range e.fields {
			f.former = nil
			delete(f.options, added)
		}
	}
}

// TIER describes an embedded empty struct as it does opaque bytes, and must still read it as a struct.
func TestEmbeddedEmptyStruct(t *testing.T) {
	type emptyEmbedded struct {
		_ struct{} `tier:"embedded"`
	}
	const tagged = `V tier:"embedded"`
	for _, codec := range []*y3.Codec{y3.TIER, y3.TIERLua} {
		require.NoError(t, evolve(t, codec, of(tagged, struct{}{}), of("V", narrow{})))
		for _, old := range []any{of(tagged, struct{}{}), of("V", emptyEmbedded{}), of("V", []emptyEmbedded{}), emptyEmbedded{}} {
			values := store(codec, reflect.TypeOf(old), random.Seeded(1))
			for _, v := range []any{struct{}{}, &struct{}{}, emptyEmbedded{}, narrow{}, &narrow{}, []narrow{}, []*narrow{}, wrapper{}, choice{}} {
				for _, current := range []any{of("V", v), of(tagged, v), of("V", v, "After", 0), of(`V tier:"omitzero"`, v)} {
					if evolve(t, codec, old, current) == nil {
						assert.NoError(t, readsUnchanged(codec, values, reflect.TypeOf(current)), "from %T to %T", old, current)
					}
				}
			}
		}
	}
}
