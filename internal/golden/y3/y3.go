// Package y3 holds the golden bytes of Y3 and YoMo.
package y3

import (
	"slices"
)

// Groups are all the cases.
var Groups = slices.Concat(spec, original, mapping, extensions)
