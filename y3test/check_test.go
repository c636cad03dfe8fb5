package y3test

import (
	"math"
	"math/big"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/random"
)

func check(codec *y3.Codec, values ...any) string {
	r := &recorder{}
	Check(r, codec, values...)
	return r.String()
}

type (
	Date time.Time
	code int

	cached struct {
		ID    int
		cache []int
	}
	entity struct {
		ID   int
		Note string `json:"-"`
	}
)

func (e entity) Equal(other entity) bool { return e.ID == other.ID }

func TestCheckPasses(t *testing.T) {
	type Whole struct {
		sync.Mutex
		guard  *sync.RWMutex
		Date   `json:"-"`
		At     time.Time
		Seen   map[time.Time]float64
		Empty  []int
		Big    *big.Int
		IP     net.IP
		Blob   y3.Blob
		Stored int `bson:"stored" json:"num" db:"seq" s3:"key" time:"-" elasticsearch:"x"`
	}
	zoned := time.Now().In(time.FixedZone("east", 3600))
	for _, codec := range allCodecs {
		v := &Whole{
			guard: &sync.RWMutex{}, At: zoned, Seen: map[time.Time]float64{zoned: math.NaN()}, Empty: []int{},
			Big: big.NewInt(0), IP: net.IP{192, 0, 2, 1}, Blob: y3.Blob{Len: 2, R: strings.NewReader("ab")},
		}
		v.Lock()
		require.Empty(t, check(codec, v, (*Whole)(nil), []string{"a"}, 5), codec.Name())
		for seed := range 10 {
			r := random.Seeded(seed)
			require.Empty(t, check(codec, random.Value(r, random.Struct(r, 3))))
		}
	}
	ring := &chain{N: 1}
	ring.Next = &chain{Next: ring}
	require.Empty(t, check(y3.TIER, ring))

	inOrder := of(n("A", 1), 0, n("B", 5), 0)
	for _, codec := range allCodecs {
		require.Empty(t, check(codec, inOrder), codec.Name())
	}
	require.Empty(t, check(y3.DsonDoc, of(`A y3:"seq=1"`, 0)))
	require.Empty(t, check(y3.TIER, of(`A y3:"seq=2" tier:""`, 0, `B y3:"seq=1"`, 0)))
}

func TestCheckFails(t *testing.T) {
	ring := &chain{}
	ring.Next = ring
	for _, tt := range []struct {
		codec *y3.Codec
		value any
		says  string
	}{
		{y3.Y3, page[cached]{[]cached{{}, {cache: []int{1}}}}, ".Items[1].cache does not come back whole from y3: it had length 1, and came back with length 0"},
		{y3.Y3, map[string]entity{"k": {Note: "a"}}, `["k"].Note does not come back whole from y3: it was "a", and came back as ""`},
		{y3.Dson, page[any]{[]any{5}}, "it held the int 5, and came back with the int64 5"},
		{y3.TIER, struct {
			F float64 `tier:"bits=16"`
		}{0.1}, "struct.F does not come back"},
		{y3.Y3, struct {
			A  int
			at time.Time
		}{at: time.Unix(1, 0)}, "struct.at does not come back"},
		{y3.Y3, ring, "cannot be written"},
		{y3.Y3, page[redacted]{[]redacted{1}}, "cannot be read back"},
		{y3.Y3, nil, "has no type"},

		{y3.Y3, of(`A Y3:"seq=1"`, 0), "struct.A has the tag key \"Y3\", which no codec reads. Write `y3:\"seq=1\"`"},
		{y3.YoMo, of("V", []struct {
			A int `yomo:"seq=1"`
		}{}), `"yomo"`},
		{y3.DsonDoc, of(`A json:"a" dsondoc:"name=b"`, 0), "`dson:"},
		{y3.TIERLua, of(`A tier_lua:"varint"`, 0), "`tier:"},
		{y3.Elastic, of(`A elastc:"omitempty"`, 0), "`elastic:"},
		{y3.Dson, of(`A dosn:"num=3"`, 0), "`dson:"},
		{y3.Y3, of(`A y3:"seq=1"`, 0, `B Y3:"seq=2"`, 0), `"Y3"`},
		{y3.Y3, struct {
			_ struct{} `Y3:"root=1"`
		}{}, `"Y3"`},

		{y3.Elastic, of(`A y3:"seq=4"`, 0), "is numbered for y3, but goes by position in elastic. Give each field the number that it has now, such as `elastic:\"num=1\"` on A"},
		{y3.Packable, of("V", map[int]any{}, `A y3:"-"`, 0, "W", new(struct {
			A int `y3:"0x10" packable:"zigzag"`
		})), "goes by position in packable"},
		{y3.Dson.With(y3.Register("v", orderV1)), of("A", nil), "Order is numbered for y3"},
		{y3.TIER, of(`A y3:"seq=2"`, 0, `B y3:"seq=1"`, 0), "B is declared out of that order"},

		{y3.Y3, struct {
			Date
			A int
		}{}, "embeds y3test.Date, whose content is unexported"},
		{y3.Dson, struct {
			code
			A int
		}{}, "embeds y3test.code"},
	} {
		t.Run(tt.says, func(t *testing.T) { require.Contains(t, check(tt.codec, tt.value), tt.says) })
	}
}
