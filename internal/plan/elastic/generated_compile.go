package elastic

import (
	"cmp"
	"maps"
	"math/bits"
	"reflect"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/elastic"
)

// compileGenerated makes the table of a struct from protoc-gen-go.
func compileGenerated(t *plan.Type) error {
	m, g := plan.CompiledOf[message](t), t.Schema.Generated
	m.typ, m.role, m.generated, m.bookkeeping = t, roleGenerated, g, g.HasRequired
	if g.Foreign {
		m.last = &field{op: opHandOver}
		return nil
	}
	var ordinary, handOvers []*field
	oneofs := map[int][]*field{}
	for i := range t.Fields {
		pf := &t.Fields[i]
		f, err := compileGeneratedField(g, pf)
		if err != nil {
			return plan.BadTag(t, pf, "%v", err)
		}
		f.testWithinWord(t)
		m.fields = append(m.fields, f)
		switch {
		case pf.Generated.Foreign:
			handOvers = append(handOvers, f)
		case pf.Generated.Oneof != nil:
			oneofs[pf.Generated.OneofIndex] = append(oneofs[pf.Generated.OneofIndex], f)
		default:
			ordinary = append(ordinary, f)
		}
		if pf.Generated.Required {
			m.required = append(m.required, pf.Offset)
		}
	}
	byNumber := func(a, b *field) int { return cmp.Compare(a.tag, b.tag) }
	slices.SortFunc(m.fields, byNumber)
	m.index()

	// This is the order in which protobuf-go writes. The rows that hand the struct over
	// come last, so that they run before anything is written.
	order := slices.SortedFunc(slices.Values(ordinary), byNumber)
	for _, index := range slices.Sorted(maps.Keys(oneofs)) {
		order = append(order, oneofRow(oneofs[index]))
	}
	order = append(order, &field{op: opUnknown, offset: g.Unknown, presence: wholeWord, presenceAt: g.Unknown + wordSize})
	if g.Extensions != 0 {
		handOvers = append(handOvers, &field{op: opHandOver, offset: g.Extensions, presence: wholeWord, presenceAt: g.Extensions})
	}
	m.setOrder(append(order, handOvers...))
	return nil
}

func compileGeneratedField(g *schema.Generated, pf *plan.Field) (*field, error) {
	s, err := styleOf(pf)
	maker := rowMaker{number: pf.Number, style: s, generated: g, checksUTF8: pf.Generated.UTF8}
	var f *field
	switch {
	case err != nil:
		return nil, err
	case pf.Generated.Foreign:
		f = &field{op: opHandOver, presence: wholeWord, tag: layout.MakeTag(pf.Number, layout.Len)}
	case pf.Generated.Oneof != nil:
		// A member is written even if it is zero, and its row is found through the oneof.
		value := maker.row(pf.Type, pf.Type.Slot())
		value.methods = methodsOf(pf.Generated)
		f = value.behind(opMember)
		f.value, f.plain, f.align, f.methods = pf.Type, pf.Type.IsPlain(), alignmentOf(pf.Type), value.methods
	default:
		f = maker.fieldRow(pf.Type, pf.Omit)
	}
	f.Field = pf
	f.place(pf.Offset)
	if f.op == opNumberList {
		maker.style ^= packed
		f.otherPacking = maker.fieldRow(pf.Type, pf.Omit)
		f.otherPacking.offset, f.otherPacking.Field = pf.Offset, pf
	}
	return f, nil
}

// isSet reports whether the field at p, whose row is an opHandOver and which is not nil, makes
// protobuf-go write the struct. An empty map of extensions, which protobuf-go can leave behind, does not.
func (f *field) isSet(p unsafe.Pointer) bool {
	isExtensions := f.presence != 0 && f.Field == nil
	return !isExtensions || len(*(*map[int32]struct{})(p)) > 0 // len reads only the count, which lies alike in every map.
}

// A oneof is an interface that has methods, seen as its two words. The first stands for the
// dynamic type. It never points into the heap, so the collector need not see it written.
type oneof struct {
	methods uintptr
	wrapper unsafe.Pointer
}

// methodsOf returns the first word of a oneof that holds the member.
func methodsOf(member *schema.GeneratedField) uintptr {
	holder := reflect.New(member.Oneof)
	holder.Elem().Set(reflect.Zero(member.Wrapper))
	return (*oneof)(holder.UnsafePointer()).methods
}

// noMember fills the free places among a oneof's members. A wrapper that finds it is left to protobuf-go.
var noMember = &field{op: opGeneral, generated: true}

// oneofRow returns the row that writes whichever of the members is set.
func oneofRow(members []*field) *field {
	f := &field{op: opOneof, offset: members[0].offset, presence: wholeWord, presenceAt: members[0].offset}
	f.members = slices.Repeat([]*field{noMember}, 4<<bits.Len(uint(len(members))))
	for _, member := range members {
		f.members[f.placeOf(member.methods)] = member.inner
	}
	return f
}

// placeOf returns where the member with these methods is, or belongs, among f.members.
func (f *field) placeOf(methods uintptr) uint {
	const goldenRatio = 0x9e3779b9
	for i := uint(uint32(methods) * goldenRatio >> 16); ; i++ {
		i &= uint(len(f.members) - 1)
		if found := f.members[i].methods; found == methods || found == 0 {
			return i
		}
	}
}

func (f *field) memberFor(methods uintptr) *field { return f.members[f.placeOf(methods)] }
