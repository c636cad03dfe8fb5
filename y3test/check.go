package y3test

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/y3/y3"
)

// Check fails the test if a value does not come back whole from Marshal and Unmarshal,
// and names the path to each part that differs. Fill in every field that matters: a zero
// one comes back whole even if the codec drops it.
//
// Unexported fields and fields tagged "-" count too. Times are compared as instants, nil
// and empty count as the same, and locks are ignored. A type that keeps its content in
// unexported fields, such as a decimal, is asked through its Equal or Cmp method.
//
// Check also fails on what the codec must let pass, but is probably a mistake:
//
//   - a tag key that is nearly one of this library's, such as Y3, yomo or dsondoc;
//   - a struct that is numbered for another codec, and goes by position in this one;
//   - an embedded type whose content is dropped, such as one declared `type Date time.Time`.
func Check(t testing.TB, codec *y3.Codec, values ...any) {
	t.Helper()
	if err := checkArguments(codec, values); err != nil {
		t.Errorf("y3test: %v", err)
		return
	}
	for _, mistake := range findMistakes(codec, values) {
		t.Errorf("y3test: %s", mistake)
	}
	for _, v := range values {
		for _, loss := range roundTrip(codec, v) {
			t.Errorf("y3test: %s", loss)
		}
	}
}

func roundTrip(codec *y3.Codec, v any) (losses []string) {
	t := pointedTo(reflect.TypeOf(v))
	sent := reflect.ValueOf(v)
	for sent.Type() != t {
		if sent.IsNil() {
			sent = reflect.New(t) // A nil pointer stands for its type, as it does in Lock.
		}
		sent = sent.Elem()
	}
	sent = addressable(sent)
	data, err := codec.Marshal(sent.Addr().Interface())
	if err != nil {
		return []string{fmt.Sprintf("%v cannot be written: %v", t, err)}
	}
	got := reflect.New(t)
	if err := codec.Unmarshal(data, got.Interface()); err != nil {
		return []string{fmt.Sprintf("%v cannot be read back: %v", t, err)}
	}
	for _, d := range differences(sent, got.Elem()) {
		losses = append(losses, fmt.Sprintf("%s%s does not come back whole from %s: %s", typeName(t), d.path, codec.Name(), d.what))
	}
	return losses
}
