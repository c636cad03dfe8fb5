package y3_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

// codeLines returns the lines of Go code without their comments and spacing.
func codeLines(code string) (lines []string) {
	for line := range strings.Lines(code) {
		line, _, _ = strings.Cut(line, "//")
		if line = strings.Join(strings.Fields(strings.TrimPrefix(line, "import ")), " "); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

func TestEveryLineOfGoInTheREADMEIsInATestedProgram(t *testing.T) {
	var tested []string
	for _, path := range []string{"example_readme_test.go", "examples/jsonimport/after.go", "dropin/gob/example_test.go", "interop/cmd/grpc/main.go"} {
		if _, err := os.Stat(filepath.Dir(path)); os.IsNotExist(err) {
			t.Skip("a downloaded module lacks the modules that lie inside it")
		}
		tested = append(tested, codeLines(readText(t, path))...)
	}
	snippets := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(readText(t, "README.md"), -1)
	require.NotEmpty(t, snippets)
	for _, snippet := range snippets {
		for _, line := range codeLines(snippet[1]) {
			assert.True(t, slices.Contains(tested, line), line)
		}
	}
}

func TestEveryLinkInTheManualLeadsSomewhere(t *testing.T) {
	var (
		link        = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]+))?\)`)
		heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
		punctuation = regexp.MustCompile(`[^\w\- ]`)
		code        = regexp.MustCompile("(?s)```.*?```|`[^`]*`")
	)
	for _, pattern := range []string{"*.md", "docs/*.md", "docs/formats/*.md"} {
		pages, err := filepath.Glob(pattern)
		require.NoError(t, err)
		require.NotEmpty(t, pages)
		for _, page := range pages {
			for _, match := range link.FindAllStringSubmatch(code.ReplaceAllString(readText(t, page), ""), -1) {
				target, anchor := page, match[2]
				if match[1] != "" {
					target = filepath.Join(filepath.Dir(page), match[1])
				}
				if _, err := os.Stat(target); !assert.NoError(t, err, page) || anchor == "" {
					continue
				}
				var anchors []string
				for _, h := range heading.FindAllStringSubmatch(readText(t, target), -1) {
					anchors = append(anchors, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-"))
				}
				assert.Contains(t, anchors, anchor, "%s links to %s", page, target)
			}
		}
	}
}
