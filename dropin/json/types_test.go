package json_test

import (
	"encoding"
	std "encoding/json"
	"errors"
	"fmt"
	"math/big"
	"net/netip"
	"strings"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/wire/dson"
)

// The types in this file have the methods and the embedding that reflect cannot make.

var errRefused = errors.New("refused")

// spy keeps the text of every call, so that a second call or another spelling shows.
type spy struct{ Calls []string }

func (s *spy) UnmarshalJSON(text []byte) error {
	s.Calls = append(s.Calls, string(text))
	return nil
}

// picky refuses a quarter of all texts, in both directions.
type picky struct{ N int8 }

func (p picky) MarshalJSON() ([]byte, error) {
	switch p.N % 16 {
	case 1:
		return nil, errRefused
	case 2:
		return []byte(`{"open":`), nil
	case 3:
		return []byte(" null "), nil
	}
	return fmt.Appendf(nil, "{ \"z\": %d.50, \"A\": [\"<\\u0041\u2028\", 1e400], \"z\": -0 }", p.N), nil
}

func (p *picky) UnmarshalJSON(text []byte) error {
	if p.N++; len(text)%4 == 0 {
		return errRefused
	}
	return nil
}

// nested passes on an error of encoding/json's own type.
type nested struct{ A int }

func (n *nested) UnmarshalJSON(text []byte) error {
	type plain nested
	return std.Unmarshal(text, (*plain)(n))
}

type byPointer struct{ A int }

func (p *byPointer) MarshalJSON() ([]byte, error) {
	if p == nil {
		return []byte(`"nil"`), nil
	}
	return fmt.Appendf(nil, "%d", p.A), nil
}

// mixed has text methods by value, and a JSON method only where it is addressable.
type mixed int16

func (m mixed) MarshalText() ([]byte, error) {
	if m%16 == 1 {
		return nil, errRefused
	}
	return fmt.Appendf(nil, "<%d>", m), nil
}

func (m *mixed) MarshalJSON() ([]byte, error) { return []byte("[true]"), nil }

func (m *mixed) UnmarshalText(text []byte) error {
	if *m += mixed(len(text)); len(text) == 3 {
		return errRefused
	}
	return nil
}

// shout is a string key that is written as it is, and read by a method.
type shout string

func (s shout) MarshalText() ([]byte, error) { return []byte("never as a key"), nil }

func (s *shout) UnmarshalText(text []byte) error {
	*s = shout(strings.ToUpper(string(text)))
	return nil
}

type textByte uint8

func (b *textByte) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "b%d", *b), nil }

type binaryOnly struct{ A int }

func (binaryOnly) MarshalBinary() ([]byte, error) { return nil, errRefused }
func (*binaryOnly) UnmarshalBinary([]byte) error  { return errRefused }

type zeroAtOne float64

func (z *zeroAtOne) IsZero() bool { return *z == 1 }

type (
	plainByte    uint8
	namedPointer *spy
	list         []list
	tree         struct {
		A    int
		Kids map[string]*tree `json:"b,omitempty"`
	}

	Base struct {
		A int
		B string `json:"b"`
	}
	Rival struct {
		A float32
		C *int `json:"b"`
		D []byte
	}
	private struct {
		A  uint8
		Up bool
	}
	Deep   struct{ *private }
	Left   struct{ Deep }
	Right  struct{ Deep }
	number int //nolint:unused // It is embedded to be passed over.

	clash struct {
		Base
		*Rival
	}
	behindPrivate struct {
		*Deep
		B any
	}
	twice struct {
		Left
		Right
	}
	withoutExport struct {
		private
		number //nolint:unused // It is embedded to be passed over.
		Base   `json:"A"`
	}
	Selfish struct {
		*Selfish
		A int
	}
	promoted struct {
		time.Time
		A string
	}
	tagged struct {
		A int64         `json:"a,string" dson:"name=x,required"`
		B time.Duration `dson:"-"`
		C int           `dson:"nonsense"`
		D int           `json:"-,"` //nolint:staticcheck // The name is a hyphen.
		E int           `json:"a<b"`
		F int           `json:"no\\good"` //nolint:staticcheck // The name is not valid.
		K int           `json:"\u212a"`
	}
)

var declared = []any{
	spy{}, picky{}, nested{}, byPointer{}, mixed(0), shout(""), textByte(0), binaryOnly{}, zeroAtOne(0), plainByte(0),
	namedPointer(nil), list{}, tree{}, clash{}, behindPrivate{}, twice{}, withoutExport{}, Selfish{}, promoted{}, tagged{},
	struct{ spy }{}, &byPointer{}, big.Int{}, netip.Addr{}, std.RawMessage{}, std.Number(""),
	y3.RawMessage{}, y3.Unknown{}, dson.Timestamp{}, []textByte{}, [2]textByte{}, []plainByte{},
	struct{ A std.Marshaler }{}, struct{ A encoding.TextMarshaler }{}, struct{ A fmt.Stringer }{},
}
