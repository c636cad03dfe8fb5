// Package packable holds the golden bytes of Packable.
package packable

import (
	"slices"

	"github.com/y3/y3"
)

// Groups are all the cases.
var Groups = slices.Concat(spec, original, mapping, extensions, rejections)

var c = y3.Packable
