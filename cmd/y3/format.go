package main

import (
	"errors"
	"flag"
	"slices"
	"strings"

	"github.com/y3/y3"
	"github.com/y3/y3/cmd/y3/internal/dump"
)

// A format is what the command can do with one codec.
type format struct {
	name string
	dump dump.Format
	// codec is set if the bytes describe themselves, so that no Go type is needed.
	codec *y3.Codec
	// hasNames says that the codec can carry the keys of a JSON object.
	hasNames bool
	// expands says that a few bytes can describe any amount of data.
	expands bool
	// hasMessageNumbers says that -message applies.
	hasMessageNumbers bool
}

var formats = []format{
	{name: "y3", dump: dump.Y3},
	{name: "yomo", dump: dump.YoMo},
	{name: "dson", dump: dump.Dson, codec: y3.Dson},
	{name: "dsondoc", dump: dump.DsonDoc, codec: y3.DsonDoc, hasNames: true},
	{name: "packable", dump: dump.Packable},
	{name: "elastic", dump: dump.Elastic, hasMessageNumbers: true},
	{name: "protobuf", dump: dump.Elastic, hasMessageNumbers: true},
	{name: "tier", dump: dump.TIER, codec: y3.TIER, hasNames: true, expands: true},
	{name: "tierlua", dump: dump.TIERLua, codec: y3.TIERLua, hasNames: true, expands: true},
}

func anyFormat(format) bool   { return true }
func canDecode(f format) bool { return f.codec != nil }
func canEncode(f format) bool { return f.hasNames }

// formatNames lists the formats that suit a command.
func formatNames(suits func(format) bool) string {
	var names []string
	for _, f := range formats {
		if suits(f) {
			names = append(names, f.name)
		}
	}
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}

// formatFlag declares -format. It takes every codec's name, so that a command can
// say why one does not suit it.
func formatFlag(flags *flag.FlagSet, byDefault string, suits func(format) bool) *format {
	chosen := new(format)
	set := func(name string) error {
		i := slices.IndexFunc(formats, func(f format) bool { return strings.EqualFold(f.name, name) })
		if i < 0 {
			return errors.New("it must be " + formatNames(suits))
		}
		*chosen = formats[i]
		return nil
	}
	_ = set(byDefault) // The default is in the table.
	flags.Func("format", "the codec's `name`: "+formatNames(suits)+" (default "+byDefault+")", set)
	return chosen
}
