package tier

import (
	"bytes"
	"math/bits"
	"unsafe"

	"github.com/y3/y3/internal/plan/internal/output"
)

// identities knows which objects an encoder has written. A new object, by far the most
// common, costs a look at one slot and two stores; nothing is cleared between calls.
type identities struct {
	written []identity
	// slots is a hash table with linear probing, at most half full. It holds base+1 plus
	// an index in written, so the smaller numbers that earlier calls left count as empty.
	slots []uint32
	base  uint32
	shift uint8 // from a hash to a slot

	scope, scopes uint64 // the current EMBEDDED, and how many there have been
	strikes       int
}

// An identity holds an address as a number, so that it pins nothing. That is sound as
// the object is on the heap, where it does not move, and is alive until the call ends.
type identity struct {
	address  uintptr
	position int
	scope    uint64
	node     *node
}

func (t *identities) slot(address uintptr, scope uint64) uint {
	const golden = 0x9e3779b97f4a7c15
	return uint((uint64(address)>>3 + scope<<20) * golden >> (t.shift & 63))
}

// distance returns how far before position the object at p was written as n says. If
// it was not, it returns 0 and notes that it is written at position.
func (t *identities) distance(p unsafe.Pointer, n *node, position int) uint64 {
	count := len(t.written)
	if count == cap(t.written) {
		t.grow()
	}
	slots, address := t.slots, uintptr(p)
	for i := t.slot(address, t.scope); ; i++ {
		slot := &slots[i&uint(len(slots)-1)]
		if *slot <= t.base {
			*slot = t.base + 1 + uint32(count)
			t.written = t.written[:count+1]
			t.written[count] = identity{address: address, position: position, scope: t.scope, node: n}
			return 0
		}
		if earlier := &t.written[*slot-t.base-1]; earlier.address == address && earlier.scope == t.scope && earlier.node.equals(n) {
			return uint64(position - earlier.position)
		}
	}
}

// equals reports whether two nodes have the same Go type and the same description.
func (n *node) equals(other *node) bool {
	return n == other || n.typ.Go == other.typ.Go && bytes.Equal(n.spelled(), other.spelled())
}

func (n *node) spelled() []byte {
	if spelling := n.spelling.Load(); spelling != nil {
		return spelling.([]byte)
	}
	spelling := []byte(n.desc.Type())
	n.spelling.Store(spelling)
	return spelling
}

func (t *identities) grow() {
	const firstSize, slotsPerObject = 64, 2
	size := max(2*cap(t.written), firstSize)
	t.written = append(make([]identity, 0, size), t.written...)
	t.slots, t.base = make([]uint32, slotsPerObject*size), 0
	t.shift = uint8(64 - bits.TrailingZeros(uint(len(t.slots))))
	for index, object := range t.written {
		i := t.slot(object.address, object.scope)
		for t.slots[i] != 0 {
			i = (i + 1) & uint(len(t.slots)-1)
		}
		t.slots[i] = uint32(index) + 1
	}
}

// openScope starts an empty table, and returns the scope to go back to.
func (t *identities) openScope() (outer uint64) {
	t.scopes++
	outer, t.scope = t.scope, t.scopes
	return outer
}

func (t *identities) reset() {
	const size = int(unsafe.Sizeof(identity{}))
	if len(t.written) == 0 && cap(t.written) <= fewObjects {
		t.scope = 0
		return
	}
	t.base += uint32(len(t.written))
	if t.base >= 1<<31 || !output.WorthKeeping(cap(t.written)*size, len(t.written)*size, &t.strikes) {
		*t = identities{}
	}
	t.written, t.scope, t.scopes = t.written[:0], 0, 0
}
