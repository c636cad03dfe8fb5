package y3_test

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/random"
)

// pointersTo returns a pointer to a []*T for a pointer to a []T. Such a list has the
// same bytes, but takes the general path rather than the loops for numbers.
func pointersTo(list reflect.Value) reflect.Value {
	pointers := reflect.New(reflect.SliceOf(reflect.PointerTo(list.Type().Elem().Elem())))
	for _, element := range list.Elem().Seq2() {
		pointers.Elem().Set(reflect.Append(pointers.Elem(), element.Addr()))
	}
	return pointers
}

var numberLists = []any{[]int8{}, []int32{}, []int64{}, []uint16{}, []uint32{}, []uint64{}, []float32{}, []float64{}}

var spellings = []*y3.Codec{y3.Y3, y3.YoMo, y3.Y3.With(y3.Unsigned()), y3.YoMo.With(y3.Unsigned())}

// FuzzNumberLists holds the loops for numbers against the general path.
func FuzzNumberLists(f *testing.F) {
	for seed := range 96 {
		list := random.Value(random.Seeded(seed), reflect.TypeOf(numberLists[seed%len(numberLists)]))
		data, err := spellings[seed/8%len(spellings)].Marshal(list)
		require.NoError(f, err)
		f.Add(data, uint8(seed))
		f.Add(data, uint8(seed+1))
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		c := spellings[int(choice)/8%len(spellings)]
		list := reflect.New(reflect.TypeOf(numberLists[int(choice)%len(numberLists)]))
		general := pointersTo(list)
		err := c.Unmarshal(data, list.Interface())
		require.Equal(t, c.Unmarshal(data, general.Interface()) == nil, err == nil)
		if err != nil || list.Elem().Len() == 0 {
			return
		}
		for _, p := range general.Elem().Seq2() {
			if p.IsNil() {
				p.Set(reflect.New(p.Type().Elem()))
			}
		}
		want, err := c.Marshal(general.Interface())
		require.NoError(t, err)
		for _, v := range []reflect.Value{list, pointersTo(list)} {
			got, err := c.Marshal(v.Interface())
			require.NoError(t, err)
			require.Equal(t, want, got)
		}
	})
}
