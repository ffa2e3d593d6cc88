package history

import (
	"context"
	"math"
	"slices"
	"strings"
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

// PacketMatcher returns the positions, from "from" up to but not including "to", of a capture's
// transactions that pass a filter. It reports false if the capture's packets are gone.
type PacketMatcher func(capture string, filter *dissect.Filter, from, to int) (positions []int, present bool, err error)

// Search is a query that is ready to run.
type Search struct {
	// InPackets is true if the filter runs on the captures and not on the rows.
	InPackets bool
	// IsText is true if the query is a number, a code or words, and not a filter.
	IsText bool
	// Unsearched counts the flows passed over so far, because their packets are gone.
	Unsearched int

	db       *DB
	filter   *dissect.Filter
	packets  PacketMatcher
	captures captureCache
	// span is the part of the query's range in which the history has flows.
	span span
	// If terms is not nil, only flows with one of them can pass. days then lists the days with flows, the latest first.
	terms []termRange
	days  []int64
	// passes tests a leg. If it is nil, every candidate passes.
	passes func(*dissect.Transaction) bool
}

// NewSearch prepares a query. A fault in its filter is a *dissect.FilterError.
func (db *DB) NewSearch(ctx context.Context, q Query, packets PacketMatcher) (*Search, error) {
	filter, err := dissect.ParseFilter(q.Filter)
	if err != nil {
		return nil, err
	}
	reading, _ := filter.Search()
	s := &Search{db: db, filter: filter, packets: packets, captures: captureCache{}, IsText: reading != ""}
	fields := filter.Fields()
	kept := slices.DeleteFunc(slices.Clone(fields), func(name string) bool { return !slices.Contains(keptFields, name) })
	// A search for text looks in many fields, and makes do with those that are kept.
	rowsSuffice := len(kept) == len(fields) || s.IsText && len(kept) > 0
	if s.InPackets = filter != nil && (q.Packets || !rowsSuffice); filter != nil && !s.InPackets {
		s.passes = filter.MatchTransaction
	}
	return s, db.read(ctx, func(session *session) error {
		if s.span, err = session.spanWithin(q.From, q.To); err != nil || filter == nil {
			return err
		}
		if s.days, err = session.numbers("SELECT DISTINCT start FROM totals WHERE period = ? ORDER BY start DESC", day); err != nil {
			return err
		}
		if s.IsText && !s.InPackets {
			return s.lookUpText(session, strings.TrimSpace(unseen.ReplaceAllString(q.Filter, "")))
		}
		s.lookUpRequired()
		return nil
	})
}

// FromTotals reports whether the search's statistics come from the totals, and so are quick.
func (s *Search) FromTotals() bool { return s.filter == nil }

// Expression returns the search as a filter that finds the same flows, so that further tests can be joined to it.
func (s *Search) Expression() string { return s.filter.String() }

// spanWithin returns the span from the first to the last flow in a range.
func (s *session) spanWithin(from, to time.Time) (span, error) {
	within, found := span{math.MinInt64, math.MaxInt64}, span{}
	if !from.IsZero() {
		within.start = from.UnixMicro()
	}
	if !to.IsZero() {
		within.end = to.UnixMicro()
	}
	const starts = "SELECT start FROM flows WHERE start >= ? AND start < ? ORDER BY start "
	some, err := s.one([]any{&found.start}, starts+"LIMIT 1", within.start, within.end)
	if some {
		_, err = s.one([]any{&found.end}, starts+"DESC LIMIT 1", within.start, within.end)
		found.end++
	}
	return found, err
}

// lookUpRequired narrows the search to an identity or a code that the filter requires.
func (s *Search) lookUpRequired() {
	for _, field := range []string{"tx.imsi", "tx.msisdn", "tx.party"} {
		if term := numberTerm(s.filter.Requires(field)); term != 0 {
			s.terms = []termRange{exactly(term)}
			return
		}
	}
	for _, word := range []string{s.filter.Requires("tx.tmsi"), s.filter.Requires("tx.service")} {
		if tmsiForm.MatchString(word) || codeForm.MatchString(word) {
			s.terms = []termRange{exactly(wordTerm(word))}
			return
		}
	}
}
