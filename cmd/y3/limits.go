package main

import (
	"errors"
	"fmt"
	"math"
	"regexp"

	"github.com/y3/y3"
)

// decoding returns the codec with the limits that decode keeps. The library's
// defaults suit a server, and would refuse large values that encode writes. What is
// left to guard against is a few bytes that stand for a vast value.
func (f format) decoding(trusted bool) *y3.Codec {
	codec := f.codec.With(y3.MaxSize(math.MaxInt))
	if trusted || !f.expands {
		return codec.With(y3.MaxMemory(math.MaxInt))
	}
	return codec
}

// limitMessage splits a limit error into the fault and the option that it names.
var limitMessage = regexp.MustCompile(`^(.*); (Max\w+) \w+ this limit$`)

// adviseOnLimit replaces the library's advice, which is for a programmer, with what
// a user of the command can do.
func adviseOnLimit(err error, f format) error {
	parts := limitMessage.FindStringSubmatch(err.Error())
	if parts == nil || !errors.Is(err, y3.ErrLimit) {
		return err
	}
	fault, option := parts[1], parts[2]
	if option == "MaxMemory" {
		return fmt.Errorf("%s; if you trust the input, read it with y3 decode -format %s -trust", fault, f.name)
	}
	return fmt.Errorf("%s; the command goes no further, but a Go program can, with the option y3.%s", fault, option)
}
