package jsonl

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/y3/y3/cmd/y3/internal/spell"
	"github.com/y3/y3/wire/dson"
	"github.com/y3/y3/wire/tier"
)

// These are the errors for values that cannot be written as JSON.
var (
	ErrCycle    = errors.New("the value has a cycle, which JSON cannot spell")
	ErrTooLarge = errors.New("the value is too large as JSON, which has to repeat every shared object")
	ErrTooDeep  = fmt.Errorf("with its shared objects repeated, the value is nested more than %d deep", maxDepth)
)

// Append appends v as a line of JSON, unless that would take more than limit bytes.
// v is what a codec has decoded into an interface.
func Append(line []byte, v any, limit int) ([]byte, error) {
	w := writer{out: line, limit: limit}
	if w.value(v); w.err != nil {
		return line, w.err
	}
	return append(w.out, '\n'), nil
}

// These are the characters that have a short escape, and the letters for them.
const escaped, escapes = "\"\\\b\f\n\r\t", `"\bfnrt`

// A writer stops at its first error.
type writer struct {
	out   []byte
	limit int
	// reserved counts the bytes of keys that the maps being written have yet to add.
	reserved int64
	depth    int
	// written has the slices and maps met so far. One that is shared is copied rather
	// than walked again, so the time is that of writing the bytes.
	written map[identity]extent
	err     error
}

type identity struct {
	address uintptr
	length  int
}

// An extent is a part of the output. Its end is 0 while it is being written.
type extent struct{ start, end int }

func (w *writer) raw(s string) { w.out = append(w.out, s...) }

func (w *writer) value(v any) {
	if w.err != nil {
		return
	}
	switch v := v.(type) {
	case nil:
		w.raw("null")
	case bool:
		w.out = strconv.AppendBool(w.out, v)
	case int64:
		w.out = strconv.AppendInt(w.out, v, 10)
	case uint64:
		w.out = strconv.AppendUint(w.out, v, 10)
	case rune:
		w.out = strconv.AppendInt(w.out, int64(v), 10)
	case float32:
		w.float(spell.Float(float64(v), 32))
	case float64:
		w.float(spell.Float(v, 64))
	case string:
		w.text(v)
	case []byte:
		w.bytes(v)
	case []any:
		w.container(v, func() { w.list("[", len(v), "]", func(i int) { w.value(v[i]) }) })
	case map[string]any:
		w.container(v, func() { w.entries(entriesOf(v)) })
	case map[any]any:
		w.container(v, func() { w.entries(entriesOf(v)) })
	case dson.Object:
		w.container(v, func() { w.entries(entriesOf(v)) })
	case *any: // This is a key that Go cannot hash.
		w.value(*v)
	default:
		w.special(v)
	}
	w.grow(0)
}

// hasRoom reports whether n more bytes are within the limit, and records the error if not.
func (w *writer) hasRoom(n int) bool {
	if w.err == nil && int64(len(w.out))+int64(n)+w.reserved > int64(w.limit) {
		w.err = ErrTooLarge
	}
	return w.err == nil
}

// punctuationRoom is kept free in the buffer for the short appends that do not call grow.
const punctuationRoom = 64

// grow makes room for n more bytes if they are within the limit. It doubles the buffer,
// because the small steps of append would leave four times the line behind as garbage.
func (w *writer) grow(n int) bool {
	if !w.hasRoom(n) {
		return false
	}
	if n > cap(w.out)-len(w.out)-punctuationRoom {
		more := max(n, min(len(w.out), w.limit-len(w.out)))
		w.out = append(make([]byte, 0, len(w.out)+more+punctuationRoom), w.out...)
	}
	return true
}

// special writes the types that one format alone has, and times.
func (w *writer) special(v any) {
	switch v := v.(type) {
	case time.Time:
		w.text(spell.Time(v))
	case dson.DateTime:
		w.text(spell.DateTime(v))
	case dson.Timestamp:
		w.text(spell.Timestamp(v))
	case dson.ObjectPtr:
		w.pointer(v.LocalID, v.Namespace, v.Type, v.Policy)
	case dson.ObjectLitePtr:
		w.pointer(v.LocalID, v.Namespace, v.Type, v.Policy)
	case dson.ExtInt32:
		w.special(dson.ExtInt64{Type: v.Type, Value: int64(v.Value), HasValue: v.HasValue})
	case dson.ExtInt64:
		var value any
		if v.HasValue {
			value = v.Value
		}
		w.entries([]entry{{key: "$ext", value: uint64(v.Type)}, {key: "value", value: value}})
	case tier.Quad:
		w.float(spell.Quad(v))
	case tier.Type:
		w.entries([]entry{{key: "$type", value: v.String()}})
	default:
		w.err = fmt.Errorf("there is no JSON for a %T", v)
	}
}

func (w *writer) pointer(id any, namespace string, kind, policy uint8) {
	w.entries([]entry{
		{key: "$ptr", value: id}, {key: "namespace", value: namespace},
		{key: "policy", value: uint64(policy)}, {key: "type", value: uint64(kind)},
	})
}

// container calls write for a slice or map, if this is the first time that it is met.
func (w *writer) container(v any, write func()) {
	id := identity{address: reflect.ValueOf(v).Pointer(), length: reflect.ValueOf(v).Len()}
	switch earlier, met := w.written[id]; {
	case met && earlier.end == 0:
		w.err = ErrCycle
	case met:
		if w.grow(earlier.end - earlier.start) {
			w.out = append(w.out, w.out[earlier.start:earlier.end]...)
		}
	case w.depth == maxDepth:
		w.err = ErrTooDeep
	case id.length == 0: // Empty ones may all have one address.
		write()
	default:
		if w.written == nil {
			w.written = map[identity]extent{}
		}
		start := len(w.out)
		w.written[id] = extent{}
		w.depth++
		write()
		w.depth--
		w.written[id] = extent{start: start, end: len(w.out)}
	}
}

func (w *writer) list(opener string, n int, closer string, member func(i int)) {
	w.raw(opener)
	for i := 0; i < n && w.err == nil; i++ {
		if i > 0 {
			w.raw(",")
		}
		member(i)
	}
	w.raw(closer)
}

// float writes a number so that it does not read back as an integer.
func (w *writer) float(text string) {
	switch text {
	case "NaN":
		w.text(text)
	case "+Inf":
		w.text("Infinity")
	case "-Inf":
		w.text("-Infinity")
	default:
		if w.raw(text); !strings.ContainsAny(text, ".e") {
			w.raw(".0")
		}
	}
}

func (w *writer) bytes(b []byte) {
	if w.grow(base64.StdEncoding.EncodedLen(len(b))) {
		w.out = append(base64.StdEncoding.AppendEncode(append(w.out, '"'), b), '"')
	}
}

// text escapes every control character, so that none reaches a terminal.
func (w *writer) text(s string) {
	if !utf8.ValidString(s) {
		w.entries([]entry{{key: "$text", value: []byte(s)}})
		return
	}
	if !w.grow(len(s)) {
		return
	}
	w.raw(`"`)
	for _, r := range s {
		if cap(w.out)-len(w.out) < punctuationRoom && !w.grow(0) {
			return
		}
		switch i := strings.IndexRune(escaped, r); {
		case i >= 0:
			w.out = append(w.out, '\\', escapes[i])
		case unicode.IsControl(r) || r == '\u2028' || r == '\u2029':
			w.out = hex.AppendEncode(append(w.out, `\u`...), []byte{byte(r >> 8), byte(r)})
		default:
			w.out = utf8.AppendRune(w.out, r)
		}
	}
	w.raw(`"`)
}
