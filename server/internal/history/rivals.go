package history

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// rivals holds flows that may be the same as those of a batch. The zero value is ready.
type rivals struct {
	// byTime holds them under the time of each frame.
	byTime map[int64][]*Flow
	keys   map[rowKey]bool
	// lostTo gives the number of the capture whose flow has just taken a rival's place.
	lostTo map[*Flow]int64
	// beaten gives the flows of the batch that have lost to a rival.
	beaten map[*Flow][]loser
}

// loser is a flow that became a copy, with the place that it would have had.
type loser struct {
	flow   *Flow
	wanted place
}

func (f *Flow) moments() (all []int64) {
	for _, t := range f.Legs {
		all = append(all, t.Start.UnixMicro())
	}
	all = append(all, slices.Concat(f.times...)...)
	slices.Sort(all)
	return slices.Compact(all)
}

// add skips a flow that it has.
func (r *rivals) add(f *Flow) {
	if r.keys == nil {
		r.byTime, r.keys = map[int64][]*Flow{}, map[rowKey]bool{}
		r.lostTo, r.beaten = map[*Flow]int64{}, map[*Flow][]loser{}
	}
	if r.keys[f.key()] {
		return
	}
	r.keys[f.key()] = true
	// Only a broken clock gives more flows one time, and comparing all of those with each other would take for ever.
	const mostAtOnce = 256
	for _, moment := range f.moments() {
		if len(r.byTime[moment]) < mostAtOnce {
			r.byTime[moment] = append(r.byTime[moment], f)
		}
	}
}

// of returns those that are the same as a flow. A capture may hold it in pieces, which begin at different times.
// Of those that begin together, as bundled messages do, it takes at most one for each of its legs.
func (r *rivals) of(f *Flow) (same []*Flow) {
	if r.byTime == nil {
		return nil
	}
	taken := map[rowKey]int{}
	for _, moment := range f.moments() {
		for _, other := range r.byTime[moment] {
			begun := rowKey{start: other.key().start, capture: other.Capture.number}
			if taken[begun] < len(f.Legs) && !slices.Contains(same, other) && f.isSameAs(other) {
				same = append(same, other)
				taken[begun]++
			}
		}
	}
	return same
}

const (
	// legsApart is how far the start of a flow may lie from that of a leg, where captures of different interfaces meet.
	legsApart = int64(2 * time.Second / time.Microsecond)
	// longestCut is how far into a flow a capture may begin, and still be known to hold its tail.
	longestCut = 5 * minute
)

// loadRivals reads, from some places, the other captures' flows that may be the same as some of a capture's.
func (b *batch) loadRivals(c *Capture, flows []*Flow, from ...place) error {
	if len(flows) == 0 {
		return nil
	}
	whole := span{flows[0].key().start, flows[0].key().start}
	for _, f := range flows {
		whole = span{min(whole.start, f.key().start), max(whole.end, f.key().start+1)}
	}
	if c.Live {
		if err := b.loadNeighbours(c, flows, whole, from); err != nil {
			return err
		}
	}
	// The totals tell cheaply which captures have listed flows at that time.
	const near = "SELECT number FROM captures WHERE number <> ? AND NOT (live AND ?) AND (" +
		"number IN (SELECT capture FROM totals WHERE period = ? AND start >= ? AND start < ?) OR " +
		"number IN (SELECT capture FROM %s WHERE start >= ? AND start < ?))"
	around := span{whole.start - longestCut, whole.end + longestCut}
	onlyCopies, apart := slices.Equal(from, []place{copied}), open
	if onlyCopies {
		apart = copied
	}
	others, err := b.numbers(fmt.Sprintf(near, apart), c.number, c.Live, hour, floor(around.start, hour), around.end, around.start, around.end)
	if err != nil || len(others) == 0 {
		return err
	}
	spans, err := b.spansAround(flows, others)
	if err != nil {
		return err
	}
	within := "start >= ? AND start < ? AND capture IN (" + integers(others) + ")"
	for _, place := range from {
		// Each copy has a rival that is shown, which is enough to tell that a further one is a copy.
		if place == copied && !onlyCopies {
			continue
		}
		for _, part := range spans {
			if err := b.loadWhere(place, within, part.start, part.end); err != nil {
				return err
			}
		}
		if err := b.loadBeginnings(place, within, flows); err != nil {
			return err
		}
	}
	return nil
}

// loadBeginnings reads the flows that were going on when the capture of some others began.
func (b *batch) loadBeginnings(from place, within string, flows []*Flow) error {
	at := slices.IndexFunc(flows, func(f *Flow) bool { return f.times != nil && f.captureAge < longestCut })
	if at < 0 {
		return nil
	}
	began := flows[at].leg(0).captureBegan
	if from != listed {
		return b.loadWhere(from, within, began-longestCut, began)
	}
	lasting := "(start, capture, tx) IN (SELECT start, capture, tx FROM leg_columns WHERE " + within + " AND (tx_start + tx_duration) / 1000 >= ?)"
	return b.loadWhere(from, lasting, began-longestCut, began, began-legsApart)
}

func (b *batch) loadWhere(from place, condition string, args ...any) error {
	found, err := b.flows(b.captures, from, condition, args...)
	for _, f := range found {
		b.rivals.add(f)
	}
	return err
}

// loadNeighbours reads the flows that a recording shares with those before and after it. They begin among copied frames.
func (b *batch) loadNeighbours(c *Capture, flows []*Flow, whole span, from []place) error {
	var starts []int64
	for _, f := range flows {
		for i := 0; i < len(f.Legs) && f.Carried != 0; i++ {
			starts = append(starts, f.Legs[i].Start.UnixMicro())
		}
	}
	const later = "SELECT number FROM captures WHERE live AND site = ? AND created > ? LIMIT 1"
	isFollowed, err := b.one([]any{new(int64)}, later, c.Site, c.Created.UnixMicro())
	if err != nil {
		return err
	}
	for _, place := range from {
		earlier, err := b.flowsWith(b.captures, place, []string{"start"}, starts)
		if err != nil {
			return err
		}
		for _, f := range earlier {
			if f.Capture.mayShare(c) {
				b.rivals.add(f)
			}
		}
		if !isFollowed {
			continue
		}
		const carried = "carried = 1 AND start >= ? AND start < ? AND capture <> ?"
		if err := b.loadWhere(place, carried, whole.start-legsApart, whole.end, c.number); err != nil {
			return err
		}
	}
	return nil
}

// spansAround returns, in order and apart, the spans in which other captures' copies or tails of some flows may start.
func (b *batch) spansAround(flows []*Flow, others []int64) ([]span, error) {
	var firstStarts []int64
	for _, number := range others {
		first, err := b.numbers("SELECT flow_start FROM legs WHERE capture = ? ORDER BY tx LIMIT 1", number)
		if err != nil {
			return nil, err
		}
		firstStarts = append(firstStarts, first...)
	}
	var spans []span
	for _, f := range flows {
		start, end := f.key().start, slices.Max(f.moments())
		own := span{start - legsApart, f.Legs[len(f.Legs)-1].Start.UnixMicro() + legsApart}
		for _, first := range firstStarts {
			if start < first && first <= end {
				own.end = max(own.end, min(end+1, first+longestCut))
			}
		}
		spans = append(spans, own)
	}
	return merged(spans), nil
}

// merged joins spans that overlap, and then those that lie closest, until few enough are left to ask for each.
func merged(spans []span) []span {
	const mostSpans = 64
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.start, b.start) })
	for gap := int64(0); gap == 0 || len(spans) > mostSpans; gap = 2*gap + legsApart {
		fewer := spans[:1]
		for _, next := range spans[1:] {
			if last := &fewer[len(fewer)-1]; next.start <= last.end+gap {
				last.end = max(last.end, next.end)
			} else {
				fewer = append(fewer, next)
			}
		}
		spans = fewer
	}
	return spans
}
