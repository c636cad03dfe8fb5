package dson

import (
	"encoding/binary"
	"errors"
	"reflect"
	"strconv"
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// A keyForm is the compiled form of a map type: how its keys are spelled.
type keyForm uint8

const (
	pairedKeys    keyForm = iota // They are elements of an ARRAY. All others are the keys of an OBJECT.
	numberKeys                   // They are the numbers of a layout.Object.
	stringKeys                   // They are names.
	textKeys                     // They are the names that their text marshalers give.
	decimalKeys                  // They are integers, written as names.
	convertedKeys                // They are the names of their carriers.
)

func (f *Format) keyFormOf(t *plan.Type) keyForm {
	switch {
	case f.gob && t.Key.Kind != schema.String:
	case f.keys == layout.NameKeys:
		return nameForm(t.Key)
	case t.Go == objectType:
		return numberKeys
	}
	return pairedKeys
}

// nameForm returns how a key type becomes a name, or pairedKeys if it cannot.
func nameForm(key *plan.Type) keyForm {
	switch kind := key.Go.Kind(); {
	case key.Kind == schema.Converted:
		if nameForm(key.Elem) != pairedKeys {
			return convertedKeys
		}
	case kind == reflect.String:
		return stringKeys
	case key.Schema.TextMethods != nil:
		return textKeys
	case reflect.Int <= kind && kind <= reflect.Uintptr:
		return decimalKeys
	}
	return pairedKeys
}

// under applies the pairs option.
func (k keyForm) under(s style) keyForm {
	if s&asPairs != 0 && k != numberKeys {
		return pairedKeys
	}
	return k
}

// container returns the Tag that a map is written with.
func (k keyForm) container() layout.Tag {
	if k == pairedKeys {
		return layout.TypeArray
	}
	return layout.TypeObject
}

// reads reports whether a map takes a container with this Tag.
func (k keyForm) reads(tag layout.Tag) bool {
	if tag == layout.TypeArray {
		return k != numberKeys
	}
	return k != pairedKeys
}

// asInteger returns a key type of an integer kind, without its marshalers.
func asInteger(key *plan.Type) *plan.Type {
	if key.Plain != nil {
		return key.Plain
	}
	return key
}

func appendNumberRank(dst []byte, key unsafe.Pointer) ([]byte, error) {
	number := (*layout.FieldNumber)(key)
	return binary.BigEndian.AppendUint32(append(dst, number.Idep), number.Num), nil
}

// putNumberKey writes the key and the Tag of a member.
func putNumberKey(e *plan.Encoder, n int, tag layout.Tag, number layout.FieldNumber) (int, error) {
	if number.Num > layout.MaxNum || number.Idep > layout.MaxIdep {
		return 0, fault.Errorf(fault.ErrOverflow, "a FieldNumber is %+v, but Num ends at 2^29-1 and Idep at 7", number)
	}
	return e.PutCopy(n, layout.AppendNumber(append(room(e, n, maxFixedParts), byte(tag)), number)), nil
}

// putNameKey writes the key and the Tag of a member.
func putNameKey(e *plan.Encoder, n int, tag layout.Tag, t *plan.Type, key unsafe.Pointer, spelled map[unsafe.Pointer][]byte) (_ int, err error) {
	name, ok := spelled[key]
	if !ok {
		var scratch [64]byte
		if name, err = appendName(e, scratch[:0], t, key); err != nil {
			return 0, err
		}
	}
	if e.ValidateUTF8 && !utf8.Valid(name) {
		return 0, plan.ErrInvalidUTF8
	}
	n = e.PutCopy(n, name)
	w := e.Window(n)
	return n + tagged(w, tag, putVarint(w, uint64(len(name)))), nil
}

func appendName(e *plan.Encoder, dst []byte, t *plan.Type, key unsafe.Pointer) (_ []byte, err error) {
	for t.Kind == schema.Converted {
		if t, key, err = e.Follow(t, key); err != nil {
			return nil, err
		}
	}
	switch nameForm(t) {
	case stringKeys:
		return append(dst, *(*string)(key)...), nil
	case textKeys:
		text, err := e.Marshal(t, t.Schema.TextMethods, key)
		return append(dst, text...), err
	}
	if t = asInteger(t); t.Kind.IsUnsigned() {
		return strconv.AppendUint(dst, t.LoadUint(key), 10), nil
	}
	return strconv.AppendInt(dst, t.LoadInt(key), 10), nil
}

// readKey reads the key at b[at:], and returns its end.
func readKey(d *plan.Decoder, b []byte, at int, form keyForm, t *plan.Type, key unsafe.Pointer) (end int, err error) {
	if form == numberKeys {
		*(*layout.FieldNumber)(key), end, err = layout.Number(b, at)
		return end, err
	}
	if form == stringKeys {
		*(*string)(key), end, err = readText(d, b, at)
		return end, err
	}
	start, end, err := layout.Str(b, at)
	if err != nil {
		return 0, err
	}
	if badName(d, b[start:end]) {
		return 0, plan.ErrInvalidUTF8
	}
	return end, storeName(d, start, end, t, key)
}

// readText reads a name, or the payload of a STRING.
func readText(d *plan.Decoder, b []byte, at int) (string, int, error) {
	start, end := strAt(b, at)
	if end > len(b) {
		var err error
		if start, end, err = layout.Str(b, at); err != nil {
			return "", 0, inContainer(err)
		}
	}
	if text, ok := d.Cut(start, end); ok {
		return text, end, nil
	}
	text, err := d.String(start, end)
	return text, end, err
}

// storeName undoes appendName for the name d.In[start:end].
func storeName(d *plan.Decoder, start, end int, t *plan.Type, key unsafe.Pointer) error {
	switch nameForm(t) {
	case convertedKeys:
		return d.Convert(t, key, func(carrier unsafe.Pointer) error { return storeName(d, start, end, t.Elem, carrier) })
	case stringKeys:
		return plan.Store(d.String(start, end)).At(key)
	case textKeys:
		text, err := d.Bytes(start, end)
		if err != nil {
			return err
		}
		return t.Schema.TextMethods.Unmarshal(t.Memory.Pointer(key), text)
	}
	name := d.In[start:end]
	return storeDecimal(unsafe.String(unsafe.SliceData(name), len(name)), asInteger(t), key) // The view is only read, and not kept.
}

func storeDecimal(name string, t *plan.Type, key unsafe.Pointer) (err error) {
	if t.Kind.IsUnsigned() {
		var v uint64
		if v, err = strconv.ParseUint(name, 10, 64); err == nil {
			return t.StoreUint(key, v)
		}
	} else {
		var v int64
		if v, err = strconv.ParseInt(name, 10, 64); err == nil {
			return t.StoreInt(key, v)
		}
	}
	cause := fault.ErrMismatch
	if errors.Is(err, strconv.ErrRange) {
		cause = fault.ErrOverflow
	}
	return fault.Errorf(cause, "cannot read the name %.64q into %v", name, t.Go)
}
