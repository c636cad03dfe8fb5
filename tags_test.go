package y3_test

import (
	"testing"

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
