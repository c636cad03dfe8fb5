package main

import (
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/y3/y3/benchmarks/model"
)

// A faker makes up data, the same on every run.
type faker struct{ *rand.Rand }

func seeded() faker { return faker{rand.New(rand.NewPCG(1, 2))} }

var epoch = time.Date(2025, time.March, 14, 9, 26, 53, 0, time.UTC)

var vocabulary = strings.Fields(`oak steel linen copper walnut ceramic outdoor folding wireless compact
	adjustable red grey amber lamp desk kettle shelf blanket cable bracket notebook thermometer café
	north harbour mill station garden bridge depot express priority seasonal set kit pro größe`)

func pick[T any](f faker, from ...T) T { return from[f.IntN(len(from))] }

func (f faker) words(least, most int) string {
	words := make([]string, least+f.IntN(most-least+1))
	for i := range words {
		words[i] = pick(f, vocabulary...)
	}
	return strings.Join(words, " ")
}

func (f faker) millis() int64 { return epoch.UnixMilli() + f.Int64N(1e9) }

// counts returns integers of every size, the small ones the most common.
func (f faker) counts(n int) []int64 {
	counts := make([]int64, n)
	for i := range counts {
		counts[i] = f.Int64() >> (63 - pick(f, 6, 6, 8, 12, 16, 20, 24, 32, 41, 63))
	}
	return counts
}

// values returns measurements with three decimals.
func (f faker) values(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.Round(101_325+5000*f.NormFloat64()) / 1000
	}
	return values
}

func (f faker) bytes(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(f.Uint32())
	}
	return b
}

// several returns between least and most values.
func several[T any](f faker, least, most int, next func(faker) T) []T {
	values := make([]T, least+f.IntN(most-least+1))
	for i := range values {
		values[i] = next(f)
	}
	return values
}

// maybe returns a pointer to v in so many cases of a hundred, and otherwise nil.
// Callers give no zero value, because gob reads a pointer to one back as nil.
func maybe[T any](f faker, percent int, v T) *T {
	if f.IntN(100) >= percent {
		return nil
	}
	return &v
}

func (f faker) word() string { return pick(f, vocabulary...) }

// prose returns sentences, with the quotes and line breaks that JSON must escape.
func (f faker) prose(least, most int) string {
	return strings.Join(several(f, least, most, func(f faker) string {
		return f.words(6, 18) + pick(f, ". ", ". ", ". ", ", ", "? ", ".\n", ` "so". `, " — ")
	}), "")
}

func (f faker) pairs(least, most int) map[string]string {
	pairs := map[string]string{}
	for _, key := range several(f, least, most, faker.word) {
		pairs[key] = f.words(1, 2)
	}
	return pairs
}

func (f faker) smallInt() int32 { return f.Int32N(pick[int32](f, 100, 100, 10_000, 1_000_000)) }

// time returns an instant in UTC, with nanoseconds.
func (f faker) time() time.Time {
	return epoch.Add(time.Duration(f.Int64N(int64(365 * 24 * time.Hour))))
}

var zones = []*time.Location{time.FixedZone("", -8*3600), time.FixedZone("", 3600), time.FixedZone("", 2*3600), time.FixedZone("", 5*3600+1800)}

func (f faker) zonedTime() time.Time { return f.time().In(pick(f, zones...)) }

func (f faker) id() model.ID { return model.ID(f.bytes(16)) }

func (f faker) level() model.Level { return model.Level(f.IntN(len(model.Levels))) }

func (f faker) money() model.Money {
	return model.Money{Cents: pick[int64](f, 1, 1, 1, -1) * int64(1+f.smallInt()), Currency: pick(f, "EUR", "USD", "JPY")}
}
