// Package json replaces encoding/json: change the import, and nothing else.
//
// The bytes that it writes are Dson, not JSON. They are for a program's own caches, files,
// queues and calls, and never for a browser or another party's API.
//
// It has the API of encoding/json. Whatever value is written, and whatever type it is read into,
// the result is the same Go value and the same type of error. It reads JSON text as well, so
// stored data needs no conversion.
//
// Output that is meant for people is still JSON text: the results of [MarshalIndent], [Indent],
// [Compact] and [HTMLEscape], and what an [Encoder] writes after [Encoder.SetIndent].
// UnmarshalJSON and [RawMessage] always get JSON text too, while MarshalJSON may return either.
//
// [WriteOriginal] keeps a program writing JSON text, for a rolling upgrade or for going back.
// The page docs/migrating.md lists the few differences.
package json
