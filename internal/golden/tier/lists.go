package tier

import (
	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// luaListCases has tables as Lua's default encoder writes them: OBJECT MAP 0 DYNAMIC DYNAMIC.
func luaListCases() []golden.Case {
	const (
		table = "12 04 10000808 00"
		// These are numbers as DYNAMIC data.
		zero, half, n1  = " 26 0000000000000000 ", " 26 000000000000f83f ", " 26 000000000000f03f "
		n2, n3, n10     = " 26 0000000000000040 ", " 26 0000000000000840 ", " 26 0000000000002440 "
		textA, textB    = " 29 026100 ", " 29 026200 "
		ten, outOfOrder = table + "01" + n1 + n10, table + "03" + n3 + n1 + n1 + n10 + n2 + n2
	)
	type record struct{ A, B int }
	return []golden.Case{
		golden.Decodes(lua, []int{10}, "120410000808000126000000000000f03f260000000000002440"),
		golden.Decodes(lua, []float64{10, 2, 1}, outOfOrder),
		golden.Decodes(lua, [3]int{10, 2, 1}, outOfOrder),
		golden.Decodes(lua, []byte{10, 2, 1}, outOfOrder),
		golden.Decodes(lua, []any{10.0, 2.0, 1.0}, outOfOrder),
		golden.Decodes(lua, []*int{new(10)}, ten),
		golden.Decodes(lua, []int(nil), table+"00"),
		golden.Decodes(lua, [0]int{}, table+"00"),
		golden.Decodes(lua, []string{"a", "b"}, table+"02 0202"+textB+"0302"+textA), // The keys are VARINT and VARINTZZ.
		golden.Decodes(lua, [][]int{{10, 2, 1}, {10}}, table+"02"+n2+ten+n1+outOfOrder),
		golden.Decodes(lua, []record{{A: 10, B: 2}}, table+"01"+n1+table+"02"+textA+n10+textB+n2),
		golden.Decodes(lua, struct{ A []int }{[]int{10}}, table+"01"+textA+ten),
		golden.Decodes(lua, [][]int{{10}, {10}}, table+"02"+n1+ten+n2+"12 04 10000808 23"), // The second is a reference.

		// Any other MAP is still a list of pairs, and so is one whose values are no elements.
		golden.Decodes(lua, []any{[]any{2.0, 10.0}}, table+"01"+n2+n10),
		golden.Decodes(lua, []record{{A: 1, B: 10}}, ten),
		golden.Decodes(lua, [][2]int{{1, 10}}, ten),
		golden.Decodes[any](lua, map[any]any{1.0: 10.0}, ten),
		golden.Decodes(spec, []any{[]any{1.0, 10.0}}, "04 10000808 01"+n1+n10),

		golden.Rejects[[]int](lua, table+"01"+zero+n10, y3.ErrMismatch),
		golden.Rejects[[]int](lua, table+"02"+n1+n10+half+n10, y3.ErrMismatch),
		golden.Rejects[[]int](lua, table+"02"+n1+n10+n3+n10, y3.ErrMismatch),
		golden.Rejects[[]int](lua, table+"02"+n1+n10+n1+n10, y3.ErrMismatch),
		golden.Rejects[[]int](lua, table+"02"+n1+n10+textA+n10, y3.ErrMismatch),
		golden.Rejects[[2]int](lua, outOfOrder, y3.ErrMismatch),
	}
}
