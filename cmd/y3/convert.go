package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math"

	"github.com/y3/y3"
	"github.com/y3/y3/cmd/y3/internal/jsonl"
)

var encodeCommand = command{
	name:      "encode",
	arguments: "[-format dsondoc] [FILE]",
	summary:   "convert JSON or JSON Lines to a stream of values",
	details:   "Encode converts JSON or JSON Lines to a stream, as an Encoder writes it.\nIntegers stay exact.",
	example:   `echo '{"id": 9007199254740993, "tags": ["a"]}' | y3 encode > order.dson`,
	setup: func(flags *flag.FlagSet) func(*job) error {
		f := formatFlag(flags, "dsondoc", canEncode)
		return func(j *job) error { return encode(j, *f) }
	},
}

var decodeCommand = command{
	name:      "decode",
	arguments: "[-format dsondoc] [-trust] [FILE]",
	summary:   "convert a stream of values to JSON Lines",
	details: "Decode converts a stream to JSON Lines, a value at a time. Bytes become base64,\n" +
		"times RFC 3339, and NaN and Infinity strings. A cycle is an error.",
	example: `echo '{"a": [1, 2.5]}' | y3 encode -format tier | y3 decode -format tier`,
	setup: func(flags *flag.FlagSet) func(*job) error {
		f := formatFlag(flags, "dsondoc", canDecode)
		trusted := flags.Bool("trust", false, "let a TIER value take any amount of memory and work")
		return func(j *job) error { return decode(j, *f, *trusted) }
	},
}

func needsType(f format, suits func(format) bool) error {
	return usagef("%s needs a Go type to convert, as its bytes have no names; use %s, or look inside such bytes with y3 dump -format %[1]s",
		f.name, formatNames(suits))
}

func encode(j *job, f format) error {
	if !canEncode(f) {
		return needsType(f, canEncode)
	}
	in, out := jsonl.NewReader(j), f.codec.NewEncoder(j.out)
	for {
		v, err := in.Read()
		if err != nil {
			return unlessEOF(err)
		}
		if err := out.Encode(v); err != nil {
			return in.Position().Errorf("%v", err)
		}
	}
}

// A line of JSON may have lineAllowance bytes, and linePerByte more for each byte that it
// is decoded from. Only a value whose shared objects are repeated can come near it.
const lineAllowance, linePerByte = 64 << 20, 512

func decode(j *job, f format, trusted bool) error {
	if !canDecode(f) {
		return needsType(f, canDecode)
	}
	var line []byte
	head := &headRecorder{Reader: j}
	for in := f.decoding(trusted).NewDecoder(head); ; {
		var v any
		start := in.InputOffset()
		err := in.Decode(&v)
		if failure, ok := errors.AsType[*y3.Error](err); ok {
			return decodeError(failure, f, head, start == 0)
		}
		if err != nil {
			return unlessEOF(err)
		}
		limit := min(lineAllowance+linePerByte*(in.InputOffset()-start), math.MaxInt)
		if line, err = jsonl.Append(line[:0], v, int(limit)); err != nil {
			return fmt.Errorf("offset %d: %w; y3 dump -format %s -stream shows it as it is", start, err, f.name)
		}
		if _, err := j.out.Write(line); err != nil {
			return err
		}
	}
}

// decodeError gives the offset and the cause, and what may help.
func decodeError(failure *y3.Error, f format, head *headRecorder, isFirst bool) error {
	err := fmt.Errorf("offset %d: %w", failure.Offset, failure.Err)
	if !isFirst || errors.Is(err, y3.ErrLimit) {
		return adviseOnLimit(err, f)
	}
	if hint := decodeHint(f, head.data); hint != "" {
		return fmt.Errorf("%w (%s)", err, hint)
	}
	return fmt.Errorf("%w (if the input is not %s, name its codec with -format)", err, f.name)
}

func unlessEOF(err error) error {
	if err == io.EOF { //nolint:errorlint // only the bare io.EOF is a clean end
		return nil
	}
	return err
}
