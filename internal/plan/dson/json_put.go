package dson

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strconv"
	"unsafe"

	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// needsPutJSON reports whether the value at p is not written as DsonDoc would write it.
func needsPutJSON(t *plan.Type, p unsafe.Pointer) bool {
	switch t.Kind {
	case schema.Text, schema.ByteArray:
		return true
	case schema.Float32, schema.Float64:
		return isNonFinite(t, p)
	case schema.Time:
		seconds, _, offset := plan.LoadTime(p)
		return !isJSONTime(seconds+int64(offset), offset)
	}
	return false
}

// isJSONTime reports whether RFC 3339 can spell a wall clock and its offset exactly.
func isJSONTime(wallSeconds int64, offset int) bool {
	const year0, year10000, day = -62167219200, 253402300800, 86400
	return year0 <= wallSeconds && wallSeconds < year10000 && offset%60 == 0 && -day < offset && offset < day
}

// putJSON writes a value that needsPutJSON. If encoding/json would refuse it, the call goes on:
// values are written last to first, so the error that is noted last is the one to return.
func putJSON(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (int, layout.Tag, error) {
	end, tag, err := 0, layout.TypeString, error(nil)
	switch call := e.State.(*jsonCall); {
	case t.Kind == schema.ByteArray:
		end, tag = putMarked(e, n, unsafe.Slice((*byte)(p), t.Len)), layout.TypeBinary
	case t.Go.Kind() == reflect.Interface && t.Memory.Value(p).IsNil():
		end, tag = n, layout.TypeNull
	case t.Schema.JSON == schema.ByTextMethod:
		end, err = putByTextMethod(e, n, t, p)
	case t.Schema.JSON == schema.ByJSONMethod:
		end, tag, err = call.putByJSONMethod(e, n, t, p)
	default:
		end, err = call.putWithoutMethod(e, n, t, p)
	}
	if err != nil {
		e.State.(*jsonCall).err = err
		return n, layout.TypeNull, nil
	}
	return end, tag, nil
}

func putMarked(e *plan.Encoder, n int, b []byte) int {
	var length [maxInteger]byte
	return e.PutCopy(e.PutCopy(n, b), jsontext.AppendMarkedLength(length[:0], len(b)))
}

func putByTextMethod(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (int, error) {
	text, err := e.Marshaled(t, p)
	if err != nil {
		return 0, textMarshalerError(t.Schema.Receiver, err)
	}
	if c := e.Cursor(n); fitsStr(c, len(text), strRoom) {
		return n + putStr(c, asString(text)), nil
	}
	return putCopiedStr(e, n, text), nil
}

func (call *jsonCall) putByJSONMethod(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (_ int, tag layout.Tag, _ error) {
	output, err := e.Marshal(t, t.Schema.Methods, p)
	if err == nil {
		if n, tag, err = call.putOutput(e, n, output); err == nil {
			return n, tag, nil
		}
	}
	return 0, 0, &json.MarshalerError{Type: t.Schema.Receiver, Err: err}
}

// putWithoutMethod writes a STRING. It leaves a float that is not finite, and a Number that is
// empty or invalid, to encoding/json.
func (call *jsonCall) putWithoutMethod(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (int, error) {
	switch rule := t.Schema.JSON; {
	case rule == schema.AsNumber && jsontext.IsNumber([]byte(*(*string)(p))):
		return putMarked(e, n, []byte(*(*string)(p))), nil
	case rule == schema.AsQuoted:
		var scratch [32]byte
		text, err := call.appendQuoted(scratch[:0], t.Memory.Value(p))
		return putCopiedStr(e, n, text), err
	case rule == schema.AsUnsupported:
		return 0, &json.UnsupportedTypeError{Type: t.Go}
	}
	text, err := json.Marshal(t.Memory.Value(p).Interface())
	return putMarked(e, n, text), err
}

// appendQuoted appends what the string holds that the option string makes of v.
func (call *jsonCall) appendQuoted(dst []byte, v reflect.Value) ([]byte, error) {
	switch {
	case v.CanInt():
		return strconv.AppendInt(dst, v.Int(), 10), nil
	case v.CanUint():
		return strconv.AppendUint(dst, v.Uint(), 10), nil
	case v.CanFloat() && isFinite(v.Float()):
		return jsontext.AppendFloat(dst, v.Float(), v.Type().Bits()), nil
	case v.Kind() == reflect.Bool:
		return strconv.AppendBool(dst, v.Bool()), nil
	case v.Kind() == reflect.String && v.Type() != reflect.TypeFor[json.Number]():
		return jsontext.AppendString(dst, []byte(v.String()), !call.keepHTML), nil
	}
	return json.Marshal(v.Interface())
}

// putOutput writes what MarshalJSON has returned: a message, JSON text, or text with messages in it.
func (call *jsonCall) putOutput(e *plan.Encoder, n int, output []byte) (int, layout.Tag, error) {
	if jsontext.IsMessage(output) && !call.keepHTML {
		if message, err := jsontext.Trim(output); err == nil && jsontext.EscapesHTML(message) {
			tag, at := jsontext.Open(message)
			if _, err := jsontext.CheckValue(message, at, tag, e.DepthLeft()); err == nil {
				return e.PutCopy(n, message[at:]), tag, nil
			}
		}
	}
	var text bytes.Buffer
	if err := json.Compact(&text, output); err != nil {
		expanded, _ := jsontext.Expand(output)
		if err := json.Compact(&text, expanded); err != nil {
			return 0, 0, err
		}
	}
	if output = text.Bytes(); string(output) == "null" {
		return n, layout.TypeNull, nil
	}
	if !call.keepHTML && needsEscapes(output) {
		var escaped bytes.Buffer
		json.HTMLEscape(&escaped, output)
		output = escaped.Bytes()
	}
	return putMarked(e, n, output), layout.TypeString, nil
}

// needsEscapes is false only for text that json.HTMLEscape would leave as it is.
func needsEscapes(text []byte) bool {
	for _, c := range []byte{'<', '>', '&', "\u2028"[0]} {
		if bytes.IndexByte(text, c) >= 0 {
			return true
		}
	}
	return false
}

type failingText struct{ err error }

func (f failingText) MarshalText() ([]byte, error) { return nil, f.err }

// textMarshalerError has encoding/json make the error, because the field that names MarshalText
// in its message is unexported.
func textMarshalerError(receiver reflect.Type, cause error) error {
	_, err := json.Marshal(failingText{cause})
	if made, ok := err.(*json.MarshalerError); ok { //nolint:errorlint // The cause may be one too.
		made.Type = receiver
	}
	return err
}
