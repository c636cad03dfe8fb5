package paste

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
)

const (
	// odOffsetWidth is the number of digits in the offsets of od and of hexdump without -C.
	odOffsetWidth = 7
	// octalWordWidth is the number of digits that od prints for two bytes by default.
	octalWordWidth = 6
	// maxRepeated bounds the bytes that the * lines of one dump may stand for.
	maxRepeated = 64 << 20
)

// A piece is the data of one row. The line that ends a dump has an offset and no data.
type piece struct {
	offset span
	data   []byte
	// repeats says that a * follows, so the data is repeated up to the next offset.
	repeats bool
}

// A dump is the rows of xxd, hexdump, od, Wireshark or a similar tool.
type dump struct {
	*text
	pieces []piece
	// wordSize is the size of the little-endian numbers that the rows list, or 1.
	wordSize int
	// hasText says that the latest row has a text column.
	hasText bool
	// hasEnd says that the last line is only an offset.
	hasEnd bool
	// mayBeHexdump says that the rows are words as hexdump prints them, whose offsets are
	// hex. Od prints the same with -x, but its offsets are octal.
	mayBeHexdump bool
}

func (t *text) dump(lines []span) ([]byte, error) {
	d := &dump{text: t, wordSize: 1, hasEnd: isHex(t.of(lines[len(lines)-1]))}
	for _, line := range lines {
		if err := d.add(line); err != nil {
			return nil, err
		}
	}
	first, last := d.pieces[0], d.pieces[len(d.pieces)-1]
	if last.repeats || d.wordSize > 1 && last.data != nil {
		return nil, t.errorf(lines[len(lines)-1].start, "the dump's last line, with the offset of its end, is missing, so its length is unknown")
	}
	offsets, err := d.offsets()
	if err != nil {
		return nil, err
	}
	if offsets[0] != 0 {
		t.warn(first.offset.start, "the dump does not start at offset 0, so earlier bytes may be missing")
	}
	var data []byte
	for i, p := range d.pieces {
		for data = append(data, p.data...); p.repeats && uint64(len(data)) < offsets[i+1]-offsets[0]; {
			data = append(data, p.data...)
		}
	}
	if last.data == nil && len(d.pieces) > 1 { // The last word may have been filled up with zeros.
		data = data[:offsets[len(offsets)-1]-offsets[0]]
	}
	return data, nil
}

// add reads the next line of the dump.
func (d *dump) add(line span) error {
	n := len(d.pieces)
	if n > 0 && d.pieces[n-1].data == nil {
		return d.errorf(line.start, "the line above has only an offset, which ends a dump; paste one dump at a time")
	}
	if n > 0 && d.of(line) == "*" {
		d.pieces[n-1].repeats = true
		return nil
	}
	r, ok := d.parseRow(line)
	if !ok || r.offset.len() < 4 && !r.hasColon {
		return d.errorf(line.start, "this line of the dump does not start with an offset")
	}
	p := piece{offset: r.offset}
	if len(r.groups) > 0 {
		var err error
		if p.data, err = d.rowData(r); err != nil {
			return err
		}
	} else if at := d.skip(r.offset.end, ": "); at < line.end {
		return d.notAGroup(at)
	}
	d.pieces = append(d.pieces, p)
	return nil
}

func (d *dump) rowData(r row) ([]byte, error) {
	first := r.groups[0]
	isPadded := first.gap > 1 && (len(r.groups) == 1 && len(d.pieces) == 0 || len(r.groups) > 1 && r.groups[1].gap > 1)
	isOD := !r.hasColon && (r.offset.len() == odOffsetWidth || r.offset.len() == 6 && (first.gap == 1 || d.hasEnd && isPadded))
	// Od pads decimal numbers with spaces, and hex with zeros. The exception is hexdump -x.
	if isOD && first.gap != 1 && (first.gap != 4 || first.len() != 4) {
		return nil, d.errorf(first.start, "these numbers are not spaced as od's hex is; use od -tx1, or give od -An -tu1 to -decimal")
	}
	if isOD && first.len() > 2 {
		return d.words(r)
	}
	n, hasText, err := d.dataGroups(r, d.hasText)
	if err != nil {
		return nil, err
	}
	// Xxd -e prints reversed groups of four bytes, and aligns a shorter group on the right.
	isShort := first.len() > 2 && first.len() < 8 && first.gap == 9-first.len()
	if r.hasColon && len(d.pieces) == 0 && (isShort || first.len() == 8 && (!hasText || d.findTextColumn(r, true) > 0)) {
		d.warn(first.start, "the bytes of each group were read from left to right; if xxd -e made this dump, make it again without -e")
	}
	d.hasText = hasText
	return d.decode(r.groups[:n], false), nil
}

// words reads a row of od or hexdump that lists numbers of several bytes each.
func (d *dump) words(r row) (data []byte, err error) {
	width, all := r.groups[0].len(), len(r.groups)
	if rest := d.after(r, all); rest != "" && !strings.HasPrefix(strings.TrimLeft(rest, " "), ">") {
		return nil, d.notAGroup(d.skip(r.groups[all-1].end, " "))
	}
	if r.groups[all-1].len() != width {
		return nil, d.notAGroup(r.groups[all-1].start)
	}
	d.warn(r.groups[0].start, "this dump lists words, which were read as little-endian; od -tx1 and hexdump -C list the bytes themselves")
	if width != octalWordWidth {
		d.wordSize, d.mayBeHexdump = width/2, width == 4
		return d.decode(r.groups, true), nil
	}
	d.wordSize = 2
	for _, g := range r.groups {
		word, err := strconv.ParseUint(d.of(g.span), 8, 16)
		if err != nil {
			return nil, d.errorf(g.start, "%s is not a word in octal; use od -tx1", d.of(g.span))
		}
		data = binary.LittleEndian.AppendUint16(data, uint16(word))
	}
	return data, nil
}

// offsets returns those of all pieces, in a base in which they add up.
func (d *dump) offsets() ([]uint64, error) {
	first := d.pieces[0]
	isOD := first.offset.len() == odOffsetWidth && d.char(first.offset.end) != ':'
	hasRepeats := slices.ContainsFunc(d.pieces, func(p piece) bool { return p.repeats })
	// Only the bases that the tool has are tried. Otherwise a lost line could go unnoticed:
	// in octal the line after 0000 is 0020, which in hex is the third line.
	bases := []int{16}
	switch {
	case isOD:
		bases = []int{8, 10, 16}
	case d.char(first.offset.end) == ':' && len(first.data)%8 == 0: // It may be xxd -d.
		bases = []int{16, 10}
	}
	var best []uint64
	bestBase := 0
	for _, base := range bases {
		switch offsets := d.offsetsIn(base); {
		case len(offsets) > len(best) || bestBase == 0:
			best, bestBase = offsets, base
		case !isOD || !hasRepeats || len(offsets) < len(d.pieces) || d.haveSameSteps(offsets, best):
		case d.mayBeHexdump:
			return nil, d.errorf(first.offset.start, "the offsets add up in more than one base, so the lines that * stands for cannot be counted; dump the bytes again with -v")
		case base == 10:
			d.warn(first.offset.start, "the offsets were read as octal, but they also add up as decimal; if od -Ad made this dump, make it again with -v")
		}
	}
	if len(best) < len(d.pieces) {
		return nil, d.offsetError(best, bestBase)
	}
	return best, nil
}

func (d *dump) haveSameSteps(a, b []uint64) bool {
	return slices.EqualFunc(a, b, func(x, y uint64) bool { return x-a[0] == y-b[0] })
}

// offsetsIn returns the offsets of the pieces up to the first that does not add up.
func (d *dump) offsetsIn(base int) (offsets []uint64) {
	var repeated uint64
	for i, p := range d.pieces {
		offset, err := strconv.ParseUint(d.of(p.offset), base, 64)
		if err != nil {
			break
		}
		if i > 0 {
			above := d.pieces[i-1]
			step, length := offset-offsets[i-1], uint64(len(above.data))
			fits := step == length || p.data == nil && step < length && length-step < uint64(d.wordSize)
			if above.repeats {
				fits = step > length && step%length == 0 && step <= maxRepeated-repeated
				repeated += step
			}
			if !fits || offset < offsets[i-1] {
				break
			}
		}
		offsets = append(offsets, offset)
	}
	return offsets
}

// offsetError describes the first piece after those whose offsets add up.
func (d *dump) offsetError(good []uint64, base int) error {
	n := len(good) // It is not 0, because the first offset is always valid in base 16.
	bad, above := d.pieces[n].offset, d.pieces[n-1]
	switch {
	case strings.Trim(d.of(bad), "0") == "":
		return d.errorf(bad.start, "the offsets start again at 0; paste one dump at a time")
	case above.repeats:
		return d.errorf(bad.start, "the offset %s does not end a whole number of the lines that * repeats, or these are more than %d MiB", d.of(bad), maxRepeated>>20)
	}
	want := strconv.FormatUint(good[n-1]+uint64(len(above.data)), base)
	return d.errorf(bad.start, "the offset is %s, but the bytes before it end at %0*s; a line or a byte is missing or extra", d.of(bad), bad.len(), want)
}
