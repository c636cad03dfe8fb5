package dson

import (
	"encoding/json"
	"math"
	"strconv"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// declined is the end that a function here returns for a value that it leaves to handOver.
// It has then changed nothing, apart from pointers that encoding/json would allocate too.
const declined = -1

// readJSON is readValue under AsJSON. It takes what is common, and hands the rest over.
func readJSON(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (end int, err error) {
	if tag == layout.TypeNull {
		end, err = readJSONNull(d, b, at, t, p)
	} else {
		end, err = readJSONThrough(d, b, at, tag, t, p)
	}
	if end == declined && err == nil {
		return handOver(d, b, at, tag, t, p)
	}
	return end, err
}

func readJSONNull(d *plan.Decoder, b []byte, at int, t *plan.Type, p unsafe.Pointer) (int, error) {
	switch {
	case t.Kind == schema.Text && t.Schema.JSON == schema.ByJSONMethod:
		return callUnmarshalJSON(d, b, at, layout.TypeNull, t, p)
	case t.Kind == schema.Text, t.Kind == schema.Interface && !t.IsNil(p):
		return declined, nil
	case t.Nilable():
		t.Clear(p)
	}
	return at, nil
}

// readJSONThrough follows pointers, and interfaces that hold one.
func readJSONThrough(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (_ int, err error) {
	if t.Kind.IsIndirect() {
		var held bool
		if t, p, held, err = d.Target(t, p); err != nil {
			return 0, err
		} else if held {
			d.State.(*jsonCall).noteHeld(at, t)
		}
	}
	switch {
	case t.Kind == schema.Time && tag == fullDateTime:
		if end, ok := readJSONTime(b, at, tag, p); ok {
			return end, nil
		}
		return declined, nil
	case t.Schema.JSON == schema.ByJSONMethod:
		return callUnmarshalJSON(d, b, at, tag, t, p)
	case tag == layout.TypeString || tag == layout.TypeBinary:
		return readJSONStr(d, b, at, tag, t, p)
	case t.IsAny():
		v, end, err := readJSONAny(d, b, at, tag, t)
		return end, plan.Store(v, err).At(p)
	case tag == layout.TypeArray || tag == layout.TypeObject:
		return readJSONContainer(d, b, at, tag, t, p)
	case isBool(tag) && t.Kind == schema.Bool:
		*(*bool)(p) = tag != layout.TypeBool
		return at, nil
	case jsontext.IsNumberTag(tag):
		return readJSONNumber(d, b, at, tag, t, p)
	}
	return declined, nil
}

func callUnmarshalJSON(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	call := d.State.(*jsonCall)
	text, end, err := call.appendText(d, nil, b, at, tag)
	if err != nil {
		return 0, err
	}
	return end, call.stopIf(t.Memory.Pointer(p).(json.Unmarshaler).UnmarshalJSON(text), at)
}

// callUnmarshalText passes the string d.In[start:end], which belongs to the payload at d.In[at:].
func callUnmarshalText(d *plan.Decoder, at, start, end int, t *plan.Type, p unsafe.Pointer) error {
	err := d.Unmarshal(t, p, start, end)
	if err == nil {
		return nil
	}
	if err == plan.ErrInvalidUTF8 { //nolint:errorlint // An error of the method may wrap it.
		err = t.Schema.Methods.Unmarshal(t.Memory.Pointer(p), []byte(jsontext.Repair(d.In[start:end])))
	}
	return d.State.(*jsonCall).stopIf(err, at)
}

// readJSONStr reads a STRING or a BINARY.
func readJSONStr(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	start, end, marked, err := jsontext.Str(b, at)
	if err != nil {
		return 0, inContainer(err)
	}
	switch rule := t.Schema.JSON; {
	case tag == layout.TypeBinary:
		if t.Kind == schema.Bytes && !marked || t.Kind == schema.ByteArray && marked && end-start == t.Len {
			return end, d.StorePayload(t, p, start, end)
		}
		if marked && t.Kind == schema.Slice { // encoding/json will make an element for each byte.
			return declined, d.Charge(end-start, t.Elem.Size)
		}
	case marked && (!t.IsAny() || !t.IsNil(p)): // After an error, a filled interface keeps its value.
		if rule == schema.AsNumber && jsontext.IsNumber(b[start:end]) {
			return end, plan.Store(d.String(start, end)).At(p)
		}
	case t.Kind == schema.String:
		return end, plan.Store(d.String(start, end)).At(p)
	case t.IsAny():
		v, end, err := readJSONAny(d, b, at, tag, t)
		return end, plan.Store(v, err).At(p)
	case rule == schema.ByTextMethod:
		return end, callUnmarshalText(d, at, start, end, t, p)
	case rule == schema.AsQuoted && t.Plain != nil:
		if text := asString(b[start:end]); text != "" && text[0] != '+' && storeDecimal(text, t.Plain, p) == nil {
			return end, nil
		}
	}
	return declined, nil
}

func readJSONNumber(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	isInteger := tag < layout.TypeFloat
	switch {
	case isInteger && t.Kind.IsInteger():
		v, unsigned, end, err := jsontext.Integer(b, at, tag)
		if err != nil || unsigned && t.StoreUint(p, uint64(v)) == nil || !unsigned && t.StoreInt(p, v) == nil {
			return end, inContainer(err)
		}
		return declined, nil
	case t.Kind == schema.Float64 && tag.Type() != layout.TypeFloat, t.Kind == schema.Float32 && tag.Type() != layout.TypeDouble:
		end, err := readNumber(b, at, tag, t, p)
		if err == nil && isNonFinite(t, p) {
			err = jsontext.ErrNotJSON
		}
		return end, err
	}
	// Between other types, a number goes by its digits: a float32 0.1 is a float64 0.1.
	var scratch [32]byte
	digits, end, err := jsontext.AppendNumber(scratch[:0], b, at, tag)
	switch {
	case err != nil:
		return 0, inContainer(err)
	case t.Schema.JSON == schema.AsNumber:
		*(*string)(p) = string(digits)
		return end, d.Charge(len(digits), 1)
	case t.Kind.IsInteger() && storeDecimal(string(digits), t, p) == nil:
		return end, nil
	case t.Kind.IsFloat():
		if v, err := strconv.ParseFloat(string(digits), t.Bits()); err == nil {
			return end, t.StoreFloat(p, v)
		}
	}
	return declined, nil
}

// readJSONAny is readAny under AsJSON.
func readJSONAny(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type) (v any, end int, err error) {
	switch tag {
	case layout.TypeNull:
		return nil, at, nil
	case layout.TypeBool, layout.TypeBool | 1:
		return tag != layout.TypeBool, at, nil
	case layout.TypeString:
		switch start, end, marked, err := jsontext.Str(b, at); {
		case err == nil && !marked:
			text, err := d.String(start, end)
			if err == nil {
				err = d.BoxString(&v, text)
			}
			return v, end, err
		case marked && d.UseNumber && jsontext.IsNumber(b[start:end]):
			digits, err := d.String(start, end)
			return boxed(d, json.Number(digits), end, err)
		}
	case layout.TypeArray, layout.TypeObject:
		if end = bodyEnd(b, at); end <= len(b) {
			v, err = readAnyContainer(d, b[:end], at+lengthSize, tag, t)
			return v, end, err
		}
	}
	if jsontext.IsNumberTag(tag) {
		return readJSONAnyNumber(d, b, at, tag)
	}
	if _, _, marked, _ := jsontext.Str(b, at); tag == fullDateTime || tag == layout.TypeBinary && !marked {
		if end, err = skipJSON(d, b, at, tag); err != nil {
			return nil, 0, err
		}
		var scratch [64]byte
		quoted, _ := jsontext.AppendValue(scratch[:0], b, at, tag, false) // These strings have no escapes.
		return boxed(d, string(quoted[1:len(quoted)-1]), end, d.Charge(len(quoted), 1))
	}
	if err := d.Charge(1, t.Size); err != nil {
		return nil, 0, err
	}
	place := new(any)
	end, err = handOver(d, b, at, tag, t, unsafe.Pointer(place))
	return *place, end, err
}

func readJSONAnyNumber(d *plan.Decoder, b []byte, at int, tag layout.Tag) (v any, end int, err error) {
	var number float64
	switch {
	case d.UseNumber || tag.Type() == layout.TypeFloat:
		var scratch [32]byte
		var digits []byte
		if digits, end, err = jsontext.AppendNumber(scratch[:0], b, at, tag); d.UseNumber {
			return boxed(d, json.Number(digits), end, inContainer(err))
		}
		number, _ = strconv.ParseFloat(string(digits), 64) // They are those of a float32.
	case tag.Type() == layout.TypeDouble:
		if number, end, err = layout.Double(b, at, tag); !isFinite(number) {
			return nil, 0, jsontext.ErrNotJSON
		}
	default:
		var integer int64
		var unsigned bool
		integer, unsigned, end, err = jsontext.Integer(b, at, tag)
		if number = float64(integer); unsigned && uint64(integer) > math.MaxInt64 {
			number = float64(uint64(integer))
		}
	}
	if err != nil {
		return nil, 0, inContainer(err)
	}
	err = plan.BoxNumber(d, &v, number)
	return v, end, err
}

// readJSONTime stores a time as parsing its text would. It declines one that is damaged, has
// no exact text, or has a zone that no country uses.
func readJSONTime(b []byte, at int, tag layout.Tag, p unsafe.Pointer) (end int, ok bool) {
	if tag != fullDateTime {
		return 0, false
	}
	var t time.Time
	if end, ok = readCommonTime(b, at, tag, unsafe.Pointer(&t)); !ok {
		return 0, false
	}
	offset := 0
	if t.Location() != time.UTC {
		_, offset = t.Zone()
		if _, localOffset := t.Local().Zone(); localOffset == offset {
			t = t.Local()
		}
	}
	if !isJSONTime(t.Unix()+int64(offset), offset) {
		return 0, false
	}
	*(*time.Time)(p) = t
	return end, true
}
