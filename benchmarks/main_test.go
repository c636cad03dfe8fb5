package main

import (
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReportAndChart(t *testing.T) {
	defer func(full []int) { scales = full }(scales)
	scales = []int{1, 2, 3} // for speed

	file := filepath.Join(t.TempDir(), "chart.svg")
	var out strings.Builder
	require.NoError(t, run([]string{"-rounds=1", "-duration=1us", "-svg", file}, &out))
	report := out.String()
	assert.Equal(t, len(sections)+len(comparisons), strings.Count(report, "\n## "), "a table for each section and each comparison")
	assert.NotRegexp(t, `NaN|Inf`, report)
	for _, c := range comparisons {
		for _, w := range c.workloads {
			assert.Regexp(t, `\| `+w.name+` +\| [^|]+, [\d.]+ .s +\| +[\d.]+ `, report)
		}
	}
	assert.Len(t, regexp.MustCompile(`(?m)^.* \d[\d.]* \([\d.]+\) \|$`).FindAllString(report, -1), 4, "the rows of targets")

	svg, err := os.ReadFile(file)
	require.NoError(t, err)
	var chart struct {
		Bars []struct {
			Width float64 `xml:"width,attr"`
		} `xml:"rect"`
	}
	require.NoError(t, xml.Unmarshal(svg, &chart))
	assert.Len(t, chart.Bars, len(comparisons[0].codecs())-1, "all but vtprotobuf")
}

func TestChoosing(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(strings.Fields("-rounds=1 -duration=1us -quick -codec=y3,json -workload=basic/fl.t"), &out))
	assert.Equal(t, 3, strings.Count(out.String(), "\n| basic/flat "), "the two codecs and their rival")
	assert.NotRegexp(t, `nested|msgp|Growth|Targets`, out.String())
}

func TestBadUsage(t *testing.T) {
	for args, want := range map[string]string{
		"-codec=xml":               `-codec: "xml" is not one of avro, cbor`,
		"-section=all":             `-section: "all" is not one of trips, get`,
		"-workload=(":              "-workload: error parsing",
		"-workload=none":           "nothing to measure",
		"-workload=any/ -codec=y3": "nothing to measure",
		"-rounds=-1":               "must be positive",
		"-quick -svg=x.svg":        "-svg needs",
		"-section=get -svg=x.svg":  "-svg needs",
		"-workload=flat -duration=1us -svg=x.svg": "-svg needs workloads of real/",
		"nested": "unexpected argument",
	} {
		assert.ErrorContains(t, run(strings.Fields(args), io.Discard), want)
	}
}

func TestOverallTakesTheFasterRivalOnEachWorkload(t *testing.T) {
	taking := func(c codec, encode, decode float64) result {
		return result{c.name, &task{cost: cost{nanos: encode}}, &task{cost: cost{nanos: decode}}}
	}
	o := outcome{races: []race{
		{results: []result{taking(encodingJSON, 4, 6), taking(vtprotobuf, 10, 10), taking(tinylibMsgp, 90, 90), taking(encodingGob, 1, 1)}},
		{results: []result{taking(encodingJSON, 50, 50), taking(vtprotobuf, 900, 900), taking(tinylibMsgp, 300, 500)}},
	}}
	_, _, ok := o.overall(encodingGob, fastPeers)
	assert.False(t, ok, "gob missed a workload")
	mean, lowest, ok := o.overall(encodingJSON, fastPeers)
	assert.True(t, ok)
	assert.InDelta(t, 4, mean, 1e-9)
	assert.InDelta(t, 2, lowest, 1e-9)
}

func TestFailingOperationIsReported(t *testing.T) {
	broken := errors.New("broken")
	err := schedule{1, time.Microsecond}.interleave([]*task{newTask("t", 0, func() error { return broken })})
	assert.ErrorIs(t, err, broken)
}

// The section would measure nothing if the codec kept its plans.
func TestFirstUseBuildsAPlan(t *testing.T) {
	s := &suite{codecs: []string{"y3"}, out: io.Discard, runner: func(tasks []*task) error {
		allocs := func(task *task) float64 { return testing.AllocsPerRun(5, func() { require.NoError(t, task.run(1)) }) }
		assert.Greater(t, allocs(tasks[1]), allocs(tasks[0])+50)
		return nil
	}}
	s.firstUse()
	assert.NoError(t, s.err)
}
