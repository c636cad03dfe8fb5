package jsonl

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/y3/y3/wire/tier"
)

// Keys that have no names are ordered by a text, which is the parts of the key one after
// another. A key of two bytes on the wire may refer to a vast list that every other key
// shares, so that text is never built whole.
const (
	// maxParts is how many values of a key take part in its order.
	maxParts = 64
	// maxPartText is how many characters of a string inside a key take part.
	maxPartText = 256
	// prefixLength is how much of its text is kept for each key. It tells most keys apart.
	prefixLength = 48
)

// sortByKey puts entries in an order that is the same on every run, as far as the start
// of each key tells it from the others.
func sortByKey(entries []entry) {
	type sortable struct {
		entry
		prefix [prefixLength]byte
	}
	all := make([]sortable, len(entries))
	var text []byte
	var a, b keyParts
	for i, e := range entries {
		a.reset(e.key)
		for text = text[:0]; len(text) < prefixLength && a.next(); {
			text = a.appendText(text, prefixLength)
		}
		all[i].entry = e
		copy(all[i].prefix[:], text)
	}
	slices.SortFunc(all, func(x, y sortable) int {
		if order := bytes.Compare(x.prefix[:], y.prefix[:]); order != 0 {
			return order
		}
		a.reset(x.key)
		b.reset(y.key)
		return compareParts(&a, &b)
	})
	for i := range all {
		entries[i] = all[i].entry
	}
}

// keyParts walks the first values of a key, level by level.
type keyParts struct {
	queue []any
	index int
	// isBoxed says that the key is behind a pointer, because Go cannot hash it.
	isBoxed bool
	text    []byte // It is reused for each comparison.
}

func (p *keyParts) reset(key any) {
	boxed, isBoxed := key.(*any)
	if isBoxed {
		key = *boxed
	}
	p.queue, p.index, p.isBoxed = append(p.queue[:0], key), -1, isBoxed
}

// next moves to the next value that takes part in the order, if there is one.
func (p *keyParts) next() bool {
	for p.index++; p.index < len(p.queue); p.index++ {
		switch v := p.queue[p.index].(type) {
		case map[string]any, map[any]any, tier.Type:
			continue
		case []any:
			p.queue = append(p.queue, v[:min(len(v), maxParts-len(p.queue))]...)
		}
		return true
	}
	return false
}

// appendText appends the text of the current value, with at most limit characters of a string.
func (p *keyParts) appendText(text []byte, limit int) []byte {
	switch v := p.queue[p.index].(type) {
	case []any:
		return fmt.Appendf(text, "[%d] ", len(v))
	case string, []byte:
		if p.isBoxed {
			return fmt.Appendf(text, "%.*q ", limit, v)
		}
		return fmt.Appendf(text, "%T %.*s", v, limit, v)
	default:
		return fmt.Appendf(text, "%T %[1]v ", v)
	}
}

// compareParts orders two keys as their texts would. It spells only values that differ.
func compareParts(a, b *keyParts) int {
	for {
		hasA, hasB := a.next(), b.next()
		if !hasA || !hasB {
			return cmp.Compare(len(a.queue)-a.index, len(b.queue)-b.index)
		}
		x, y := a.queue[a.index], b.queue[b.index]
		if textX, ok := x.(string); ok && !a.isBoxed {
			if textY, ok := y.(string); ok && !b.isBoxed {
				return strings.Compare(textX, textY)
			}
		}
		if haveSameText(x, y) {
			continue
		}
		a.text, b.text = a.appendText(a.text[:0], maxPartText), b.appendText(b.text[:0], maxPartText)
		if order := bytes.Compare(a.text, b.text); order != 0 {
			return order
		}
	}
}

// haveSameText is a quick test, which may miss values that do have the same text.
func haveSameText(x, y any) bool {
	const longest = 4 * maxPartText // A character has up to four bytes.
	switch x := x.(type) {
	case []any:
		y, ok := y.([]any)
		return ok && len(x) == len(y)
	case string:
		y, ok := y.(string)
		return ok && x[:min(len(x), longest)] == y[:min(len(y), longest)]
	case []byte:
		y, ok := y.([]byte)
		return ok && bytes.Equal(x[:min(len(x), longest)], y[:min(len(y), longest)])
	case nil, bool, int64, uint64, rune, tier.Quad:
		return x == y
	case float64:
		return x == y && x != 0 // The two zeros are equal, but differ as text.
	}
	return false
}
