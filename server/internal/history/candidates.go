package history

import (
	"context"
	"database/sql"
	"math"
	"slices"
)

// candidatesAtOnce is how many listed flows a search reads in one transaction.
const candidatesAtOnce = 512

// stretch is the keys from low up to but not including high.
type stretch struct{ low, high rowKey }

func firstKeyAt(start int64) rowKey { return rowKey{start: start, capture: math.MinInt64} }

func (s span) stretch() stretch { return stretch{firstKeyAt(s.start), firstKeyAt(s.end)} }

// within tests the key of a table's rows. The bounds on start alone let PostgreSQL skip partitions.
func (s stretch) within() clause {
	return clause{
		"(start, capture, tx) < (?, ?, ?) AND start >= ? AND start <= ?",
		[]any{s.high.start, s.high.capture, s.high.tx, s.low.start, s.high.start},
	}
}

func (s stretch) isEmpty() bool { return s.low.compare(s.high) >= 0 }

const newestFirst = " ORDER BY start DESC, capture DESC, tx DESC"

// candidates reads the newest flows of a stretch that may match. They are all that lie from the key "reached" on.
func (s *Search) candidates(ctx context.Context, part stretch, byTerms bool) (found []*Flow, reached rowKey, err error) {
	err = s.db.read(ctx, func(session *session) error {
		if byTerms {
			found, err = s.withTerms(session, part)
		} else {
			found, err = s.withColumns(session, part)
		}
		if err != nil {
			return err
		}
		if len(found) == candidatesAtOnce {
			part.low = found[len(found)-1].key()
		}
		// In the same transaction, a flow that ends just now is in one of the two tables.
		within := part.within()
		unfinished, err := session.flows(s.captures, open, within.text, within.args...)
		for _, f := range unfinished {
			if f.key().compare(part.low) >= 0 {
				found = append(found, f)
			}
		}
		return err
	})
	sortNewestFirst(found)
	return found, part.low, err
}

func sortNewestFirst(flows []*Flow) {
	slices.SortFunc(flows, func(a, b *Flow) int { return b.key().compare(a.key()) })
}

func (s *Search) withColumns(session *session, part stretch) ([]*Flow, error) {
	within := part.within()
	if s.where.may.text == always.text || part.low.start < s.unfilled {
		return session.flows(s.captures, listed, within.text+newestFirst+" LIMIT ?", append(within.args, candidatesAtOnce)...)
	}
	keys := s.matchingKeys(part)
	statement := "SELECT " + flowColumns + " FROM (" + keys.text + newestFirst + " LIMIT ?) k " +
		"JOIN flows USING (start, capture, tx)"
	found, err := session.readFlows(s.captures, listed, statement, append(keys.args, candidatesAtOnce)...)
	sortNewestFirst(found)
	return found, err
}

// matchingKeys selects the listed flows of a stretch that may match.
func (s *Search) matchingKeys(part stretch) clause {
	tests := joined("AND", part.within(), s.where.may)
	return clause{"SELECT DISTINCT start, capture, tx FROM leg_columns l WHERE " + tests.text, tests.args}
}

func (s *Search) withTerms(session *session, part stretch) ([]*Flow, error) {
	var keys []rowKey
	collect := func(rows *sql.Rows) error {
		var key rowKey
		err := rows.Scan(&key.start, &key.capture, &key.tx)
		keys = append(keys, key)
		return err
	}
	within := part.within()
	for _, number := range s.days {
		if number*day > part.high.start || (number+1)*day <= part.low.start || len(keys) >= candidatesAtOnce {
			continue
		}
		for _, terms := range s.lookup.terms {
			// The rows of a single term are already in order.
			condition, args := "term = ?", []any{number, terms.low}
			if terms.low != terms.high {
				condition, args = "term BETWEEN ? AND ?", append(args, terms.high)
			}
			statement := "SELECT DISTINCT start, capture, tx FROM terms WHERE day = ? AND " + condition + " AND " + within.text
			args = append(append(args, within.args...), candidatesAtOnce)
			if err := session.each(collect, statement+newestFirst+" LIMIT ?", args...); err != nil {
				return nil, err
			}
		}
		slices.SortFunc(keys, func(a, b rowKey) int { return b.compare(a) })
		keys = slices.Compact(keys)
	}
	keys = keys[:min(len(keys), candidatesAtOnce)]
	found, err := session.flowsAt(s.captures, listed, keys)
	if err == nil && len(found) != len(keys) {
		err = ErrDamaged
	}
	sortNewestFirst(found)
	return found, err
}
