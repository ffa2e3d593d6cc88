package history

import (
	"context"
	"database/sql"
	"slices"
	"time"

	"starhash/internal/report/stats"
)

// newTimeline takes steps that the totals can fill, unless they would be very few.
func newTimeline(whole span) *stats.Timeline {
	const mostSteps, fewestMinutes = 96, 16
	var shortest time.Duration
	if whole.end-whole.start > fewestMinutes*minute {
		shortest = time.Minute
	}
	return stats.NewTimeline(time.UnixMicro(whole.start), time.UnixMicro(max(whole.end-1, whole.start)), mostSteps, shortest)
}

// Statistics counts all matching flows. Without a filter it reads the totals.
func (s *Search) Statistics(ctx context.Context) (*stats.Report, error) {
	var sum stats.Tallies
	line := newTimeline(s.span)
	addToSum := func(f *Flow) { sum.Count(f.Legs) }
	addToLine := func(f *Flow) { line.At(f.Head().Start).Count(f.Head()) }
	if !s.FromTotals() {
		err := s.scanAll(ctx, s.span.stretch(), func(f *Flow) {
			addToSum(f)
			addToLine(f)
		})
		return stats.NewReport(&sum, line), err
	}
	fitting := slices.DeleteFunc(slices.Clone(periods), func(period int64) bool { return line.Step.Microseconds()%period != 0 })
	err := s.db.read(ctx, func(session *session) error {
		err := s.eachTotal(session, periods, func(_ int64, encoded []byte) error { return addEncoded(&sum, encoded) }, addToSum)
		if err != nil {
			return err
		}
		return s.eachTotal(session, fitting, func(start int64, encoded []byte) error {
			return addEncodedAll(line.At(time.UnixMicro(start)), encoded)
		}, addToLine)
	})
	sum.NameNodes(s.db.nodeNames().Name)
	return stats.NewReport(&sum, line), err
}

// countAll returns the number of flows in the range, whatever the filter.
func (s *Search) countAll(ctx context.Context) (int, error) {
	var all stats.Tally
	err := s.db.read(ctx, func(session *session) error {
		addTotal := func(_ int64, encoded []byte) error { return addEncodedAll(&all, encoded) }
		return s.eachTotal(session, periods, addTotal, func(f *Flow) { all.Count(f.Head()) })
	})
	return all.Flows(), err
}

// eachTotal visits the totals that cover the range, the single flows at its ends that no whole period covers, and the open flows.
func (s *Search) eachTotal(session *session, periods []int64, visitTotal func(start int64, encoded []byte) error, visitFlow func(*Flow)) error {
	shown, hidden := session.notHidden()
	within := "start >= ? AND start < ? AND " + shown
	eachFlow := func(from place, part span) error {
		visit := func(f *Flow, _ int64) { visitFlow(f) }
		return session.eachFlow(visit, from.selecting(within), append([]any{part.start, part.end}, hidden...)...)
	}
	whole := s.span
	if len(periods) > 0 && whole.start < whole.end {
		// Where the query allows, whole periods take the place of the flows at the ends.
		longest := periods[0]
		whole = span{max(floor(whole.start, longest), s.asked.start), min(floor(whole.end+longest-1, longest), s.asked.end)}
	}
	if err := eachFlow(open, whole); err != nil {
		return err
	}
	return whole.cover(periods, func(period int64, part span) error {
		if period == 0 {
			return eachFlow(listed, part)
		}
		return session.each(func(rows *sql.Rows) error {
			var start int64
			var encoded sql.RawBytes
			if err := rows.Scan(&start, &encoded); err != nil {
				return err
			}
			return visitTotal(start, encoded)
		}, "SELECT start, tallies FROM totals WHERE period = ? AND "+within, append([]any{period, part.start, part.end}, hidden...)...)
	})
}
