package history

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"strings"
	"time"

	"starhash/internal/report/stats"
)

// timelineSteps are the lengths of a chart's columns. From a minute up, each is a whole number of one of the periods.
var timelineSteps = []time.Duration{
	10 * time.Millisecond, 100 * time.Millisecond, time.Second, 2 * time.Second, 5 * time.Second, 10 * time.Second,
	time.Minute, 2 * time.Minute, 5 * time.Minute, 15 * time.Minute, 30 * time.Minute, time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour,
	24 * time.Hour, 7 * 24 * time.Hour, 30 * 24 * time.Hour, 365 * 24 * time.Hour, 10 * 365 * 24 * time.Hour,
}

// timeline holds a tally for each step from start on.
type timeline struct {
	start, step int64
	tallies     []tally
}

func newTimeline(whole span) *timeline {
	const mostSteps = 96
	at := slices.IndexFunc(timelineSteps, func(step time.Duration) bool { return (whole.end-whole.start)/step.Microseconds() <= mostSteps })
	step := timelineSteps[at].Microseconds()
	start := floor(whole.start, step)
	return &timeline{start, step, make([]tally, max(whole.end-1-start, 0)/step+1)}
}

func (t *timeline) at(micro int64) *tally { return &t.tallies[(micro-t.start)/t.step] }

// Statistics counts the matching flows. Without a filter it reads the totals. With one it reads the
// rows, the newest first; if ctx's deadline stops that, Progress says how far back the figures go.
func (s *Search) Statistics(ctx context.Context) (*stats.Report, Progress, error) {
	var sum tallies
	line := newTimeline(s.span)
	countOnTimeline := func(f *Flow) { line.at(f.Head().Start.UnixMicro()).count(f, 1) }
	if !s.FromTotals() {
		progress, err := s.Scan(ctx, "", func(f *Flow) bool {
			sum.count(f, 1)
			countOnTimeline(f)
			return true
		})
		return s.report(&sum, line), progress, err
	}
	ctx = context.WithoutCancel(ctx) // the totals are quick, and half of them would mean nothing
	err := s.eachTotal(ctx, periods, func(_ int64, encoded []byte) error { return sum.addEncoded(encoded) }, func(f *Flow) { sum.count(f, 1) })
	if err != nil {
		return nil, Progress{}, err
	}
	fitting := slices.DeleteFunc(slices.Clone(periods), func(period int64) bool { return line.step%period != 0 })
	err = s.eachTotal(ctx, fitting, func(start int64, encoded []byte) error {
		c := coder{reading: true, bytes: encoded}
		line.at(start).addWritten(&c)
		return c.err()
	}, countOnTimeline)
	return s.report(&sum, line), Progress{Share: 1}, err
}

// count returns the number of flows in the span, whatever the filter.
func (s *Search) count(ctx context.Context) (int, error) {
	var all tally
	err := s.eachTotal(ctx, periods, func(_ int64, encoded []byte) error {
		c := coder{reading: true, bytes: encoded}
		all.addWritten(&c)
		return c.err()
	}, func(f *Flow) { all.count(f, 1) })
	return all.flows(), err
}

// eachTotal visits the totals that cover the span, and the single flows at its ends that no whole minute covers.
func (s *Search) eachTotal(ctx context.Context, periods []int64, visitTotal func(start int64, encoded []byte) error, visitFlow func(*Flow)) error {
	const totals = "SELECT t.start, c.id, c.deleted, t.tallies FROM totals t JOIN captures c ON c.number = t.capture WHERE t.period = ? AND t.start >= ? AND t.start < ?"
	return s.span.cover(periods, func(period int64, part span) error {
		if period == 0 {
			edge := &Search{db: s.db, captures: s.captures, span: part}
			_, err := edge.Scan(ctx, "", func(f *Flow) bool {
				visitFlow(f)
				return true
			})
			return err
		}
		return s.db.read(ctx, func(session *session) error {
			return session.each(func(rows *sql.Rows) error {
				var start int64
				var c Capture
				var encoded sql.RawBytes
				if err := rows.Scan(&start, &c.ID, &c.Deleted, &encoded); err != nil {
					return err
				}
				if c.wasHidden = slices.Contains(session.hidden, c.ID); s.db.isHidden(&c) {
					return nil
				}
				return visitTotal(start, encoded)
			}, totals, period, part.start, part.end)
		})
	})
}

// report lays the tallies out as a capture's statistics are.
func (s *Search) report(sum *tallies, line *timeline) *stats.Report {
	r := &stats.Report{All: sum.all.row(), Start: time.UnixMicro(line.start).UTC(), Step: time.Duration(line.step) * time.Microsecond}
	for i := range line.tallies {
		row := line.tallies[i].row()
		row.Name, row.Filter = r.StepStart(i).Format(time.RFC3339Nano), r.StepFilter(i)
		r.Timeline = append(r.Timeline, row)
	}
	named := map[stats.Key]*tally{}
	for key, each := range sum.byValue {
		// The addresses that share a name count together.
		if _, address, has := strings.Cut(key.Value, " "); key.Field == stats.NodeField && has && s.db.NodeName != nil {
			key.Value = cmp.Or(s.db.NodeName(address), key.Value)
		}
		named[key] = cmp.Or(named[key], new(tally))
		named[key].add(each)
	}
	rows := map[stats.Key]*stats.Row{}
	for key, each := range named {
		rows[key] = new(each.row())
	}
	r.SetTables(rows)
	return r
}
