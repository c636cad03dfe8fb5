// Package translate turns a Dson value into gob bytes, and has encoding/gob read those. That
// is slow, but whatever is rare or wrong in a pair of types then comes out as it does there.
// It works on bytes and signatures, and looks at no Go value.
package translate

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"reflect"
	"runtime"
	"strings"

	"github.com/y3/y3/dropin/gob/internal/signature"
	"github.com/y3/y3/internal/fault"
	layout "github.com/y3/y3/wire/dson"
)

// A Translator serves one stream, so that encoding/gob compiles each pair of types once.
type Translator struct {
	classes Classes
	parsed  map[string]*signature.Type
	ids     map[*signature.Type]int64
	asked   map[question]bool
	costs   costs
	stream  bytes.Buffer
	decoder *gob.Decoder
	kept    int // It is about how much memory all of the above hold.

	out    []byte // It is the value that is being translated.
	depth  int    // It is how many more levels that may open.
	memory int    // It is how many more bytes reading that may allocate.
	hasNil bool   // It says that the value has a nil interface.
}

// Classes knows the types that are registered for interfaces.
type Classes interface {
	// Describe returns the signature that the current message gives for a name, or "", and a
	// pointer to the Go type that has the name, if that is known.
	Describe(name []byte) (text string, local reflect.Type)
	// Learn notes which Go type has a name.
	Learn(name []byte, registered reflect.Type)
}

// New returns a Translator that has read nothing yet.
func New(classes Classes) *Translator { return &Translator{classes: classes} }

// begin prepares for a value that is read within the given limits. A stream may describe ever
// more types, so they are forgotten when they hold too much memory.
func (t *Translator) begin(depth, memory int) {
	const mostKept = 16 << 20
	if t.decoder == nil || t.kept > mostKept {
		*t = Translator{
			classes: t.classes, parsed: map[string]*signature.Type{}, ids: map[*signature.Type]int64{}, asked: map[question]bool{},
			costs: costs{ofParts: map[*signature.Type][]uintptr{}, met: map[pair]bool{}},
		}
		t.decoder = gob.NewDecoder(&t.stream)
	}
	t.out, t.depth, t.memory, t.hasNil = t.out[:0], depth, memory, false
}

// Message reads a message into what target points to, within limits on depth and memory. The
// message has the signature text and the given Tag, and its members follow its HEADER.
func (t *Translator) Message(text string, tag layout.Tag, members []byte, depth, memory int, target reflect.Value) error {
	t.begin(depth, memory)
	typ, err := t.parse(text)
	if err != nil {
		return err
	}
	t.costs.add(typ, target.Type())
	t.out = appendInt(t.out, t.idOf(typ))
	if err := t.whole(typ, tag, members); err != nil {
		return err
	}
	return t.decode(t.out, target)
}

// Held is like Message, for a value of a registered type, whose members start with its HEADER.
// It returns the value, and about how much memory that took.
func (t *Translator) Held(tag layout.Tag, members []byte, depth, memory int) (held any, used int, _ error) {
	t.begin(depth, memory)
	t.out = startInterface(t.out)
	if err := t.class(tag, members); err != nil {
		return nil, 0, err
	}
	err := t.decode(t.out, reflect.ValueOf(&held))
	return held, memory - t.memory, err
}

func (t *Translator) parse(text string) (typ *signature.Type, err error) {
	if typ = t.parsed[text]; typ == nil {
		if typ, err = signature.Parse(text); err != nil {
			return nil, fmt.Errorf("gob: %w", err)
		}
		if err := t.keep(compilingCost(typ, t.memory)); err != nil {
			return nil, err
		}
		t.parsed[text] = typ
	}
	return typ, nil
}

// decode has encoding/gob read one message.
func (t *Translator) decode(message []byte, target reflect.Value) (err error) {
	defer func() {
		t.stream.Reset() // What a failure has left unread must not pass for the next message.
		if problem := recover(); isCausedByInput(problem) {
			err = fmt.Errorf("gob: %w: %v", fault.ErrMismatch, problem)
		} else if problem != nil {
			panic(problem)
		}
	}()
	t.send(message)
	if err = t.decoder.DecodeValue(target); t.hasNil && errors.Is(err, io.EOF) {
		return errCannotSkip
	}
	return err
}

// errCannotSkip replaces the io.EOF that encoding/gob may give when it skips a nil interface.
// The caller would take that for the end of its own input, and lose the values that follow.
var errCannotSkip = fmt.Errorf("gob: %w: a nil interface cannot be skipped in a field that the target lacks", fault.ErrMismatch)

// isCausedByInput reports whether a panic is one that bytes can cause in encoding/gob, as Dson
// must never cause one. They can give a map a key that Go cannot hash, and can name a field
// that lies behind a nil embedded pointer.
func isCausedByInput(problem any) bool {
	switch problem := problem.(type) {
	case runtime.Error:
		return strings.Contains(problem.Error(), "unhashable")
	case string:
		return strings.Contains(problem, "nil pointer to embedded struct")
	}
	return false
}
