package paste

import (
	"regexp"
	"slices"
	"strings"
)

// A row is one line of a dump: an offset, groups of digits, and perhaps a text column.
type row struct {
	line   span
	offset span // It is empty if the line has none.
	// hasColon says that a colon follows the offset.
	hasColon bool
	// groups has every run of digits that may be data. The last ones may turn out to be
	// a text column that looks like hex.
	groups []group
}

// A group is a run of digits, with the number of spaces before it.
type group struct {
	span
	gap int
}

// widestRow is the most bytes that a row with a text column can have.
const widestRow = 256

// opensslRow matches the start of a row that has a dash after its offset.
var opensslRow = regexp.MustCompile(`^[[:xdigit:]]{3}0 - [[:xdigit:]]{2}(?:$| [^-])`)

// parseRow splits a line that starts with an offset, or reports that it has none.
func (t *text) parseRow(line span) (r row, ok bool) {
	r.line, r.offset.start = line, line.start
	if t.hasHexPrefix(line.start) {
		r.offset.start += 2
	}
	at := t.skip(r.offset.start, hexDigits)
	r.offset.end = at
	if t.char(at) == ':' {
		at, r.hasColon = at+1, true
	} else if opensslRow.MatchString(t.of(line)) {
		at += len(" -")
	}
	if r.offset.len() == 0 || r.offset.len() > 16 || at < line.end && t.char(at) != ' ' {
		return r, false
	}
	r.groups = t.parseGroups(at, line.end)
	return r, true
}

// parseGroups takes groups of one width, of which the last may be shorter.
func (t *text) parseGroups(at, end int) (groups []group) {
	for at < end {
		start := t.skip(at, " ")
		if start == at && len(groups) > 0 { // Some dumps have a dash in the middle of a row.
			start++
		}
		g := group{span: span{start: start}, gap: start - at}
		if t.hasHexPrefix(start) {
			g.start += 2
		}
		g.end = t.skip(g.start, hexDigits)
		if c := t.char(g.end); g.len() == 0 || g.len()%2 == 1 || c != ' ' && c != '\n' && c != '-' {
			break
		}
		if n := len(groups); n > 0 && (g.len() > groups[0].len() || groups[n-1].len() < groups[0].len()) {
			break
		}
		groups, at = append(groups, g), g.end
	}
	return groups
}

// decode returns the bytes of some groups. With reversed, each is a little-endian number.
func (t *text) decode(groups []group, reversed bool) (data []byte) {
	for _, g := range groups {
		if data = appendHex(data, t.of(g.span)); reversed {
			slices.Reverse(data[len(data)-g.len()/2:])
		}
	}
	return data
}

// after returns what follows the first n groups of a row.
func (t *text) after(r row, n int) string { return t.chars[r.groups[n-1].end:r.line.end] }

// findTextColumn returns the number of groups whose bytes the rest of the row shows as
// text, or 0. Comparing them is what tells a text column from more data.
func (t *text) findTextColumn(r row, reversed bool) int {
	groups := r.groups[:min(len(r.groups), widestRow)]
	if len(groups) == 0 {
		return 0
	}
	data := t.decode(groups, reversed)
	for n := len(groups); n > 0; n-- {
		if column := t.after(r, n); strings.HasPrefix(column, " ") && shows(column, data) {
			return n
		}
		data = data[:len(data)-groups[n-1].len()/2]
	}
	return 0
}

// shows reports whether a text column is that of data. Some tools show a space as a dot.
func shows(column string, data []byte) bool {
	column = strings.TrimLeft(column, " ")
	for _, shown := range []string{column, withoutBars(column)} {
		if showsWith(shown, data, false) || showsWith(shown, data, true) {
			return true
		}
	}
	return false
}

// withoutBars removes what hexdump and od put around a text column.
func withoutBars(column string) string {
	if n := len(column); n >= 2 && (column[0] == '|' && column[n-1] == '|' || column[0] == '>' && column[n-1] == '<') {
		return column[1 : n-1]
	}
	return column
}

// showsWith ignores the column's spaces, which tools add and editors remove.
func showsWith(column string, data []byte, spaceIsDot bool) bool {
	for _, b := range data {
		if b == ' ' && !spaceIsDot {
			continue
		}
		if column = strings.TrimLeft(column, " "); column == "" {
			return false
		}
		c := column[0]
		if isPrintable := ' ' < b && b <= '~'; c != b && (isPrintable || c != '.' && c != notASCII) {
			return false
		}
		column = column[1:]
	}
	return strings.TrimLeft(column, " ") == ""
}

// isColumnGap reports whether the spaces after the first n groups are those before a text
// column, and not those that many tools put after every eight bytes.
func (t *text) isColumnGap(r row, n int) bool {
	rest := t.after(r, n)
	gap := len(rest) - len(strings.TrimLeft(rest, " "))
	isMiddle := r.groups[0].len() == 2 && n%16 == 8
	return gap > 3 || gap > 1 && !isMiddle || gap > 0 && strings.IndexByte("|>", rest[gap]) >= 0
}

// dataGroups returns how many of a row's groups are data, and whether a text column follows
// them. expectText says that the row above has one.
func (t *text) dataGroups(r row, expectText bool) (n int, hasText bool, err error) {
	all := len(r.groups)
	isAllDigits := t.after(r, all) == ""
	if n := t.findTextColumn(r, false); n > 0 {
		if !isAllDigits || expectText || t.isColumnGap(r, n) || r.hasColon && r.groups[n].gap > 1 {
			return n, true, nil
		}
		if r.groups[0].gap == 1 && r.groups[n].gap == 1 && r.offset.len() != odOffsetWidth {
			t.warn(r.groups[n].start, "the end of this line was read as data; if it is the text column, remove it")
		}
		return all, false, nil
	}
	if r.groups[0].len() > 2 && t.findTextColumn(r, true) > 0 {
		return 0, false, t.errorf(r.groups[0].start, "the text column shows that the bytes of each group are reversed; dump them again without xxd's -e")
	}
	if isAllDigits && !slices.ContainsFunc(r.groups, func(g group) bool { return g.gap != r.groups[0].gap }) {
		return all, false, nil
	}
	for n := 1; n <= all; n++ {
		// Two spaces between groups are no sign of a text column if nothing but digits follows.
		if t.isColumnGap(r, n) && (!isAllDigits || r.groups[n].gap > 2) {
			return n, true, t.checkStaleColumn(r, n)
		}
	}
	if !isAllDigits {
		return 0, false, t.notAGroup(t.skip(r.groups[all-1].end, " "))
	}
	return all, false, nil
}

// checkStaleColumn objects to a text column that does not show the first n groups. If it is
// no longer than they are, someone may only have edited a byte.
func (t *text) checkStaleColumn(r row, n int) error {
	at := t.skip(r.groups[n-1].end, " ")
	column := strings.ReplaceAll(withoutBars(t.chars[at:r.line.end]), " ", "")
	if length := len(t.decode(r.groups[:n], false)); len(column) > length {
		return t.errorf(at, "this is neither data nor the text column of the %d bytes before it", length)
	}
	t.warn(at, "this was skipped as a text column, but it does not match the bytes before it")
	return nil
}

// notAGroup returns the error for what stands where a row should have more digits.
func (t *text) notAGroup(at int) error {
	end := t.skip(at, hexDigits)
	if c := t.char(end); end == at || c != ' ' && c != '\n' {
		return t.unexpected(end, "a hex digit")
	}
	return t.errorf(at, "a group of %d digits does not fit this dump; if od or hexdump made it, use od -tx1 or hexdump -C", end-at)
}

// rowsWithoutOffsets reads a dump that has a text column on each line and no offsets.
func (t *text) rowsWithoutOffsets() (data []byte, ok bool) {
	for line := range t.lines() {
		r := row{line: line, groups: t.parseGroups(line.start, min(line.end, line.start+4*widestRow))}
		n := t.findTextColumn(r, false)
		if n == 0 || !strings.HasPrefix(t.after(r, n), "  ") {
			return nil, false
		}
		// Two spaces before more groups of the same width may only be someone's grouping.
		ok = ok || t.after(r, len(r.groups)) != "" || strings.HasPrefix(t.after(r, n), "    ")
		data = append(data, t.decode(r.groups[:n], false)...)
	}
	if !ok {
		return nil, false
	}
	if _, err := t.hexDigits(); err == nil {
		t.warn(t.skipSpace(0), "the end of each line was skipped as a text column; if it is data, remove the gap before it")
	}
	return data, true
}
