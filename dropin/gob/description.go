package gob

import (
	"hash/fnv"
	"hash/maphash"
	"sync/atomic"
)

// A description is a signature, ready for the HEADER of a message.
type description struct {
	text string
	// fingerprint stands for the text on a stream that has carried that before.
	fingerprint uint64
}

const fingerprintSize = 8

// isShort reports whether d is always written out, as its fingerprint would save nothing.
func (d *description) isShort() bool { return len(d.text) <= fingerprintSize }

// recentDescriptions spares most messages a copy and a fingerprint of their signature. The
// input chooses what is in it, so its size is fixed, and a new entry replaces an old one.
var (
	recentDescriptions [256]atomic.Pointer[description]
	recentSeed         = maphash.MakeSeed()
)

func describedBy(text []byte) *description {
	place := &recentDescriptions[maphash.Bytes(recentSeed, text)%uint64(len(recentDescriptions))]
	d := place.Load()
	if d == nil || d.text != string(text) {
		hash := fnv.New64a()
		hash.Write(text)
		d = &description{text: string(text), fingerprint: hash.Sum64()}
		place.Store(d)
	}
	return d
}

// A history holds the descriptions that a stream has carried. It allocates nothing for the first few.
type history struct {
	first [4]*description
	rest  map[uint64]*description
}

func (h *history) find(fingerprint uint64) *description {
	for _, d := range &h.first {
		if d == nil || d.fingerprint == fingerprint {
			return d
		}
	}
	return h.rest[fingerprint]
}

// has reports whether the fingerprint of d stands for its text.
func (h *history) has(d *description) bool {
	found := h.find(d.fingerprint)
	return found != nil && found.text == d.text
}

// add makes the fingerprint of d stand for its text, unless that is short.
func (h *history) add(d *description) {
	if d.isShort() {
		return
	}
	for i, old := range &h.first {
		if old == nil || old.fingerprint == d.fingerprint {
			h.first[i] = d
			return
		}
	}
	if h.rest == nil {
		h.rest = map[uint64]*description{}
	}
	h.rest[d.fingerprint] = d
}
