package y3

import (
	"slices"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/y3"
)

// A root is the node around a top-level struct. The functions here tell it from the
// struct's own fields.

// streamRoot wraps a struct without a root of its own on a stream.
const streamRoot = layout.Node | 1

// rootOf returns the root of t, or 0 if t is not a struct that has one.
func rootOf(t *plan.Type) layout.Tag {
	if root, ok := t.Schema.Options["root"]; ok {
		return layout.Node | layout.Tag(root.Number)
	}
	return 0
}

// onlyPacket returns the Tag of the packet that is all of b[at:], and the start of its Value.
func onlyPacket(b []byte, at int) (tag layout.Tag, start int, ok bool) {
	tag, start, end, err := layout.Packet(b, at)
	return tag, start, err == nil && end == len(b)
}

// takesNode reports whether a node can be read into a t.
func takesNode(t *plan.Type) bool {
	return slices.Contains([]schema.Kind{
		schema.Struct, schema.Time, schema.Raw, schema.Slice, schema.Array, schema.Map, schema.Interface,
	}, t.Direct().Kind)
}

// skipRoot returns where the fields start in b[at:], the Value of a node. A RawMessage that
// holds what Marshal wrote has the root in there too. If the struct has a place for a node
// with the root's SeqID, the packet may be meant for that, and is left alone.
func (m *message) skipRoot(b []byte, at int) int {
	if m.root == 0 || at == len(b) || layout.Tag(b[at]) != m.root {
		return at
	}
	_, start, ok := onlyPacket(b, at)
	if f := m.fieldAt(m.root); !ok || f != nil && takesNode(f.typ) || f == nil && m.typ.KeepsUnknown() {
		return at
	}
	if m.root == nextPart && m.parts != nil {
		return at
	}
	return start
}

// fieldAt returns the field with the SeqID of tag, or nil.
func (m *message) fieldAt(tag layout.Tag) *row {
	if m.parts != nil {
		m = m.parts[0]
	}
	return m.rowAt(tag)
}

// isFrameSet reports whether the struct holds nothing but optional nodes, as one with a
// pointer for each of YoMo's frames does.
func isFrameSet(t *plan.Type) bool {
	return len(t.Fields) > 0 && !slices.ContainsFunc(t.Fields, func(f plan.Field) bool {
		return f.Type.Kind != schema.Raw && (f.Type.Kind != schema.Pointer || f.Type.Elem.Kind != schema.Struct)
	})
}

// takesFrame reports whether a packet on a stream is a field of the rootless struct. It is
// not for node 1, which an Encoder puts around all the fields.
func (m *message) takesFrame(tag layout.Tag) bool {
	if tag == streamRoot || tag&^layout.MaxSeq != layout.Node {
		return false
	}
	f := m.fieldAt(tag)
	return m.frameSet || f != nil && rootOf(f.typ.Direct()) == tag
}

// isFrame reports whether the packet on a stream that has the Value b[start:] is a field of
// the rootless struct, rather than the node around its fields.
func (m *message) isFrame(tag layout.Tag, b []byte, start int) bool {
	if tag != streamRoot || !m.frameSet {
		return m.takesFrame(tag)
	}
	if f := m.fieldAt(tag); f == nil || rootOf(f.typ.Direct()) != tag {
		return false
	}
	// One of the frames has root=1. An Encoder writes only nodes for a set of frames, so
	// any other packet in there shows that this is the frame.
	for at := start; at < len(b); {
		child, first, end, err := layout.Packet(b, at)
		if err != nil {
			break
		}
		if kind := child.Kind(end - first); kind == layout.Primitive || kind == layout.Array {
			return true
		}
		at = end
	}
	return false
}

// checkNotWrapped refuses input for a rootless struct that is one node 1, if that node would
// be skipped and leave the struct empty.
func (m *message) checkNotWrapped(b []byte) error {
	_, start, ok := onlyPacket(b, 0)
	if !ok || m.fieldAt(streamRoot) != nil || m.typ.KeepsUnknown() {
		return nil
	}
	const problem = "the input is one node 1, and %v has no such field; "
	key, _, ok := onlyPacket(b, start)
	if !ok {
		return fault.Errorf(fault.ErrMismatch, problem+"give the struct root=1, or read an Encoder's output with a Decoder", m.typ.Go)
	}
	const useGet = "read a message of y3-codec-golang with Get(data, &v, 1, %#02x)"
	if f := m.fieldAt(key); f == nil || key&layout.Node != 0 && !takesNode(f.typ) {
		// A Decoder would skip the one packet in there, or refuse it.
		return fault.Errorf(fault.ErrMismatch, problem+useGet+", or wrap the struct in one with root=1", m.typ.Go, key.Seq())
	}
	return fault.Errorf(fault.ErrMismatch, problem+useGet+", and an Encoder's output with a Decoder or root=1", m.typ.Go, key.Seq())
}
