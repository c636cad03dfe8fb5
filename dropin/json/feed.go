package json

import (
	"bytes"
	"io"
	"slices"

	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/source"
	"github.com/y3/y3/wire/dson"
)

// A feed gives a stream to a decoder of encoding/json. It stops in front of each message, and
// turns that into text only if the decoder asks for more. So a Decoder can read a whole message
// directly, and much faster.
type feed struct {
	source *source.Source
	finder jsontext.Finder

	fed     int64 // It counts the bytes that have been given out.
	content int64 // It counts them up to the last one that is not white space.

	joins bool // It says that the last byte could run into the text of a message.
	ended bool // It says that peek has just met the end, which a terminal reports only once.

	// The latest bytes may not come from the source. They are the text of a message and a space,
	// or only a space, which ends the value in front of it. madeUp is their count, and replaced is
	// the size of the message.
	madeUp, replaced int64
	pending          []byte // It is the part of those bytes that has not been given out yet.
}

func (f *feed) Read(b []byte) (n int, _ error) {
	if len(f.pending) == 0 {
		if f.ended {
			f.ended = false
			return 0, io.EOF
		}
		if err := f.source.Fill(1); err != nil {
			return 0, err
		}
		input := f.source.Bytes()
		input = input[:min(len(input), len(b))]
		if n = f.finder.Text(input); n == 0 && !f.prepare() {
			n = 1 // The decoder will say that this byte starts no value.
		}
	}
	if n > 0 {
		copy(b, f.source.Bytes()[:n])
		f.source.Consume(n)
		f.madeUp, f.replaced = 0, 0
	} else {
		n = copy(b, f.pending)
		f.pending = f.pending[n:]
	}
	if content := len(bytes.TrimRight(b[:n], " \t\r\n")); content > 0 {
		f.content = f.fed + int64(content)
	}
	f.fed, f.joins = f.fed+int64(n), n > 0 && jsontext.Joins(b[n-1])
	return n, nil
}

// peek waits for the first byte that is not white space, and returns its index if it starts a message.
func (f *feed) peek() (index int, isMessage bool) {
	for i := 0; ; i++ {
		err := f.source.Fill(i + 1)
		if f.ended = err == io.EOF; err != nil { //nolint:errorlint // Readers return io.EOF itself.
			return 0, false
		}
		if c := f.source.Bytes()[i]; !jsontext.IsSpace(c) {
			return i, jsontext.StartsMessage(c)
		}
	}
}

// prepare makes up the bytes to give out at a message, unless that is malformed.
func (f *feed) prepare() bool {
	if f.joins {
		f.pending, f.madeUp, f.replaced = []byte{' '}, 1, 0
		return true
	}
	message, err := f.message()
	return err == nil && f.expand(message) == nil
}

// message waits for the whole of the message that the source starts with.
func (f *feed) message() ([]byte, error) {
	if err := f.source.Fill(jsontext.PrefixSize); err != nil {
		return nil, err
	}
	_, start, length, err := dson.Message(f.source.Bytes(), 0)
	if err != nil {
		return nil, err
	}
	end, err := f.source.Body(plan.DefaultMaxSize-start, start, uint64(length))
	if err != nil {
		return nil, err
	}
	return f.source.Bytes()[:end], nil
}

// expand replaces the message that the source starts with by its text.
func (f *feed) expand(message []byte) error {
	text, err := jsontext.AppendMessage(nil, message)
	if err != nil {
		return err
	}
	text = append(text, ' ')
	f.pending, f.madeUp, f.replaced = text, int64(len(text)), int64(len(message))
	f.source.Consume(len(message))
	return nil
}

// The methods below take the offset that the decoder has reached, or the bytes that it has left.

// isUsedUp reports whether the decoder has only white space left.
func (f *feed) isUsedUp(offset int64) bool { return offset >= f.content && len(f.pending) <= 1 }

// position returns how far the decoder has come in the source.
func (f *feed) position(offset int64) int64 {
	left := f.fed - offset + int64(len(f.pending))
	switch end := f.source.Offset(); {
	case left >= f.madeUp:
		return end - f.replaced - (left - f.madeUp)
	case left <= 1:
		return end
	default:
		return end - 1 - left*(f.replaced-1)/f.madeUp
	}
}

// unused returns text, followed by what the decoder has not been given.
func (f *feed) unused(text []byte) []byte {
	if text = append(text, f.pending...); f.madeUp > 0 && len(text) > 0 {
		text = text[:len(text)-1]
	}
	return slices.Concat(text, f.source.Bytes())
}
