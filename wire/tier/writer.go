package tier

import "github.com/y3/y3/wire"

// A Writer packs bit fields at the end of a buffer that the caller passes along.
// Whatever else the caller appends closes the partly filled byte, unless it calls
// Span first. Start each top-level value with a new Writer.
type Writer struct {
	Dialect Dialect
	partial
}

// Bits appends the low bits of v as a field of a width up to 64.
func (w *Writer) Bits(b []byte, v uint64, width uint) []byte {
	v &= 1<<width - 1
	if w.until != len(b) {
		w.free = 0
	}
	have := w.free
	if have > 0 {
		b[w.index] |= byte(v << (8 - have))
	}
	for ; have < width; have += 8 {
		b = append(b, byte(v>>have))
		w.index, w.until = len(b)-1, len(b)
	}
	w.free = have - width
	return b
}

// Count appends a count or selector, and reports whether it fits the width.
func (w *Writer) Count(b []byte, count, width uint64) ([]byte, bool) {
	if width == 0 {
		return wire.AppendVarint(b, count), true
	}
	return w.Bits(b, count, uint(width)), count>>width == 0
}

// Align appends the padding of ALIGN n, for a buffer that ends at the given position.
func (w *Writer) Align(b []byte, position int64, n uint64) []byte {
	w.Close()
	for range w.Dialect.padding(position, n) {
		b = append(b, 0)
	}
	return b
}

// Close makes the next bit field start on a fresh byte.
func (w *Writer) Close() { w.free = 0 }
