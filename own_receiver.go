package y3

import (
	"reflect"
	"runtime"
	"strings"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
)

// An unmarshaler that passes its own receiver to the codec means the data to be read field by
// field. The codec reads it as the bytes of a marshaler instead. That usually fails, but
// Packable and Elastic keep those bytes in the first field of a message, and would skip all the
// other fields without an error.

// mayPassItself reports whether t goes by marshalers, although it has parts that could be
// carried without them.
func mayPassItself(syntax *schema.Syntax, t *plan.Type) bool {
	if !syntax.NeedsFraming || t.Shape != plan.ShapeMarshaler {
		return false
	}
	switch t.Go.Kind() {
	case reflect.Struct:
		return anyField(t.Go, reflect.StructField.IsExported)
	case reflect.Slice, reflect.Array:
		return t.Go.Elem().Kind() != reflect.Uint8
	}
	return t.Go.Kind() == reflect.Map
}

// configFor returns the settings for decoding into target. If the target's own unmarshaler has
// made the call, they let no field be skipped.
func (c *Codec) configFor(target *plan.Argument) *plan.Config {
	if !target.MayPassItself || !isInOwnUnmarshaler(target.Type) {
		return &c.config
	}
	strict := c.config
	strict.DisallowUnknownFields = true
	return &strict
}

// isInOwnUnmarshaler reports whether t goes by an unmarshaler which has made the current call,
// directly or through a few other functions.
func isInOwnUnmarshaler(t *plan.Type) bool {
	if t.Shape != plan.ShapeMarshaler {
		return false
	}
	receiver, _, isGeneric := strings.Cut(t.Go.Name(), "[")
	if isGeneric {
		receiver += "[...]"
	}
	method := ".(*" + receiver + ").Unmarshal"
	var callers [7]uintptr
	for _, pc := range callers[:runtime.Callers(3, callers[:])] {
		// The address is that of a return, so the call itself lies just before it.
		if strings.Contains(runtime.FuncForPC(pc-1).Name(), method) {
			return true
		}
	}
	return false
}
