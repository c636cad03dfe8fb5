package dson

import (
	"io"
	"math"
)

var errHasValue = malformed("hasValue is neither 0 nor 1")

// A reader takes the parts of a payload in turn. After an error, every part is zero.
type reader struct {
	b   []byte
	at  int
	err error
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *reader) skip(size int) {
	if size > len(r.b)-r.at {
		r.fail(io.ErrUnexpectedEOF)
		return
	}
	r.at += size
}

func (r *reader) byte() byte {
	if r.skip(1); r.err != nil {
		return 0
	}
	return r.b[r.at-1]
}

func (r *reader) varint() (v uint64) {
	if r.err == nil {
		v, r.at, r.err = varint(r.b, r.at)
	}
	return v
}

func (r *reader) varint32() uint32 {
	v := r.varint()
	if v > math.MaxUint32 {
		r.fail(errWide)
	}
	return uint32(v)
}

func (r *reader) nanos() int32 {
	v := r.varint()
	if v > maxNanos {
		r.fail(errNanos)
	}
	return int32(v)
}

func (r *reader) hasValue() bool {
	flag := r.byte()
	if flag > 1 {
		r.fail(errHasValue)
	}
	return flag == 1
}

func (r *reader) skipInt(tag Tag) {
	switch tag {
	case TypeInt32 | Fixed:
		r.skip(4)
	case TypeInt64 | Fixed:
		r.skip(8)
	default:
		r.varint()
	}
}

func (r *reader) text(text Text) (s string) {
	if r.err != nil {
		return ""
	}
	var start int
	switch start, r.at, r.err = Str(r.b, r.at); {
	case r.err != nil:
	case text == nil:
		s = string(r.b[start:r.at])
	default:
		s, r.err = text(start, r.at)
	}
	return s
}
