package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"time"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
)

// rotation is how many values of a record are taken in turn, so that the processor
// cannot learn the branches of one.
const rotation = 256

// A workload is values of one type to encode, and the means to decode them into fresh ones.
type workload struct {
	name         string
	load         func() ([]any, error) // It returns pointers. They are live only while they are measured.
	fresh        func() any
	freshMessage func() any // nil if there is no protobuf message
}

// loaded returns a workload of the values that load returns.
func loaded[T any](name string, load func() ([]*T, error)) workload {
	return workload{name: name, fresh: func() any { return new(T) }, load: func() ([]any, error) {
		typed, err := load()
		values := make([]any, len(typed))
		for i, v := range typed {
			values[i] = v
		}
		return values, err
	}}
}

// madeUp returns a workload of n values, the same on every run.
func madeUp[T any](name string, n int, next func(faker) *T) workload {
	return loaded(name, func() ([]*T, error) { return several(seeded(), n, n, next), nil })
}

// plain returns a workload of one value.
func plain[T any](name string, value *T) workload {
	return loaded(name, func() ([]*T, error) { return []*T{value}, nil })
}

// withMessage returns w with M as its protobuf message.
func withMessage[M any](w workload) workload {
	w.freshMessage = func() any { return new(M) }
	return w
}

// A trip is the two halves of a round trip that is known to work. Each call of a half
// takes the next value.
type trip struct {
	data           []byte // of the first value
	size           int    // the mean of all
	encode, decode func() error
}

// tasks returns the two halves of t as tasks.
func (t trip) tasks(name string) (encode, decode *task) {
	return newTask("encode/"+name, t.size, t.encode), newTask("decode/"+name, t.size, t.decode)
}

func (c codec) suits(w workload) bool { return !c.messages || w.freshMessage != nil }

// trip prepares the values of w for c, and checks that each comes back.
// Encoding returns a new slice, and decoding fills a fresh value.
func (c codec) trip(w workload, values []any) (t trip, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("%s with %s: %w", w.name, c.name, err)
		}
	}()
	fresh := w.fresh
	if c.messages {
		fresh = w.freshMessage
		if values, err = toMessages(values, fresh); err != nil {
			return trip{}, err
		}
	}
	marshal, unmarshal, err := c.bind(values[0])
	if err != nil {
		return trip{}, err
	}
	encoded, size := make([][]byte, len(values)), 0
	for i, v := range values {
		if encoded[i], err = marshal(v); err != nil {
			return trip{}, err
		}
		if err := decodesTo(unmarshal, encoded[i], v); err != nil {
			return trip{}, err
		}
		size += len(encoded[i])
	}
	toEncode, toDecode := &ring[any]{all: values}, &ring[[]byte]{all: encoded}
	return trip{
		data:   encoded[0],
		size:   size / len(values),
		encode: func() error { _, err := marshal(toEncode.next()); return err },
		decode: func() error { return unmarshal(toDecode.next(), fresh()) },
	}, nil
}

// A ring hands out its elements in turn, for ever.
type ring[T any] struct {
	all []T
	at  int
}

func (r *ring[T]) next() T {
	if r.at++; r.at == len(r.all) {
		r.at = 0
	}
	return r.all[r.at]
}

// toMessages copies values through JSON, which fails if the message lacks a field.
func toMessages(values []any, fresh func() any) ([]any, error) {
	messages := make([]any, len(values))
	for i, v := range values {
		text, err := json.Marshal(v)
		if err != nil {
			return nil, err
		}
		messages[i] = fresh()
		if err := protojson.Unmarshal(text, messages[i].(proto.Message)); err != nil {
			return nil, err
		}
	}
	return messages, nil
}

var errChanged = errors.New("the value changed")

// decodesTo checks that data gives what want points to.
func decodesTo(unmarshal unmarshalFunc, data []byte, want any) error {
	got := reflect.New(reflect.TypeOf(want).Elem())
	if err := unmarshal(data, got.Interface()); err != nil {
		return err
	}
	if !same(reflect.ValueOf(want), got) {
		return errChanged
	}
	return nil
}

// same is reflect.DeepEqual, but for what some formats do not carry: a time's zone,
// and nil against empty.
func same(want, got reflect.Value) bool {
	if !want.IsValid() || !got.IsValid() {
		return want.IsValid() == got.IsValid()
	}
	if want.Type() != got.Type() {
		return false
	}
	switch want.Kind() {
	case reflect.Pointer, reflect.Interface:
		if message, ok := want.Interface().(proto.Message); ok {
			other, _ := got.Interface().(proto.Message)
			return proto.Equal(message, other)
		}
		return same(want.Elem(), got.Elem())
	case reflect.Struct:
		if want.Type() == reflect.TypeFor[time.Time]() {
			return want.Interface().(time.Time).Equal(got.Interface().(time.Time))
		}
		return every(want.NumField(), func(i int) bool { return same(want.Field(i), got.Field(i)) })
	case reflect.Slice, reflect.Array:
		return want.Len() == got.Len() && every(want.Len(), func(i int) bool { return same(want.Index(i), got.Index(i)) })
	case reflect.Map:
		keys := want.MapKeys()
		return len(keys) == got.Len() && every(len(keys), func(i int) bool { return same(want.MapIndex(keys[i]), got.MapIndex(keys[i])) })
	}
	return want.Equal(got)
}

func every(n int, holds func(i int) bool) bool {
	for i := range n {
		if !holds(i) {
			return false
		}
	}
	return true
}
