package dson

import layout "github.com/y3/y3/wire/dson"

// A container has no count of its members, so they are counted before a slice or map is
// made for them. That also checks that each one lies within the container.

// countMembers checks that members fill b[at:] exactly, and counts all but headers.
// On an error, it returns the count and the offset that it had reached.
func countMembers(b []byte, at int, keys layout.Keys) (count, reached int, err error) {
	for uint(at) < uint(len(b)) {
		tag, start, ok := tagAt(b, at), at+1, true
		switch keys {
		case layout.NameKeys:
			start, ok = layout.ShortStr(b, start)
		case layout.NumberKeys:
			start, ok = start+1, start < len(b) && b[start] < oneByte
		}
		end := start
		switch {
		case !ok:
		case tag == layout.TypeDouble: // A size that is foreseen spares the next member a wait.
			end = start + 8
			ok = end <= len(b)
		case tag == layout.TypeString:
			_, end = strAt(b, start)
			ok = end <= len(b)
		case tag == layout.TypeObject || tag == layout.TypeArray:
			end = bodyEnd(b, start)
			ok = end <= len(b)
		case tag == layout.TypeNull || isBool(tag):
		case tag-layout.TypeDouble <= maxDropped:
			end = start + 8 - int(tag.Low())
			ok = end <= len(b)
		case isVarintOf(tag, layout.TypeInt64) || isVarintOf(tag, layout.TypeInt32):
			_, size := trimVarint(loadVarint(b, start))
			end, ok = start+size, size <= 8 && size <= len(b)-start
		default:
			ok = false
		}
		if !ok {
			member, err := layout.Next(b, at, keys)
			if err != nil {
				return count, at, inContainer(err)
			}
			if end = member.End; tag == layout.TypeHeader {
				count--
			}
		}
		at, count = end, count+1
	}
	return count, at, nil
}

// countContainers is the short cut of countMembers for a run of elements with one Tag,
// which is that of an ARRAY or an OBJECT.
func countContainers(b []byte, at int, tag layout.Tag) (count, reached int) {
	for ; uint(at) < uint(len(b)) && tagAt(b, at) == tag; count++ {
		end := bodyEnd(b, at+1)
		if end > len(b) {
			break
		}
		at = end
	}
	return count, at
}

// countStrings is the short cut of countMembers for a run of elements that are STRINGs.
func countStrings(b []byte, at int) (count, reached int) {
	for ; uint(at) < uint(len(b)) && tagAt(b, at) == layout.TypeString; count++ {
		_, end := strAt(b, at+1)
		if end > len(b) {
			break
		}
		at = end
	}
	return count, at
}

// skipHeaders returns the end of the HEADERs at b[at:], if any, which countMembers has checked.
func skipHeaders(b []byte, at int) int {
	for at < len(b) && tagAt(b, at) == layout.TypeHeader {
		at = skipHeader(b, at)
	}
	return at
}

// skipHeader returns the end of the HEADER at b[at:], which countMembers has checked.
func skipHeader(b []byte, at int) int {
	_, end, _ := layout.Contents(b, at+1, layout.TypeHeader)
	return end
}
