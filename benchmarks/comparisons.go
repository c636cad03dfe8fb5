package main

import (
	"cmp"
	"math"
	"slices"

	"github.com/y3/y3"
)

// A comparison times the round trips of some codecs over some workloads.
//
// A new one needs one new file, whose init function appends it to comparisons. That
// gives it a table in the report, the flags -codec and -workload, a place in
// BenchmarkEncode and BenchmarkDecode, and a test of its round trips.
type comparison struct {
	name      string // It is the first part of its workloads' names: real/twitter.
	title     string
	target    string // The geometric mean and the worst ratio aimed at, if it has a row in the table of targets.
	workloads []workload
	tested    []codec
	rivals    []codec // Ratios are to the fastest of these on each workload.
	others    []codec // These are shown beside them.
}

// fastPeers are the peers to beat.
var fastPeers = []codec{tinylibMsgp, vtprotobuf, bytedanceSonic, fxamackerCBOR}

// charted names the comparison that the chart is drawn from.
const charted = "real"

var comparisons = []comparison{{
	name: charted, title: "Real documents and records", target: "1.3 (0.8)",
	workloads: slices.Concat(documents, records),
	tested:    ours, rivals: fastPeers, others: []codec{encodingGob, encodingJSON},
}, {
	name: "kinds", title: "One kind of field at a time", target: "1.1 (0.6)",
	workloads: kinds,
	tested:    ours, rivals: fastPeers, others: []codec{encodingGob, encodingJSON},
}, {
	// The other codecs cannot decode an object into any, and gob cannot write a nil in one.
	name: "any", title: "Through `any`", target: "1.1 (0.75)",
	workloads: untyped(twitter, citm, canada, nested, logLines),
	tested:    wrap(y3.DsonDoc, y3.TIER, y3.TIERLua), rivals: fastPeers, others: []codec{encodingJSON},
}, {
	name: "basic", title: "Five basic workloads, against protobuf-go", target: "2.5, Packable and TIER 3 (1.3)",
	workloads: basics,
	tested:    ours, rivals: []codec{protobufGo}, others: slices.Concat(fastPeers, []codec{hambaAvro, encodingGob, encodingJSON}),
}}

func (c comparison) codecs() []codec { return slices.Concat(c.tested, c.rivals, c.others) }

// A result is one codec's round trip on one workload.
type result struct {
	codec          string
	encode, decode *task
}

func (r result) Name() string   { return r.codec }
func (r result) nanos() float64 { return r.encode.nanos + r.decode.nanos }

// A race holds the results on one workload.
type race struct {
	workload string
	results  []result
}

// of returns the result of c, if it took part.
func (r race) of(c codec) (result, bool) {
	if i := index(r.results, c.name); i >= 0 {
		return r.results[i], true
	}
	return result{}, false
}

// fastest returns the best result among rivals, of which at least one took part.
func (r race) fastest(rivals []codec) result {
	results := slices.DeleteFunc(slices.Clone(r.results), func(r result) bool { return index(rivals, r.codec) < 0 })
	return slices.MinFunc(results, func(a, b result) int { return cmp.Compare(a.nanos(), b.nanos()) })
}

func (r race) tasks() (tasks []*task) {
	for _, result := range r.results {
		tasks = append(tasks, result.encode, result.decode)
	}
	return tasks
}

// An outcome is a comparison that has been measured.
type outcome struct {
	comparison
	races []race
}

// overall returns how many times as fast c is as the fastest of rivals on each workload:
// the geometric mean and the lowest. It reports false unless c ran on all of them.
func (o outcome) overall(c codec, rivals []codec) (mean, lowest float64, ok bool) {
	logs, lowest := 0.0, math.Inf(1)
	for _, r := range o.races {
		result, ok := r.of(c)
		if !ok {
			return 0, 0, false
		}
		speed := r.fastest(rivals).nanos() / result.nanos()
		logs, lowest = logs+math.Log(speed), min(lowest, speed)
	}
	return math.Exp(logs / float64(len(o.races))), lowest, true
}

// roundTrips measures the chosen part of every comparison, and prints the tables.
func (s *suite) roundTrips() {
	var outcomes []outcome
	for _, c := range comparisons {
		c.tested = slices.DeleteFunc(slices.Clone(c.tested), func(c codec) bool { return !s.chose(c) })
		c.others = slices.DeleteFunc(slices.Clone(c.others), func(c codec) bool { return !s.chose(c) || s.quick && s.codecs == nil })
		o := outcome{comparison: c}
		for _, w := range c.workloads {
			if s.err == nil && len(c.tested) > 0 && s.workloads.MatchString(c.name+"/"+w.name) {
				o.races = append(o.races, s.race(c, w))
			}
		}
		if s.err != nil || o.races == nil {
			continue
		}
		outcomes = append(outcomes, o)
		if s.quick || s.details {
			s.printDetails(o)
		}
		s.printRatios(o)
	}
	if outcomes == nil {
		s.check(errNothingChosen)
	}
	s.printTargets(outcomes)
	if s.err == nil && s.chartFile != "" {
		s.check(writeChart(s.chartFile, outcomes))
	}
}

// race measures the codecs of c on w.
func (s *suite) race(c comparison, w workload) race {
	r := race{workload: w.name}
	values, err := w.load()
	s.check(err)
	for _, codec := range c.codecs() {
		if s.err == nil && codec.suits(w) {
			t, err := codec.trip(w, values)
			s.check(err)
			encode, decode := t.tasks(w.name + "/" + codec.name)
			r.results = append(r.results, result{codec.name, encode, decode})
		}
	}
	if s.quick {
		r = s.withoutSlowRivals(r, c.rivals)
	}
	s.measure(r.tasks())
	// The operations hold the values and their bytes, which would burden later collections.
	for _, t := range r.tasks() {
		t.ops = nil
	}
	return r
}

// withoutSlowRivals drops the rivals that a short trial finds far behind the fastest.
func (s *suite) withoutSlowRivals(r race, rivals []codec) race {
	const farBehind = 1.7
	trial := race{results: slices.DeleteFunc(slices.Clone(r.results), func(r result) bool { return index(rivals, r.codec) < 0 })}
	if s.err == nil {
		s.err = trialSchedule.interleave(trial.tasks())
	}
	if s.err == nil {
		limit := farBehind * trial.fastest(rivals).nanos()
		r.results = slices.DeleteFunc(r.results, func(r result) bool { return index(rivals, r.codec) >= 0 && r.nanos() > limit })
	}
	return r
}
