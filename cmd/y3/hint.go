package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/y3/y3/cmd/y3/internal/dump"
	"github.com/y3/y3/cmd/y3/internal/textfile"
	"github.com/y3/y3/wire/elastic"
)

// likelyNotations returns those in which the input is valid text for at least one byte.
func likelyNotations(input []byte) (likely []notation) {
	if !textfile.StartsAsText(input) {
		return nil
	}
	for _, n := range notations {
		if data, _, err := n.read(input); err == nil && len(data) > 0 {
			likely = append(likely, n)
		}
	}
	return likely
}

// dumpHint names the flags with which an input that did not parse would. The data is the
// input as it was read in the written notation.
func dumpHint(f format, opts dump.Options, input, data []byte, written *notation) string {
	if len(data) == 0 {
		return ""
	}
	likely := likelyNotations(input)
	parses := slices.IndexFunc(likely, func(n notation) bool {
		data, _, _ := n.read(input)
		return f.dump.Check(data, opts) == nil
	})
	if written == nil && len(likely) > 0 {
		n := likely[max(parses, 0)]
		return fmt.Sprintf("if the input is %s, add -%s", n.noun, n.flag)
	}
	var choices []string
	if parses >= 0 {
		choices = append(choices, fmt.Sprintf("-%s in place of -%s", likely[parses].flag, written.flag))
	}
	if flags, ok := flagsThatParse(f, data, opts, true); ok {
		choices = append(choices, flags)
	}
	for _, other := range otherFormats(f) {
		if flags, ok := flagsThatParse(other, data, opts, false); ok {
			choices = append(choices, strings.TrimSpace("-format "+other.name+" "+flags))
		}
	}
	if len(choices) == 0 {
		return ""
	}
	return "it reads with " + strings.Join(choices, ", or ")
}

// otherFormats returns all but f. Those that describe themselves come first, because bytes
// seldom fit them by chance.
func otherFormats(f format) []format {
	var strict, loose []format
	for _, other := range formats {
		switch {
		case other.name == f.name || f.hasMessageNumbers && other.hasMessageNumbers:
		case canDecode(other):
			strict = append(strict, other)
		default:
			loose = append(loose, other)
		}
	}
	return append(strict, loose...)
}

// flagsThatParse returns the least change to the given flags with which data parses in f.
// isChosen says that the user chose f.
func flagsThatParse(f format, data []byte, given dump.Options, isChosen bool) (flags string, ok bool) {
	// Any two bytes are a message number, so those alone say nothing.
	tryMessage := f.hasMessageNumbers && (isChosen || f.name == "elastic") && len(data) > elastic.MessageNumberSize
	for _, message := range []bool{given.Message, !given.Message} {
		for _, stream := range []bool{given.Stream, !given.Stream} {
			if (tryMessage || !message) && f.dump.Check(data, dump.Options{Stream: stream, Message: message}) == nil {
				changes := flagChange("-stream", given.Stream, stream) + flagChange("-message", given.Message, message)
				return strings.TrimSpace(changes), true
			}
		}
	}
	return "", false
}

func flagChange(flag string, given, needed bool) string {
	switch {
	case given == needed:
		return ""
	case needed:
		return " " + flag
	}
	return " no " + flag
}

// A headRecorder keeps the start of what is read through it. Decode gives its hint from
// that alone, because reading on could wait for ever on a pipe.
type headRecorder struct {
	io.Reader
	data []byte
}

const maxHead = 1 << 20

func (r *headRecorder) Read(b []byte) (int, error) {
	n, err := r.Reader.Read(b)
	r.data = append(r.data, b[:min(n, maxHead-len(r.data))]...)
	return n, err
}

// decodeHint names the commands that read data, which did not decode in f.
func decodeHint(f format, data []byte) string {
	if likely := likelyNotations(data); len(likely) > 0 {
		return fmt.Sprintf("decode takes raw bytes; if the input is %s, y3 dump -%s reads it", likely[0].noun, likely[0].flag)
	}
	var choices []string
	for _, other := range otherFormats(f) {
		if canDecode(other) {
			if other.dump.Check(data, dump.Options{Stream: true}) == nil {
				choices = append(choices, "-format "+other.name)
			}
		} else if flags, ok := flagsThatParse(other, data, dump.Options{}, false); ok {
			choices = append(choices, strings.TrimSpace("y3 dump -format "+other.name+" "+flags))
		}
	}
	if len(choices) == 0 {
		return ""
	}
	return "it reads with " + strings.Join(choices, ", or ")
}
