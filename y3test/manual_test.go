package y3test

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/random"
)

// A claim is an example of one row of the manual's table.
type claim struct {
	old, current []any  // as for the function of
	asField      string // the row that "as a field" refers to
}

func retyped(old, current any) claim {
	return claim{old: []any{"A", old}, current: []any{"A", current}}
}

func asField(c claim, row string) claim {
	c.asField = row
	return c
}

const signedRow, unsignedRow = "Widen a signed integer field", "Widen a uint32 field"

var claims = map[string][]claim{
	"Add a field at the end":          {{old: []any{"A", 0}, current: []any{"A", 0, "B", 0}}},
	"Remove the last field":           {{old: []any{"A", 0, "B", 0}, current: []any{"A", 0}}},
	"Add a field elsewhere":           {{old: []any{"B", 0}, current: []any{"A", 0, "B", 0}}},
	"Remove another field":            {{old: []any{"A", 0, "B", 0}, current: []any{"B", 0}}},
	"Reorder fields":                  {{old: []any{"A", 0, "B", 0}, current: []any{"B", 0, "A", 0}}},
	"Rename a Go field":               {{old: []any{"A", 0}, current: []any{"Another", 0}}},
	"Change a field from `T` to `*T`": {retyped(0, new(0)), retyped(narrow{}, &narrow{}), retyped([]int{}, &[]int{})},
	signedRow:                         {retyped(int32(0), int64(0)), retyped(int8(0), 0)},
	unsignedRow:                       {retyped(uint32(0), uint64(0))},
	"Widen a uint8 or uint16 field":   {retyped(uint8(0), uint16(0)), retyped(uint16(0), uint64(0))},
	"Widen the integers of a list or map": {
		asField(retyped([]int32{}, []int64{}), signedRow), asField(retyped([]uint32{}, []uint64{}), unsignedRow),
		asField(retyped(map[int32]int32{}, map[int64]int64{}), signedRow),
	},
	"Widen `[]uint8`, which is `[]byte`": {retyped([]uint8{}, []uint16{})},
	"Widen float32 to float64":           {retyped(float32(0), 0.0)},
	"Change an array to a slice":         {retyped([2]int{}, []int{}), retyped([2]byte{}, []byte{})},
	"Change a string field to `[]byte`":  {retyped("", []byte{})},
	"Give a number type text marshalers": {retyped(int32(0), level(0))},
	"Add a `required` field":             {{old: []any{"A", 0}, current: []any{"A", 0, "Required", 0}}},
}

// build makes the struct of a claim. A field's first letter says which field it is.
func build(codec *y3.Codec, parts []any, option string) reflect.Type {
	syntax := syntaxOf(codec)
	var tagged []any
	for i := 0; i < len(parts); i += 2 {
		name, own := parts[i].(string), option
		switch {
		case name == "Required":
			own = "required"
		case option == "numbered":
			own = fmt.Sprintf("%s=%d", syntax.NumberOption, name[0]-'A'+1)
		case option == "keyed":
			own = "name=" + name[:1]
		}
		tagged = append(tagged, fmt.Sprintf("%s id:%q %s:%q", name, name[:1], syntax.Key, own), parts[i+1])
	}
	return reflect.TypeOf(of(tagged...))
}

// verdicts says, for no option and for each one that a cell names, whether the change is safe.
func verdicts(t *testing.T, cell string) map[string]bool {
	switch cell {
	case "yes", "no":
		return map[string]bool{"": cell == "yes"}
	case "if numbered":
		return map[string]bool{"": false, "numbered": true}
	case "if a tag keeps its key":
		return map[string]bool{"": false, "keyed": true}
	}
	require.Regexp(t, "^(unless|only with) `", cell)
	safe := map[string]bool{"": strings.HasPrefix(cell, "unless")}
	for _, option := range regexp.MustCompile("`(.*?)`").FindAllStringSubmatch(cell, -1) {
		safe[option[1]] = !safe[""]
	}
	return safe
}

// Each cell of the table in docs/evolution.md must agree with Lock, and with the codec itself.
func TestManual(t *testing.T) {
	_, table, _ := strings.Cut(strings.ReplaceAll(read(t, "../docs/evolution.md"), "\r", ""), "\n| Change |")
	table, _, _ = strings.Cut(table, "\n\n")
	lines := strings.Split(table, "\n")
	columns := strings.Split(strings.ToLower(strings.Trim(lines[0], "| ")), " | ")
	rows := map[string][]string{}
	for _, line := range lines[2:] {
		cells := strings.Split(strings.Trim(line, "| "), " | ")
		rows[cells[0]] = cells[1:]
	}
	require.Len(t, rows, len(claims))
	for row, examples := range claims {
		require.Contains(t, rows, row)
		for _, codec := range allCodecs {
			column := slices.IndexFunc(columns, func(c string) bool { return slices.Contains(strings.Split(c, ", "), codec.Name()) })
			t.Run(row+"/"+codec.Name(), func(t *testing.T) {
				for _, c := range examples {
					cell := rows[row][column]
					if cell == "as a field" {
						cell = rows[c.asField][column]
					}
					for option, safe := range verdicts(t, cell) {
						old, current := build(codec, c.old, option), build(codec, c.current, option)
						locked := evolve(t, codec, reflect.Zero(old).Interface(), reflect.Zero(current).Interface())
						require.Equal(t, safe, locked == nil, "Lock, from %v to %v: %v", old, current, locked)
						actual := readsUnchanged(codec, store(codec, old, random.Seeded(1)), current)
						require.Equal(t, safe, actual == nil, "the codec, from %v to %v: %v", old, current, actual)
					}
				}
			})
		}
	}
}
