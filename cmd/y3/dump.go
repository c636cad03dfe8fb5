package main

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"io"
	"slices"

	"github.com/y3/y3/cmd/y3/internal/dump"
)

var dumpCommand = command{
	name:      "dump",
	arguments: "[-format y3] [-hex] [-stream] [-message] [FILE]",
	summary:   "show the bytes of any codec as a tree",
	details: "Dump shows encoded bytes as a tree, with no Go type: the offset, key, wire type,\n" +
		"length and likely readings of each value. Of damaged input it shows what it can read.",
	example: "echo '01 01 05 82 07 03 05 43 45 4c 4c 41' | y3 dump -hex",
	setup: func(flags *flag.FlagSet) func(*job) error {
		f := formatFlag(flags, "y3", anyFormat)
		isHex := flags.Bool("hex", false, "the input is hex digits, perhaps with 0x, spaces, commas and line breaks")
		var opts dump.Options
		flags.BoolVar(&opts.Stream, "stream", false, "an Encoder wrote the input, rather than Marshal")
		flags.BoolVar(&opts.Message, "message", false, "each Elastic message starts with a message number")
		return func(j *job) error { return runDump(j, *f, *isHex, opts) }
	},
}

func runDump(j *job, f format, isHex bool, opts dump.Options) error {
	if opts.Message && f.name != "elastic" {
		return usagef("-message is for -format elastic; %s has no message numbers", f.name)
	}
	read := io.ReadAll
	if isHex {
		read = readHex
	}
	data, err := read(j)
	if err != nil {
		return err
	}
	if err = f.dump.Print(j.out, data, opts); err == nil {
		return nil
	}
	err = adviseOnLimit(err, f)
	if hint := dumpHint(f, data, isHex, opts); hint != "" {
		return fmt.Errorf("%w (%s)", err, hint)
	}
	return err
}

// dumpHint names flags with which the input would be read without fault.
func dumpHint(f format, data []byte, isHex bool, opts dump.Options) string {
	if len(data) == 0 {
		return ""
	}
	if _, err := readHex(bytes.NewReader(data)); !isHex && err == nil {
		return "if the input is hex digits, add -hex"
	}
	reads := func(f format, stream, message bool) bool {
		return f.dump.Print(bufio.NewWriter(io.Discard), data, dump.Options{Stream: stream, Message: message}) == nil
	}
	// Only the formats that describe themselves are too strict to fit by chance.
	other := slices.IndexFunc(formats, func(g format) bool { return canDecode(g) && g.name != f.name && reads(g, true, false) })
	switch mayLackNumber := f.name == "elastic" && !opts.Message; {
	case !opts.Stream && reads(f, true, opts.Message):
		return "it reads with -stream"
	case mayLackNumber && reads(f, opts.Stream, true):
		return "it reads with -message"
	case mayLackNumber && !opts.Stream && reads(f, true, true):
		return "it reads with -stream -message"
	case other >= 0:
		return "it reads with -stream -format " + formats[other].name
	}
	return ""
}
