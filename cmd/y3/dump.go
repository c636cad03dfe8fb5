package main

import (
	"flag"
	"fmt"
	"io"

	"github.com/y3/y3/cmd/y3/internal/dump"
	"github.com/y3/y3/cmd/y3/internal/paste"
)

var dumpCommand = command{
	name:      "dump",
	arguments: "[-format y3] [-hex | -decimal | -base64] [-stream] [-message] [FILE]",
	summary:   "show the bytes of any codec as a tree",
	details: "Dump shows encoded bytes as a tree, with no Go type: the offset, key, wire type,\n" +
		"length and likely readings of each value. Of damaged input it shows what it can read.",
	example: "echo '01 01 05 82 07 03 05 43 45 4c 4c 41' | y3 dump -hex",
	setup: func(flags *flag.FlagSet) func(*job) error {
		f := formatFlag(flags, "y3", anyFormat)
		isSet := make([]*bool, len(notations))
		for i, n := range notations {
			isSet[i] = flags.Bool(n.flag, false, n.usage)
		}
		var opts dump.Options
		flags.BoolVar(&opts.Stream, "stream", false, "an Encoder wrote the input, rather than Marshal")
		flags.BoolVar(&opts.Message, "message", false, "each Elastic message starts with a message number")
		return func(j *job) error {
			var chosen *notation
			for i := range notations {
				if *isSet[i] && chosen != nil {
					return usagef("-%s and -%s exclude each other", chosen.flag, notations[i].flag)
				} else if *isSet[i] {
					chosen = &notations[i]
				}
			}
			return runDump(j, *f, chosen, opts)
		}
	},
}

// A notation is a way of writing bytes as text, with the flag that selects it.
type notation struct {
	flag  string
	noun  string // It completes "the input is".
	usage string
	read  paste.Notation
}

var notations = []notation{
	{flag: "hex", noun: "hex digits", read: paste.Hex, usage: "the input is hex digits, a hex dump (xxd, hexdump -C, od, Wireshark) or Python's b'..'"},
	{flag: "decimal", noun: "decimal numbers", read: paste.Decimal, usage: "the input is decimal numbers, such as [1 6 98] or [16, -56]"},
	{flag: "base64", noun: "base64", read: paste.Base64, usage: "the input is base64, in either alphabet, with or without padding"},
}

// runDump prints the input, which is text in the given notation, or bytes if that is nil.
func runDump(j *job, f format, written *notation, opts dump.Options) error {
	if opts.Message && !f.hasMessageNumbers {
		return usagef("-message is for -format elastic; %s has no message numbers", f.name)
	}
	input, err := io.ReadAll(j)
	if err != nil {
		return err
	}
	data := input
	if written != nil {
		if data, err = j.readText(input, written); err != nil {
			return err
		}
	}
	if err = f.dump.Print(j.out, data, opts); err == nil {
		if written == nil {
			j.warnOfText(input)
		}
		return nil
	}
	err = adviseOnLimit(err, f)
	if hint := dumpHint(f, opts, input, data, written); hint != "" {
		return fmt.Errorf("%w (%s)", err, hint)
	}
	return err
}

func (j *job) readText(input []byte, written *notation) ([]byte, error) {
	data, warnings, err := written.read(input)
	if err != nil {
		return nil, err
	}
	for _, warning := range warnings {
		j.warnings = append(j.warnings, warning)
	}
	return data, nil
}

// warnOfText warns of input that parsed as bytes only by chance, as "0801" does in Elastic.
func (j *job) warnOfText(input []byte) {
	if len(input) == 0 || input[0] == '\n' { // This is also the tag of protobuf's first field, which may hold a hash in hex.
		return
	}
	for _, n := range likelyNotations(input) {
		// A short message of letters and digits is often valid base64, but has no line end.
		if n.flag != "base64" && len(input) > 2 || input[len(input)-1] == '\n' || input[len(input)-1] == '=' {
			j.warnings = append(j.warnings, fmt.Errorf("the input was read as raw bytes; if it is %s, add -%s", n.noun, n.flag))
			return
		}
	}
}
