package interop

import "time"

// The messages of testdata/everything.proto, as the manual says to declare them.

type color int32

type scalars struct {
	Int32    int32   `elastic:"num=1,omitempty"`
	Int64    int64   `elastic:"num=2,omitempty"`
	Uint32   uint32  `elastic:"num=3,omitempty"`
	Uint64   uint64  `elastic:"num=4,omitempty"`
	Bool     bool    `elastic:"num=5,omitempty"`
	String   string  `elastic:"num=6,omitempty"`
	Sint32   int32   `elastic:"num=7,zigzag,omitempty"`
	Sint64   int64   `elastic:"num=8,zigzag,omitempty"`
	Fixed32  uint32  `elastic:"num=9,fixed32,omitempty"`
	Sfixed32 int32   `elastic:"num=10,fixed32,omitempty"`
	Fixed64  uint64  `elastic:"num=11,fixed64,omitempty"`
	Sfixed64 int64   `elastic:"num=12,fixed64,omitempty"`
	Float    float32 `elastic:"num=13,omitempty"`
	Double   float64 `elastic:"num=14,omitempty"`
	Bytes    []byte  `elastic:"num=15,omitempty"`
	Color    color   `elastic:"num=16,omitempty"`
	Far      int32   `elastic:"num=536870911,omitempty"`
}

type optionals struct {
	Int32   *int32   `elastic:"num=1"`
	Sint64  *int64   `elastic:"num=2,zigzag"`
	Fixed32 *uint32  `elastic:"num=3,fixed32"`
	Double  *float64 `elastic:"num=4"`
	Bool    *bool    `elastic:"num=5"`
	String  *string  `elastic:"num=6"`
	Bytes   []byte   `elastic:"num=7"`
}

type lists struct {
	Int32s       []int32         `elastic:"num=1,packed"`
	Uint64s      []uint64        `elastic:"num=2,packed"`
	Sint32s      []int32         `elastic:"num=3,zigzag,packed"`
	Sfixed32s    []int32         `elastic:"num=4,fixed32,packed"`
	Doubles      []float64       `elastic:"num=5,packed"`
	Bools        []bool          `elastic:"num=6,packed"`
	Colors       []color         `elastic:"num=7,packed"`
	LooseSint64s []int64         `elastic:"num=8,zigzag"`
	LooseFloats  []float32       `elastic:"num=9"`
	Strings      []string        `elastic:"num=10"`
	Blobs        [][]byte        `elastic:"num=11"`
	Values       []scalars       `elastic:"num=12"`
	Pointers     []*optionals    `elastic:"num=13"`
	Durations    []time.Duration `elastic:"num=14"`
	Far          []uint32        `elastic:"num=2048"`
}

type tables struct {
	Labels   map[string]string   `elastic:"num=1"`
	Table    map[int32]uint64    `elastic:"num=2,key=zigzag,fixed64"`
	Blobs    map[bool][]byte     `elastic:"num=3"`
	Floats   map[uint64]float32  `elastic:"num=4,key=fixed64"`
	Values   map[int64]scalars   `elastic:"num=5"`
	Pointers map[uint32]*lists   `elastic:"num=6"`
	Times    map[int32]time.Time `elastic:"num=7,key=fixed32"`
}

type legacy struct {
	ID    int32   `elastic:"num=1,required"`
	Key   *uint64 `elastic:"num=2,fixed64,required"`
	Loose []int64 `elastic:"num=3"`
	Tight []int64 `elastic:"num=4,packed"`
}

type everything struct {
	Scalars   *scalars       `elastic:"num=1"`
	Optionals *optionals     `elastic:"num=2"`
	Lists     *lists         `elastic:"num=3"`
	Maps      *tables        `elastic:"num=4"`
	Legacy    *legacy        `elastic:"num=5"`
	Time      *time.Time     `elastic:"num=6"`
	Duration  *time.Duration `elastic:"num=7"`
	Children  []everything   `elastic:"num=8"`
	Number    *int32         `elastic:"num=9,zigzag,oneof=choice"`
	Text      *string        `elastic:"num=10,oneof=choice"`
	Blob      []byte         `elastic:"num=11,oneof=choice"`
	Next      *everything    `elastic:"num=12,oneof=choice"`
}

type always struct {
	Int32    int32         `elastic:"num=1"`
	String   string        `elastic:"num=2"`
	Scalars  scalars       `elastic:"num=3"`
	Time     time.Time     `elastic:"num=4"`
	Duration time.Duration `elastic:"num=5"`
}
