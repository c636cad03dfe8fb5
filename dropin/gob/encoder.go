package gob

import (
	"bytes"
	"encoding/gob"
	"errors"
	"io"
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/dson"
)

var (
	// Gob writes the entries of a map in no particular order, so nobody needs them sorted.
	config = plan.Config{Name: "gob", Format: dson.Gob, MaxDepth: plan.DefaultMaxDepth, MaxSize: plan.DefaultMaxSize, UnsortedMaps: true}
	// roomyConfig tells a value that is beyond the limits from one that is cyclic.
	roomyConfig = plan.Config{Name: "gob", Format: dson.Gob, MaxDepth: plan.DepthCeiling / 2, MaxSize: math.MaxInt, UnsortedMaps: true}
)

// An Encoder writes values to a stream, like a [gob.Encoder]. It is safe for concurrent use,
// and costs almost nothing to make.
type Encoder struct {
	mu       sync.Mutex
	w        io.Writer
	original *gob.Encoder // It is made when it is first needed.
	types    sentTypes
}

// NewEncoder returns an Encoder that writes to w.
func NewEncoder(w io.Writer) *Encoder { return &Encoder{w: w} }

// Encode writes e, or what it points to. It panics if e is a nil pointer.
func (enc *Encoder) Encode(e any) error { return enc.EncodeValue(reflect.ValueOf(e)) }

// EncodeValue is [Encoder.Encode] for a reflect.Value.
func (enc *Encoder) EncodeValue(value reflect.Value) error {
	enc.mu.Lock()
	defer enc.mu.Unlock()
	if writesOriginal.Load() {
		return enc.writeOriginal(value)
	}
	return enc.writeDson(value)
}

func (enc *Encoder) writeDson(value reflect.Value) error {
	if !value.IsValid() || !value.CanInterface() || value.Kind() == reflect.Pointer && value.IsNil() {
		return enc.writeWrapped(value)
	}
	v := argumentOf(value)
	s := senderOf(reflect.TypeOf(v))
	if s.plan == nil {
		return enc.writeWrapped(value)
	}
	err := enc.types.write(enc.w, &config, s, v)
	switch {
	case err == nil:
		enc.types.markCarried()
		return nil
	case isFinal(err) || errors.Is(err, plan.ErrEndlessCalls):
		return reported(err)
	case !errors.Is(err, fault.ErrLimit):
		return enc.writeWrapped(value)
	case errors.Is(enc.types.write(io.Discard, &roomyConfig, s, v), fault.ErrLimit):
		return reported(err) // The value is cyclic, and would overflow the stack in encoding/gob.
	}
	return enc.writeOriginal(value) // A Decoder would refuse it as Dson.
}

// argumentOf returns value in an interface that keeps what gob asks of it: its address if it
// has one, and that it is an interface itself.
func argumentOf(value reflect.Value) any {
	switch {
	case value.CanAddr():
		return value.Addr().Interface()
	case value.Kind() == reflect.Interface:
		pointer := reflect.New(value.Type())
		pointer.Elem().Set(value)
		return pointer.Interface()
	}
	return value.Interface()
}

// writeOriginal writes value as a part of one gob stream, which Dson messages may interrupt.
func (enc *Encoder) writeOriginal(value reflect.Value) error {
	if enc.original == nil {
		enc.original = gob.NewEncoder(enc.w)
	}
	return enc.original.EncodeValue(value)
}

// writeWrapped leaves a value to encoding/gob, which mostly fails on it. Otherwise its bytes go
// in a message of their own. Either way, the stream stays fit for the next value.
func (enc *Encoder) writeWrapped(value reflect.Value) error {
	var original bytes.Buffer
	if err := gob.NewEncoder(&original).EncodeValue(value); err != nil {
		return err
	}
	message := wrapOriginal(original.Bytes())
	if len(message) > config.MaxSize {
		return enc.writeOriginal(value)
	}
	_, err := enc.w.Write(message)
	return err
}

// sentTypes are the types of a stream and of its current message. They are a dson.GobWriter.
type sentTypes struct {
	carried history
	value   *description
	classes []*sentClass
	room    [4]*sentClass // It backs classes while those are few.
}

// write gives w the message for v, whose sender is s, in one call.
func (t *sentTypes) write(w io.Writer, c *plan.Config, s *sender, v any) error {
	t.value, t.classes = s.description, t.room[:0]
	e := plan.NewEncoder(c)
	pooled := e.State
	e.State = t
	err := e.Encode(s.plan, v)
	if e.State = pooled; err == nil {
		err = final(flush(w, e))
	}
	e.Release()
	return err
}

func flush(w io.Writer, e *plan.Encoder) (err error) {
	message, ok := e.InOnePiece()
	if !ok {
		buffer := buffers.Get().(*[]byte)
		defer release(buffer)
		if message, err = e.AppendTo((*buffer)[:0]); err != nil {
			return err
		}
		*buffer = message
	}
	_, err = w.Write(message)
	return err
}

// Class implements dson.GobWriter.
func (t *sentTypes) Class(v any) (_ *plan.Argument, header string, _ error) {
	s := senderOf(reflect.TypeOf(v))
	class := s.classOf(reflect.TypeOf(v))
	if class == nil {
		return nil, "", errRare
	}
	// A T and a *T have a class each, with the same key.
	if !slices.Contains(t.classes, class) && !slices.ContainsFunc(t.classes, func(c *sentClass) bool { return c.key == class.key }) {
		t.classes = append(t.classes, class)
	}
	return s.plan, class.header, nil
}

// AppendHeader implements dson.GobWriter.
func (t *sentTypes) AppendHeader(dst []byte) ([]byte, error) {
	return appendHeader(dst, &t.carried, t.value, t.classes)
}

// markCarried notes that the current message has been written.
func (t *sentTypes) markCarried() {
	t.carried.add(t.value)
	for _, class := range t.classes {
		t.carried.add(class.description)
	}
}
