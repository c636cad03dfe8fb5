package y3_test

import (
	"fmt"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

type (
	Numbered struct {
		A int `y3:"seq=5"`
	}
	Unnumbered struct{ A int }
)

func TestNumbering(t *testing.T) {
	type jsonIsIgnored struct {
		Numbered `json:"-"`
		B        int `y3:"seq=1" json:"-"`
		C        int `y3:"seq=2" json:",omitempty"`
	}
	type jsonSkipsTheBase struct {
		Numbered `json:"-"`
		B        int
	}
	type sameNames struct {
		Unnumbered `json:"named"`
		A          int `y3:"omitempty"`
	}
	golden.Run(t, []golden.Group{{Cases: []golden.Case{
		golden.Both(y3.Y3, jsonIsIgnored{Numbered{1}, 2, 0}, "050101 010102 020100"),
		golden.Both(y3.Y3, jsonSkipsTheBase{B: 2}, "010102"),
		golden.Both(y3.Y3, sameNames{Unnumbered{1}, 2}, "010101 020102"),
		golden.Both(y3.Y3, struct{ *Unnumbered }{}, ""),
	}}})
}

func TestTagErrorsSayWhatToDo(t *testing.T) {
	for advice, v := range map[string]any{
		`field B of struct { y3_test.Numbered; B int }: other fields have a number, so it needs one too: tag it y3:"seq=N" or y3:"-"`: struct {
			Numbered
			B int
		}{},
		"its number 5 is also that of A": struct {
			Numbered
			B int `y3:"seq=0x5"`
		}{},
		"group some in a nested struct": struct {
			A int `y3:"seq=64"`
		}{},
		"a decimal or 0x number from 0 to 63": struct {
			A int `y3:"seq=0b1"`
		}{},
		"write seq=N": struct {
			A int `y3:"10"`
		}{},
		"here the format has root": struct {
			_ struct{} `y3:"seq=1"`
		}{},
		"is not exported": struct {
			a int `y3:"seq=1"`
		}{},
		"the option required has nothing to apply to": struct {
			Unnumbered `y3:"required"`
		}{},
		"an Unknown takes no number": struct {
			U y3.Unknown `y3:"seq=1"`
		}{},
	} {
		refuses(t, codecs[0], v, y3.ErrUnsupported, advice)
	}
}

func TestATagThatReflectWouldPassOverIsRefused(t *testing.T) {
	withTag := func(tag reflect.StructTag) any {
		return reflect.New(reflect.StructOf([]reflect.StructField{{Name: "A", Type: reflect.TypeFor[int](), Tag: tag}})).Interface()
	}
	for _, tag := range []reflect.StructTag{`y3:seq=5`, `y3: "seq=5"`, `y3="seq=5"`, `json:a y3:"seq=5"`, `json:"a",y3:"seq=5"`} {
		refuses(t, codecs[0], withTag(tag), y3.ErrUnsupported, "is not of the form")
	}
	refuses(t, codecs[0], withTag(`y3:"seq=5" y3:"omitempty"`), y3.ErrUnsupported, "has the key y3 twice")
	blank := reflect.StructField{Name: "_", PkgPath: "y3_test", Type: reflect.TypeFor[struct{}](), Tag: `y3:root=1`}
	refuses(t, codecs[0], reflect.New(reflect.StructOf([]reflect.StructField{blank})).Interface(), y3.ErrUnsupported, "is not of the form")

	sameBytes(t, codecs[0], Numbered{}, withTag(`dir:"c:\\" doc:"see \" y3:x" noy3:"" y3:"seq=5"`))
}

func TestOmitZeroCallsNoMethodThroughNil(t *testing.T) {
	type zeroer interface{ IsZero() bool }
	type stamp struct {
		*time.Time
		N int
	}
	type nested struct{ stamp }
	type fields struct {
		Value     nested `y3:"omitzero"`
		Pointer   *stamp `y3:"omitzero"`
		Interface zeroer `y3:"omitzero"`
	}
	for want, v := range map[string]fields{
		"":                       {Value: nested{stamp{Time: new(time.Time)}}, Pointer: &stamp{Time: new(time.Time)}},
		"8103020101":             {Value: nested{stamp{N: 1}}},
		"8203020100 8303020100":  {Pointer: &stamp{}, Interface: stamp{}},
		"8308 8103010105 020100": {Interface: &stamp{Time: new(time.Unix(5, 0).UTC())}},
	} {
		require.Equal(t, fmt.Sprintf("%X", golden.Hex(want)), fmt.Sprintf("%X", marshal(t, codecs[0], v)))
	}
}
