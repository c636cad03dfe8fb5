package tier

import (
	"fmt"
	"math"

	"github.com/y3/y3/wire"
)

var errTooMuch = fmt.Errorf("%w: the value takes too much work for its size; MaxMemory raises this limit", wire.ErrLimit)

// Work is counted in thirds of a visit. The sender chooses a parsed description, so a
// visit to one costs all three. One that the program built costs a third.
const (
	visitCost = 3
	// burst is how far the work may run ahead of the bytes that pay for it.
	burst = 65536 * visitCost
	// workPerByte pays for eight one-bit fields, each inside two tuples.
	workPerByte = 24 * visitCost
	// paidBytes is how many bytes of one value pay for work. Passing a long string takes
	// no more work than passing a short one, so it must not pay for more.
	paidBytes = 8
)

// A meter holds the work of a Reader in proportion to the bytes that it has read.
type meter struct {
	// unpaid is the work for which no bytes have paid yet. It never falls below zero, so
	// bytes cannot be saved up to pay for later work.
	unpaid int64
	// spent is all the work. It is held to the furthest position, because bytes that are
	// read again reduce unpaid again.
	spent          int64
	last, furthest int // positions at which work was counted

	claimed, claimedEmpty uint64 // elements that have data, and elements that may have none
}

// Spend accounts for work of the caller's own that is worth n visits.
func (r *Reader) Spend(n uint64) error {
	const tooMany = 1 << 40
	cost := int64(min(n, tooMany)) * visitCost
	err := r.spend(cost)
	if err != nil {
		r.spent -= cost // The work will not be done.
	}
	return err
}

// Visits returns how much work r has counted since [Reader.Reset].
func (r *Reader) Visits() uint64 { return uint64(r.spent) / visitCost }

func (r *Reader) visit(d *Description) error { return r.spend(1 + int64(d.extraCost)) }

func (r *Reader) spend(cost int64) error {
	paid := int64(min(max(r.Pos-r.last, 0), paidBytes)) * workPerByte
	r.unpaid, r.spent = max(r.unpaid-paid, 0)+cost, r.spent+cost
	r.last, r.furthest = r.Pos, max(r.furthest, r.Pos)
	if (r.unpaid > burst || r.spent > burst+int64(r.furthest)*workPerByte) && r.Visits() > r.MinWork {
		return errTooMuch
	}
	return nil
}

// scanned accounts for n bytes that have each been looked at, and so pay for themselves.
func (r *Reader) scanned(n uint64) error {
	r.spent += int64(n) * visitCost
	return r.spend(0)
}

// claim checks a count of elements before anything is allocated for them.
func (r *Reader) claim(count uint64, parts []*Description) error {
	each := parts[0].minBits
	if len(parts) > 1 {
		each += parts[1].minBits
	}
	if each == 0 {
		return r.claimEmpty(count)
	}
	if err := r.needBits(times(count, each)); err != nil {
		return err
	}
	// Nested lists can each claim the same bytes, so the sum is bounded too.
	r.claimed = min(r.claimed+count, manyBits)
	return r.checkClaim(count, r.claimed, r.MinWork)
}

// claimEmpty checks a count of elements that may take no input.
func (r *Reader) claimEmpty(count uint64) error {
	r.claimedEmpty = min(r.claimedEmpty+min(count, manyBits), manyBits)
	return r.checkClaim(count, r.claimedEmpty, max(r.MinWork, r.MinEmpty))
}

func (r *Reader) checkClaim(count, sum, granted uint64) error {
	// On a stream, the size of the value is not known yet.
	if r.More == nil && (sum > max(65536+64*uint64(r.size), granted) || count > math.MaxInt) {
		return errTooMuch
	}
	return nil
}
