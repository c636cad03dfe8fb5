package gob

import (
	"bytes"
	"encoding/gob"
	"errors"
	"io"
	"reflect"
	"slices"
	"sync"

	"github.com/y3/y3/dropin/gob/internal/footprint"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/dson"
)

// config has the default limits. Gob writes the entries of a map in no particular order, so
// nobody needs them sorted.
var config = plan.Config{
	Name: "gob", Format: dson.Gob, MaxDepth: plan.DefaultMaxDepth, MaxSize: plan.DefaultMaxSize, UnsortedMaps: true, NaNKeys: true,
}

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

// Encode writes e, or what it points to. It panics if e is a nil pointer, and fails if e is cyclic.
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
		return enc.writeRare(value)
	}
	v := argumentOf(value)
	s := senderOf(reflect.TypeOf(v))
	if s.plan == nil {
		return enc.writeRare(value)
	}
	switch err := enc.types.write(enc.w, s, v); {
	case err == nil:
		enc.types.remember()
		return nil
	case isFinal(err) || errors.Is(err, plan.ErrEndlessCalls):
		return reported(err)
	}
	return enc.writeRare(value)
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

// writeRare is writeOriginal for a value that has no Dson, or whose Dson a Decoder would refuse.
// Most such values fail in encoding/gob too, after it has written a part of them. So each is
// first written to a buffer, and a failure leaves the stream fit for the next value.
func (enc *Encoder) writeRare(value reflect.Value) error {
	if value.IsValid() {
		if _, cyclic := footprint.Measure(value); cyclic {
			return errCyclic // It would overflow the stack in encoding/gob.
		}
	}
	var buffer bytes.Buffer
	out := &struct{ io.Writer }{&buffer}
	trial := gob.NewEncoder(out)
	if err := trial.EncodeValue(value); err != nil {
		return err
	}
	if enc.original != nil {
		return enc.original.EncodeValue(value) // The stream must not define a type twice.
	}
	_, err := enc.w.Write(buffer.Bytes())
	if err == nil {
		enc.original, out.Writer = trial, enc.w
	}
	return err
}

// sentTypes are the types of a stream and of its current message. They are a dson.GobWriter.
type sentTypes struct {
	carried history
	value   *description
	classes []*sentClass
	room    [4]*sentClass // It backs classes while those are few.

	headerSize int // A Decoder allows no memory for these bytes of the message.
}

// write gives w the message for v, whose sender is s, in one call.
func (t *sentTypes) write(w io.Writer, s *sender, v any) error {
	t.value, t.classes = s.description, t.room[:0]
	e := plan.NewEncoder(&config)
	pooled := e.State
	e.State = t
	err := e.Encode(s.plan, v)
	if e.State = pooled; err == nil {
		err = t.flush(w, e, s, v)
	}
	e.Release()
	return err
}

func (t *sentTypes) flush(w io.Writer, e *plan.Encoder, s *sender, v any) (err error) {
	message, ok := e.InOnePiece()
	if !ok {
		buffer := buffers.Get().(*[]byte)
		defer release(buffer)
		if message, err = e.AppendTo((*buffer)[:0]); err != nil {
			return err
		}
		*buffer = message
	}
	if !t.fitsMemory(s, v, len(message)) {
		return errRare
	}
	_, err = w.Write(message)
	return final(err)
}

// fitsMemory reports whether a Decoder can read v from a message of the given size, within its
// limit on memory. It may say no when in doubt.
func (t *sentTypes) fitsMemory(s *sender, v any, size int) bool {
	// A third of the limit is a margin, as a Decoder allocates in blocks. The strings need size bytes.
	allowed := uint64(config.MemoryFor(size-t.headerSize)/3*2 - size)
	perByte := s.footprint.PerByte
	for _, class := range t.classes {
		perByte = max(perByte, class.memoryPerByte)
	}
	if s.footprint.Fixed+perByte*uint64(size) <= allowed {
		return true
	}
	memory, _ := footprint.Measure(reflect.ValueOf(v))
	return memory <= allowed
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
	b, err := appendHeader(dst, &t.carried, t.value, t.classes)
	t.headerSize = len(b) - len(dst)
	return b, err
}

// remember notes that the stream has carried the descriptions of the current message.
func (t *sentTypes) remember() {
	t.carried.add(t.value)
	for _, class := range t.classes {
		t.carried.add(class.description)
	}
}
