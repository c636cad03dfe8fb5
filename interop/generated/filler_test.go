package generated_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
)

// A filler makes random messages through protoreflect, and damages encodings.
type filler struct {
	*rand.Rand
	// awkward adds what may fall back: extensions, missing required fields and invalid text.
	awkward bool
}

func newFiller(seed uint64, awkward bool) filler {
	return filler{Rand: rand.New(rand.NewPCG(seed, 17)), awkward: awkward}
}

func (f filler) oneIn(n int) bool { return f.IntN(n) == 0 }

func pick[T any](f filler, choices ...T) T { return choices[f.IntN(len(choices))] }

func (f filler) message(t protoreflect.MessageType) proto.Message {
	m := t.New()
	f.fill(m, 3)
	return m.Interface()
}

func (f filler) fill(m protoreflect.Message, depth int) {
	var fields []protoreflect.FieldDescriptor
	for i := range m.Descriptor().Fields().Len() {
		fields = append(fields, m.Descriptor().Fields().Get(i))
	}
	if f.awkward && f.oneIn(3) {
		protoregistry.GlobalTypes.RangeExtensionsByMessage(m.Descriptor().FullName(), func(x protoreflect.ExtensionType) bool {
			fields = append(fields, x.TypeDescriptor())
			return true
		})
		slices.SortFunc(fields, func(a, b protoreflect.FieldDescriptor) int { return cmp.Compare(a.Number(), b.Number()) })
	}
	rarity := pick(f, 1, 2, 1+len(fields)/3)
	for _, field := range fields {
		isDue := field.Cardinality() == protoreflect.Required && depth > -5 && (!f.awkward || !f.oneIn(100))
		if isDue || f.oneIn(rarity) && (depth > 0 || field.Message() == nil) {
			f.set(m, field, depth-1-len(fields)/40)
		}
	}
	if f.oneIn(8) && (f.awkward || m.Descriptor().ExtensionRanges().Len() == 0) {
		m.SetUnknown(protowire.AppendString(protowire.AppendTag(nil, 18999, protowire.BytesType), f.text()))
	}
}

func (f filler) set(m protoreflect.Message, field protoreflect.FieldDescriptor, depth int) {
	count := f.IntN(4)
	switch {
	case field.IsMap():
		entries := m.Mutable(field).Map()
		for range count {
			entries.Set(f.value(field.MapKey(), nil, 0).MapKey(), f.value(field.MapValue(), entries.NewValue, depth))
		}
	case field.IsList():
		if field.Message() == nil && f.oneIn(20) {
			count = pick(f, 25, 60, 300)
		}
		list := m.Mutable(field).List()
		for range count {
			list.Append(f.value(field, list.NewElement, depth))
		}
	default:
		m.Set(field, f.value(field, func() protoreflect.Value { return m.NewField(field) }, depth))
	}
}

func (f filler) value(field protoreflect.FieldDescriptor, empty func() protoreflect.Value, depth int) protoreflect.Value {
	bits := pick(f, 0, 1, f.Uint64()>>f.IntN(64), -(f.Uint64() >> f.IntN(64)))
	float := pick(f, 0, math.Copysign(0, -1), math.Inf(1), f.NormFloat64())
	if f.awkward && f.oneIn(8) {
		float = math.NaN()
	}
	switch field.Kind() {
	case protoreflect.BoolKind:
		return protoreflect.ValueOf(bits&1 == 1)
	case protoreflect.EnumKind:
		return protoreflect.ValueOf(protoreflect.EnumNumber(bits))
	case protoreflect.Int32Kind, protoreflect.Sint32Kind, protoreflect.Sfixed32Kind:
		return protoreflect.ValueOf(int32(bits))
	case protoreflect.Int64Kind, protoreflect.Sint64Kind, protoreflect.Sfixed64Kind:
		return protoreflect.ValueOf(int64(bits))
	case protoreflect.Uint32Kind, protoreflect.Fixed32Kind:
		return protoreflect.ValueOf(uint32(bits))
	case protoreflect.Uint64Kind, protoreflect.Fixed64Kind:
		return protoreflect.ValueOf(bits)
	case protoreflect.FloatKind:
		return protoreflect.ValueOf(float32(float))
	case protoreflect.DoubleKind:
		return protoreflect.ValueOf(float)
	case protoreflect.StringKind:
		return protoreflect.ValueOf(f.text())
	case protoreflect.BytesKind:
		return protoreflect.ValueOf([]byte(f.text()))
	}
	v := empty()
	f.fill(v.Message(), depth)
	return v
}

func (f filler) text() string {
	s := strings.Repeat(pick(f, "a", "ab", "é", "key"), pick(f, 0, 1, f.IntN(12), f.IntN(12), f.IntN(70)))
	switch {
	case f.oneIn(300):
		return strings.Repeat("long", 300)
	case f.awkward && f.oneIn(200):
		at := f.IntN(len(s) + 1)
		return s[:at] + "\xff" + s[at:]
	}
	return s
}

// addNils puts nil where protoreflect cannot: in lists, in maps and in the wrappers of oneofs.
func (f filler) addNils(v reflect.Value) {
	switch kind := v.Kind(); {
	case (kind == reflect.Pointer || kind == reflect.Slice) && v.CanSet() && f.oneIn(6):
		v.SetZero()
	case kind == reflect.Interface && !v.IsNil() && f.oneIn(8):
		v.Set(reflect.Zero(v.Elem().Type()))
	case kind == reflect.Pointer || kind == reflect.Interface:
		f.addNils(v.Elem())
	case kind == reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() && !strings.HasPrefix(field.Name, "XXX_") {
				f.addNils(value)
			}
		}
	case kind == reflect.Slice && v.Type().Elem().Kind() != reflect.Uint8:
		for i := range v.Len() {
			f.addNils(v.Index(i))
		}
	case kind == reflect.Map && f.oneIn(2):
		for _, key := range v.MapKeys() {
			v.SetMapIndex(key, reflect.Zero(v.Type().Elem()))
		}
	}
}

// damage changes bytes with no regard for the records.
func (f filler) damage(b []byte) []byte {
	if len(b) == 0 {
		return []byte{byte(f.Uint32())}
	}
	b, at := slices.Clone(b), f.IntN(len(b))
	switch f.IntN(4) {
	case 0:
		return b[:at]
	case 1:
		return slices.Delete(b, at, at+1)
	case 2:
		b[at] = byte(f.Uint32())
	default:
		b[at] ^= 1 << f.IntN(8)
	}
	return b
}

// respell drops, repeats, reorders, pads and retypes records at any depth, and keeps them well formed.
func (f filler) respell(b []byte) []byte {
	var records [][]byte
	for rest := b; len(rest) > 0; {
		number, wireType, size := protowire.ConsumeField(rest)
		if size < 0 {
			return b
		}
		_, _, tagSize := protowire.ConsumeTag(rest)
		record := f.respellRecord(number, wireType, rest[tagSize:size])
		records, rest = append(records, slices.Repeat([][]byte{record}, pick(f, 0, 2, 1, 1, 1, 1, 1, 1, 1, 1))...), rest[size:]
	}
	if f.oneIn(3) {
		f.Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
	}
	return slices.Concat(records...)
}

func (f filler) respellRecord(number protowire.Number, wireType protowire.Type, payload []byte) []byte {
	body, _ := protowire.ConsumeBytes(payload)
	switch {
	case f.oneIn(40):
		wireType, payload = protowire.VarintType, protowire.AppendVarint(nil, f.Uint64()>>f.IntN(64))
	case f.oneIn(100):
		wireType, payload = protowire.StartGroupType, protowire.AppendTag(nil, number, protowire.EndGroupType)
	case wireType == protowire.BytesType && f.oneIn(2):
		payload = protowire.AppendBytes(nil, f.respell(body))
	case wireType != protowire.BytesType && wireType != protowire.StartGroupType && f.oneIn(20):
		wireType, payload = protowire.BytesType, protowire.AppendBytes(nil, payload)
	}
	tag := protowire.AppendTag(nil, number, wireType)
	if f.oneIn(20) {
		tag[len(tag)-1] |= 0x80
		tag = append(tag, 0)
	}
	return append(tag, payload...)
}
