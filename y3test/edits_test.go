package y3test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/random"
)

// A draft is a struct that can be edited.
type draft struct {
	fields   []draftField
	numbered bool
}

type draftField struct {
	id, number   int
	name, option string
	key          string // in the json tag
	leaf         reflect.Type
	inner        *draft // if there is no leaf
	shape        int    // of what holds inner
}

func (d *draft) clone() *draft {
	c := &draft{slices.Clone(d.fields), d.numbered}
	for i, f := range c.fields {
		if f.inner != nil {
			c.fields[i].inner = f.inner.clone()
		}
	}
	return c
}

// An editor makes drafts for one codec, and changes them as a programmer might.
type editor struct {
	*rand.Rand
	variant
	made int
}

func pick[T any](e *editor, choices ...T) T { return choices[e.IntN(len(choices))] }

func (e *editor) leaf() reflect.Type {
	if e.IntN(4) == 0 {
		return reflect.TypeOf(pick(e, fieldTypes[:22]...))
	}
	// Few types make it likely that a field takes the place of another of its type.
	return reflect.TypeOf(pick[any](e, int32(0), int32(0), int64(0), uint32(0), uint64(0), "", new(int32), new(int64), []int32{}, []int64{}))
}

func (e *editor) name() string {
	e.made++
	return fmt.Sprint("F", e.made)
}

func (e *editor) field(depth int) draftField {
	f := draftField{name: e.name(), id: e.made, number: 1 + e.IntN(9)}
	if depth > 0 && e.IntN(4) == 0 {
		f.inner, f.shape = e.draft(depth-1), e.IntN(4)
	} else {
		f.leaf = e.leaf()
	}
	return f
}

func (e *editor) draft(depth int) *draft {
	d := &draft{numbered: e.IntN(2) == 0}
	for i := range 2 + e.IntN(3) {
		d.fields = append(d.fields, e.field(depth))
		d.fields[i].number = syntaxOf(e.Codec).FirstNumber + i
	}
	return d
}

func (e *editor) edit(d *draft) {
	i := e.IntN(len(d.fields))
	f, other := &d.fields[i], &d.fields[e.IntN(len(d.fields))]
	if f.inner != nil && e.IntN(3) > 0 {
		e.edit(f.inner)
		return
	}
	switch e.IntN(14) {
	case 0:
		d.fields = slices.Insert(d.fields, i, e.field(1))
	case 1, 2:
		d.fields = append(d.fields, e.field(1))
	case 3:
		if len(d.fields) > 1 {
			d.fields = slices.Delete(d.fields, i, i+1)
		}
	case 4:
		f.name = e.name()
	case 5:
		*f, *other = *other, *f
	case 6:
		f.number, other.number = other.number, f.number
	case 7:
		f.number = 1 + e.IntN(9)
	case 8:
		d.numbered = !d.numbered
	case 9:
		if f.key == "-" && e.Name() == "dsondoc" {
			e.made++
			f.id = e.made // It was dropped on purpose, so it comes back as a new field.
		}
		f.key = pick(e, "", "-", f.name, strings.ToLower(f.name), other.name, "a", "A")
	case 10, 11:
		f.option = pick(e, append([]string{"", "", "omitempty", "required", "oneof=a"}, fieldOptions[syntaxOf(e.Codec).Key]...)...)
	default:
		if f.shape = e.IntN(4); f.inner == nil {
			f.leaf = e.leaf()
		}
	}
}

func (e *editor) typeOf(d *draft) reflect.Type {
	syntax := syntaxOf(e.Codec)
	var fields []reflect.StructField
	for _, f := range d.fields {
		t := f.leaf
		if t == nil {
			t = e.typeOf(f.inner)
			t = []reflect.Type{t, reflect.PointerTo(t), reflect.SliceOf(t), reflect.MapOf(reflect.TypeFor[string](), t)}[f.shape]
		}
		options, id := f.option, fmt.Sprint(f.id)
		if d.numbered && syntax.NumberOption != "" {
			options = strings.TrimSuffix(fmt.Sprintf("%s=%d,%s", syntax.NumberOption, f.number, f.option), ",")
		}
		if f.key == "-" && e.Name() == "dsondoc" {
			id = "dropped"
		}
		tag := fmt.Sprintf("id:%q json:%q", id, f.key)
		if options != "" {
			tag += fmt.Sprintf(" %s:%q", syntax.Key, options)
		}
		fields = append(fields, reflect.StructField{Name: f.name, Type: t, Tag: reflect.StructTag(tag)})
	}
	return reflect.StructOf(fields)
}

// After each edit that Lock accepts, the struct must read the values of all its earlier versions.
func TestAcceptedEditsReadAllOldValues(t *testing.T) {
	seeds := 2
	if atScale() {
		seeds = 25
	}
	for i, v := range variants {
		t.Run(v.name, func(t *testing.T) {
			t.Parallel()
			accepted, refused := 0, 0
			for seed := range seeds {
				e := &editor{Rand: random.Seeded(1000*i + seed), variant: v}
				d, text := e.draft(1), ""
				var values []stored
				for range 25 {
					edited := d.clone()
					e.edit(edited)
					typ := e.typeOf(edited)
					if _, err := bridge.Plan(v.Codec, typ); err != nil {
						continue
					}
					next, err := advance(t, text, v.Codec, typ)
					if err != nil {
						refused++
						continue
					}
					require.NoError(t, readsUnchanged(v.Codec, values, typ), "seed %d: from\n%s\nto\n%s\n%v", seed, text, next, typ)
					d, text, values = edited, next, append(values, store(v.Codec, typ, e.Rand)...)
					accepted++
				}
			}
			t.Logf("accepted %d edits, and refused %d", accepted, refused)
			require.Greater(t, accepted, 4*seeds)
			require.Greater(t, refused, seeds)
		})
	}
}
