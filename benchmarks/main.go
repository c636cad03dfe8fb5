// Benchmarks measures the y3 codecs against their peers, and prints Markdown.
//
//	go run .
//	go run . -sections trips -codecs y3,protobuf-go -workloads nested,tree
//	go run . -svg chart.svg
//
// The same operations are ordinary benchmarks too, for profiles and benchstat:
//
//	go test -bench 'Decode/nested/^y3$' -cpuprofile cpu.out
//
// After a change to model/model.go or pb/model.proto, run go generate ./... here.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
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
	{"any", (*suite).documents},
	{"observe", (*suite).observe},
	{"growth", (*suite).growth},
}

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:], os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(args []string, out io.Writer) error {
	flags := flag.NewFlagSet("benchmarks", flag.ExitOnError)
	s := &suite{out: out}
	chosenSections := choice(flags, "sections", sections)
	chosenCodecs := choice(flags, "codecs", allCodecs())
	chosenWorkloads := choice(flags, "workloads", workloads)
	rounds := flags.Int("rounds", 21, "samples of each operation")
	length := flags.Duration("duration", 6*time.Millisecond, "length of a sample")
	flags.StringVar(&s.chartFile, "svg", "", "write a chart of the trips section to this `file`")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q: see -h", flags.Arg(0))
	}
	if *rounds < 1 || *length <= 0 {
		return errors.New("-rounds and -duration must be positive")
	}
	var errs [3]error
	var chosen []section
	chosen, errs[0] = chosenSections()
	s.codecs, errs[1] = chosenCodecs()
	s.workloads, errs[2] = chosenWorkloads()
	if err := errors.Join(errs[:]...); err != nil {
		return err
	}
	if s.chartFile != "" && (index(chosen, "trips") < 0 || index(s.codecs, protobufGo.name) < 0) {
		return errors.New("-svg needs the section trips and the codec protobuf-go")
	}

	defer runtime.KeepAlive(liveHeap())
	s.runner = func(tasks []*task) error { return interleave(tasks, *rounds, *length) }
	fmt.Fprintf(out, "%s. Trimmed means of %d interleaved rounds, with %d MB of live heap.\n", hardware(), *rounds, liveHeapSize>>20)
	for _, section := range chosen {
		section.report(s)
	}
	return s.err
}

type named interface{ Name() string }

func index[T named](all []T, name string) int {
	return slices.IndexFunc(all, func(x T) bool { return x.Name() == name })
}

// choice defines a flag that picks from all by name, and returns what reads it.
func choice[T named](flags *flag.FlagSet, name string, all []T) func() ([]T, error) {
	var names []string
	for _, x := range all {
		names = append(names, x.Name())
	}
	list := flags.String(name, strings.Join(names, ","), "comma-separated `names`")
	return func() (chosen []T, err error) {
		for want := range strings.SplitSeq(*list, ",") {
			i := index(all, want)
			if i < 0 {
				return nil, fmt.Errorf("-%s: %q is not one of %s", name, want, strings.Join(names, ", "))
			}
			chosen = append(chosen, all[i])
		}
		return chosen, nil
	}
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
