package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"html"
	"os"
	"slices"
)

// The chart has no background, so its colours are ones that show on white and on black.
const (
	textColour = "#737d88"
	ourColour  = "#2f81f7"
	peerColour = "#8b949e"
)

// writeChart draws the outcome on real data into a file.
func writeChart(file string, outcomes []outcome) error {
	i := slices.IndexFunc(outcomes, func(o outcome) bool { return o.name == charted })
	if i < 0 {
		return errors.New("-svg needs workloads of " + charted + "/")
	}
	return os.WriteFile(file, chart(outcomes[i]), 0o644)
}

// chart draws a bar for each codec that ran every workload: its mean round-trip speed against msgp.
func chart(o outcome) []byte {
	const width, left, longest, top, pitch, thickness = 720, 120, 530, 66, 26, 18
	speed := func(c codec) float64 { mean, _, _ := o.overall(c, []codec{tinylibMsgp}); return mean }
	codecs := slices.DeleteFunc(o.codecs(), func(c codec) bool { return speed(c) == 0 })
	slices.SortStableFunc(codecs, func(a, b codec) int { return cmp.Compare(speed(b), speed(a)) })
	unit := longest / speed(codecs[0])
	bottom := top + pitch*len(codecs)

	var svg bytes.Buffer
	line := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	const title = "Encode + decode speed, relative to msgp's generated code (longer is faster)"
	line(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="14" fill="%s">`, width, bottom+32, textColour)
	line(`<title>%s</title>`, title)
	line(`<text x="12" y="24" font-size="17" font-weight="bold">%s</text>`, title)
	line(`<text x="12" y="46">Geometric mean over %d real documents and everyday records. The y3 codecs are blue.</text>`, len(o.races))
	for i, c := range codecs {
		y, length := top+pitch*i, unit*speed(c)
		bar, label := peerColour, ""
		if c.ours != nil {
			bar, label = ourColour, ` font-weight="bold" fill="`+ourColour+`"`
		}
		line(`<text x="%d" y="%d" text-anchor="end"%s>%s</text>`, left-10, y+14, label, c.name)
		line(`<rect x="%d" y="%d" width="%.1f" height="%d" rx="2" fill="%s"/>`, left, y, length, thickness, bar)
		line(`<text x="%.1f" y="%d"%s>%s</text>`, left+length+8, y+14, label, times(speed(c)))
	}
	line(`<text x="12" y="%d" font-size="12">%s</text>`, bottom+18, html.EscapeString(hardware()))
	line(`</svg>`)
	return svg.Bytes()
}
