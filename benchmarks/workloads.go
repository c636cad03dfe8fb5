package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/y3/y3/benchmarks/model"
	"github.com/y3/y3/benchmarks/pb"
)

var (
	flat    = newWorkload[pb.Reading]("flat", seeded().reading())
	nested  = newWorkload[pb.Order]("nested", seeded().order())
	numbers = newWorkload[pb.Series]("numbers", &model.Series{Counts: seeded().counts(1000), Values: seeded().values(1000)})
	labels  = newWorkload[pb.Event]("map", seeded().event(20))
	tree    = newWorkload[pb.Node]("tree", seeded().tree(10_000))

	workloads = []workload{flat, nested, numbers, labels, tree}
)

// A workload is a value to encode, and the means to decode it into a fresh one.
type workload struct {
	name         string
	value        any // a pointer
	fresh        func() any
	freshMessage func() any // for protobuf
}

func (w workload) Name() string { return w.name }

// plain returns a workload with no protobuf message.
func plain[T any](name string, value *T) workload {
	return workload{name: name, value: value, fresh: func() any { return new(T) }}
}

// newWorkload returns a workload whose protobuf message is M.
func newWorkload[M, T any, _ interface {
	*M
	proto.Message
}](name string, value *T) workload {
	w := plain(name, value)
	w.freshMessage = func() any { return new(M) }
	return w
}

// A faker makes up data, the same on every run.
type faker struct{ *rand.Rand }

func seeded() faker { return faker{rand.New(rand.NewPCG(1, 2))} }

// epoch has whole seconds, because that is all that cbor keeps by default.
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

func (f faker) reading() *model.Reading {
	return &model.Reading{
		ID: f.Int64N(1e9), Device: fmt.Sprintf("probe-%06x", f.IntN(1<<24)), Taken: f.millis(),
		Value: f.values(1)[0], Battery: 3.71, Channel: 1 + f.Int32N(16), Unit: "kPa", Valid: true,
	}
}

func (f faker) order() *model.Order {
	address := func() *model.Address {
		return &model.Address{
			Street: fmt.Sprint(f.IntN(200), " ", f.words(2, 3)), City: f.words(1, 2),
			Postcode: fmt.Sprintf("%05d", f.IntN(1e5)), Country: "DE",
		}
	}
	login := fmt.Sprint("buyer", f.IntN(1e6))
	o := &model.Order{
		ID: fmt.Sprintf("%016x%016x", f.Uint64(), f.Uint64()), Placed: f.millis(),
		Customer: &model.Customer{ID: f.Int64N(1e8), Login: login, Email: login + "@example.com", Verified: true},
		Shipping: address(), Billing: address(), Currency: "EUR", Note: f.words(12, 16),
	}
	o.Items = f.items(18)
	for _, item := range o.Items {
		o.Total += item.Price * int64(item.Quantity)
	}
	for _, status := range []string{"placed", "paid", "picked", "packed", "shipped", "delivered"} {
		o.History = append(o.History, model.Step{At: f.millis(), Status: status, Place: f.words(1, 2)})
		o.Tags = append(o.Tags, f.words(1, 1))
	}
	return o
}

func (f faker) items(n int) []model.Item {
	items := make([]model.Item, n)
	for i := range items {
		items[i] = model.Item{
			SKU: fmt.Sprintf("SKU-%07d", f.IntN(1e7)), Title: f.words(2, 5), Quantity: 1 + f.Int32N(5),
			Price: 99 + f.Int64N(30_000), Weight: float32(1+f.IntN(5000)) / 1000,
			Discount: pick[int32](f, 0, 0, 0, 10, 25), Gift: f.IntN(8) == 0,
		}
	}
	return items
}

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

func (f faker) event(labels int) *model.Event {
	e := &model.Event{ID: f.Int64N(1e12), At: epoch, Message: f.words(6, 8), Labels: map[string]string{}}
	for len(e.Labels) < labels {
		key := pick(f, "", "", "app.", "http.", "k8s.pod.") + strings.ReplaceAll(f.words(1, 3), " ", "_")
		e.Labels[key] = f.words(1, 3)
	}
	return e
}

// tree gives random leaves one to eight children each until there are n nodes, so
// that depth and fan-out vary as they do in a file system.
func (f faker) tree(n int) *model.Node {
	const maxDepth = 12 // within what cbor accepts by default
	type leaf struct {
		*model.Node
		depth int
	}
	node := func() *model.Node {
		n--
		return &model.Node{ID: f.Int64N(1e7), Name: f.words(1, 2), Size: f.Int32N(1 << f.IntN(24))}
	}
	root := node()
	for leaves := []leaf{{root, 1}}; n > 0; {
		i, last := f.IntN(len(leaves)), len(leaves)-1
		parent := leaves[i]
		leaves[i], leaves = leaves[last], leaves[:last]
		for range min(n, 1+f.IntN(8)) {
			child := node()
			if parent.Children = append(parent.Children, child); parent.depth+1 < maxDepth {
				leaves = append(leaves, leaf{child, parent.depth + 1})
			}
		}
	}
	return root
}

func (f faker) bytes(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(f.Uint32())
	}
	return b
}
