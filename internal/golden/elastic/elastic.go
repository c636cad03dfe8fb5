// Package elastic has the golden bytes of Elastic.
package elastic

import (
	"slices"

	"github.com/y3/y3"
)

// Groups is every table.
var Groups = slices.Concat(spec, protobuf, mapping, extensions)

var c = y3.Elastic
