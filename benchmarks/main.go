// Benchmarks measures the y3 codecs against their peers, and prints Markdown.
//
//	go run . -svg ../docs/performance.svg                      # everything, in about ten minutes
//	go run . -codec y3,packable -workload 'kinds/.*' -quick    # a few seconds
//	go run . -section get,growth
//
// The same operations are ordinary benchmarks too, for profiles and benchstat:
//
//	go test -run '^$' -bench 'Decode/real/twitter/^y3$' -cpuprofile cpu.out
//
// To measure more codecs or data, see the type comparison. After a change to the types
// in model or to pb/model.proto, run go generate ./... here.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"
)

// A section is a part of the report.
type section struct {
	name   string
	report func(*suite)
}

func (s section) Name() string { return s.name }

var sections = []section{
	{"trips", (*suite).roundTrips},
	{"get", (*suite).get},
	{"fixed", (*suite).fixedWidth},
	{"varints", (*suite).varints},
	{"allocs", (*suite).allocations},
	{"cores", (*suite).cores},
	{"first", (*suite).firstUse},
	{"observe", (*suite).observe},
	{"growth", (*suite).growth},
}

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:], os.Stdout); err != nil {
		log.Fatal(err)
	}
}

var (
	// A sample of only a collection or two starts with empty pools, and inherits the heap goal of
	// the codec before it. That hides up to a fifth of a lead, so the full run takes long ones.
	fullSchedule  = schedule{rounds: 5, sample: 50 * time.Millisecond}
	quickSchedule = schedule{rounds: 5, sample: 2 * time.Millisecond}
	trialSchedule = schedule{rounds: 1, sample: time.Millisecond}
)

var errNothingChosen = errors.New("-codec and -workload leave nothing to measure")

func run(args []string, out io.Writer) error {
	s := &suite{out: out}
	var chosen []string
	flags := flag.NewFlagSet("benchmarks", flag.ExitOnError)
	listFlag(flags, &chosen, "section", "parts of the report", names(sections))
	listFlag(flags, &s.codecs, "codec", "codecs, to which the peers that set the pace are added", codecNames())
	pattern := flags.String("workload", "", "a `regexp` for the round trips to run, such as real/twitter or 'kinds/.*'")
	flags.BoolVar(&s.quick, "quick", false, "measure round trips briefly, against the fastest peers only, and print details")
	flags.BoolVar(&s.details, "details", false, "also print times, allocations and sizes for each codec on each workload")
	flags.StringVar(&s.chartFile, "svg", "", "write a chart of the real data to this `file`")
	rounds := flags.Int("rounds", 0, "samples of each operation, if not the usual number")
	sample := flags.Duration("duration", 0, "least length of a sample, if not the usual one")
	err := flags.Parse(args)
	if err != nil {
		return err
	}
	if s.workloads, err = regexp.Compile(*pattern); err != nil {
		return fmt.Errorf("-workload: %w", err)
	}
	if chosen == nil && (s.quick || *pattern != "") {
		chosen = []string{"trips"}
	} else if chosen == nil {
		chosen = names(sections)
	}
	switch {
	case flags.NArg() > 0:
		return fmt.Errorf("unexpected argument %q: see -h", flags.Arg(0))
	case *rounds < 0 || *sample < 0:
		return errors.New("-rounds and -duration must be positive")
	case s.chartFile != "" && (s.quick || !slices.Contains(chosen, "trips")):
		return errors.New("-svg needs the section trips, without -quick")
	}
	if err := errors.Join(allAmong("section", chosen, names(sections)), allAmong("codec", s.codecs, codecNames())); err != nil {
		return err
	}

	plan := fullSchedule
	if s.quick {
		plan = quickSchedule
	}
	plan = schedule{cmp.Or(*rounds, plan.rounds), cmp.Or(*sample, plan.sample)}
	s.runner = plan.interleave
	fmt.Fprintf(out, "%s. %s, over %d interleaved rounds.\n", hardware(), clockName, plan.rounds)
	for _, name := range chosen {
		sections[index(sections, name)].report(s)
	}
	return s.err
}

// listFlag defines a flag that takes names with commas between them.
func listFlag(flags *flag.FlagSet, list *[]string, name, usage string, known []string) {
	flags.Func(name, usage+": comma-separated `names` among "+strings.Join(known, ", "), func(value string) error {
		*list = strings.Split(value, ",")
		return nil
	})
}

func allAmong(flag string, chosen, known []string) error {
	for _, name := range chosen {
		if !slices.Contains(known, name) {
			return fmt.Errorf("-%s: %q is not one of %s", flag, name, strings.Join(known, ", "))
		}
	}
	return nil
}

func codecNames() []string {
	var all []codec
	for _, c := range comparisons {
		all = append(all, c.codecs()...)
	}
	return slices.Compact(slices.Sorted(slices.Values(names(all))))
}

type named interface{ Name() string }

func index[T named](all []T, name string) int {
	return slices.IndexFunc(all, func(x T) bool { return x.Name() == name })
}

func names[T named](all []T) (names []string) {
	for _, x := range all {
		names = append(names, x.Name())
	}
	return names
}

func hardware() string {
	cpu := "Unknown processor"
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	for line := range strings.Lines(string(info)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			cpu = strings.TrimSpace(value)
		}
	}
	return fmt.Sprintf("%s, %d cores, %s/%s, %s", cpu, runtime.GOMAXPROCS(0), runtime.GOOS, runtime.GOARCH, runtime.Version())
}
