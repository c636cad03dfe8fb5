package y3

import (
	"bytes"
	"errors"
	"io"
	"reflect"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/source"
)

// NewEncoder is [Codec.NewEncoder] on [Y3].
func NewEncoder(w io.Writer) *Encoder { return Y3.NewEncoder(w) }

// NewDecoder is [Codec.NewDecoder] on [Y3].
func NewDecoder(r io.Reader) *Decoder { return Y3.NewDecoder(r) }

// An Encoder writes values to a stream, for a [Decoder] to read. In Y3, YoMo, Packable and
// Elastic it puts a frame around each value, so do not pass its bytes to [Codec.Unmarshal].
// It is not safe for concurrent use.
type Encoder struct {
	codec   *Codec
	w       io.Writer
	written int64
	err     error // It is set once a value has been written in part.
}

// NewEncoder returns an Encoder that writes to w.
func (c *Codec) NewEncoder(w io.Writer) *Encoder { return &Encoder{codec: c, w: w} }

// Encode writes v. If v cannot be encoded, nothing is written. If the writer or the
// reader of a [Blob] fails, the stream is broken, and later calls repeat the error.
func (enc *Encoder) Encode(v any) error {
	if enc.err != nil {
		return enc.err
	}
	argument, err := enc.codec.argument(v)
	if err != nil {
		return enc.codec.failure(err, reflect.TypeOf(v), 0)
	}
	e := plan.NewEncoder(&enc.codec.config)
	e.Stream, e.Position = true, enc.written
	if err := e.Encode(argument, v); err != nil {
		e.Release()
		return enc.codec.failure(err, reflect.TypeOf(v), 0)
	}
	n, err := e.WriteTo(enc.w)
	e.Release()
	if enc.written += n; err != nil {
		enc.err = enc.codec.failure(err, reflect.TypeOf(v), 0)
	}
	return enc.err
}

// A Decoder reads the values that an [Encoder] wrote. It never waits for a byte
// beyond the value it is asked for, but may buffer some that had already arrived.
// It is not safe for concurrent use.
type Decoder struct {
	codec  *Codec
	source *source.Source
	err    error // It is set once the next value cannot be found.
	// cutShort says that err is for a stream that ended inside a value. Such an error is dropped when
	// more bytes arrive.
	cutShort bool
}

// NewDecoder returns a Decoder that reads from r.
func (c *Codec) NewDecoder(r io.Reader) *Decoder {
	return &Decoder{codec: c, source: source.New(r, false)}
}

// Decode reads the next value into what v points to, as [Codec.Unmarshal] does. If
// v is nil, it discards the value.
//
// If the stream ends between two values, Decode returns io.EOF. If it ends inside a value,
// the error wraps [io.ErrUnexpectedEOF]. After either, a later call goes on if the reader
// has more by then.
//
// If a value has arrived whole but fails to decode, the next call goes on with the value
// after it. If the frame is bad, the value is too large, or the reader fails, every later
// call repeats the error.
func (dec *Decoder) Decode(v any) error {
	if dec.err != nil && !dec.resume() {
		return dec.err
	}
	c := dec.codec
	target, err := dec.target(v)
	if err != nil {
		return c.failure(err, reflect.TypeOf(v), dec.InputOffset())
	}
	start, end, err := c.config.Format.Frame(dec.source, &c.config, target.Type)
	if err == io.EOF { //nolint:errorlint // only the bare io.EOF is a clean end
		return io.EOF
	}
	if err != nil {
		failure := dec.failure(err, target, 0)
		// A format that needs a type to find the end of a value has read nothing.
		if v != nil || !errors.Is(err, ErrUnsupported) {
			dec.err, dec.cutShort = failure, errors.Is(err, io.ErrUnexpectedEOF)
		}
		return failure
	}
	// The value is consumed even if an unmarshaler panics, so the next call goes on.
	defer dec.source.Consume(end)
	if v == nil {
		return nil
	}
	d := plan.NewDecoder(c.configFor(target), dec.source.Bytes()[start:end])
	d.Stream, d.Position = true, dec.InputOffset()+int64(start)
	if err = d.Decode(target, v, nil); err != nil {
		err = dec.failure(err, target, start)
	}
	d.Release()
	return err
}

// target returns the plan for decoding into v. For nil it is that of an empty interface, which
// suits any value.
func (dec *Decoder) target(v any) (*plan.Argument, error) {
	if v != nil {
		return dec.codec.target(v)
	}
	if _, err := dec.codec.argument(nil); err != nil {
		return nil, err
	}
	return &plan.Argument{Type: dec.codec.plans.nilValue}, nil
}

// resume drops the error of a stream that ended inside a value, if more has arrived since.
func (dec *Decoder) resume() bool {
	if dec.cutShort && dec.source.Fill(len(dec.source.Bytes())+1) == nil {
		dec.err, dec.cutShort = nil, false
	}
	return dec.err == nil
}

func (dec *Decoder) failure(err error, target *plan.Argument, start int) error {
	if isInOwnUnmarshaler(target.Type) {
		err = fault.Advise(err, plan.OwnReceiverAdvice)
	} else if dec.InputOffset() == 0 && len(dec.source.Bytes()) > 0 && dec.codec.mayBeMixUp(err) {
		err = fault.Advise(err, fault.UseUnmarshal)
	}
	return dec.codec.failure(err, target.Type.Go, dec.InputOffset()+int64(start))
}

// More reports whether Decode has more to return: a value, or an error that it has
// not returned yet. It waits for the next byte.
func (dec *Decoder) More() bool {
	return dec.resume() && dec.source.Fill(1) != io.EOF //nolint:errorlint // only the bare io.EOF is a clean end
}

// Buffered returns the bytes that the Decoder has taken from its reader and not
// decoded yet. The result is valid until the next call of Decode or More.
func (dec *Decoder) Buffered() io.Reader { return bytes.NewReader(dec.source.Bytes()) }

// InputOffset returns the position on the stream at which the next value starts.
func (dec *Decoder) InputOffset() int64 { return dec.source.Offset() }

// DisallowUnknownFields applies the option [DisallowUnknownFields] to later calls.
func (dec *Decoder) DisallowUnknownFields() { dec.codec = dec.codec.With(DisallowUnknownFields()) }
