// Package dson holds the golden bytes of Dson and DsonDoc.
package dson

import "slices"

// Groups are all the cases.
var Groups = slices.Concat(spec, original, mapping, extensions, marks)
