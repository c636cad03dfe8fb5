package textfile_test

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/cmd/y3/internal/textfile"
)

// scan reads up to the end or the first invalid character.
func scan(r io.Reader) (string, *textfile.Scanner) {
	var text strings.Builder
	s := textfile.NewScanner(r)
	for s.Peek() >= 0 {
		text.WriteRune(s.Next())
	}
	return text.String(), s
}

func encode(t *testing.T, order binary.ByteOrder, units any) string {
	b, err := binary.Append(nil, order, units)
	require.NoError(t, err)
	return string(b)
}

func TestEveryWayToSaveReadsAlike(t *testing.T) {
	const want = "a 名\n\n😀\uFFFD\nz"
	for _, mark := range []string{"", "\uFEFF"} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			text := mark + strings.ReplaceAll(want, "\n", lineEnd)
			files := []string{text}
			for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
				files = append(files, encode(t, order, utf16.Encode([]rune(text))), encode(t, order, []rune(text)))
			}
			for _, file := range files {
				got, s := scan(iotest.OneByteReader(strings.NewReader(file)))
				require.Equal(t, want, got, "%q", file)
				require.Equal(t, textfile.EOF, s.Peek())
				require.Equal(t, textfile.Position{Line: 4, Column: 2}, s.Position())
				require.NoError(t, s.Err())
			}
		}
	}
}

func TestUnexpected(t *testing.T) {
	for file, want := range map[string]string{
		"":                           "1:1: expected x, found the end of the input",
		"é\ncaf\xe9s":                "2:4: the encoding is not UTF-8",
		"caf\xe9":                    "1:4: the encoding is not UTF-8",
		"\xff\xfea\x00b":             "1:2: the encoding is not valid UTF-16",
		"\xff\xfe\x00\xd8a\x00":      "1:1: the encoding is not valid UTF-16",
		"\x00\x00\x00a\x00\x11\x00a": "1:2: the encoding is not valid UTF-32",
	} {
		_, s := scan(strings.NewReader(file))
		require.ErrorContains(t, s.Unexpected("x"), want, "%q", file)
	}
}

func TestGBKThatStartsAsUTF8(t *testing.T) {
	s := textfile.NewScanner(strings.NewReader("\xc2\xa1\xb3\xc6"))
	require.ErrorContains(t, s.Unexpected("x"), "save the file as UTF-8")
}

func TestReadErrorIsNotTheEnd(t *testing.T) {
	broken := errors.New("broken")
	got, s := scan(io.MultiReader(strings.NewReader("ab\xe5"), iotest.ErrReader(broken)))
	require.Equal(t, "ab", got)
	require.ErrorIs(t, s.Err(), broken)
	require.ErrorIs(t, s.Unexpected("x"), broken)
}
