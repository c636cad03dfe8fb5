package tier

import (
	"math/bits"
	"slices"

	"github.com/y3/y3/wire"
)

// Type returns the one spelling that the structure has: from left to right, every
// description with operands that equals an earlier one is a TYPEREF to the first.
func (d *Description) Type() Type {
	s := speller{classes: classify(d), first: map[int]int{}}
	return s.spell(nil, d)
}

// HoldsItself reports whether the description D contains OBJECT D.
func (d *Description) HoldsItself() bool {
	classes := classify(d)
	for node := range classes {
		if node.Tag == Object && classes[node.Parts[0]] == classes[d] {
			return true
		}
	}
	return false
}

type speller struct {
	classes map[*Description]int
	first   map[int]int // where each class was written
}

func (s *speller) spell(b []byte, d *Description) []byte {
	if at, ok := s.first[s.classes[d]]; ok && !d.Tag.bare() {
		return wire.AppendVarint(append(b, byte(typeRef)), uint64(len(b)-at))
	}
	s.first[s.classes[d]] = len(b)
	b = d.appendOpening(b)
	for _, part := range d.Parts {
		b = s.spell(b, part)
	}
	return b
}

func (d *Description) appendOpening(b []byte) []byte {
	switch {
	case d.Tag == Extension:
		return wire.AppendVarint(b, d.N)
	case d.Tag == Align && d.N <= 8 && bits.OnesCount64(d.N) == 1:
		return append(b, byte(align1)+byte(bits.TrailingZeros64(d.N)))
	case d.Tag == Flag && d.N == 8:
		return append(append(append(b, byte(Semantic), 7), "boolean"...), byte(Uint), 8)
	}
	if b = append(b, byte(d.Tag)); d.Tag.hasNumber() {
		b = wire.AppendVarint(b, d.N)
	}
	switch d.Tag {
	case Tuple, Union:
		b = wire.AppendVarint(b, uint64(len(d.Parts)))
	case Semantic:
		b = append(wire.AppendVarint(b, uint64(len(d.Name))), d.Name...)
	}
	return b
}

// classify numbers the nodes under root so that two get the same number exactly if
// they unfold to the same, possibly infinite, tree.
func classify(root *Description) map[*Description]int {
	c := classifier{classes: map[*Description]int{}, byShape: map[string]int{}}
	c.visit(root)
	// The infinite ones start as one class, which is split until nothing changes.
	finite := len(c.byShape)
	next := make([]int, len(c.infinite))
	for count := 0; len(c.infinite) > 0; count = len(c.byShape) {
		clear(c.byShape)
		for i, d := range c.infinite {
			next[i] = finite + c.intern(d)
		}
		if len(c.byShape) == count {
			break
		}
		for i, d := range c.infinite {
			c.classes[d] = next[i]
		}
	}
	return c.classes
}

type classifier struct {
	classes  map[*Description]int
	byShape  map[string]int
	infinite []*Description
	shape    []byte
}

// visit settles the finite trees from the bottom up, and leaves the others at 0.
func (c *classifier) visit(d *Description) {
	if _, seen := c.classes[d]; seen {
		return
	}
	c.classes[d] = 0
	for _, part := range d.Parts {
		c.visit(part)
	}
	if slices.ContainsFunc(d.Parts, func(part *Description) bool { return c.classes[part] == 0 }) {
		c.infinite = append(c.infinite, d)
	} else {
		c.classes[d] = c.intern(d)
	}
}

// intern numbers d, from 1, by its opening and the classes of its parts.
func (c *classifier) intern(d *Description) int {
	c.shape = d.appendOpening(c.shape[:0])
	for _, part := range d.Parts {
		c.shape = wire.AppendVarint(c.shape, uint64(c.classes[part]))
	}
	class, ok := c.byShape[string(c.shape)]
	if !ok {
		class = len(c.byShape) + 1
		c.byShape[string(c.shape)] = class
	}
	return class
}
