package main

// The sections that read one field and skip the rest.

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/y3/y3/benchmarks/model"
)

func expect(got, want int64) error {
	if got != want {
		return fmt.Errorf("read %d, want %d", got, want)
	}
	return nil
}

func (s *suite) get() {
	const keys, middle = 63, 32
	fields := make([]reflect.StructField, keys)
	for i := range fields {
		tag := fmt.Sprintf(`y3:"seq=%d" json:"k%[1]d"`, i+1)
		fields[i] = reflect.StructField{Name: fmt.Sprint("K", i+1), Type: reflect.TypeFor[int64](), Tag: reflect.StructTag(tag)}
	}
	object, values := reflect.New(reflect.StructOf(fields)), seeded().counts(keys)
	for i, v := range values {
		object.Elem().Field(i).SetInt(v)
	}

	text, err := json.Marshal(object.Interface())
	s.check(err)
	key := fmt.Sprint("k", middle)
	tasks := []*task{newTask(encodingJSON.name, len(text), func() error {
		var m map[string]int64
		if err := json.Unmarshal(text, &m); err != nil {
			return err
		}
		return expect(m[key], values[middle-1])
	})}
	for _, c := range s.ours("y3", "yomo") {
		data, err := c.ours.Marshal(object.Interface())
		s.check(err)
		var got int64
		tasks = append(tasks, newTask(c.name, len(data), func() error {
			if err := c.ours.Get(data, &got, middle); err != nil {
				return err
			}
			return expect(got, values[middle-1])
		}))
	}
	s.compare("Get", "The middle key among 63 integers, against encoding/json decoding the object into a `map[string]int64`.", tasks)
}

func (s *suite) observe() {
	const totalSeqID = 10 // of model.Order's Total
	var groups [][]*task
	for _, c := range s.ours("y3", "yomo") {
		var stream bytes.Buffer
		var want int64
		f, encoder := seeded(), c.ours.NewEncoder(&stream)
		for range 200 {
			order := f.order()
			s.check(encoder.Encode(order))
			want += order.Total
		}
		decode := func() error {
			var sum int64
			for decoder := c.ours.NewDecoder(bytes.NewReader(stream.Bytes())); decoder.More(); {
				var order model.Order
				if err := decoder.Decode(&order); err != nil {
					return err
				}
				sum += order.Total
			}
			return expect(sum, want)
		}
		observe := func() error {
			var sum, total int64
			for packet, err := range c.ours.Observe(bytes.NewReader(stream.Bytes()), []int{-1, totalSeqID}) {
				if err == nil {
					err = packet.Decode(&total)
				}
				if err != nil {
					return err
				}
				sum += total
			}
			return expect(sum, want)
		}
		groups = append(groups, []*task{newTask(c.name+"/decode", stream.Len(), decode), newTask(c.name+"/observe", stream.Len(), observe)})
	}
	s.compare("Observe", "Adding up one field over a stream of 200 nested messages, against decoding each in full.", groups...)
}
