package main

// The tables of the round trips.

import (
	"slices"
	"strconv"
	"strings"
)

// printDetails prints a row for each codec on each workload.
func (s *suite) printDetails(o outcome) {
	rows := [][]string{{"Workload", "Codec", "Encode", "Decode", "Allocations", "Bytes", "Encode speed", "Decode speed", "Round trip"}}
	for _, r := range o.races {
		best := r.fastest(o.rivals)
		for _, result := range r.results {
			encode, decode := result.encode, result.decode
			rows = append(rows, []string{
				o.name + "/" + r.workload, result.codec, duration(encode.nanos), duration(decode.nanos),
				count(encode.allocs) + " + " + count(decode.allocs), strconv.Itoa(encode.size),
				times(best.encode.nanos / encode.nanos), times(best.decode.nanos / decode.nanos), times(best.nanos() / result.nanos()),
			})
		}
	}
	s.table(o.title+": details", "Allocations are encode + decode. Speeds are against the peer that has the fastest round trip.", 2, rows)
}

// printRatios prints a row for each workload, with a column for each codec.
func (s *suite) printRatios(o outcome) {
	codecs := slices.DeleteFunc(o.codecs(), func(c codec) bool {
		return !slices.ContainsFunc(o.races, func(r race) bool { _, ran := r.of(c); return ran })
	})
	header, means, worsts := []string{"Workload", "Against"}, []string{"**Geometric mean**", ""}, []string{"**Worst**", ""}
	for _, c := range codecs {
		mean, lowest, ok := o.overall(c, o.rivals)
		header, means, worsts = append(header, c.name), append(means, figureIf(ok, mean)), append(worsts, figureIf(ok, lowest))
	}
	rows := [][]string{header}
	for _, r := range o.races {
		best := r.fastest(o.rivals)
		row := []string{r.workload, best.codec + ", " + duration(best.nanos())}
		for _, c := range codecs {
			cell := ""
			if result, ran := r.of(c); ran {
				cell = figure(best.nanos() / result.nanos())
			}
			row = append(row, cell)
		}
		rows = append(rows, row)
	}
	against := strings.Join(names(slices.DeleteFunc(slices.Clone(o.rivals), func(c codec) bool { return !s.quick && index(codecs, c.name) < 0 })), ", ")
	if len(o.rivals) > 1 {
		against = "the fastest of " + against + " on each workload"
	}
	s.table(o.title, "Round-trip speed against "+against+". Above 1 is faster.", 2, append(rows, means, worsts))
}

// printTargets prints a row for each comparison that has a target and was run whole.
func (s *suite) printTargets(outcomes []outcome) {
	codecs := s.ours()
	rows := [][]string{append([]string{"Workloads", "Target"}, names(codecs)...)}
	for _, o := range outcomes {
		if o.target == "" || len(o.races) < len(o.workloads) {
			continue
		}
		row := []string{o.title, o.target}
		for _, c := range codecs {
			cell := ""
			if mean, lowest, ok := o.overall(c, o.rivals); ok {
				cell = figure(mean) + " (" + figure(lowest) + ")"
			}
			row = append(row, cell)
		}
		rows = append(rows, row)
	}
	s.table("Targets", "Round-trip speed against the fastest peer on each workload: the geometric mean and, in brackets, the worst. "+
		"DsonDoc, which writes names, may be a fifth below the target on typed data.", 2, rows)
}

func figureIf(ok bool, x float64) string {
	if !ok {
		return ""
	}
	return figure(x)
}
