package y3

import "github.com/y3/y3/reflectx"

// Get is [Codec.Get] on [Y3].
func Get(data []byte, v any, path ...any) error { return Y3.Get(data, v, path...) }

// Get decodes only the part of data that path names into what v points to. The
// rest is skipped, not decoded. With an empty path, Get does what [Codec.Unmarshal] does.
//
// What a step is depends on the format:
//
//	Y3, YoMo       a SeqID (a root is a step too), or an index in an array
//	Dson           a field number or dson.FieldNumber, or an index in an array
//	DsonDoc        a name, or an index in an array
//	Packable       a field index
//	Elastic        a field number, after the elastic.MessageNumber if there is one
//	TIER, TIERLua  an index in a struct or list, or a key of a map
//
// A step that names nothing fails with [ErrNotFound].
func (c *Codec) Get(data []byte, v any, path ...any) error {
	return c.decode(c.plans.find(reflectx.TypeID(v)), data, v, path)
}
