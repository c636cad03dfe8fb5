package main

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/internal/golden"
)

var update = flag.Bool("update", false, "rewrite the output in the transcripts and the manual")

// A transcript has commands that start with "$ ", each followed by its output up to
// a comment, a fence or the next command.
var transcriptEntry = regexp.MustCompile("(?m)^\\$ (.*)\n(?:(?:[^$#`\n].*)?\n)*")

func TestTranscripts(t *testing.T) {
	t.Setenv("GOPACKAGE", "")
	paths, err := filepath.Glob("testdata/*.txt")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range append(paths, "../../docs/command.md", "../../docs/schema.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			want, err := os.ReadFile(path)
			require.NoError(t, err)
			got := transcriptEntry.ReplaceAllStringFunc(string(want), func(entry string) string {
				line, _, _ := strings.Cut(entry, "\n")
				blankLines := entry[len(strings.TrimRight(entry, "\n"))+1:]
				return line + "\n" + pipeline(strings.TrimPrefix(line, "$ ")) + blankLines
			})
			if *update {
				require.NoError(t, os.WriteFile(path, []byte(got), 0o666))
				return
			}
			require.Equal(t, string(want), got)
		})
	}
}

// pipeline runs commands of the forms "echo 'TEXT'", "unhex 'DIGITS'" and "y3 ARGS",
// and returns what a terminal would show, and any exit status but 0.
func pipeline(line string) string {
	var piped []byte
	var stderr bytes.Buffer
	for stage := range strings.SplitSeq(line, " | ") {
		name, args, _ := strings.Cut(stage, " ")
		switch text := strings.Trim(args, "'"); name {
		case "echo":
			piped = []byte(text + "\n")
		case "unhex":
			piped = golden.Hex(text)
		case "y3":
			var stdout bytes.Buffer
			if status := run(strings.Fields(args), bytes.NewReader(piped), &stdout, &stderr); status != 0 {
				fmt.Fprintf(&stderr, "[exit status %d]\n", status)
			}
			piped = stdout.Bytes()
		default:
			panic("no such command: " + stage)
		}
	}
	return string(piped) + stderr.String()
}
