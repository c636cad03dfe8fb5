package paste_test

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3/cmd/y3/internal/paste"
	"github.com/y3/y3/cmd/y3/internal/textfile"
)

// A reading is a text, the bytes that it stands for, and a part of its warning, if it has one.
type reading struct{ text, want, warning string }

const (
	small    = "\x08\x96\x01"
	alphabet = "abcdefghijklmnopqr"
)

var hexReadings = map[string]reading{
	"nothing":             {text: " \n"},
	"digits":              {text: "0896\n01", want: small},
	"separators":          {text: `("08:96-01");`, want: small},
	"prefixes":            {text: `0x8,0X96\x01`, want: small},
	"prefixes that touch": {text: "0x080x960x1", want: small},
	"full width":          {text: "｛０ｘ０８，　0x96、【01】｝；", want: small},
	"code fence":          {text: "```text\n08 96 01\n```\n", want: small},
	"comments":            {text: "08 // tag 1\n96 /* be\nef */ 01 # 150\n", want: small},
	"go":                  {text: "var data = []byte{0x8, 0x96, 0x1}", want: small},
	"go array":            {text: "[3]uint8{0x8, 0x96, 0x1}", want: small},
	"java":                {text: "byte[] b = new byte[] {0x08, (byte) 0x96, 0x01};", want: small},
	"node":                {text: "<Buffer 08 96 01>", want: small},
	"fromhex":             {text: "bytes.fromhex('089601')", want: small},
	"xxd -i":              {text: "unsigned char a_bin[] = {\n  0x08, 0x96, 0x01\n};\nunsigned int a_bin_len = 3;\n", want: small},

	"zeros that are data":    {text: "0000 0102 0304", want: "\x00\x00\x01\x02\x03\x04"},
	"a message number":       {text: "0001 08 96 01\n0002 08 96 01", want: "\x00\x01" + small + "\x00\x02" + small},
	"frames":                 {text: "0200 10 05\n0300 20 05 01", want: "\x02\x00\x10\x05\x03\x00\x20\x05\x01"},
	"dashes between groups":  {text: "0896 - 0108 - 9601", want: small + small},
	"an empty frame":         {text: "0000  0200 10 05", want: "\x00\x00\x02\x00\x10\x05", warning: "the first number was read as data"},
	"a short offset or data": {text: "00: 08 96 01", want: "\x00" + small, warning: "the first number was read as data"},
	"short offsets":          {text: "00: 08 96\n02: 01", want: small},
	"a dump in quotes":       {text: "`0000   08 96 01`", want: small},
	"a dump in a comment":    {text: "// 0000   08 96 01", warning: "no bytes outside its comments"},
	"a comment above a dump": {text: "// a part\n0010   08 96 01", want: small, warning: "does not start at offset 0"},
	"a list that is cut off": {text: "[]byte{0x8, 0x96, 0x1,", want: small, warning: "a bracket is not closed"},
	"grouping":               {text: "33 33  33 0a", want: "333\n"},
	"an offset or data":      {text: "0000 08 96 01", want: "\x00\x00" + small, warning: "the first number was read as data"},
	"a long offset or data":  {text: "000000 08 96 01", want: small, warning: "the first number was skipped"},
	"decimal or hex":         {text: "[16 42]", want: "\x16\x42", warning: "use -decimal"},
	"decimal beside 0x":      {text: "{0x10, 16}", want: "\x10\x16", warning: "use -decimal"},
	"base64 or hex":          {text: "CAEa", want: "\xca\xea", warning: "use -base64"},
	"postgresql":             {text: `'\x089601'`, want: small, warning: "put b before the quote"},
	"escapes among letters":  {text: `"\x08\x02ab"`, want: "\x08\x02ab", warning: "remove the quotes"},
	"go string":              {text: `"\b\x96\x01hi"`, want: small + "hi"},
	"octal escapes":          {text: `"\010\226\1"`, want: small},
	"python":                 {text: `b'\x08\x96\x01ab \'"\\\n#//'`, want: small + "ab '\"\\\n#//"},
	"python without escapes": {text: `B"0801"`, want: "0801"},
	"bytearray":              {text: `data = bytearray(b'\x08\x96\x01')`, want: small},
	"pprint":                 {text: "(b'\\x08'\n b'\\x96\\x01')", want: small},
	"curly quotes":           {text: `b‘\x08\x96\x01’`, want: small},

	"wireshark hex dump":       {text: "0000   08 96 01\n", want: small},
	"wireshark with text":      {text: "0000   61 62 63 64 65 66 67 68 69 6a 6b 6c 6d 6e 6f 70   abcdefghijklmnop\n0010   71 72                                             qr\n", want: alphabet},
	"wireshark middle dots":    {text: "0000   08 96 01            ···\n", want: small},
	"wireshark follow stream":  {text: "    00000000  61 62 63 64 65 66 67 68  69 6a 6b 6c 6d 6e 6f 70   abcdefgh ijklmnop\n    00000010  71 72      qr\n", want: alphabet},
	"wireshark escaped string": {text: "\"\\x08\\x96\" \\\n\"\\x01\"\n", want: small},
	"wireshark c string":       {text: `"\x08\x96\x01""ghi"`, want: small + "ghi"},
	"wireshark c array":        {text: "/* Frame (3 bytes) */\nstatic const unsigned char pkt1[3] = {\n0x08, 0x96, 0x01 /* ... */\n};\n", want: small},
	"wireshark peer":           {text: "char peer0_0[] = { /* Packet 4 */\n0x08, 0x96, 0x01 };\n", want: small},
	"tshark with a title":      {text: "Frame (3 bytes):\n0000  08 96 01      ...\n", want: small},
	"tcpdump":                  {text: "\t0x0000:  0896 0120 61      ....a\n", want: small + " a"},
	"openssl":                  {text: "0000 - 61 62 63 64 65 66 67 68-69 6a\n", want: alphabet[:10]},
	"ruler":                    {text: "          00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n00000000  08 96 01\n", want: small},
	"xxd after a prompt":       {text: "$ xxd a.bin\n00000000: 0896 01                                  ...\n", want: small},
	"xxd text like hex":        {text: "00000000: 6162                                     ab\n", want: "ab"},
	"xxd -c8 text like hex":    {text: "00000000: 30 31 20 30 32 20 30 33  01 02 03\n", want: "01 02 03"},
	"xxd -d":                   {text: "00000000: 6162 6364 6566 6768 696a 6b6c 6d6e 6f70\n00000016: 7172\n", want: alphabet},
	"xxd -s":                   {text: "00000005: 0896 01  ...\n", want: small, warning: "does not start at offset 0"},
	"edited byte":              {text: "00000000: 6163      ab\n", want: "ac", warning: "does not match"},
	"lost spacing":             {text: "00000000: 61 62 ab\n", want: "ab\xab", warning: "if it is the text column"},
	"text without offsets":     {text: "08 96 01      ...\n", want: small},
	"data like a text column":  {text: "00000000  30 31 30 32 30 33 30 34  01 02 03 04\n", want: "01020304\x01\x02\x03\x04"},
	"hexdump -C with repeats":  {text: "00000000  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|\n*\n00000030  7c      |||\n00000031\n", want: strings.Repeat("\x00", 48) + "|"},
	"od -tx1 with repeats":     {text: "0000000 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00\n*\n0000040\n", want: strings.Repeat("\x00", 32)},
	"od -Ax -tx1z":             {text: "000000 08 96 01      >...<\n000003\n", want: small},
	"od of nothing":            {text: "0000000\n"},
	"od":                       {text: "0000000 113010 000001\n0000003\n", want: small, warning: "little-endian"},
	"hexdump":                  {text: "0000000 9608 0001      \n0000003\n", want: small, warning: "little-endian"},
}

func requireReading(t *testing.T, read paste.Notation, r reading) {
	t.Helper()
	// Windows, and an editor that indents, change nothing.
	for _, text := range []string{r.text, "\uFEFF\t" + strings.ReplaceAll(r.text, "\n", "\r\n\t")} {
		data, warnings, err := read([]byte(text))
		require.NoError(t, err, text)
		require.Equal(t, r.want, string(data), text)
		if r.warning == "" {
			require.Empty(t, warnings, text)
		} else {
			require.Len(t, warnings, 1, text)
			require.Contains(t, warnings[0].Message, r.warning)
		}
	}
}

func TestHex(t *testing.T) {
	for name, r := range hexReadings {
		t.Run(name, func(t *testing.T) { requireReading(t, paste.Hex, r) })
	}
}

func TestDecimal(t *testing.T) {
	for _, text := range []string{
		"[8 150 1]", "[8, -106, 1]", "8\n150\n1\n", "［８，−106，1］", "[]byte{8, 0x96, 1,}", "new byte[]{8, (byte)150, 1}",
		"byteArrayOf(8, -0x6a, 1)", "Uint8Array(3) [ 8, 150, 1 ]", "bytes([8, 150, 1])", "   8 150   1 // od",
	} {
		requireReading(t, paste.Decimal, reading{text: text, want: small})
	}
}

func TestBase64(t *testing.T) {
	for _, r := range []reading{
		{text: "+/8=", want: "\xfb\xff"}, {text: "-_8", want: "\xfb\xff"}, {text: `"CJYB",`, want: small}, {text: "b'CJYB'", want: small},
		{text: "CJYB\nCJYB\n", want: small + small}, {text: "CA==\nlgE＝\n", want: small},
		{text: "CJYB CJYB", want: small + small, warning: "a URL has lost"},
		{text: "CJ\nYB", want: small, warning: "the lines were joined"},
		{text: "0801", want: "\xd3\xcd\x35", warning: "use -hex"},
	} {
		requireReading(t, paste.Base64, r)
	}
}

const fullRow = "  61 62 63 64 65 66 67 68 69 6a 6b 6c 6d 6e 6f 70\n"

var hexErrors = map[string]string{
	"01 3":       "1:4: an odd number of hex digits",
	"01 0g":      "1:5: expected a hex digit, found 'g'",
	"01 \xe9\n":  "1:4: the encoding is not UTF-8",
	"01 0203: 4": "1:4: this looks like an offset",
	"01 02\n*\n": "2:1: a * stands for repeated lines",
	"ab cd=ef":   "1:6: expected a hex digit, found '='",
	"01 02 /* ":  "1:7: expected a hex digit, found '/'",

	"[1 6 98]":    "use -decimal",
	"[16, -56]":   "1:6: hex has no negative numbers; this looks like decimal numbers, so use -decimal",
	"{-0x38}":     "use -decimal",
	"CJYB":        "use -base64",
	"CAE=":        "use -base64",
	"[2]byte{01}": "1:2: the code declares 2 bytes, but lists 1",
	"unsigned char a[] = {\n0x08\n};\nunsigned int a_len = 3;": "4:22: the code declares 3 bytes, but lists 1",

	`b'\x0'`:    "1:6: expected a hex digit",
	`b'ab`:      "1:5: expected the quote that closes the string",
	`b'é'`:      "1:3: expected an ASCII character",
	`b'，'`:      "1:3: expected an ASCII character",
	`b'\q'`:     "1:4: expected x, an octal digit",
	`b'\400'`:   `1:3: \400 is not a byte`,
	`b'a' junk`: "1:6: expected a quote",

	"0000" + fullRow + "0020  71":                           "2:1: the offset is 0020, but the bytes before it end at 0010",
	"0000  61 62\n0010  71":                                 "2:1: the offset is 0010, but the bytes before it end at 0002",
	"00000000: 6162 6364 6566 6768 696a\n00000010: 71":      "2:1: the offset is 00000010, but the bytes before it end at 0000000a",
	"0000 61 62\n0010 71":                                   "2:1: the offset is 0010",
	"0010" + fullRow + "0000" + fullRow:                     "2:1: the offsets start again at 0",
	"0000" + fullRow + "71 72":                              "2:1: this line of the dump does not start with an offset",
	"[]byte{0x1,\n0000  61 62\n0010  71":                    "1:1: this line of the dump does not start with an offset",
	"61 62\n0010  71":                                       "1:1: this line of the dump does not start with an offset",
	"00000000" + fullRow + "00000011":                       "2:1: the offset is 00000011",
	"00000000" + fullRow + "00000010\n00000010  71":         "3:1: the line above has only an offset",
	"00000000" + fullRow + "*":                              "2:1: the dump's last line",
	"00000000" + fullRow + "*\n00000028":                    "3:1: the offset 00000028 does not end a whole number",
	"00000000" + fullRow + "*\nfffffff0":                    "more than 64 MiB",
	"0000  61 62 63 64 65 66 67 68  6g 6a":                  "1:33: expected a hex digit, found 'g'",
	"0000   61 62      abc":                                 "1:19: this is neither data nor the text column",
	"00000000: 64636261  abcd":                              "without xxd's -e",
	"0000000 141 142\n0000002":                              "use od -tx1",
	"0000000  97  98\n0000002":                              "not spaced as od's hex is",
	"000000  97  98\n000002":                                "not spaced as od's hex is",
	"0000000 9608 0001":                                     "its length is unknown",
	"0000000" + strings.Repeat(" 0000", 8) + "\n*\n0000040": "add up in more than one base",
}

func TestErrors(t *testing.T) {
	check := func(read paste.Notation, table map[string]string) {
		for text, want := range table {
			_, _, err := read([]byte(text))
			assert.ErrorContains(t, err, want, text)
		}
	}
	check(paste.Hex, hexErrors)
	check(paste.Decimal, map[string]string{
		"[256]": "1:2: 256 is not a byte", "[-129]": "1:2: -129 is not a byte", "1.5": "1:2: expected a decimal digit",
		"1-2": "1:2: expected a decimal digit", "[1 2 ...]": "1:6: expected a decimal digit",
		"08 96 01": "use -hex", "CJYB": "use -base64", "Uint8Array(2) [1]": "declares 2 bytes",
	})
	check(paste.Base64, map[string]string{
		"CJYBC": "1:6: the base64 ends in the middle of a byte", "CJY=B": "ends in the middle", "CJ": "ends in the middle",
		"CA=": "1:3: the base64 has 1 padding characters", "CJYB=": "padding", "=": "1:1: expected a base64 digit",
		"+_8=": "1:2: base64 has either", "CJ*B": "1:3: expected a base64 digit", "C YB": "1:2: a space inside",
		"[8, 150]": "use -decimal", "08 96 01": "use -hex",
	})
}

// A layout is how one tool prints a dump.
type layout struct {
	offset     string // It is the format of the offset and what follows it.
	groupSize  int
	middle     string // It follows the eighth byte.
	textColumn string // It is the format of the text column, with the gap before it.
}

var layouts = map[string]layout{
	"xxd":       {offset: "%08x:", groupSize: 2, textColumn: "  %s"},
	"xxd -g1":   {offset: "%08x:", groupSize: 1, textColumn: "  %s"},
	"wireshark": {offset: "%04x  ", groupSize: 1, textColumn: "   %s"},
	"tshark":    {offset: "%04x ", groupSize: 1, middle: " ", textColumn: "   %s"},
	"od -tx1z":  {offset: "%07o", groupSize: 1, textColumn: "  >%s<"},
}

func (l layout) rows(data []byte, withText bool) (rows []string) {
	for at := 0; at < len(data); at += 16 {
		row, column := fmt.Sprintf(l.offset, at), ""
		for i := range 16 {
			if i == 8 {
				row += l.middle
			}
			if i%l.groupSize == 0 {
				row += " "
			}
			if at+i >= len(data) {
				row += "  "
				continue
			}
			c := data[at+i]
			if row += fmt.Sprintf("%02x", c); c < ' ' || c > '~' {
				c = '.'
			}
			column += string(c)
		}
		if withText {
			row += fmt.Sprintf(l.textColumn, column)
		}
		rows = append(rows, row+"\n")
	}
	return rows
}

// randomBytes favours those whose text column looks like a part of a dump.
func randomBytes(random *rand.Rand) []byte {
	choices := []string{"0123456789abcdef", "3 ", "ab12 |.*:<>'\"\\#/\x00\xff"}[random.IntN(3)]
	data := make([]byte, 1+random.IntN(50))
	for i := range data {
		data[i] = choices[random.IntN(len(choices))]
	}
	return data
}

func TestRandomDumps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 300 {
		want := randomBytes(random)
		dumps := map[string][]string{"hex.Dump": strings.SplitAfter(strings.TrimSpace(hex.Dump(want)), "\n")}
		for name, l := range layouts {
			dumps[name] = l.rows(want, i%2 == 0)
		}
		for name, rows := range dumps {
			text := strings.Join(rows, "")
			got, _, err := paste.Hex([]byte(text))
			require.NoError(t, err, "%s\n%s", name, text)
			require.Equal(t, want, got, "%s\n%s", name, text)
			if len(rows) > 2 {
				_, _, err := paste.Hex([]byte(rows[0] + rows[2]))
				require.ErrorContains(t, err, "2:1: the offset is", "%s\n%s", name, text)
			}
		}
	}
}

func TestRandomLists(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		want := randomBytes(random)
		check := func(read paste.Notation, texts ...string) {
			for _, text := range texts {
				got, _, err := read([]byte(text))
				require.NoError(t, err, text)
				require.Equal(t, want, got, text)
			}
		}
		check(paste.Hex, fmt.Sprintf("%x", want), fmt.Sprintf("% X", want), fmt.Sprintf("%#v", want), fmt.Sprintf("b%+q", want))
		check(paste.Decimal, fmt.Sprintf("%d", want))
		check(paste.Base64, base64.StdEncoding.EncodeToString(want), base64.RawURLEncoding.EncodeToString(want))
	}
}

// Any input gives bytes or an error with a place.
func FuzzNotations(f *testing.F) {
	for _, r := range hexReadings {
		f.Add([]byte(r.text))
	}
	for text := range hexErrors {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		for _, read := range []paste.Notation{paste.Hex, paste.Decimal, paste.Base64} {
			if _, _, err := read(input); err != nil {
				require.ErrorAs(t, err, new(*textfile.Error))
			}
		}
	})
}
