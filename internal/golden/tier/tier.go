// Package tier holds the golden bytes of TIER and TIERLua.
package tier

import "slices"

// Groups are all the cases.
var Groups = slices.Concat(specGroups, originalGroups, mappingGroups, extensionGroups)
