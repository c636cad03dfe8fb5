package main

import (
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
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
	assert.Equal(t, len(sections)+1, strings.Count(report, "\n## "), "a table for each section, and the summary")
	assert.NotRegexp(t, `NaN|Inf`, report)
	for _, c := range allCodecs() {
		for _, w := range workloads {
			assert.Regexp(t, `\| `+w.name+` +\| `+c.name+` +\| +[\d.]+ .s `, report)
		}
	}

	svg, err := os.ReadFile(file)
	require.NoError(t, err)
	var chart struct {
		Bars []struct {
			Width float64 `xml:"width,attr"`
		} `xml:"rect"`
	}
	require.NoError(t, xml.Unmarshal(svg, &chart))
	assert.Len(t, chart.Bars, len(allCodecs()))
}

func TestChoosing(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(strings.Fields("-rounds=1 -duration=1us -sections=trips -codecs=y3,json -workloads=flat"), &out))
	assert.Equal(t, 2, strings.Count(out.String(), "\n| flat "))
	assert.NotRegexp(t, `nested|protobuf|Growth`, out.String())
}

func TestBadUsage(t *testing.T) {
	for args, want := range map[string]string{
		"-codecs=gob":              `-codecs: "gob" is not one of y3, yomo`,
		"-rounds=0":                "must be positive",
		"-codecs=y3 -svg=x.svg":    "-svg needs",
		"-sections=get -svg=x.svg": "-svg needs",
		"nested":                   "unexpected argument",
	} {
		assert.ErrorContains(t, run(strings.Fields(args), io.Discard), want)
	}
}

func TestOverallTakesTheFasterRivalOnEachWorkload(t *testing.T) {
	taking := func(encode, decode float64) result {
		return result{&task{cost: cost{nanos: encode}}, &task{cost: cost{nanos: decode}}}
	}
	r := results{
		encodingJSON.name: {taking(4, 6), taking(50, 50)},
		vtprotobuf.name:   {taking(10, 10), taking(900, 900)},
		tinylibMsgp.name:  {taking(90, 90), taking(300, 500)},
	}
	mean, lowest := r.overall(encodingJSON, vtprotobuf, tinylibMsgp)
	assert.InDelta(t, 4, mean, 1e-9)
	assert.InDelta(t, 2, lowest, 1e-9)
}

func TestFailingOperationIsReported(t *testing.T) {
	broken := errors.New("broken")
	err := interleave([]*task{newTask("t", 0, func() error { return broken })}, 1, time.Microsecond)
	assert.ErrorIs(t, err, broken)
}

// The section would measure nothing if the codec kept its plans.
func TestFirstUseBuildsAPlan(t *testing.T) {
	s := &suite{codecs: allCodecs()[:1], out: io.Discard, runner: func(tasks []*task) error {
		allocs := func(task *task) float64 { return testing.AllocsPerRun(5, func() { require.NoError(t, task.run(1)) }) }
		assert.Greater(t, allocs(tasks[1]), allocs(tasks[0])+50)
		return nil
	}}
	s.firstUse()
	assert.NoError(t, s.err)
}
