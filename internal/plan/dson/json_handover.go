package dson

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strings"
	"unsafe"

	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/dson"
)

// A value that is rare, or does not suit its target, is handed to encoding/json as text. Only
// that value is, so nothing is read twice and no unmarshaler runs twice.

// A handedOver is what encoding/json reads such a value into.
type handedOver struct {
	// V points to a slice whose one element is the target, so that encoding/json meets the
	// target just as it would have.
	V any
	// Done follows V in the text. It stays false if an error has stopped the decoding.
	Done bool
}

// handOver has encoding/json read the payload at b[at:] into the value at p.
func handOver(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	call := d.State.(*jsonCall)
	isWhole := d.DepthLeft() == d.MaxDepth && p == reflectx.DataOf(call.target)
	before, after := `{"V":[`, `],"Done":true}`
	switch {
	case isWhole:
		before, after = "", ""
	case t.Schema.JSON == schema.AsQuoted:
		before, after = `{"V":`, `,"Done":true}`
	}
	text, end, err := call.appendText(d, []byte(before), b, at, tag)
	if err != nil {
		return 0, err
	}
	text = append(text, after...)
	if isWhole {
		call.err, call.errAt = unmarshalText(d, text, call.target), at
		return end, nil
	}
	done, err := readWrapped(d, text, t, p)
	if err == nil || done && call.err != nil {
		return end, nil
	}
	call.err, call.errAt, call.inner = err, at, false
	if mismatch, ok := err.(*json.UnmarshalTypeError); ok { //nolint:errorlint // encoding/json does not unwrap it either.
		if done {
			mismatch.Offset += int64(jsontext.Offset(d.In, at) - len(before))
		}
		call.inner = mismatch.Struct != reflect.TypeFor[handedOver]().Name() && t.Schema.JSON != schema.AsQuoted
		if mismatch.Field = strings.TrimPrefix(strings.TrimPrefix(mismatch.Field, "V"), "."); !call.inner {
			mismatch.Struct = ""
		}
	}
	if !done {
		return 0, errStopped
	}
	return end, nil
}

// readWrapped reads the text of a handedOver into the value at p, and returns its Done.
func readWrapped(d *plan.Decoder, text []byte, t *plan.Type, p unsafe.Pointer) (done bool, err error) {
	if t.Schema.JSON == schema.AsQuoted {
		// The option applies only to a field.
		wrapper, target := reflect.New(t.Schema.Wrapper).Elem(), t.Memory.Value(p)
		wrapper.Field(0).Set(target)
		err = unmarshalText(d, text, wrapper.Addr().Interface())
		target.Set(wrapper.Field(0))
		return wrapper.Field(1).Bool(), err
	}
	slice := reflect.New(reflect.SliceOf(t.Go))
	slice.Elem().Set(reflect.SliceAt(t.Go, p, 1))
	wrapper := handedOver{V: slice.Interface()}
	err = unmarshalText(d, text, &wrapper)
	return wrapper.Done, err
}

// unmarshalText is json.Unmarshal with the options of d.
func unmarshalText(d *plan.Decoder, text []byte, v any) error {
	if !d.UseNumber && !d.DisallowUnknownFields {
		return json.Unmarshal(text, v)
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	if d.UseNumber {
		decoder.UseNumber()
	}
	if d.DisallowUnknownFields {
		decoder.DisallowUnknownFields()
	}
	return decoder.Decode(v)
}

// appendText appends the JSON text of the payload at b[at:], and returns the payload's end.
func (call *jsonCall) appendText(d *plan.Decoder, dst, b []byte, at int, tag layout.Tag) (text []byte, end int, err error) {
	if err = call.check(d); err == nil {
		end, err = skip(b, at, tag)
	}
	if err == nil {
		text, err = jsontext.AppendValue(dst, b, at, tag, jsontext.EscapesHTML(d.In))
	}
	if err == nil {
		err = d.Charge(len(text)-len(dst), 1)
	}
	return text, end, err
}

// note records an error after which decoding goes on. The first one is returned in the end.
func (call *jsonCall) note(err error, at int) {
	if call.err == nil {
		call.err, call.errAt = err, at
	}
}

// stopIf ends the call if an unmarshaler has returned an error.
func (call *jsonCall) stopIf(err error, at int) error {
	if err == nil {
		return nil
	}
	call.err, call.errAt, call.inner = err, at, false
	return errStopped
}

// noteHeld records that the payload at an offset goes into a t that an interface points to.
func (call *jsonCall) noteHeld(at int, t *plan.Type) {
	if call.held == nil {
		call.held = map[int]*plan.Type{}
	}
	call.held[at] = t
}

// located returns the call's error. An UnmarshalTypeError names the fields that lead to it,
// and these are found only here, so that the loops need not keep track of them.
func (call *jsonCall) located(input []byte, t *plan.Type) error {
	mismatch, ok := call.err.(*json.UnmarshalTypeError) //nolint:errorlint // encoding/json does not unwrap it either.
	if !ok {
		return call.err
	}
	var path []string
	for tag, at := jsontext.Open(input); at != call.errAt; {
		if held := call.held[at]; held != nil {
			t = held
		}
		t = t.Innermost(func(t *plan.Type) bool { return t.Kind == schema.Pointer })
		member, ok := memberAround(input, at, tag, call.errAt)
		if !ok || t.Kind == schema.Interface {
			break
		}
		if m, ok := t.Compiled.(*message); ok {
			f := m.lookUp(&member)
			if path = append(path, f.Embedders+f.Name); !call.inner {
				mismatch.Struct = t.Go.Name()
			}
			t = f.typ
		} else {
			t = t.Elem
		}
		tag, at = member.Tag, member.Payload
	}
	if mismatch.Field != "" {
		path = append(path, mismatch.Field)
	}
	mismatch.Field = strings.Join(path, ".")
	return mismatch
}

// memberAround returns the member of the container at b[at:] that has or holds the payload at b[inner:].
func memberAround(b []byte, at int, container layout.Tag, inner int) (member layout.Member, found bool) {
	at, end, err := layout.Contents(b, at, container)
	for ; err == nil && at < end; at = member.End {
		if member, err = layout.Next(b[:end], at, jsontext.KeysOf(container)); err == nil && inner <= member.End {
			return member, true
		}
	}
	return member, false
}
