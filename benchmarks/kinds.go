package main

// The workloads that have one kind of field each.

import (
	"reflect"

	"github.com/y3/y3/benchmarks/model"
)

var kinds = []workload{
	kind[model.Ints]("small-ints", func(f faker) int64 { return int64(f.smallInt()) }),
	kind[model.Ints]("negative-ints", func(f faker) int64 { return -1 - int64(f.smallInt()) }),
	kind[model.Ints]("unixnanos", func(f faker) int64 { return f.time().UnixNano() }),
	kind[model.Hashes]("hashes", faker.Uint64),
	kind[model.Floats]("floats", faker.NormFloat64),
	kind[model.Strings]("short-strings", func(f faker) string { return f.words(1, 3) }),
	kind[model.Strings]("long-strings", func(f faker) string { return f.words(20, 80) }),
	kind[model.ByteSlices]("bytes", func(f faker) []byte { return f.bytes(8 + f.IntN(57)) }),
	kind[model.ByteArrays]("byte-arrays", func(f faker) [32]byte { return [32]byte(f.bytes(32)) }),
	kind[model.Times]("times", faker.time),
	kind[model.Times]("zoned-times", faker.zonedTime),
	kind[model.IntPointers]("int-pointers", optional(func(f faker) int64 { return 1 + int64(f.smallInt()) })),
	kind[model.StringPointers]("string-pointers", optional(faker.word)),
	kind[model.TimePointers]("time-pointers", optional(faker.time)),
	kind[model.IDs]("binary-marshalers", faker.id),
	kind[model.Enums]("text-marshalers", faker.level),
	kind[model.IntLists]("int-lists", shortList(faker.smallInt)),
	kind[model.StringLists]("string-lists", shortList(faker.word)),
	kind[model.ArrayLists]("array-lists", shortList(func(f faker) [2]float64 { return [2]float64(f.values(2)) })),
	kind[model.ListLists]("list-lists", shortList(shortList(faker.smallInt))),
	kind[model.StructLists]("struct-lists", shortList(faker.money)),
	kind[model.Maps]("maps", func(f faker) map[string]string { return f.pairs(1, 4) }),
	kind[model.Structs]("structs", faker.money),
	kind[model.StructPointers]("struct-pointers", optional(faker.money)),
	madeUp("embedded-pointers", rotation, faker.embedding),
	madeUp("sparse", rotation, faker.sparse),
}

// kind returns a workload of the struct T, all of whose fields are made by next.
func kind[T, F any](name string, next func(faker) F) workload {
	return madeUp(name, rotation, func(f faker) *T {
		value := new(T)
		for _, field := range reflect.ValueOf(value).Elem().Fields() {
			field.Set(reflect.ValueOf(next(f)))
		}
		return value
	})
}

// optional makes pointers of which one in eight is nil.
func optional[T any](next func(faker) T) func(faker) *T {
	return func(f faker) *T { return maybe(f, 88, next(f)) }
}

func shortList[T any](next func(faker) T) func(faker) []T {
	return func(f faker) []T { return several(f, 1, 5, next) }
}

// embedding leaves no pointer nil, because TIER would read it back as a zero struct.
func (f faker) embedding() *model.Embedding {
	return &model.Embedding{
		Owner:    &model.Owner{User: f.word(), Group: f.word()},
		Revision: &model.Revision{Major: 1 + f.Int32N(9), Minor: f.smallInt()},
		Extent:   &model.Extent{Width: f.Float64(), Height: f.Float64()},
		Origin:   &model.Origin{Host: f.word(), Port: f.Int32N(1 << 16)},
	}
}

func (f faker) sparse() *model.Sparse {
	value := new(model.Sparse)
	fields := reflect.ValueOf(value).Elem()
	for _, i := range f.Perm(fields.NumField())[:3+f.IntN(4)] {
		switch field := fields.Field(i).Addr().Interface().(type) {
		case *string:
			*field = f.words(1, 3)
		case *int64:
			*field = 1 + int64(f.smallInt())
		case *bool:
			*field = true
		case **int64:
			*field = new(1 + int64(f.smallInt()))
		case *[]string:
			*field = several(f, 1, 3, faker.word)
		}
	}
	return value
}
