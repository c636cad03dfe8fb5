package dson

import (
	"errors"
	"reflect"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/dson"
)

// The files whose names start with json hold what dropin/json adds to DsonDoc. Package jsonrules
// describes its types, and their plans run in DsonDoc's loops. When Config.AsJSON is set, a value
// for which the loops have no short cut comes here, and follows the rules of encoding/json.
// Package jsontext says what the bytes mean.

// The formats of dropin/json. Their Config must have AsJSON set.
var (
	JSONWriter = newJSONFormat(true)
	JSONReader = newJSONFormat(false)
)

func newJSONFormat(writes bool) *Format {
	f := newFormat(layout.NameKeys)
	f.asJSON, f.writesJSON = true, writes
	return f
}

// A jsonCall is the state of one call of EncodeJSON or DecodeJSON.
type jsonCall struct {
	keepHTML bool // It says that the text does not escape HTML.

	// err is the error that encoding/json would return. When decoding, it arose in the
	// payload at errAt, and it has stopped the call if that fails with errStopped.
	err   error
	errAt int
	// inner says that err already names the innermost struct.
	inner bool

	target  any                // It is the argument of DecodeJSON.
	checked bool               // It says that all of the input is known to be well-formed.
	held    map[int]*plan.Type // It has the types that interfaces pointed to, by the offset of their payload.
}

var errStopped = errors.New("encoding/json would stop here")

// newJSONCall readies the state that stays with a pooled Encoder or Decoder.
func newJSONCall(state *any) *jsonCall {
	call, ok := (*state).(*jsonCall)
	if !ok {
		call = new(jsonCall)
		*state = call
	}
	return call
}

// EncodeJSON returns the message for v, which has the type that a is for. If refused is set,
// err is the error of json.Marshal. Any other error is the library's own.
func EncodeJSON(c *plan.Config, a *plan.Argument, v any, escapeHTML bool) (message []byte, refused bool, err error) {
	if p := reflectx.DataOf(v); a.Flat != nil && p != nil {
		if message, ok := a.Flat.AppendFlat(c, nil, p); ok {
			return message, false, nil
		}
	}
	e := plan.NewEncoder(c)
	call := newJSONCall(&e.State)
	call.keepHTML = !escapeHTML
	switch err = e.Encode(a, v); {
	case err != nil:
	case call.err != nil:
		refused, err = true, call.err
	default:
		message, err = e.AppendTo(nil)
	}
	*call = jsonCall{}
	e.Release()
	return message, refused, err
}

// DecodeJSON reads a message that jsontext.Cut has found into v, which is a non-nil pointer of
// the type that a is for. If refused is set, err is the error of json.Unmarshal. Any other
// error is the library's own, and if it is for malformed input, the target is as it was.
func DecodeJSON(c *plan.Config, a *plan.Argument, message []byte, v any) (refused bool, err error) {
	d, p := plan.NewDecoder(c, message), reflectx.DataOf(v)
	call := newJSONCall(&d.State)
	call.target = v
	// A zero target is easily restored, which spares most calls a pass to check the input.
	wasZero := isZeroMemory(p, a.Type.Size)
	if !wasZero {
		err = call.check(d)
	}
	if err == nil {
		err = d.Decode(a, v, nil)
	}
	if err != nil && errors.Is(err, errStopped) {
		err = call.check(d) // Malformed input comes first, even if it lies further on.
	}
	switch {
	case err != nil:
		if wasZero {
			a.Type.Clear(p)
		}
	case call.err != nil:
		refused, err = true, call.located(message, a.Type)
	}
	*call = jsonCall{}
	d.Release()
	return refused, err
}

// zeros is only ever read.
var zeros [1024]byte

// isZeroMemory reads the value at p as bytes, which is sound for any type.
func isZeroMemory(p unsafe.Pointer, size uintptr) bool {
	b := unsafe.Slice((*byte)(p), size)
	for len(b) > len(zeros) && string(b[:len(zeros)]) == string(zeros[:]) {
		b = b[len(zeros):]
	}
	return len(b) <= len(zeros) && string(b) == string(zeros[:len(b)])
}

// check makes sure that the input is well-formed. It comes before a filled target is changed,
// and before any part of the input is turned into text.
func (call *jsonCall) check(d *plan.Decoder) error {
	if call.checked {
		return nil
	}
	call.checked = true
	if len(d.In) > d.MaxSize {
		return fault.TooLarge(uint64(len(d.In)), d.MaxSize)
	}
	return jsontext.Check(d.In)
}

// leaveToJSON replaces the short cut of a field whose rules are not those of DsonDoc.
func (f *field) leaveToJSON(writes bool) {
	t := f.value
	switch {
	case slices.ContainsFunc(f.Via, func(hop schema.Hop) bool { return hop.Unexported }):
		// If the embedded pointer is nil, readJSONField notes an error and decoding goes on.
		f.slot, f.indirect = slot{value: f.typ}, false
	case !writes && t.Kind == schema.String:
		f.op = opJSONString
	case !writes && t.Schema.JSON == schema.ByTextMethod:
		f.op = opJSONText
	case t.Schema.JSON == schema.ByTextMethod && t.Schema.Methods.Standard: // It stays an opMarshaler.
	case t.Kind == schema.Time:
		f.op = opJSONTime
	case t.Schema.JSON != schema.ByKind, t.Kind == schema.ByteArray, t.Kind == schema.Map && t.Key.Kind != schema.String:
		f.op = opOther
	}
}

// isUnsettable reports whether the way to a field of the struct at base leads through a nil
// pointer to an unexported struct, and returns the type of that struct.
func (f *field) isUnsettable(base unsafe.Pointer) (reflect.Type, bool) {
	p := unsafe.Add(base, f.offset)
	for _, hop := range f.Via {
		if p != nil {
			p = *(*unsafe.Pointer)(p)
		}
		if p != nil {
			p = unsafe.Add(p, hop.Offset)
		} else if hop.Unexported {
			return hop.Elem, true
		}
	}
	return nil, false
}
