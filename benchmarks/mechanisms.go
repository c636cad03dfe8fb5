package main

// The sections that look at one mechanism each, through whole values.

import (
	"bytes"
	"encoding/binary"

	"github.com/y3/y3"
	"github.com/y3/y3/benchmarks/model"
	"github.com/y3/y3/benchmarks/pb"
)

// halves returns the tasks that encode w with each codec, and those that decode it.
func (s *suite) halves(w workload, codecs ...codec) (encodes, decodes []*task) {
	for _, c := range codecs {
		encode, decode := s.trip(c, w).tasks(w.name + "/" + c.name)
		encodes, decodes = append(encodes, encode), append(decodes, decode)
	}
	return encodes, decodes
}

func (s *suite) fixedWidth() {
	group := func(w workload, memory []byte) []*task {
		tasks := []*task{newTask("copy/"+w.name, len(memory), func() error {
			clone := make([]byte, len(memory))
			copy(clone, memory)
			sink = clone
			return nil
		})}
		for _, c := range s.ours() {
			if t := s.trip(c, w); bytes.Contains(t.data, memory) {
				encode, decode := t.tasks(w.name + "/" + c.name)
				tasks = append(tasks, encode, decode)
			}
		}
		return tasks
	}
	floats := &model.Series{Values: seeded().values(1000)}
	memory, err := binary.Append(nil, binary.LittleEndian, floats.Values)
	s.check(err)
	payload := &struct{ Data []byte }{seeded().bytes(64 << 10)}
	s.compare("Fixed-width lists", "1,000 floats and 64 KiB of bytes, in the codecs that lay them out as memory does, "+
		"against an allocation plus a copy.", group(plain("floats", floats), memory), group(plain("bytes", payload), payload.Data))
}

func (s *suite) varints() {
	w := withMessage[pb.Series](madeUp("integers", 32, func(f faker) *model.Series { return &model.Series{Counts: f.counts(1000)} }))
	encodes, decodes := s.halves(w, append([]codec{protobufGo}, s.ours()...)...)
	s.compare("Integer lists", "1,000 integers of mixed size. Packable and TIER write them at fixed width, the others "+
		"at variable width.", encodes, decodes)
}

func (s *suite) allocations() {
	codecs := append([]codec{protobufGo}, s.ours()...)
	_, decodes := s.halves(nested, codecs...)
	s.measure(decodes)
	rows := [][]string{{"Codec", "Allocations", "Bytes allocated", "Share of protobuf-go's allocations"}}
	for i, t := range decodes {
		rows = append(rows, []string{codecs[i].name, count(t.allocs), count(t.bytes), count(100*t.allocs/decodes[0].allocs) + "%"})
	}
	s.table("Allocations", "Decoding the nested message.", 1, rows)
}

func (s *suite) cores() {
	var groups [][]*task
	for _, c := range s.ours() {
		size, values := s.trip(c, nested).size, s.values(nested)
		appender := func() func() error {
			buffer, orders := make([]byte, 0, 2*size), &ring[any]{all: values}
			return func() error { _, err := c.ours.Append(buffer, orders.next()); return err }
		}
		one, two := newTask(c.name+"/one", size, appender()), newTask(c.name+"/two", size, appender(), appender())
		one.clock, two.clock = elapsedTime, elapsedTime
		groups = append(groups, []*task{one, two})
	}
	s.compare("Append on one and two cores", "The nested message, into a buffer with room. Time is elapsed time per message.", groups...)
}

func (s *suite) firstUse() {
	// A conversion changes what plans mean, so a codec given one starts with none.
	type unused struct{}
	forget := y3.Convert(func(unused) (int, error) { return 0, nil }, func(int) (unused, error) { return unused{}, nil })
	var groups [][]*task
	order := seeded().order()
	for _, c := range s.ours() {
		t := s.trip(c, plain(nested.name, order))
		groups = append(groups, []*task{
			newTask(c.name+"/later", len(t.data), t.encode),
			newTask(c.name+"/first", len(t.data), func() error { _, err := c.ours.With(forget).Marshal(order); return err }),
		})
	}
	s.compare("A type's first use", "Marshal of the nested message, which has five struct types, with and without a plan in the cache.", groups...)
}
