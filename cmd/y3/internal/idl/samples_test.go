package idl_test

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/cmd/y3/internal/idl"
	"github.com/y3/y3/cmd/y3/internal/idl/testdata/game"
	"github.com/y3/y3/cmd/y3/internal/idl/testdata/loose"
	"github.com/y3/y3/cmd/y3/internal/idl/testdata/orders"
	"github.com/y3/y3/cmd/y3/internal/idl/testdata/scalars"
	"github.com/y3/y3/cmd/y3/internal/idl/testdata/spec"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/wire/elastic"
)

var update = flag.Bool("update", false, "rewrite the generated code in testdata")

// The generated code is committed, so that the next test can compile and run it.
func TestSamplesAreCurrent(t *testing.T) {
	samples, err := filepath.Glob("testdata/*/*.elastic")
	require.NoError(t, err)
	require.NotEmpty(t, samples)
	for _, path := range samples {
		schema, err := os.ReadFile(path)
		require.NoError(t, err)
		got, err := idl.Compile(bytes.NewReader(schema), idl.Options{DefaultPackage: filepath.Base(filepath.Dir(path))})
		require.NoError(t, err)
		generated := strings.TrimSuffix(path, ".elastic") + ".go"
		if *update {
			require.NoError(t, os.WriteFile(generated, got, 0o666))
		}
		want, err := os.ReadFile(generated)
		require.NoError(t, err)
		require.Equal(t, string(want), string(got))
	}
}

func TestGeneratedCodeGivesTheBytes(t *testing.T) {
	c := y3.Elastic
	const integers = "18 03  20 04  28 09  30 0b  3d 07000000  41 0800000000000000  4d f7ffffff  51 f6ffffffffffffff"
	golden.Run(t, []golden.Group{{Name: "specification", Cases: []golden.Case{
		golden.Both(c, spec.Test1{A: new(int32(150))}, "0001 08 96 01"),
		golden.Both(c, spec.Test2{B: new("testing")}, "0002 12 07 74 65 73 74 69 6e 67"),
		golden.Both(c, spec.Test3{C: &spec.Test1{A: new(int32(150))}}, "0003 1a 03 08 96 01"),
		golden.Both(c, spec.Test4{D: new("hello"), E: []int32{1, 2, 3}}, "22 05 68 65 6c 6c 6f 28 01 28 02 28 03"),
		golden.Both(c, spec.Test5{G: map[string]int32{"a": 1}}, "3a 05 0a 01 61 10 01"),
		golden.Both(c, spec.Test6{G: []spec.Test6GEntry{{Key: new("a"), Value: new(int32(1))}}}, "3a 05 0a 01 61 10 01"),
	}}, {Name: "samples", Cases: []golden.Case{
		golden.Both(c, game.Logout{}, "ffff"),
		golden.Rejects[game.Login](c, "0001 0a 01 61", y3.ErrRequired),
		golden.Both(c,
			game.Player{Id: 1, Faction: new(game.FactionOutlaw), Position: &game.Position{X: 1, Floor: new(int32(-1))}, Scores: []int32{2}},
			"2711  09 0100000000000000  18 ffffffffffffffffff01  22 0c 0d0000803f 1500000000 1801  32 04 02000000"),
		golden.Both(c, loose.SensorReport{X名称: new("a"), Level: loose.SensorReportLevelHigh}, "000c 12 01 61 28 01"),
		golden.Both(c,
			orders.Order{Id: 1, PlacedAt: new(time.Unix(2, 0).UTC()), Hold: new(3 * time.Second), Voucher: new("")},
			"08 01  2a 02 08 02  32 02 08 03  42 00"),
		golden.Refuses(c, orders.Order{Voucher: new(""), Token: []byte{}}, y3.ErrUnsupported),
		golden.Both(c,
			orders.Refund{Order: &orders.Order{}, Lines: map[int32]orders.OrderLine{-1: {UnitCents: -2}}},
			"0a 02 08 00  12 08 08 01 12 04 0a 00 18 03"),
		golden.Both(c, scalars.Scalars{C: 3, D: 4, E: -5, F: -6, G: 7, H: 8, I: -9, J: -10}, "0000"+integers),
		golden.Both(c, scalars.ByProperty{C: 3, D: 4, E: -5, F: -6, G: 7, H: 8, I: -9, J: -10}, "0800"+integers),
	}}})
	number, _ := elastic.Raw(golden.Hex("2711")).MessageNumber()
	require.Equal(t, game.PlayerMessageNumber, number)
}
