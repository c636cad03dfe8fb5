package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/y3/y3"
	"github.com/y3/y3/benchmarks/model"
)

var scales = []int{1, 10, 100}

type (
	list[T any] struct{ Items []T }
	chain       struct {
		Next    *chain
		Payload []byte
	}
	// An old program knows only the first of model.Item's seven fields.
	oldItem struct {
		SKU string `json:"sku"`
	}
	relayedItem struct {
		SKU  string `json:"sku"`
		Rest y3.Unknown
	}
)

func (s *suite) growth() {
	rows := [][]string{{"Shape", "Codec", "Operation", "ns/B at 1×", "10×", "100×", "Growth", "B/B at 1×", "10×", "100×", "Growth"}}
	// A shape's values exist only while it is measured, to keep the live heap as it is.
	shape := func(name string, codecs []codec, build func(scale int) workload, prepare func(codec, workload) trip) {
		var sized []workload
		for _, scale := range scales {
			sized = append(sized, build(scale))
		}
		for _, c := range codecs {
			var encodes, decodes []*task
			for i, w := range sized {
				t := prepare(c, w)
				encode, decode := t.tasks(fmt.Sprintf("%s/%s/%d", name, c.name, scales[i]))
				if decodes = append(decodes, decode); t.encode != nil {
					encodes = append(encodes, encode)
				}
			}
			s.measure(slices.Concat(encodes, decodes))
			if encodes != nil {
				rows = append(rows, append([]string{name, c.name, "encode"}, perByte(encodes)...))
			}
			rows = append(rows, append([]string{name, c.name, "decode"}, perByte(decodes)...))
		}
	}
	items := func(scale int) workload { return plain("items", &list[model.Item]{seeded().items(500 * scale)}) }
	shape("list", s.ours(), items, s.trip)
	shape("map", s.ours(), func(scale int) workload { return plain("labels", seeded().event(200*scale)) }, s.trip)
	shape("deep", s.ours(), deep, s.trip)
	shape("unknown-skipped", s.ours(), items, s.skipping)
	keeping := slices.DeleteFunc(s.ours(), func(c codec) bool { return strings.HasPrefix(c.name, "tier") })
	shape("unknown-kept", keeping, items, s.relaying)
	s.table("Growth", "Time and allocated memory per encoded byte, at 1, 10 and 100 times these sizes: a list of 500 structs; "+
		"a map of 200 strings; 10 levels around 10 KiB; 3,000 unknown fields in 500 structs, skipped or kept in Unknown "+
		"(which TIER lacks). Growth is the highest figure over the first.", 3, rows)
}

func deep(scale int) workload {
	c := &chain{Payload: seeded().bytes(scale * 10 << 10)}
	for range 10*scale - 1 {
		c = &chain{Next: c}
	}
	return plain("chain", c)
}

// skipping decodes a list of items as an old program does. It has no encoding half.
func (s *suite) skipping(c codec, w workload) trip {
	var want list[oldItem]
	for _, item := range s.values(w)[0].(*list[model.Item]).Items {
		want.Items = append(want.Items, oldItem{item.SKU})
	}
	data := s.trip(c, w).data
	s.check(decodesTo(c.ours.Unmarshal, data, &want))
	return trip{data: data, size: len(data), decode: func() error { return c.ours.Unmarshal(data, new(list[oldItem])) }}
}

// relaying reads a list of items and writes it again, as an old program in the middle does.
func (s *suite) relaying(c codec, w workload) trip {
	data := s.trip(c, w).data
	var old list[relayedItem]
	s.check(c.ours.Unmarshal(data, &old))
	relayed, err := c.ours.Marshal(&old)
	s.check(err)
	s.check(decodesTo(c.ours.Unmarshal, relayed, s.values(w)[0]))
	return trip{
		data:   data,
		size:   len(data),
		encode: func() error { _, err := c.ours.Marshal(&old); return err },
		decode: func() error { return c.ours.Unmarshal(data, new(list[relayedItem])) },
	}
}

// perByte returns the cells for time and then for memory, each at every scale and as growth.
func perByte(tasks []*task) (cells []string) {
	var nanos, bytes []float64
	for _, t := range tasks {
		nanos, bytes = append(nanos, t.nanos/float64(t.size)), append(bytes, t.bytes/float64(t.size))
	}
	for _, series := range [][]float64{nanos, bytes} {
		for _, x := range series {
			cells = append(cells, figure(x))
		}
		cells = append(cells, times(slices.Max(series)/series[0]))
	}
	return cells
}
