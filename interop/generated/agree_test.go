package generated_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	original "google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/y3/y3/dropin/proto"
)

func rounds() uint64 {
	if os.Getenv("Y3_SCALE") == "1" {
		return 100
	}
	return 8
}

// requireSameError compares messages, except that protobuf-go names whichever missing
// required field it meets first in a map.
func requireSameError(t *testing.T, want, got error) {
	t.Helper()
	text := func(err error) string {
		before, _, _ := strings.Cut(fmt.Sprint(err), "required field")
		return before
	}
	require.Equal(t, text(want), text(got))
}

// checkMarshal returns the bytes that both write for m.
func checkMarshal(t *testing.T, m proto.Message, allowPartial bool) []byte {
	t.Helper()
	got, err := proto.MarshalOptions{Deterministic: true, AllowPartial: allowPartial}.Marshal(m)
	want, wantErr := original.MarshalOptions{Deterministic: true, AllowPartial: allowPartial}.Marshal(m)
	requireSameError(t, wantErr, err)
	require.Equal(t, want, got)
	if err == nil {
		unsorted, err := proto.MarshalOptions{AllowPartial: allowPartial}.MarshalAppend([]byte("x"), m)
		require.NoError(t, err)
		wantUnsorted, err := original.MarshalOptions{AllowPartial: allowPartial}.MarshalAppend([]byte("x"), m)
		require.NoError(t, err)
		require.Len(t, unsorted, len(wantUnsorted))
	}
	return got
}

// optionsFor spreads the bits of a number over the options.
func optionsFor(bits uint8) proto.UnmarshalOptions {
	o := proto.UnmarshalOptions{Merge: bits&1 != 0, AllowPartial: bits&2 != 0, DiscardUnknown: bits&12 == 12, NoBatching: bits&12 == 4}
	if bits&16 != 0 {
		o.RecursionLimit = int(bits >> 5)
	} else if bits>>5 == 7 {
		o.Resolver = new(protoregistry.Types)
	}
	return o
}

// checkUnmarshal reads input over two messages that were read from before.
func checkUnmarshal(t *testing.T, typ protoreflect.MessageType, before, input []byte, o proto.UnmarshalOptions) {
	t.Helper()
	got, want := typ.New().Interface(), typ.New().Interface()
	for _, m := range []proto.Message{got, want} {
		_ = original.Unmarshal(before, m) // Whatever this leaves is as good a start as any.
	}
	wantErr := original.UnmarshalOptions{
		Merge: o.Merge, AllowPartial: o.AllowPartial, DiscardUnknown: o.DiscardUnknown, RecursionLimit: o.RecursionLimit, Resolver: o.Resolver,
	}.Unmarshal(input, want)
	scratch := slices.Clone(input)
	err := o.Unmarshal(scratch, got)
	clear(scratch) // The result must not point into the input.
	defer func() {
		if t.Failed() {
			t.Logf("%s with %+v\nbefore %x\ninput %x", typ.Descriptor().FullName(), o, before, input)
		}
	}()
	requireSameError(t, wantErr, err)
	if err == nil || !o.Merge {
		require.True(t, original.Equal(want, got), "want %v\ngot %v", want, got)
		require.True(t, sameInGo(reflect.ValueOf(want), reflect.ValueOf(got)), "want %#v\ngot %#v", want, got)
	}
	checkMarshal(t, got, true)
}

// sameInGo sees what proto.Equal does not: nil against empty, and the bits of floats.
func sameInGo(want, got reflect.Value) bool {
	if !want.IsValid() || !got.IsValid() {
		return want.IsValid() == got.IsValid()
	}
	same := true
	switch want.Kind() {
	case reflect.Pointer, reflect.Interface:
		return sameInGo(want.Elem(), got.Elem())
	case reflect.Struct:
		for field, value := range want.Fields() {
			if field.Name == "unknownFields" || field.IsExported() && !strings.HasPrefix(field.Name, "XXX_") {
				same = same && sameInGo(value, got.FieldByIndex(field.Index))
			}
		}
	case reflect.Slice:
		same = want.IsNil() == got.IsNil() && want.Len() == got.Len()
		if want.Type().Elem().Kind() == reflect.Uint8 {
			return same && bytes.Equal(want.Bytes(), got.Bytes())
		}
		for i := 0; same && i < want.Len(); i++ {
			same = sameInGo(want.Index(i), got.Index(i))
		}
	case reflect.Map:
		same = want.IsNil() == got.IsNil()
		for key, value := range want.Seq2() {
			same = same && sameInGo(value, got.MapIndex(key))
		}
	case reflect.Float32, reflect.Float64:
		return math.Float64bits(want.Float()) == math.Float64bits(got.Float())
	default:
		return want.Equal(got)
	}
	return same
}

func TestRandomMessagesAgree(t *testing.T) {
	types := messageTypes()
	require.Greater(t, len(types), 300)
	for i, typ := range types {
		t.Run(string(typ.Descriptor().FullName()), func(t *testing.T) {
			var before []byte
			for round := range rounds() {
				f := newFiller(uint64(i)<<32|round, round%2 == 1)
				m := f.message(typ)
				checkMarshal(t, m, false)
				data := checkMarshal(t, m, true)
				checkUnmarshal(t, typ, before, data, proto.UnmarshalOptions{})
				for _, input := range [][]byte{data, slices.Concat(before, data), f.respell(data), f.respell(data), f.damage(data)} {
					checkUnmarshal(t, typ, before, input, optionsFor(uint8(f.Uint32())))
				}
				f.addNils(reflect.ValueOf(m))
				checkMarshal(t, m, f.oneIn(2))
				before = data
			}
		})
	}
}

// isEveryday leaves out the generator's samples that have groups, or use the opaque API.
func isEveryday(typ protoreflect.MessageType) bool {
	name := string(typ.Descriptor().FullName())
	return (!strings.HasPrefix(name, "goproto.") || strings.HasPrefix(name, "goproto.protoc.proto3.")) && !strings.Contains(name, "opaque")
}

// Agreeing with protobuf-go would prove nothing if everything were handed to it.
func TestEverydayMessagesDoNotFallBack(t *testing.T) {
	proto.SetFallbackHook(func(message protoreflect.FullName, reason string) { t.Errorf("%s: %s", message, reason) })
	defer proto.SetFallbackHook(nil)
	for i, typ := range messageTypes() {
		if !isEveryday(typ) {
			continue
		}
		for round := range rounds() {
			data, err := proto.Marshal(newFiller(uint64(i)<<32|round, false).message(typ))
			require.NoError(t, err)
			require.NoError(t, proto.Unmarshal(data, typ.New().Interface()))
		}
	}
}

func FuzzAgreement(f *testing.F) {
	types := slices.DeleteFunc(messageTypes(), func(t protoreflect.MessageType) bool { return t.Descriptor().Fields().Len() < 7 })
	for i, typ := range types {
		data, _ := original.MarshalOptions{AllowPartial: true}.Marshal(newFiller(uint64(i), false).message(typ))
		f.Add(uint16(i), uint8(0), data[:min(len(data), 600)])
	}
	f.Fuzz(func(t *testing.T, typ uint16, options uint8, input []byte) {
		checkUnmarshal(t, types[int(typ)%len(types)], input[:len(input)/2], input, optionsFor(options))
	})
}
