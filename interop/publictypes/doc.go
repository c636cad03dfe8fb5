// Package publictypes tests the codecs on the types of other people's modules. It is a module
// of its own, because those are slow to compile.
package publictypes
