package main

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A suite is what the sections work with. After its first error it measures and
// prints nothing more, so a section reads straight through.
type suite struct {
	codecs    []string // the chosen names, or nil for all
	workloads *regexp.Regexp
	quick     bool
	details   bool
	chartFile string
	runner    func([]*task) error // interleaved rounds, or testing.B
	out       io.Writer
	err       error
}

func (s *suite) check(err error) { s.err = cmp.Or(s.err, err) }

func (s *suite) chose(c codec) bool { return s.codecs == nil || slices.Contains(s.codecs, c.name) }

// ours returns the chosen y3 codecs: all of them, or those with the given names.
func (s *suite) ours(names ...string) []codec {
	return slices.DeleteFunc(slices.Clone(ours), func(c codec) bool {
		return !s.chose(c) || len(names) > 0 && !slices.Contains(names, c.name)
	})
}

// values loads the values of w.
func (s *suite) values(w workload) []any {
	values, err := w.load()
	s.check(err)
	return values
}

func (s *suite) trip(c codec, w workload) trip {
	t, err := c.trip(w, s.values(w))
	s.check(err)
	return t
}

func (s *suite) measure(tasks []*task) {
	if s.err == nil {
		s.err = s.runner(tasks)
	}
}

// compare measures groups of tasks, and prints each beside the first of its group.
func (s *suite) compare(title, note string, groups ...[]*task) {
	s.measure(slices.Concat(groups...))
	rows := [][]string{{"Operation", "Time", "MB/s", "Allocations", "Speed"}}
	for _, group := range groups {
		for i, t := range group {
			speed := "baseline"
			if i > 0 {
				speed = times(group[0].nanos / t.nanos)
			}
			rows = append(rows, []string{t.name, duration(t.nanos), figure(1000 * float64(t.size) / t.nanos), count(t.allocs), speed})
		}
	}
	s.table(title, note, 1, rows)
}

// table prints rows as Markdown that also lines up in a terminal. The first row is
// the header, and the columns after the labels are aligned right.
func (s *suite) table(title, note string, labels int, rows [][]string) {
	if s.err != nil || len(rows) == 1 {
		return
	}
	rule := make([]string, len(rows[0]))
	widths := make([]int, len(rule))
	for i := range rule {
		for _, row := range rows {
			widths[i] = max(widths[i], utf8.RuneCountInString(row[i]))
		}
		if rule[i] = strings.Repeat("-", widths[i]-1) + ":"; i < labels {
			rule[i], widths[i] = strings.Repeat("-", widths[i]), -widths[i]
		}
	}
	fmt.Fprintf(s.out, "\n## %s\n\n%s\n\n", title, note)
	for _, row := range slices.Insert(rows, 1, rule) {
		for i, cell := range row {
			fmt.Fprintf(s.out, "| %*s ", widths[i], cell)
		}
		fmt.Fprintln(s.out, "|")
	}
}

// figure spells x with about three significant digits.
func figure(x float64) string {
	decimals := 0
	for limit := 99.95; x < limit && decimals < 2; limit /= 10 {
		decimals++
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func times(x float64) string { return figure(x) + "×" }

func count(x float64) string { return strconv.FormatFloat(x, 'f', 0, 64) }

func duration(nanos float64) string {
	switch {
	case nanos >= 1e6:
		return figure(nanos/1e6) + " ms"
	case nanos >= 1e3:
		return figure(nanos/1e3) + " µs"
	}
	return figure(nanos) + " ns"
}
