package gob

import (
	"bytes"
	"encoding/gob"
	"errors"
	"io"
	"reflect"
	"sync"

	"github.com/y3/y3/dropin/gob/internal/translate"
	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/dson"
	layout "github.com/y3/y3/wire/dson"
)

// A Decoder reads values from a stream, like a [gob.Decoder]. Each value may have been written
// by this package or by encoding/gob. It is safe for concurrent use, and costs almost nothing
// to make.
type Decoder struct {
	mu       sync.Mutex
	in       input
	original *gob.Decoder // It is made when it is first needed.
	types    receivedTypes
}

// NewDecoder returns a Decoder that reads from r. If r is an [io.ByteReader], it takes no byte
// past the end of a value. Otherwise it may read ahead.
func NewDecoder(r io.Reader) *Decoder {
	_, exact := r.(io.ByteReader)
	return &Decoder{in: input{r: r, exact: exact}}
}

// Decode reads the next value into what e points to, or discards it if e is nil. At the end of
// the input it returns [io.EOF], and within a value [io.ErrUnexpectedEOF].
func (dec *Decoder) Decode(e any) error {
	v := reflect.ValueOf(e)
	if e != nil && v.Kind() != reflect.Pointer {
		return refusal().Decode(e)
	}
	return dec.DecodeValue(v)
}

// refusal returns a decoder that only serves to give the error for a bad target.
func refusal() *gob.Decoder { return gob.NewDecoder(new(bytes.Reader)) }

// DecodeValue is [Decoder.Decode] for a reflect.Value, which must be a pointer that is not
// nil, or be settable. The zero Value discards the next value.
func (dec *Decoder) DecodeValue(v reflect.Value) error {
	pointer := v
	switch {
	case !v.IsValid() || v.Kind() == reflect.Pointer && !v.IsNil():
	case v.CanSet():
		pointer = v.Addr()
	default:
		return refusal().DecodeValue(v)
	}
	dec.mu.Lock()
	defer dec.mu.Unlock()
	isDson, err := dec.in.start()
	switch {
	case err != nil:
	case isDson:
		err = dec.readDson(pointer)
	default:
		err = dec.readOriginal(v)
	}
	dec.in.finish()
	return err
}

// readOriginal reads a value of the one gob stream that Dson messages may interrupt.
func (dec *Decoder) readOriginal(v reflect.Value) error {
	if dec.original == nil {
		dec.original = gob.NewDecoder(&dec.in)
	}
	return dec.original.DecodeValue(v)
}

func (dec *Decoder) readDson(pointer reflect.Value) error {
	buffer := buffers.Get().(*[]byte)
	err := dec.in.readMessage(buffer)
	if err == nil {
		err = reported(dec.types.unmarshal(*buffer, pointer))
		dec.types.forget()
	}
	release(buffer)
	return err
}

// receivedTypes are the types of a stream and of its current message. They are a dson.GobReader
// and a translate.Classes.
type receivedTypes struct {
	carried history
	header
	last       *receiver             // It served the previous message.
	translator *translate.Translator // It is made when it is first needed.
}

// unmarshal reads a whole message into what pointer points to, if that is valid.
func (t *receivedTypes) unmarshal(message []byte, pointer reflect.Value) error {
	if err := t.parse(message, &t.carried); err != nil || !pointer.IsValid() {
		return err
	}
	if t.unknown != nil {
		// The start of the stream is lost, but the writer may have had this very type.
		if t.value = senderOf(pointer.Type()).description; t.value == nil || t.value.fingerprint != *t.unknown {
			return errUnknownType
		}
	}
	if t.last == nil || t.last.pointer != pointer.Type() {
		t.last = receiverOf(pointer.Type())
	}
	r := t.last
	switch usable := r.plan != nil && pointer.CanInterface(); {
	case t.value == nil && !usable:
		return fault.Errorf(fault.ErrMismatch, "a message that does not describe its value cannot be read into %v", pointer.Type())
	case t.value == nil:
		return t.run(r, message, pointer)
	case usable && r.fits(t.value.text):
		// For a value that does not fit, encoding/gob is asked for its own error.
		if err := t.run(r, message, pointer); err == nil || !errors.Is(err, fault.ErrOverflow) && !errors.Is(err, fault.ErrMismatch) {
			return err
		}
	}
	return t.translateMessage(pointer)
}

func (t *receivedTypes) translateMessage(pointer reflect.Value) error {
	return final(t.translate().Message(t.value.text, t.tag, t.members, config.MaxDepth, config.MemoryFor(len(t.members)), pointer))
}

func (t *receivedTypes) run(r *receiver, message []byte, pointer reflect.Value) error {
	// The HEADER is left out. Decoded strings share a copy of the input, and would keep it in memory.
	d := plan.NewDecoder(&config, message[len(message)-len(t.members)-prefixSize:])
	pooled := d.State
	d.State = t
	err := d.Decode(r.plan, pointer.Interface(), nil)
	d.State = pooled
	d.Release()
	return err
}

func (t *receivedTypes) translate() *translate.Translator {
	if t.translator == nil {
		t.translator = translate.New(t)
	}
	return t.translator
}

// Describe implements translate.Classes.
func (t *receivedTypes) Describe(name []byte) (text string, local reflect.Type) {
	if named := t.find(name); named != nil {
		text = named.description.text
	}
	if class := receivedClassOf(name); class != nil {
		local = class.receiver.pointer
	}
	return text, local
}

// Learn implements translate.Classes.
func (*receivedTypes) Learn(name []byte, registered reflect.Type) { learnClass(name, registered) }

// Tag implements dson.GobReader.
func (t *receivedTypes) Tag() layout.Tag { return t.tag }

// Class implements dson.GobReader.
func (t *receivedTypes) Class(name []byte) *dson.GobClass {
	named := t.find(name)
	if named == nil {
		return nil
	}
	if named.class == nil {
		class := receivedClassOf(name)
		if class == nil || !class.receiver.fits(named.description.text) {
			return nil
		}
		named.class = class
	}
	return &named.class.GobClass
}

// ReadRare implements dson.GobReader. It reads the first value of each name, and so learns
// which type that is registered for.
func (t *receivedTypes) ReadRare(name []byte, tag layout.Tag, members []byte, d *plan.Decoder) (any, error) {
	if t.find(name) == nil {
		return nil, errUnknownType
	}
	held, used, err := t.translate().Held(tag, members, d.DepthLeft(), d.MemoryLeft())
	if err == nil {
		err = d.Charge(used, 1)
	}
	switch {
	case err != nil:
		return nil, final(err)
	case held == nil:
		return nil, fault.Errorf(fault.ErrMalformed, "a value of a registered type is nil")
	case receivedClassOf(name) == nil:
		learnClass(name, reflect.TypeOf(held))
	}
	return held, nil
}
