// The marks of maps within an any, with bytes worked out from docs/formats/dson.md.

package dson

import (
	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/wire/dson"
)

const (
	stringMark    = "e81100 30000e 6d61705b737472696e675d616e79 "
	anyMark       = "e80e00 30000b 6d61705b616e795d616e79 "
	docStringMark = "e81800 3007636c734e616d650e 6d61705b737472696e675d616e79 "
	docAnyMark    = "e81500 3007636c734e616d650b 6d61705b616e795d616e79 "

	// These are lists of one marked map, which has the one entry "k": true, or 1: true.
	markedStrings = "f01d000000 f018000000" + stringMark + "30016b 29"
	markedNumbers = "f019000000 f014000000" + anyMark + "1001 29"
)

type pairsHolder struct {
	M map[string]bool `dson:"pairs"`
}

var marks = []golden.Group{
	{Name: "a map in an any is marked", Cases: []golden.Case{
		golden.Both(y3.Dson, []any{map[string]any{"k": true}}, markedStrings),
		golden.Encodes(y3.Dson, []any{map[string]bool{"k": true}}, markedStrings),
		golden.Encodes(y3.Dson, []any{map[level]bool{'z' - 'k': true}}, markedStrings),
		golden.Both(y3.Dson, []any{map[any]any{int64(1): true}}, markedNumbers),
		golden.Encodes(y3.Dson, []any{map[int]bool{1: true}}, markedNumbers),
		golden.Both(y3.Dson, []any{map[string]any{}}, "f019000000 f014000000"+stringMark),
		golden.Both(y3.Dson, []any{map[any]any{}}, "f016000000 f011000000"+anyMark),
		golden.Encodes(y3.Dson, []any{map[string]any(nil), map[int]int(nil)}, "f002000000 38 38"),
		golden.Both(y3.Dson, map[string]any{"o": map[string]any{"k": true}}, "f020000000 30016f f018000000"+stringMark+"30016b 29"),
		golden.Encodes(y3.Dson, []any{[]map[string]bool{{"k": true}}}, "f022000000"+markedStrings),
		golden.Encodes(y3.Dson, []any{map[string]map[string]string{"o": {}}},
			"f035000000 f030000000"+stringMark+"30016f f014000000"+stringMark),
		golden.Encodes(y3.Dson, []any{one[map[string]bool]{map[string]bool{}}}, "f01f000000 f81a000000 f00814000000"+stringMark),
		golden.Both(y3.DsonDoc, []any{map[any]any{true: nil}}, "f01f000000 f01a000000"+docAnyMark+"29 38"),
		golden.Encodes(y3.DsonDoc, []any{map[bool]*int{true: nil}}, "f01f000000 f01a000000"+docAnyMark+"29 38"),
		golden.Encodes(y3.DsonDoc, []any{pairsHolder{map[string]bool{}}}, "f027000000 f822000000 f0014d1b000000"+docStringMark),
	}},
	{Name: "a map that is read with its type is not marked", Cases: []golden.Case{
		golden.Both(y3.Dson, map[string]any{"k": true}, "f004000000 30016b 29"),
		golden.Encodes(y3.Dson, []any{&map[string]bool{"k": true}}, "f009000000 f004000000 30016b 29"),
		golden.Both(y3.Dson.With(y3.Register("H", pairsHolder{})), []any{pairsHolder{map[string]bool{}}},
			"f012000000 f80d000000 e80400 30000148 f00000000000"),
		golden.Both(y3.Dson, []any{dson.Object{}}, "f005000000 f800000000"),
		golden.Both(y3.DsonDoc, []any{map[string]any{}}, "f005000000 f800000000"),
		golden.Encodes(y3.Dson, struct {
			Before map[int]int
			Held   any
			After  map[int]int
		}{map[int]int{}, map[int]int{}, map[int]int{}}, "f823000000 f00000000000 f00811000000"+anyMark+"f01000000000"),
	}},
	{Name: "reading marks", Cases: []golden.Case{
		golden.Decodes(y3.Dson, []map[string]bool{{"k": true}}, markedStrings),
		golden.Decodes(y3.Dson, []map[int8]bool{{1: true}}, markedNumbers),
		golden.Decodes(y3.Dson, map[string]string{"k": "v"}, "f01a000000"+stringMark+"30016b 300176"),
		golden.Decodes(y3.Dson, [][]any{{"k", true}}, markedStrings),
		golden.Decodes(y3.Dson.With(y3.Register("H", pairsHolder{})), []any{map[string]any{"k": true}}, markedStrings),
		golden.Decodes[any](y3.Dson, []any{"k", true}, "f004000000 30016b 29"),
		golden.Decodes[any](y3.Dson, map[any]any{"k": true}, "f015000000"+anyMark+"40016b 29"),
		golden.Rejects[any](y3.Dson, "f015000000"+stringMark+"29", y3.ErrMismatch),
		golden.Rejects[any](y3.Dson, "f016000000"+stringMark+"29 29", y3.ErrMismatch),
		golden.Rejects[any](y3.Dson, "f016000000"+stringMark+"3005", y3.ErrMalformed),
		golden.Rejects[any](y3.Dson, "f017000000"+anyMark+"f000000000 29", y3.ErrMismatch),
		golden.Rejects[any](y3.Dson, "f017000000"+anyMark+"0801 29 1001 28", y3.ErrMismatch),
		golden.Rejects[any](y3.Dson, "f015000000"+anyMark+"26f87f 29", y3.ErrUnsupported),
	}},
}
