package dson

import "github.com/y3/y3/wire"

// An ObjectPtr is a PTR: a reference to an object by its id. It is plain data,
// which the codecs never resolve.
type ObjectPtr struct {
	LocalID, Namespace string
	Type, Policy       uint8
}

// An ObjectLitePtr is an LPTR: an [ObjectPtr] whose id is a number.
type ObjectLitePtr struct {
	LocalID      uint64
	Namespace    string
	Type, Policy uint8
}

const (
	flagNamespace Tag = 1 << iota
	flagType
	flagPolicy
)

// A Text turns the input from start to end into a string. Where a Text is nil, those
// bytes are copied.
type Text func(start, end int) (string, error)

// AppendPtr appends the payload of a PTR, and returns its Tag.
func AppendPtr(b []byte, p ObjectPtr) ([]byte, Tag) {
	return appendPointerParts(AppendStr(b, p.LocalID), TypePtr, p.Namespace, p.Type, p.Policy)
}

// AppendLitePtr appends the payload of an LPTR, and returns its Tag.
func AppendLitePtr(b []byte, p ObjectLitePtr) ([]byte, Tag) {
	return appendPointerParts(wire.AppendVarint(b, p.LocalID), TypeLitePtr, p.Namespace, p.Type, p.Policy)
}

func appendPointerParts(b []byte, tag Tag, namespace string, kind, policy uint8) ([]byte, Tag) {
	if namespace != "" {
		b, tag = AppendStr(b, namespace), tag|flagNamespace
	}
	if kind != 0 {
		b, tag = append(b, kind), tag|flagType
	}
	if policy != 0 {
		b, tag = append(b, policy), tag|flagPolicy
	}
	return b, tag
}

// ReadPtr reads the payload of a PTR at b[at:].
func ReadPtr(b []byte, at int, tag Tag, text Text) (p ObjectPtr, next int, err error) {
	r := reader{b: b, at: at}
	p.LocalID = r.text(text)
	p.Namespace, p.Type, p.Policy = r.pointerParts(tag, text)
	return p, r.at, r.err
}

// ReadLitePtr reads the payload of an LPTR at b[at:].
func ReadLitePtr(b []byte, at int, tag Tag, text Text) (p ObjectLitePtr, next int, err error) {
	r := reader{b: b, at: at}
	p.LocalID = r.varint()
	p.Namespace, p.Type, p.Policy = r.pointerParts(tag, text)
	return p, r.at, r.err
}

func (r *reader) pointerParts(tag Tag, text Text) (namespace string, kind, policy uint8) {
	if tag&flagNamespace != 0 {
		namespace = r.text(text)
	}
	if tag&flagType != 0 {
		kind = r.byte()
	}
	if tag&flagPolicy != 0 {
		policy = r.byte()
	}
	return namespace, kind, policy
}
