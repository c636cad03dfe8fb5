// Package translate respells a Dson value as gob bytes, and has encoding/gob read those. That
// is slow, but whatever is rare or wrong in a pair of types then comes out as it does there.
// It works on bytes and signatures, and looks at no Go value.
package translate

import (
	"bytes"
	"encoding/gob"
	"fmt"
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
	costs   costs
	stream  bytes.Buffer
	decoder *gob.Decoder

	out    []byte // It is the value that is being translated.
	depth  int    // It is how many more levels that may open.
	memory int    // It is how many more bytes reading that may allocate.
}

// Classes returns the signature that the current message gives for a registered name, or "",
// and a pointer to the Go type that has the name, if that is known.
type Classes func(name []byte) (text string, local reflect.Type)

// New returns a Translator that has read nothing yet.
func New(classes Classes) *Translator {
	t := &Translator{
		classes: classes, parsed: map[string]*signature.Type{}, ids: map[*signature.Type]int64{},
		costs: costs{ofParts: map[*signature.Type][]uintptr{}, met: map[pair]bool{}},
	}
	t.decoder = gob.NewDecoder(&t.stream)
	return t
}

// Message reads a message into what target points to, within limits on depth and memory. The
// message has the signature text and the given Tag, and its members follow its HEADER.
func (t *Translator) Message(text string, tag layout.Tag, members []byte, depth, memory int, target reflect.Value) error {
	typ, err := t.parse(text)
	if err != nil {
		return err
	}
	t.costs.add(typ, target.Type())
	t.out, t.depth, t.memory = appendInt(t.out[:0], t.idOf(typ)), depth, memory
	if err := t.whole(typ, tag, members); err != nil {
		return err
	}
	return t.decode(target)
}

// Held is like Message, for a value of a registered type, whose members start with its HEADER.
// It returns the value, and about how much memory that took.
func (t *Translator) Held(tag layout.Tag, members []byte, depth, memory int) (held any, used int, _ error) {
	t.out, t.depth, t.memory = append(appendInt(t.out[:0], predefinedIDs[signature.Interface]), 0), depth, memory
	if err := t.class(tag, members); err != nil {
		return nil, 0, err
	}
	err := t.decode(reflect.ValueOf(&held))
	return held, memory - t.memory, err
}

func (t *Translator) parse(text string) (typ *signature.Type, err error) {
	if typ = t.parsed[text]; typ == nil {
		if typ, err = signature.Parse(text); err != nil {
			return nil, fmt.Errorf("gob: %w", err)
		}
		t.parsed[text] = typ
	}
	return typ, nil
}

// decode has encoding/gob read t.out. Bytes can make that package panic, by giving a map a
// key that Go cannot hash, and Dson must never do so.
func (t *Translator) decode(target reflect.Value) (err error) {
	defer func() {
		problem := recover()
		if failure, ok := problem.(runtime.Error); ok && strings.Contains(failure.Error(), "unhashable") {
			err = fmt.Errorf("gob: %w: %w", fault.ErrMismatch, failure)
		} else if problem != nil {
			panic(problem)
		}
	}()
	t.send(t.out)
	return t.decoder.DecodeValue(target)
}
