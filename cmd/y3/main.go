// Y3 looks inside the bytes of package y3's codecs, converts them to and from JSON,
// and compiles Elastic schemas to Go.
//
// Usage:
//
//	y3 dump [-format y3] [-hex | -decimal | -base64] [-stream] [-message] [FILE]
//	y3 encode [-format dsondoc] [FILE]
//	y3 decode [-format dsondoc] [-trust] [FILE]
//	y3 gen [-package NAME] [-o FILE] [SCHEMA]
//	y3 version
//
// A command reads FILE, or standard input if there is none or it is "-". Each has -h.
// The exit status is 0 for success, 1 for bad input and 2 for bad usage.
package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

// A command is one of the subcommands.
type command struct {
	name, arguments string
	summary         string // The list of commands shows it.
	details         string
	example         string
	// setup declares the flags, and returns what runs once they are parsed.
	setup func(*flag.FlagSet) func(*job) error
}

var commands = []command{dumpCommand, encodeCommand, decodeCommand, genCommand, versionCommand}

// A usageError is a fault in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		overview(stderr)
		return exitUsage
	}
	name, args := args[0], args[1:]
	if slices.Contains([]string{"help", "-h", "-help", "--help"}, name) {
		if len(args) == 0 {
			overview(stdout)
			return 0
		}
		name, args = args[0], []string{"-h"}
	}
	if name == "-version" || name == "--version" {
		name = versionCommand.name
	}
	i := slices.IndexFunc(commands, func(c command) bool { return c.name == name })
	if i < 0 {
		fmt.Fprintf(stderr, "y3: unknown command %q\n\n", name)
		overview(stderr)
		return exitUsage
	}
	c, j := commands[i], &job{stdin: stdin, out: bufio.NewWriterSize(stdout, 64<<10)}
	err := c.run(args, j)
	if writeErr := j.out.Flush(); writeErr != nil {
		fmt.Fprintf(stderr, "y3 %s: writing the output: %v\n", c.name, writeErr)
		return exitFailure
	}
	j.reportWarnings(stderr, "y3 "+c.name)
	if err == nil {
		return 0
	}
	if errors.As(err, new(usageError)) {
		fmt.Fprintf(stderr, "y3 %s: %v\n%s\nRun 'y3 %[1]s -h' for help.\n", c.name, err, c.usage())
		return exitUsage
	}
	j.report(stderr, "y3 "+c.name, err)
	return exitFailure
}

func overview(w io.Writer) {
	fmt.Fprint(w, "usage: y3 COMMAND [flags] [FILE]\n\nCommands:\n")
	for _, c := range commands {
		fmt.Fprintf(w, "  %-8s%s\n", c.name, c.summary)
	}
	fmt.Fprint(w, "\nRun 'y3 COMMAND -h' for its flags and an example.\n")
}

func (c command) run(args []string, j *job) error {
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	action := c.setup(flags)
	files, err := parseAnywhere(flags, args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		c.help(j.out, flags)
		return nil
	case err != nil:
		return usageError{err}
	case len(files) > 0 && c.arguments == "":
		return usagef("it takes no arguments")
	case len(files) > 1:
		return usagef("one file at a time, not %q", files)
	case len(files) == 1 && files[0] == "":
		return usagef("the file name is empty")
	case len(files) == 1 && files[0] != "-":
		j.path = files[0]
	}
	defer j.close()
	return action(j)
}

// parseAnywhere parses flags before and after the file names, up to a "--".
func parseAnywhere(flags *flag.FlagSet, args []string) (files []string, err error) {
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		rest := flags.Args()
		if parsed := args[:len(args)-len(rest)]; len(rest) == 0 || slices.Contains(parsed, "--") {
			return append(files, rest...), nil
		}
		files, args = append(files, rest[0]), rest[1:]
	}
}

func (c command) usage() string { return strings.TrimSpace("usage: y3 " + c.name + " " + c.arguments) }

func (c command) help(w io.Writer, flags *flag.FlagSet) {
	fmt.Fprintf(w, "%s\n\n%s\n", c.usage(), c.details)
	if c.arguments == "" {
		return
	}
	fmt.Fprint(w, "Without a file, or with -, it reads standard input.\n\nFlags:\n")
	flags.SetOutput(w)
	flags.PrintDefaults()
	fmt.Fprintf(w, "\nExample:\n  %s\n", strings.ReplaceAll(c.example, "\n", "\n  "))
}
