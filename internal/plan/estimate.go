package plan

// An estimate predicts how much of something a call will need, from the calls before it.
// Memory that is allocated in vain costs about as much as the decoding does, and so does a
// second allocation. So it keeps two upper bounds, one fixed and one in proportion to the
// input, and takes the lower. Each rises at once and falls slowly.
type estimate struct {
	most    uint32
	density uint32 // for each densityUnit bytes of input
}

const (
	densityUnit = 1 << 16
	// maxEstimate keeps the products within 64 bits. No block has room for more than a fraction of it.
	maxEstimate = 1<<31 - 1
)

// forInput returns the estimate for an input of size bytes.
func (e estimate) forInput(size int) int {
	return int(min(uint64(e.most), (uint64(e.density)*uint64(min(size, maxEstimate))+densityUnit-1)/densityUnit))
}

// learn notes that an input of size bytes needed so many.
func (e *estimate) learn(needed, size int) {
	most := uint64(min(needed, maxEstimate))
	e.most = follow(e.most, most)
	e.density = follow(e.density, most*densityUnit/uint64(size|1))
}

func follow(bound uint32, seen uint64) uint32 {
	return uint32(max(min(seen, maxEstimate), uint64(bound-(bound+15)/16)))
}

// growth returns how much a call should allocate next, when it has used up so much. It goes
// by small steps while that is near the estimate, for then it is probably near its end.
func (e estimate) growth(used int) int {
	if used/2 < int(e.most) {
		return used / 4
	}
	return used
}
