package tier

import (
	"math"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/tier"
)

// readCommon reads the data of a DYNAMIC into slot, if it is one of the types that documents
// are made of, in the spelling that we write. Each such value takes input of its own, so
// no work is counted.
func (s *decoder) readCommon(b []byte, at int, slot *any) int {
	if at >= len(b) {
		return declined
	}
	switch tag, next := layout.Tag(b[at]), at+1; tag {
	case layout.Null:
		*slot = nil
		return next
	case layout.Boolean:
		if next < len(b) && b[next] <= 1 {
			*slot = b[next] == 1
			return next + 1
		}
	case layout.String:
		var text string
		if end := s.readString(b, next, &text); end != declined {
			return s.endOr(end, s.BoxString(slot, text))
		}
	case layout.VarintZZ:
		if v, end := varint(b, next); end > 0 {
			return s.endOr(end, plan.BoxNumber(s.Decoder, slot, wire.Unzigzag(v)))
		}
	case layout.Sint64:
		if len(b)-next >= 8 {
			return s.endOr(next+8, plan.BoxNumber(s.Decoder, slot, int64(word.At(b, next))))
		}
	case layout.Double:
		if len(b)-next >= 8 {
			return s.endOr(next+8, plan.BoxNumber(s.Decoder, slot, math.Float64frombits(word.At(b, next))))
		}
	case layout.List:
		if count, first := s.countAfter(s.format.listHead, b, at, 1); first > 0 {
			return s.readCommonList(b, first, slot, count)
		}
	case layout.Map:
		if count, first := s.countAfter(s.format.mapHead, b, at, 2); first > 0 {
			return s.readCommonMap(b, first, slot, count)
		}
	}
	return declined
}

// countAfter returns the count that follows the description head at b[at:], and where it ends.
// That is 0 for another description, or if the input cannot hold so many times minSize bytes.
func (s *decoder) countAfter(head string, b []byte, at, minSize int) (count, end int) {
	if len(b)-at <= len(head) {
		return 0, 0
	}
	for i := range len(head) {
		if b[at+i] != head[i] {
			return 0, 0
		}
	}
	claimed, end := varint(b, at+len(head))
	// Nested containers can each claim the same bytes, so the sum is bounded too.
	if end == 0 || claimed > uint64(len(b)) || claimed*uint64(minSize) > uint64(len(b)-end) || s.claimed+claimed > uint64(len(s.In)) {
		return 0, 0
	}
	s.claimed += claimed
	return int(claimed), end
}

// readCommonList reads count values of DYNAMIC into a new []any in slot.
func (s *decoder) readCommonList(b []byte, at int, slot *any, count int) int {
	if !s.Enter() {
		return s.endOr(at, s.TooDeep())
	}
	s.noteElements(count, anySize)
	list, err := s.BoxList(slot, count)
	if err != nil {
		return s.endOr(at, err)
	}
	s.fillEnclosingSlots(*slot)
	for i := range list {
		end := s.readCommon(b, at, &list[i])
		if end == declined {
			end = s.interpretDynamic(at, &list[i])
		}
		if end == failed {
			return s.endOr(at, plan.InElement(s.failure, s.format.anything.typ, i, at))
		}
		at = end
	}
	s.Leave()
	return at
}

// readCommonMap reads count entries of STRING and DYNAMIC into a new map[string]any in slot.
func (s *decoder) readCommonMap(b []byte, at int, slot *any, count int) int {
	if !s.Enter() {
		return s.endOr(at, s.TooDeep())
	}
	if err := s.chargeAnyMap(count); err != nil {
		return s.endOr(at, err)
	}
	entries := make(map[string]any, count)
	*slot = entries
	s.fillEnclosingSlots(entries)
	var key string
	var value any
	var room *any // The interpreter needs a slot on the heap.
	for range count {
		start := s.readString(b, at, &key)
		if start == declined {
			s.r.Pos = at
			name, err := s.readName(stringDescription, nil)
			if err != nil {
				return s.endOr(at, fault.InStep(err, "[?]", anyType, at))
			}
			key, start = name, s.r.Pos
		}
		if at = s.readCommon(b, start, &value); at == declined {
			if room == nil {
				room = new(any) // chargeAnyMap allows for it.
			}
			at = s.interpretDynamic(start, room)
			value = *room
		}
		if at == failed {
			return s.endOr(at, fault.InStep(s.failure, "["+spellKey(key)+"]", anyType, start))
		}
		entries[key] = value
	}
	s.Leave()
	return at
}

var stringDescription = &layout.Description{Tag: layout.String}

// interpretDynamic reads what readCommon has declined, inside a container.
func (s *decoder) interpretDynamic(at int, slot *any) int {
	s.r.Pos = at
	s.r.Unchain()
	err := s.readAny(s.format.anything.desc, slot)
	return s.endOr(s.r.Pos, err)
}
