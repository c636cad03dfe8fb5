package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/dson"
)

// room returns an empty slice in the output's free space, for a payload of up to
// size bytes to be built front to back and then moved into place by PutCopy.
func room(e *plan.Encoder, n, size int) []byte { return e.Room(n, size)[:0] }

func putBuilt(e *plan.Encoder, n int, b []byte, tag layout.Tag, err error) (int, layout.Tag, error) {
	if err != nil {
		return 0, 0, err
	}
	return e.PutCopy(n, b), tag, nil
}

// putSpecial writes a value of the layout's own Go type for tag.
func putSpecial(e *plan.Encoder, n int, tag layout.Tag, p unsafe.Pointer, s style) (_ int, _ layout.Tag, err error) {
	var b []byte
	switch tag {
	case layout.TypeExtInt32:
		x := (*layout.ExtInt32)(p)
		tag |= s.wire(layout.Varint)
		b = layout.AppendExt(room(e, n, maxFixedParts), tag, layout.ExtInt64{Type: x.Type, Value: int64(x.Value), HasValue: x.HasValue})
	case layout.TypeExtInt64:
		tag |= s.wire(layout.Varint)
		b = layout.AppendExt(room(e, n, maxFixedParts), tag, *(*layout.ExtInt64)(p))
	case layout.TypePtr:
		ptr := (*layout.ObjectPtr)(p)
		if e.BadText(ptr.LocalID) || e.BadText(ptr.Namespace) {
			return 0, 0, plan.ErrInvalidUTF8
		}
		b, tag = layout.AppendPtr(room(e, n, maxFixedParts+len(ptr.LocalID)+len(ptr.Namespace)), *ptr)
	case layout.TypeLitePtr:
		ptr := (*layout.ObjectLitePtr)(p)
		if e.BadText(ptr.Namespace) {
			return 0, 0, plan.ErrInvalidUTF8
		}
		b, tag = layout.AppendLitePtr(room(e, n, maxFixedParts+len(ptr.Namespace)), *ptr)
	case layout.TypeDateTime:
		b, tag, err = layout.AppendDateTime(room(e, n, maxFixedParts), *(*layout.DateTime)(p))
	default:
		b, tag, err = layout.AppendTimestamp(room(e, n, maxFixedParts), *(*layout.Timestamp)(p))
	}
	return putBuilt(e, n, b, tag, err)
}

// readSpecial reads into a value of the layout's own Go type for tag.
func readSpecial(d *plan.Decoder, b []byte, at int, tag layout.Tag, p unsafe.Pointer) (int, error) {
	switch tag.Type() {
	case layout.TypeExtInt32:
		x, end, err := layout.ReadExt(b, at, tag)
		return end, plan.Store(layout.ExtInt32{Type: x.Type, Value: int32(x.Value), HasValue: x.HasValue}, inContainer(err)).At(p)
	case layout.TypeExtInt64:
		x, end, err := layout.ReadExt(b, at, tag)
		return end, plan.Store(x, inContainer(err)).At(p)
	case layout.TypePtr:
		ptr, end, err := layout.ReadPtr(b, at, tag, d.String)
		return end, plan.Store(ptr, inContainer(err)).At(p)
	case layout.TypeLitePtr:
		ptr, end, err := layout.ReadLitePtr(b, at, tag, d.String)
		return end, plan.Store(ptr, inContainer(err)).At(p)
	case layout.TypeDateTime:
		v, end, err := layout.ReadDateTime(b, at, tag)
		return end, plan.Store(v, inContainer(err)).At(p)
	}
	v, end, err := layout.ReadTimestamp(b, at)
	return end, plan.Store(v, inContainer(err)).At(p)
}
