package main

import (
	"math"
	"os"
	"slices"
	"strconv"
)

// A result is one codec's round trip on one workload.
type result struct{ encode, decode *task }

func (r result) nanos() float64 { return r.encode.nanos + r.decode.nanos }

// results holds each codec's round trips by its name, in the order of the workloads.
type results map[string][]result

// speed returns how many times as fast c is on workload w as the fastest of rivals.
func (r results) speed(c codec, w int, rivals ...codec) float64 {
	best := math.Inf(1)
	for _, rival := range rivals {
		best = min(best, r[rival.name][w].nanos())
	}
	return best / r[c.name][w].nanos()
}

// overall returns the geometric mean of speed over the workloads, and its lowest value.
func (r results) overall(c codec, rivals ...codec) (mean, lowest float64) {
	product, lowest := 1.0, math.Inf(1)
	for w := range r[c.name] {
		speed := r.speed(c, w, rivals...)
		product, lowest = product*speed, min(lowest, speed)
	}
	return math.Pow(product, 1/float64(len(r[c.name]))), lowest
}

func (r results) lacks(c codec) bool { return r[c.name] == nil }

func (s *suite) roundTrips() {
	r := results{}
	var tasks []*task
	for _, w := range s.workloads {
		for _, c := range s.codecs {
			encode, decode := s.trip(c, w).tasks(w.name + "/" + c.name)
			r[c.name] = append(r[c.name], result{encode, decode})
			tasks = append(tasks, encode, decode)
		}
	}
	s.measure(tasks)
	s.printTrips(r)
	s.printSummary(r)
	if s.err == nil && s.chartFile != "" {
		s.check(os.WriteFile(s.chartFile, chart(r, s.codecs, s.workloads), 0o644))
	}
}

func (s *suite) printTrips(r results) {
	rivals := slices.DeleteFunc(slices.Clone(peers), r.lacks)
	rows := [][]string{{"Workload", "Codec", "Encode", "Decode", "Allocations", "Bytes"}}
	for _, rival := range rivals {
		rows[0] = append(rows[0], "vs "+rival.name)
	}
	for i, w := range s.workloads {
		for _, c := range s.codecs {
			encode, decode := r[c.name][i].encode, r[c.name][i].decode
			row := []string{
				w.name, c.name, duration(encode.nanos), duration(decode.nanos),
				count(encode.allocs) + " + " + count(decode.allocs), strconv.Itoa(encode.size),
			}
			for _, rival := range rivals {
				row = append(row, times(r.speed(c, i, rival)))
			}
			rows = append(rows, row)
		}
	}
	s.table("Round trips", "Encoding returns a new slice and decoding fills a fresh value, with default options. "+
		"Allocations are encode + decode. A ratio is the speed of both together: above 1 is faster than that peer.", 2, rows)
}

func (s *suite) printSummary(r results) {
	rows := [][]string{{"Codec"}}
	for _, c := range s.codecs {
		rows = append(rows, []string{c.name})
	}
	column := func(title string, rivals ...codec) {
		if slices.ContainsFunc(rivals, r.lacks) {
			return
		}
		rows[0] = append(rows[0], "vs "+title)
		for i, c := range s.codecs {
			mean, lowest := r.overall(c, rivals...)
			rows[i+1] = append(rows[i+1], times(mean)+" ("+figure(lowest)+")")
		}
	}
	column(protobufGo.name, protobufGo)
	column("faster of vtprotobuf and msgp", vtprotobuf, tinylibMsgp)
	for _, peer := range []codec{hambaAvro, fxamackerCBOR, encodingJSON} {
		column(peer.name, peer)
	}
	if len(rows[0]) > 1 {
		s.table("Summary", "Round-trip speed: the geometric mean over the workloads and, in brackets, the worst of them. "+
			"The faster of two peers is chosen on each workload.", 1, rows)
	}
}
