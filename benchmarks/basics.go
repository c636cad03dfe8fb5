package main

// The five basic workloads, which every peer has types for.

import (
	"fmt"
	"strings"

	"github.com/y3/y3/benchmarks/model"
	"github.com/y3/y3/benchmarks/pb"
)

var (
	nested = withMessage[pb.Order](madeUp("nested", rotation, faker.order))

	// The large values have variety enough within them, and so there are fewer.
	basics = []workload{
		withMessage[pb.Reading](madeUp("flat", rotation, faker.reading)),
		nested,
		withMessage[pb.Series](madeUp("numbers", 32, func(f faker) *model.Series { return &model.Series{Counts: f.counts(1000), Values: f.values(1000)} })),
		withMessage[pb.Event](madeUp("map", rotation, func(f faker) *model.Event { return f.event(20) })),
		withMessage[pb.Node](madeUp("tree", 1, func(f faker) *model.Node { return f.tree(10_000) })),
	}
)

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
