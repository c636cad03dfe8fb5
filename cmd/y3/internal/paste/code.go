package paste

import (
	"regexp"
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
	for _, match := range sourceCode.FindAllStringSubmatchIndex(t.chars, -1) {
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

// checkLength compares the number of bytes in a list with what its code declares.
func (t *text) checkLength(l list, length int) error {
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
