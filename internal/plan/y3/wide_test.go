package y3_test

import (
	"bytes"
	"fmt"
	"io"
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// wide returns a pointer to a zero struct of the fields F1 to Fn, which are all int16, and
// of the extra ones.
func wide(n int, extra ...reflect.StructField) any {
	var fields []reflect.StructField
	for i := range n {
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("F", i+1), Type: reflect.TypeFor[int16]()})
	}
	return reflect.New(reflect.StructOf(append(fields, extra...))).Interface()
}

// counting returns wide(n) with each of its first few fields set to its own number.
func counting(n, few int) any {
	v := wide(n)
	for i := range min(n, few) {
		reflect.ValueOf(v).Elem().Field(i).SetInt(int64(i + 1))
	}
	return v
}

func marshal(t *testing.T, c *y3.Codec, v any) []byte {
	t.Helper()
	data, err := c.Marshal(v)
	require.NoError(t, err)
	return data
}

var unknownField = reflect.StructField{Name: "Rest", Type: reflect.TypeFor[y3.Unknown]()}

func TestAStructGrowsPast63Fields(t *testing.T) {
	sizes := []int{62, 63, 64, 70, 126, 127, 130, 600}
	for _, written := range sizes {
		data := marshal(t, y3.Y3, counting(written, written))
		for _, read := range sizes {
			got := wide(read)
			require.NoError(t, y3.Unmarshal(data, got))
			require.Equal(t, counting(read, written), got)

			err := y3.Y3.With(y3.DisallowUnknownFields()).Unmarshal(data, wide(read))
			if read >= written {
				require.NoError(t, err)
				continue
			}
			golden.RequireCause(t, err, y3.ErrUnknownField)
			relay := wide(read, unknownField)
			require.NoError(t, y3.Unmarshal(data, relay))
			require.Equal(t, data, marshal(t, y3.Y3, relay), "%d fields through %d", written, read)
		}
	}
}

func TestPathsIntoAWideStruct(t *testing.T) {
	var got int
	require.NoError(t, y3.Get(marshal(t, y3.Y3, counting(130, 130)), &got, 0, 0, 4))
	require.Equal(t, 130, got)

	var stream bytes.Buffer
	require.NoError(t, y3.NewEncoder(&stream).Encode(counting(130, 130)))
	for packet, err := range y3.Observe(bytes.NewReader(stream.Bytes()), []int{1, 0, 1}) {
		require.NoError(t, err)
		require.NoError(t, packet.Decode(&got))
	}
	require.Equal(t, 64, got)
	whole := wide(130)
	require.NoError(t, y3.NewDecoder(&stream).Decode(whole))
	require.Equal(t, counting(130, 130), whole)
}

func TestErrorsInAWideStruct(t *testing.T) {
	require.EqualError(t, y3.Unmarshal(golden.Hex("8007 8005 0203848000"), wide(130)),
		"y3 F128 (int16) at offset 4: number out of range: 65536 does not fit int16")
	golden.RequireCause(t, y3.Unmarshal(golden.Hex("8002 0101 010101"), wide(130)), y3.ErrMalformed)
	golden.RequireCause(t, y3.Unmarshal(golden.Hex("8004 0101"), wide(130)), io.ErrUnexpectedEOF)

	needed := wide(70, reflect.StructField{Name: "Needed", Type: reflect.TypeFor[*int](), Tag: `y3:"required"`})
	_, err := y3.Marshal(needed)
	golden.RequireCause(t, err, y3.ErrRequired)
	golden.RequireCause(t, y3.Unmarshal(golden.Hex("010101"), needed), y3.ErrRequired)
	require.NoError(t, y3.Unmarshal(golden.Hex("8003 080101 8000"), needed))
}

func TestAWideStructIsOneLevelDeep(t *testing.T) {
	shallow := y3.Y3.With(y3.MaxDepth(1))
	require.NoError(t, shallow.Unmarshal(marshal(t, shallow, wide(130)), wide(130)))
	outer := wide(0, reflect.StructField{Name: "Inner", Type: reflect.TypeOf(wide(130)).Elem()})
	_, err := shallow.Marshal(outer)
	golden.RequireCause(t, err, y3.ErrLimit)
	golden.RequireCause(t, shallow.Unmarshal(golden.Hex("8100"), outer), y3.ErrLimit)
}

func TestAnEmptyPartIsLeftOut(t *testing.T) {
	grown := wide(63, reflect.StructField{Name: "New", Type: reflect.TypeFor[*int]()})
	require.Equal(t, marshal(t, y3.Y3, wide(63)), marshal(t, y3.Y3, grown))
}
