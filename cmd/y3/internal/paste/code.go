package paste

import (
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// sourceCode matches what programming languages put around a list of bytes. A group
// that matches is the number of bytes that the code declares.
var sourceCode = regexp.MustCompile(strings.Join([]string{
	`(?s:/\*.*?\*/)|//.*|(?m:(?:^| )#(?: .*)?$)`,
	` *unsigned int \w+ = (\d+);`, // This is the last line of xxd -i.
	`(?m:^ *[A-Za-z_][\w *:]*(?:\[(\d*)\][\w *]*)?= *)`,
	`\[(?:(\d*)|\.\.\.)\](?:byte|u?int8)\b`,
	`\bnew +s?byte *\[(\d*)\]|\(s?byte\)`,
	`\bUint8Array\((\d+)\)|<Buffer\b|(?m:> *$)`,
	`\b(?:bytes|bytearray)(?:\.fromhex)?\(|\bbyteArrayOf\(|\bvec!|byte`,
}, "|"))

// A list is a text in which only numbers and punctuation are left.
type list struct {
	*text
	// declared has each length that the code around the numbers states.
	declared []span
}

// withoutCode blanks comments, declarations and casts.
func (t *text) withoutCode() list {
	l := list{text: t.fresh()}
	if !strings.ContainsAny(t.chars, "/#=ty<!") { // Every match has one of these, and searching is slow.
		return l
	}
	chars := []byte(t.chars)
	for _, match := range findCode(t.chars) {
		found := t.chars[match[0]:match[1]]
		if strings.HasSuffix(strings.TrimSpace(found), "=") && !isComment(found) && !t.startsList(t.skipSpace(match[1])) ||
			strings.HasPrefix(found, ">") && !strings.HasPrefix(t.chars[t.skipSpace(0):], "<Buffer") {
			continue
		}
		for i := 2; i < len(match); i += 2 {
			if match[i] < match[i+1] {
				l.declared = append(l.declared, span{start: match[i], end: match[i+1]})
			}
		}
		blank(chars[match[0]:match[1]])
	}
	l.chars = string(chars)
	return l
}

// findCode returns the matches of sourceCode. That expression is slow, so it is shown the
// text without the middle of each long list of numbers.
func findCode(chars string) [][]int {
	var short strings.Builder
	// Piece i starts at starts[i] in the short text, and shifts[i] later in the whole one.
	starts, shifts := []int{0}, []int{0}
	copied := 0
	for middle := range listMiddles(chars) {
		short.WriteString(chars[copied:middle.start])
		copied = middle.end
		starts, shifts = append(starts, short.Len()), append(shifts, copied-short.Len())
	}
	short.WriteString(chars[copied:])
	matches := sourceCode.FindAllStringSubmatchIndex(short.String(), -1)
	for _, match := range matches {
		for i, at := range match {
			if at >= 0 {
				next, _ := slices.BinarySearch(starts, at+1)
				match[i] += shifts[next-1]
			}
		}
	}
	return matches
}

// listMiddles yields the parts of a text in which no match of sourceCode can start or end.
// Each has only numbers, and lies between two commas.
func listMiddles(chars string) iter.Seq[span] {
	return func(yield func(span) bool) {
		t := text{chars: chars}
		for start := 0; start < len(chars); {
			end := t.skip(start, ", \nx-"+hexDigits)
			last := start + strings.LastIndexByte(chars[start:end], ',')
			// The first line end stays, because it may end a comment.
			start += strings.IndexByte(chars[start:max(start, last)], '\n') + 1
			first := start + strings.IndexByte(chars[start:end], ',')
			if first < last && !yield(span{start: first + 1, end: last}) {
				return
			}
			start = end + 1
		}
	}
}

func isComment(code string) bool { return strings.ContainsAny(code, "/#") }

// startsList tells the right side of an assignment from what follows the padding of base64.
func (t *text) startsList(at int) bool {
	for _, opener := range []string{"{", "[", "(", `"`, "'", "new ", "byte", "vec!"} {
		if strings.HasPrefix(t.chars[at:], opener) {
			return true
		}
	}
	return false
}

// checkLength looks for signs that a list has lost bytes: a bracket that is not closed, or
// code that declares another length.
func (t *text) checkLength(l list, length int) error {
	for _, pair := range []string{"[]", "{}", "()"} {
		if strings.Count(l.chars, pair[:1]) > strings.Count(l.chars, pair[1:]) {
			t.warn(strings.IndexByte(l.chars, pair[0]), "a bracket is not closed, so the end of the bytes may be missing")
		}
	}
	if len(l.declared) == 0 || len(l.declared) < strings.Count(l.chars, "{") {
		return nil
	}
	var declared uint64
	for _, s := range l.declared {
		n, _ := strconv.ParseUint(t.of(s), 10, 32) // A number out of range gives the largest one.
		declared += n
	}
	if declared != uint64(length) {
		return t.errorf(l.declared[0].start, "the code declares %d bytes, but lists %d", declared, length)
	}
	return nil
}
