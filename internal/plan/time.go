package plan

import (
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
)

// LoadTime returns the parts of the time.Time at p: Unix seconds, nanoseconds,
// and the zone's offset in seconds east.
func LoadTime(p unsafe.Pointer) (seconds int64, nanos, offset int) {
	t := (*time.Time)(p)
	if t.Location() != time.UTC {
		_, offset = t.Zone()
	}
	return t.Unix(), t.Nanosecond(), offset
}

// StoreTime undoes LoadTime. An offset of 0 gives UTC, and others a fixed zone.
// The format checks its own limits on seconds and offset.
func (d *Decoder) StoreTime(p unsafe.Pointer, seconds, nanos int64, offset int) error {
	switch {
	case SetTime(p, seconds, nanos, offset):
		return nil
	case nanos < 0 || nanos >= int64(time.Second):
		return fault.Errorf(fault.ErrMalformed, "a time has %d nanoseconds", nanos)
	case offset != d.zoneOffset:
		const zoneSize = 208 // about what time.FixedZone allocates
		if err := d.Charge(1, zoneSize); err != nil {
			return err
		}
		d.zone, d.zoneOffset = time.FixedZone("", offset), offset
	}
	*(*time.Time)(p) = time.Unix(seconds, nanos).In(d.zone)
	return nil
}

// SetTime is StoreTime for a compiled loop. It declines nanoseconds that are out of
// range, and an offset that no country uses.
func SetTime(p unsafe.Pointer, seconds, nanos int64, offset int) bool {
	if uint64(nanos) >= uint64(time.Second) {
		return false
	}
	if offset == 0 {
		*(*time.Time)(p) = time.Unix(seconds, nanos).UTC()
		return true
	}
	i := uint(offset/zoneStep + len(commonZones)/2)
	if offset%zoneStep != 0 || i >= uint(len(commonZones)) {
		return false
	}
	zone := commonZones[i].Load()
	if zone == nil {
		zone = time.FixedZone("", offset)
		commonZones[i].Store(zone)
	}
	*(*time.Time)(p) = time.Unix(seconds, nanos).In(zone)
	return true
}

const zoneStep = 15 * 60

// commonZones has a zone for each quarter of an hour, up to 16 hours from UTC. Package
// time shares its zones for whole hours in the same way.
var commonZones [128]atomic.Pointer[time.Location]
