package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/y3/y3/cmd/y3/internal/textfile"
)

// A job is the input and output of one run. Reading from it reads the input.
type job struct {
	path  string // It is empty for standard input.
	stdin io.Reader
	file  *os.File
	out   *bufio.Writer
	// warnings are printed after the output, where a long one does not hide them.
	warnings []error
}

// Read opens the file at first use, so that bad usage is reported before a missing
// file. It flushes the output before it waits, so that in a pipeline each value is
// passed on as it arrives, and a failed write ends the reading.
func (j *job) Read(b []byte) (n int, err error) {
	if err := j.out.Flush(); err != nil {
		return 0, err
	}
	if j.path == "" {
		return j.stdin.Read(b)
	}
	if j.file == nil {
		if j.file, err = os.Open(j.path); err != nil {
			return 0, err
		}
	}
	return j.file.Read(b)
}

func (j *job) close() {
	if j.file != nil {
		j.file.Close()
	}
}

// reportWarnings prints each warning on a line, in the form that errors have.
func (j *job) reportWarnings(w io.Writer, prefix string) {
	name := cmp.Or(j.path, "<stdin>")
	for _, warning := range j.warnings {
		if inText, ok := errors.AsType[*textfile.Error](warning); ok {
			fmt.Fprintf(w, "%s:%d:%d: warning: %s\n", name, inText.Line, inText.Column, inText.Message)
		} else {
			fmt.Fprintf(w, "%s: %s: warning: %v\n", prefix, name, warning)
		}
	}
}

// report prints each error on a line. Faults in a text start with file, line and
// column, as editors expect.
func (j *job) report(w io.Writer, prefix string, err error) {
	name := cmp.Or(j.path, "<stdin>")
	if inText, ok := errors.AsType[*textfile.Error](err); ok {
		faults := []error{inText}
		if list, ok := err.(interface{ Unwrap() []error }); ok {
			faults = list.Unwrap()
		}
		for _, fault := range faults {
			fmt.Fprintf(w, "%s:%v\n", name, fault)
		}
		return
	}
	if ofFile, ok := errors.AsType[*fs.PathError](err); ok {
		fmt.Fprintf(w, "%s: %v\n", prefix, ofFile)
		return
	}
	fmt.Fprintf(w, "%s: %s: %v\n", prefix, name, err)
}
