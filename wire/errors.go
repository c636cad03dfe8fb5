// Package wire holds what the byte layouts in its subdirectories share: the
// causes of errors, and base-128 varints.
//
// Input that ends inside a value is reported as [io.ErrUnexpectedEOF].
package wire

import "errors"

// The causes that a layout can report. Package y3 exports the same values.
var (
	// ErrMalformed is the cause for bytes that break the format.
	ErrMalformed = errors.New("malformed input")
	// ErrOverflow is the cause for a number that does not fit its target, or
	// its width on the wire.
	ErrOverflow = errors.New("number out of range")
	// ErrLimit is the cause for a value that is too deep, too large or too
	// costly, or that has a length which the format cannot spell.
	ErrLimit = errors.New("limit exceeded")
)
