package paste

import (
	"slices"
	"strconv"
	"strings"
)

// ruler is the line of column numbers that some tools put above a dump.
const ruler = "00 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f"

// findDump returns the lines of a dump, without any title above them. It reports false if
// the first number on each line is data rather than an offset.
func (t *text) findDump() (lines []span, ok bool) {
	lines = slices.Collect(t.lines())
	for len(lines) > 0 && t.isTitle(lines[0]) {
		lines = lines[1:]
	}
	if len(lines) == 0 {
		return nil, false
	}
	first, ok := t.parseRow(lines[0])
	return lines, t.hasLaterOffsets(lines) || ok && t.isDump(first, lines[1:])
}

// isTitle reports whether a line is such as a shell's prompt or a packet's summary.
func (t *text) isTitle(line span) bool {
	chars := strings.ToLower(t.of(line))
	if strings.HasSuffix(strings.Join(strings.Fields(chars), " "), ruler) && (isLetter(chars[0]) || strings.HasPrefix(chars, "00 ")) {
		return true
	}
	if r, ok := t.parseRow(line); ok && (r.offset.len() >= 4 || len(r.groups) > 0) {
		return false
	}
	data, _ := (&text{chars: chars}).hexDigits()
	return len(data) == 0
}

func (t *text) hexOffset(r row) uint64 {
	n, _ := strconv.ParseUint(t.of(r.offset), 16, 64) // parseRow allows at most 16 digits.
	return n
}

// isDump weighs the signs that the first number of a line is an offset. Where they are
// weak, it warns of the reading that it chose.
func (t *text) isDump(first row, rest []span) bool {
	offset, width := t.hexOffset(first), first.offset.len()
	switch {
	case first.hasColon && width > 2, width == odOffsetWidth && (offset == 0 || len(first.groups) > 0):
		return true // Bare hex digits never look like this.
	case len(first.groups) == 0, width < 4 && !first.hasColon:
		return false
	}
	groups, column := first.groups, t.findTextColumn(first, false)
	if column > 0 && (t.after(first, len(groups)) != "" || t.isColumnGap(first, column)) {
		// A line without an offset would not match its text column if its first group were left out.
		return true
	}
	length := uint64(len(t.decode(groups, false)))
	isFull := length%8 == 0 && offset%8 == 0
	isBytes := groups[0].len() == 2 && !t.hasHexPrefix(groups[0].start-2)
	isSetApart := groups[0].gap > 1 && (len(groups) == 1 || groups[1].gap == 1) || t.char(first.offset.end+1) == '-'
	isEven := t.after(first, len(groups)) == "" || t.isColumnGap(first, len(groups))
	if groups[0].len() >= width && !isSetApart && !first.hasColon {
		return offset == 0 && length%16 == 0 && len(rest) > 0 && isEven
	}
	if len(rest) > 0 {
		next, ok := t.parseRow(rest[0])
		if t.of(rest[0]) == "*" || ok && next.offset.len() == width && next.hasColon == first.hasColon &&
			(offset == 0 || isFull || t.hexOffset(next) == offset+length) {
			return true
		}
	}
	// The lines below give no sign, so the first row has to decide alone.
	isAligned := offset%16 == 0
	_, digitsErr := t.hexDigits()
	if isBytes && !first.hasColon && (isEven || digitsErr != nil) {
		switch {
		case offset == 0 && (isSetApart || isFull && length >= 16):
			return true
		case isAligned && isSetApart && (groups[0].gap > 2 || length == 16 || strings.HasPrefix(t.of(first.offset), "0000")):
			return true
		case offset == 0 && width > 4:
			t.warn(first.line.start, "the first number was skipped as an offset; if it is data, put a space between its bytes")
			return true
		}
	}
	if offset == 0 || isAligned && isBytes && (isSetApart || length == 16) {
		t.warn(first.line.start, "the first number was read as data; if it is an offset, remove it")
	}
	return false
}

// hasLaterOffsets reports whether a later line has an offset that follows from the line
// above it. That also finds a dump whose first line is damaged.
func (t *text) hasLaterOffsets(lines []span) bool {
	var end uint64
	for i, line := range lines {
		r, ok := t.parseRow(line)
		if !ok || r.offset.len() < 4 || len(r.groups) == 0 || r.groups[0].len() != 2 {
			end = 0
			continue
		}
		if offset := t.hexOffset(r); offset%16 == 0 && (offset == end && end != 0 || i > 0 && offset == 16 && r.groups[0].gap > 1) {
			return true
		}
		end = t.hexOffset(r) + uint64(len(r.groups))
	}
	return false
}
