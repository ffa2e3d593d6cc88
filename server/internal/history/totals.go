package history

import (
	"maps"
	"time"

	"starhash/internal/report/stats"
)

// The periods by which totals are kept, in microseconds. Each capture has totals of its own,
// so that only one writer changes a row, and a capture's totals can go at once.
const (
	minute = int64(time.Minute / time.Microsecond)
	hour   = 60 * minute
	day    = 24 * hour
)

// periods lists them from the longest down.
var periods = []int64{day, hour, minute}

// floor rounds a time down to a multiple of a period, also before 1970.
func floor(micro, period int64) int64 { return micro - (micro%period+period)%period }

type totalsKey struct{ period, start, capture int64 }

// totalsChange holds what a batch adds to the totals of each minute.
type totalsChange map[totalsKey]*stats.Tallies

func (c totalsChange) at(key totalsKey) *stats.Tallies {
	if c[key] == nil {
		c[key] = new(stats.Tallies)
	}
	return c[key]
}

// of returns the change to a flow's minute.
func (c totalsChange) of(f *Flow) *stats.Tallies {
	return c.at(totalsKey{minute, floor(f.Head().Start.UnixMicro(), minute), f.Capture.number})
}

// save adds the change to the stored totals of every period.
func (c totalsChange) save(s *session) error {
	longer := totalsChange{}
	for key, change := range c {
		for _, period := range []int64{hour, day} {
			longer.at(totalsKey{period, floor(key.start, period), key.capture}).Merge(change)
		}
	}
	maps.Copy(longer, c)
	for key, change := range longer {
		if err := s.addToTotals(key, change); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) addToTotals(key totalsKey, change *stats.Tallies) error {
	const where = " WHERE period = ? AND start = ? AND capture = ?"
	var stored []byte
	sum := change
	found, err := s.one([]any{&stored}, "SELECT tallies FROM totals"+where, key.period, key.start, key.capture)
	if found {
		sum = new(stats.Tallies) // the stored values come first, so that they keep their places under the bound
		err = addEncoded(sum, stored)
		sum.Merge(change)
	}
	if err != nil {
		return err
	}
	if sum.All.Flows() <= 0 {
		return s.exec("DELETE FROM totals"+where, key.period, key.start, key.capture)
	}
	return s.exec("INSERT INTO totals VALUES (?, ?, ?, ?, ?) ON CONFLICT (period, start, capture) DO UPDATE SET flows = excluded.flows, tallies = excluded.tallies",
		key.period, key.start, key.capture, sum.All.Flows(), encodeTallies(sum))
}

// span is the time from start up to but not including end.
type span struct{ start, end int64 }

// cover divides a span into runs of whole periods, as long as they can be. What no minute covers has the period 0.
func (whole span) cover(periods []int64, visit func(period int64, part span) error) error {
	if whole.start >= whole.end {
		return nil
	}
	if len(periods) == 0 {
		return visit(0, whole)
	}
	period, shorter := periods[0], periods[1:]
	inner := span{floor(whole.start+period-1, period), floor(whole.end, period)}
	if inner.start >= inner.end {
		return whole.cover(shorter, visit)
	}
	if err := visit(period, inner); err != nil {
		return err
	}
	if err := (span{whole.start, inner.start}).cover(shorter, visit); err != nil {
		return err
	}
	return span{inner.end, whole.end}.cover(shorter, visit)
}
