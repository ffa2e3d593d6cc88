package history

import (
	"context"
	"database/sql"
	"math"
	"slices"
	"time"

	"starhash/dissect"
)

// Query says which flows are wanted.
type Query struct {
	// Filter is a display filter, or a number, a code or words to search for.
	Filter string
	// The flows begin at or after From, and before To. A zero time is no bound.
	From, To time.Time
	// Packets sends a search for a number or words through the packets, as in a capture, so that it reads USSD texts too.
	Packets bool
}

func (q Query) span() span {
	within := span{math.MinInt64, math.MaxInt64}
	if !q.From.IsZero() {
		within.start = q.From.UnixMicro()
	}
	if !q.To.IsZero() {
		within.end = q.To.UnixMicro()
	}
	return within
}

// PacketMatcher returns the positions, from "from" up to but not including "to", of a capture's
// transactions that pass a filter. It reports false if the capture's packets are gone.
type PacketMatcher func(capture string, filter *dissect.Filter, from, to int) (positions []int, present bool, err error)

// Search is a query that is ready to run.
type Search struct {
	// InPackets is true if the filter runs on the captures and not on the rows.
	InPackets bool
	// SkipsTexts is true if the query is a search that would also read USSD texts in a capture.
	SkipsTexts bool
	// Unsearched counts the flows passed over so far, because their packets are gone.
	Unsearched int
	// Borrowers lists the IMSIs whose flows have passed so far with a number that only other captures show.
	Borrowers []string

	db       *DB
	filter   *dissect.Filter
	packets  PacketMatcher
	captures captureCache
	// asked is the query's range, and span the part of it from the first flow to the last.
	asked, span span
	// where is the filter in SQL. It knows nothing of the flows before unfilled.
	where    bounds
	unfilled int64
	// If lookup is not nil, only flows with one of its terms can pass. days lists the days with flows, the latest first.
	lookup *lookup
	days   []int64
	ties   ties
	// cuts divides the span into stretches that are quick to filter. It is in order.
	cuts []int64
}

// NewSearch prepares a query. A fault in its filter is a *dissect.FilterError.
func (db *DB) NewSearch(ctx context.Context, q Query, packets PacketMatcher) (*Search, error) {
	s := &Search{db: db, packets: packets, captures: captureCache{}, asked: q.span(), where: unknown}
	if err := s.readFilter(q); err != nil {
		return nil, err
	}
	return s, db.read(ctx, func(session *session) (err error) {
		if s.span, err = session.spanWithin(s.asked); err != nil || s.filter == nil {
			return err
		}
		return s.plan(session)
	})
}

func (s *Search) readFilter(q Query) (err error) {
	const texts = "tx.text"
	if s.filter, err = dissect.ParseFilter(q.Filter); s.filter == nil {
		return err
	}
	lacking := slices.DeleteFunc(s.filter.Fields(), func(field string) bool {
		read := dissect.FlowColumns().ByField(field)
		return read != nil && read.Kept
	})
	reading, _ := s.filter.Search()
	s.SkipsTexts = reading != "" && !q.Packets && slices.Equal(lacking, []string{texts})
	s.InPackets = len(lacking) > 0 && !s.SkipsTexts || q.Packets
	if s.SkipsTexts {
		s.filter, err = dissect.ParseFilter(s.filter.Condition().Without(map[string]bool{texts: true}).String())
	}
	return err
}

// plan works out how the database can narrow the flows down.
func (s *Search) plan(session *session) (err error) {
	const days = "SELECT DISTINCT start / 86400000000 FROM totals WHERE period = ? ORDER BY 1 DESC"
	if s.days, err = session.numbers(days, day); err != nil {
		return err
	}
	if s.unfilled, err = session.unfilled(); err != nil {
		return err
	}
	condition := s.filter.Condition()
	for _, test := range condition.Tests() {
		if err := s.ties.load(session, test, s.days); err != nil {
			return err
		}
	}
	if s.lookup, err = s.lookUp(session, condition); err != nil {
		return err
	}
	// The packets hold what was typed, which the columns lack.
	if !s.InPackets {
		s.where = compiler{s.db.dialect, s.db.nodeNames().Entries(), s.ties.borrowers}.compileAll(condition)
	}
	if s.lookup == nil || s.lookup.broad {
		s.cuts, err = session.cutsOf(s.span, s.unfilled)
	}
	return err
}

// FromTotals reports whether the search's statistics come from the totals, and so are quick.
func (s *Search) FromTotals() bool { return s.filter == nil }

// Expression returns the search as a filter that finds the same flows, so that further tests can be joined to it.
func (s *Search) Expression() string { return s.filter.String() }

// spanWithin returns the span from the first to the last flow in a range.
func (s *session) spanWithin(within span) (span, error) {
	var starts []int64
	for _, place := range []place{listed, open} {
		for _, order := range []string{"ASC", "DESC"} {
			statement := "SELECT start FROM " + string(place) + " WHERE start >= ? AND start < ? ORDER BY start " + order + " LIMIT 1"
			found, err := s.numbers(statement, within.start, within.end)
			if err != nil {
				return span{}, err
			}
			starts = append(starts, found...)
		}
	}
	if starts == nil {
		return span{}, nil
	}
	return span{slices.Min(starts), slices.Max(starts) + 1}, nil
}

// cutsOf divides a span by the totals of its hours, and where the flows with columns begin.
func (s *session) cutsOf(whole span, unfilled int64) ([]int64, error) {
	const flowsInStretch = 50_000
	const hours = "SELECT start, sum(flows) FROM totals WHERE period = ? AND start >= ? AND start < ? GROUP BY start ORDER BY start"
	cuts, gathered := []int64{whole.start, whole.end, unfilled}, int64(0)
	err := s.each(func(rows *sql.Rows) error {
		var start, flows int64
		if err := rows.Scan(&start, &flows); err != nil {
			return err
		}
		gathered += flows
		parts := gathered / flowsInStretch
		for part := range parts {
			cuts, gathered = append(cuts, start+hour*(part+1)/parts), 0
		}
		return nil
	}, hours, hour, floor(whole.start, hour), whole.end)
	cuts = slices.DeleteFunc(cuts, func(cut int64) bool { return cut < whole.start || cut > whole.end })
	slices.Sort(cuts)
	return slices.Compact(cuts), err
}
