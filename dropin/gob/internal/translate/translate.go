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
	stream  bytes.Buffer
	decoder *gob.Decoder

	out   []byte // It is the value that is being translated.
	depth int    // It is how many more levels that may open.
}

// Classes returns the signature that the current message gives for a registered name, or "".
type Classes func(name []byte) string

// New returns a Translator that has read nothing yet.
func New(classes Classes) *Translator {
	t := &Translator{classes: classes, parsed: map[string]*signature.Type{}, ids: map[*signature.Type]int64{}}
	t.decoder = gob.NewDecoder(&t.stream)
	return t
}

// Message reads a message into target. Its value has the signature text, may nest as deep as
// depth, and has the members that follow the HEADER in a container with the given Tag.
func (t *Translator) Message(text string, tag layout.Tag, members []byte, depth int, target reflect.Value) error {
	typ, err := t.parse(text)
	if err != nil {
		return err
	}
	t.out, t.depth = appendInt(t.out[:0], t.idOf(typ)), depth
	if err := t.whole(typ, tag, members); err != nil {
		return err
	}
	return t.decode(target)
}

// Held returns the value of a registered type that is a container with the given Tag and members.
func (t *Translator) Held(tag layout.Tag, members []byte, depth int) (held any, _ error) {
	t.out, t.depth = append(appendInt(t.out[:0], predefinedIDs[signature.Interface]), 0), depth
	if err := t.class(tag, members); err != nil {
		return nil, err
	}
	err := t.decode(reflect.ValueOf(&held))
	return held, err
}

func (t *Translator) parse(text string) (typ *signature.Type, err error) {
	if typ = t.parsed[text]; typ == nil {
		typ, err = signature.Parse(text)
	}
	if err == nil {
		t.parsed[text] = typ
	}
	return typ, err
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
