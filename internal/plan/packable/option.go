package packable

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/packable"
)

// An option is a tag option that gives a field another spelling.
type option string

const (
	plain   option = ""
	enum    option = "enum"
	compact option = "compact"
	zigzag  option = "zigzag"
)

// optionOf returns the option of a field of struct t, if it suits the field's type.
func optionOf(t *plan.Type, f *plan.Field) (option, error) {
	chosen := plain
	for _, o := range []option{enum, compact, zigzag} {
		if !f.Options.Has(string(o)) {
			continue
		}
		if chosen != plain {
			return plain, plan.BadTag(t, f, "the options %s and %s exclude each other", chosen, o)
		}
		chosen = o
	}
	target := byKind(f.Type.Direct())
	var suits bool
	var needs string
	switch chosen {
	case plain:
		return plain, nil
	case enum:
		suits, needs = isList(target) && isInteger(byKind(target.Elem)), "a slice or array of integers"
	case compact:
		suits, needs = target.Kind == schema.Float64, "a float64, or a slice or array of float64 or of 32- or 64-bit integers"
		if isList(target) {
			_, suits = compactKind(byKind(target.Elem))
		}
	case zigzag:
		suits, needs = isSigned(target), "a signed integer"
	}
	if !suits {
		return plain, plan.BadTag(t, f, "the option %s needs %s, not %v", chosen, needs, f.Type.Go)
	}
	return chosen, nil
}

// byKind returns t as an option sees it: without its marshalers.
func byKind(t *plan.Type) *plan.Type {
	if t.Plain != nil {
		return t.Plain
	}
	return t
}

func isList(t *plan.Type) bool { return schema.Bytes <= t.Kind && t.Kind <= schema.Array }

// compactKind returns the kind of compact list that holds t's, if there is one.
func compactKind(t *plan.Type) (layout.Compact, bool) {
	switch {
	case t.Kind == schema.Float64:
		return layout.CompactFloat64, true
	case t.Bits() == 32:
		return layout.Compact32, isInteger(t)
	}
	return layout.Compact64, isInteger(t) && t.Bits() == 64
}

// put writes a field that has the option, or nothing for a nil slice.
func (o option) put(e *plan.Encoder, n int, key *layout.Key, t *plan.Type, p unsafe.Pointer) (int, error) {
	switch t = byKind(t); {
	case o == zigzag:
		return n + layout.PutNumber(e.Window(n), key, wire.Zigzag(t.LoadInt(p))), nil
	case t.Kind == schema.Float64:
		return n + layout.PutCompactFloat64(e.Window(n), key, t.LoadUint(p)), nil
	case t.IsNil(p):
		return n, nil
	case !e.Enter():
		return 0, e.TooDeep()
	}
	putList := putCompact
	if o == enum {
		putList = putEnums
	}
	first, count := t.Elements(p)
	end, err := putList(e, n, byKind(t.Elem), first, count)
	if err != nil {
		return 0, err
	}
	e.Leave()
	return putHeader(e, end, key, end-n)
}

// read reads the number or payload b[start:] of a field that has the option.
func (o option) read(d *plan.Decoder, b []byte, start int, typ layout.Type, t *plan.Type, p unsafe.Pointer) error {
	switch t = byKind(t); {
	case o == zigzag && typ.IsNumber():
		return t.StoreInt(p, wire.Unzigzag(layout.Number(b[start:])))
	case t.Kind == schema.Float64 && typ.IsNumber():
		t.StoreBits(p, layout.SwapHalves(layout.Number(b[start:])))
		return nil
	case !isList(t) || !typ.IsPayload():
		return mismatch(typ, t)
	case !d.Enter():
		return d.TooDeep()
	}
	defer d.Leave()
	if o == enum {
		return readEnums(d, b[start:], t, p)
	}
	return readCompact(d, b[start:], t, p)
}
