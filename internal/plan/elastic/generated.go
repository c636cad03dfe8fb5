package elastic

import (
	"errors"
	"math"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/elastic"
)

// Structs from protoc-gen-go run on the same compiled loops as any others. Where those turn
// to the general code, they turn to protobuf-go instead, through a Writer or a Reader.

// errDeclined says that protobuf-go must take more than the value at hand: the message
// around a map entry when reading, and the whole top-level message when writing.
var errDeclined = errors.New("the message is left to protobuf-go")

// A Writer writes generated structs. It does not change while in use.
type Writer struct {
	Format
	config       plan.Config
	allowPartial bool
	foreign      func(dst []byte, m any) ([]byte, error)
}

// NewWriter returns a Writer. foreign appends a message m that the loops do not write.
func NewWriter(sortsMaps, allowPartial bool, foreign func(dst []byte, m any) ([]byte, error)) *Writer {
	w := &Writer{allowPartial: allowPartial, foreign: foreign}
	w.config = plan.Config{Format: w, MaxDepth: plan.DepthCeiling, UnsortedMaps: !sortsMaps}
	return w
}

// Append appends m, a non-nil pointer of the type that a is for, to dst. It reports false,
// and leaves dst alone, for a message that protobuf-go may refuse.
func (w *Writer) Append(dst []byte, a *plan.Argument, m any) (_ []byte, ok bool) {
	if a.Flat != nil {
		if b, ok := a.Flat.AppendFlat(&w.config, dst, reflectx.DataOf(m)); ok {
			return b, true
		}
	}
	e := plan.NewEncoder(&w.config)
	n, err := putStruct(e, 0, a.Type.Compiled.(*message), reflectx.DataOf(m))
	if err == nil {
		err = e.Finish(n)
	}
	if err == nil {
		dst, err = e.AppendTo(dst)
	}
	e.Release()
	return dst, err == nil
}

// putForeign has protobuf-go write the struct at base.
func (m *message) putForeign(e *plan.Encoder, n int, base unsafe.Pointer) (int, error) {
	b, err := e.Format.(*Writer).foreign(nil, m.typ.Memory.Pointer(base))
	if err != nil {
		return 0, err
	}
	return e.PutBytes(n, b), nil
}

func (m *message) checkBeforeWriting(e *plan.Encoder, base unsafe.Pointer) error {
	if m.lacksRequired(base) && !e.Format.(*Writer).allowPartial {
		return errDeclined
	}
	return nil
}

func (m *message) lacksRequired(base unsafe.Pointer) bool {
	for _, offset := range m.required {
		if *(*unsafe.Pointer)(unsafe.Add(base, offset)) == nil {
			return true
		}
	}
	return false
}

// A Reader reads generated structs, for one call at a time.
type Reader struct {
	Format
	Foreign        Merger
	DiscardUnknown bool
	// MayBePartial is set by Merge if the result may lack a required field.
	MayBePartial bool

	config plan.Config
}

// A Merger reads what the loops do not.
type Merger interface {
	// Merge reads body into the message m. depth is the recursion limit, and counts m.
	Merge(m any, body []byte, depth int) error
	// Cost returns about how many bytes Merge would allocate.
	Cost(m any, body []byte, depth int) int
}

// Limits are those of one call of Reader.Merge.
type Limits struct {
	MaxDepth   int
	MaxMemory  int // It is 0 for no limit.
	NoBatching bool
}

// Merge reads data into m, a non-nil pointer of the type that a is for. An error wraps
// either fault.ErrLimit, for MaxMemory, or what r.Foreign has returned.
func (r *Reader) Merge(data []byte, a *plan.Argument, m any, limits Limits) error {
	c := &r.config
	if c.Format == nil {
		c.Format, c.MaxSize = r, math.MaxInt
	}
	c.MaxDepth, c.MaxMemory, c.NoBatching, r.MayBePartial = limits.MaxDepth, limits.MaxMemory, limits.NoBatching, false
	if c.MaxMemory <= 0 {
		c.MaxMemory = math.MaxInt
	}
	d := plan.NewDecoder(c, data)
	err := d.Decode(a, m, nil)
	d.Release()
	return err
}

var unlimited = plan.Config{MaxSize: math.MaxInt}

// MergeFlat is Reader.Merge on the flat path, with no limits. If it declines, it has set only
// numbers and strings, so Merge can start again on the same message.
func MergeFlat(data []byte, a *plan.Argument, m any) bool {
	return a.Flat != nil && a.ReadFlat(&unlimited, data, reflectx.DataOf(m))
}

// Decode implements plan.Format.
func (*Reader) Decode(d *plan.Decoder, t *plan.Type, p unsafe.Pointer) error {
	return readStruct(d, d.In, 0, t.Compiled.(*message), p, fresh)
}

// readGenerated keeps the record at b[at:] if it is an unknown field. Otherwise it has
// protobuf-go read the rest of the body. It returns where it stopped.
func (m *message) readGenerated(d *plan.Decoder, b []byte, at int, base unsafe.Pointer) (int, error) {
	r, g := d.Format.(*Reader), m.generated
	tag, _, end, err := layout.Record(b, at)
	isGroup := tag.Type() == layout.StartGroup || tag.Type() == layout.EndGroup
	if err == nil && !isGroup && !g.Foreign && g.Extensions == 0 && m.find(tag.Field()) == nil {
		if r.DiscardUnknown {
			return end, nil
		}
		return end, keepUnknown(d, (*[]byte)(unsafe.Add(base, g.Unknown)), b[at:end])
	}
	target, depth := m.typ.Memory.Pointer(base), d.DepthLeft()+1
	if d.MaxMemory < math.MaxInt {
		if err := d.Charge(r.Foreign.Cost(target, b[at:], depth), 1); err != nil {
			return 0, err
		}
	}
	return len(b), r.Foreign.Merge(target, b[at:], depth)
}

// keepUnknown appends a good record to kept. Like protobuf-go, it writes the Tag in its shortest form.
func keepUnknown(d *plan.Decoder, kept *[]byte, record []byte) error {
	if size := len(*kept); len(record) > cap(*kept)-size {
		capacity := max(2*size, size+len(record))
		room, err := d.NewPlain(uintptr(capacity))
		if err != nil {
			return err
		}
		*kept = append(unsafe.Slice((*byte)(room), capacity)[:0], *kept...)
	}
	tag, size, _ := wire.ConsumeVarint(record)
	*kept = append(wire.AppendVarint(*kept, tag), record[size:]...)
	return nil
}

// readGeneratedNumbers reads a long list of numbers with Elastic's general code. That
// refuses numbers which protobuf truncates, so it declines rather than fail.
func readGeneratedNumbers(d *plan.Decoder, b []byte, at int, f *field, p unsafe.Pointer) (int, error) {
	before := *(*reflectx.Slice)(p)
	end, err := readSlice(d, b, at, f.tag, f.value, p, f.style, merged)
	if err != nil && !errors.Is(err, fault.ErrLimit) {
		*(*reflectx.Slice)(p) = before
		return at, nil
	}
	return end, err
}

// readPartialEntry reads an entry that has only its key or only its value, or nothing. Some
// implementations leave out whichever is zero. It declines any other entry.
func readPartialEntry(d *plan.Decoder, b []byte, at int, f *field, entries *plan.Entries) error {
	key, value := entries.Pending()
	if end, ok := endOfRecord(b, at, f.table.fields[0].tag); ok && end == len(b) {
		if err := readFields(d, b, at, f.table, value, fresh); err != nil || !f.holdsNaN32(value) {
			return err
		}
		return errDeclined
	}
	if end, ok := endOfRecord(b, at, f.keys.fields[0].tag); at < len(b) && (!ok || end < len(b)) || f.value.Elem.Kind == schema.Pointer {
		return errDeclined
	}
	return readFields(d, b, at, f.keys, key, fresh)
}

// holdsNaN32 reports whether the value of a generated map is a float32 NaN. protobuf-go
// passes that through a float64, which can change its bits.
func (f *field) holdsNaN32(value unsafe.Pointer) bool {
	return f.generated && f.value.Elem.Kind == schema.Float32 && math.IsNaN(float64(*(*float32)(value)))
}
