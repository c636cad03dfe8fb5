package signature

import (
	"reflect"
	"slices"
	"strings"
)

// Fits reports whether gob accepts a sent value for the Go type local, and Dson's loops read
// it just as gob does. It may say no when in doubt, for encoding/gob then decides.
func Fits(sent *Type, local reflect.Type) bool {
	// Gob insists on a field in common only for a whole value.
	if kind, base := Receiving.KindOf(local); kind == Struct && len(sent.Fields) > 0 && base.NumField() > 0 &&
		!slices.ContainsFunc(Fields(base), func(f reflect.StructField) bool { _, ok := sent.Index[f.Name]; return ok }) {
		return false
	}
	return pairing{}.fits(sent, local)
}

// A pairing holds the sent type that each Go type is read from. If one Go type is read from two
// sent types, gob's result depends on where they stand, so that case is left to it.
type pairing map[reflect.Type]*Type

func (p pairing) fits(sent *Type, local reflect.Type) bool {
	kind, t := Receiving.KindOf(local)
	switch {
	case kind != sent.Kind:
		return kind == Float64 && sent.Kind == Float32 || kind == Complex128 && sent.Kind == Complex64
	case kind.IsPredefined():
		return true
	case p[t] != nil:
		return p[t] == sent
	}
	p[t] = sent
	switch kind {
	case Slice:
		return p.fits(sent.Elem, t.Elem())
	case Array, ByteArray:
		return sent.Len == t.Len() && p.fits(sent.Elem, t.Elem())
	case Map:
		// String keys may have been written as names, which cannot be read into pointers.
		isName := sent.Key.Kind == String && t.Key().Kind() == reflect.Pointer
		return !isName && p.fits(sent.Key, t.Key()) && p.fits(sent.Elem, t.Elem())
	case Struct:
		return p.fitsFields(sent, t)
	}
	return true
}

func (p pairing) fitsFields(sent *Type, t reflect.Type) bool {
	fields := Fields(t)
	for _, f := range sent.Fields {
		if i := slices.IndexFunc(fields, func(local reflect.StructField) bool { return local.Name == f.Name }); i >= 0 {
			if !p.fits(f.Type, fields[i].Type) {
				return false
			}
			continue
		}
		// Gob would find a promoted field or a chan, and Dson a name in another case.
		if _, found := t.FieldByName(f.Name); found ||
			slices.ContainsFunc(fields, func(local reflect.StructField) bool { return strings.EqualFold(local.Name, f.Name) }) {
			return false
		}
	}
	return true
}
