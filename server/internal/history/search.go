package history

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"starhash/internal/report/subscriber"
)

// ErrBadCursor is the error for a cursor that no search gave.
var ErrBadCursor = errors.New("the place to continue from is not one that a search gave")

// Cursor is a place in a search. The empty one is the start.
type Cursor string

const cursorFormat = "%d_%d_%d"

func (k rowKey) cursor() Cursor { return Cursor(fmt.Sprintf(cursorFormat, k.start, k.capture, k.tx)) }

// Progress says where a scan stopped.
type Progress struct {
	// Next continues the scan. It is empty if the scan reached the end.
	Next Cursor
	// Reached is the time back to which flows have been searched, and Share its part of the range, from 0 to 1.
	Reached time.Time
	Share   float64
}

// Scan visits the matching flows after a cursor, the newest first, until visit
// returns false or ctx ends. A deadline is no error: the scan can be continued.
func (s *Search) Scan(ctx context.Context, after Cursor, visit func(*Flow) bool) (Progress, error) {
	part, err := s.after(after)
	if err != nil {
		return Progress{}, err
	}
	at, err := s.scan(ctx, part, s.lookup != nil, visit)
	switch {
	case err != nil && !errors.Is(err, context.DeadlineExceeded):
		return Progress{}, err
	case at == nil:
		return Progress{Share: 1}, nil
	}
	return s.progress(*at), nil
}

// after returns what is left of the search's span after a cursor.
func (s *Search) after(cursor Cursor) (stretch, error) {
	rest := s.span.stretch()
	if cursor == "" {
		return rest, nil
	}
	var given rowKey
	if _, err := fmt.Sscanf(string(cursor), cursorFormat, &given.start, &given.capture, &given.tx); err != nil {
		return rest, ErrBadCursor
	}
	if given.compare(rest.high) < 0 {
		rest.high = given
	}
	return rest, nil
}

// scan returns the key at which it stopped, or nil at the end.
func (s *Search) scan(ctx context.Context, rest stretch, byTerms bool, visit func(*Flow) bool) (*rowKey, error) {
	for !rest.isEmpty() {
		part := rest
		if !byTerms {
			part = s.newestPart(rest)
		}
		candidates, reached, err := s.candidates(ctx, part, byTerms)
		if err != nil {
			return &rest.high, err
		}
		matches, err := s.test(candidates)
		if err != nil {
			return &rest.high, err
		}
		for _, f := range matches {
			if !visit(f) {
				return new(f.key()), nil
			}
		}
		rest.high = reached
	}
	return nil, nil
}

// newestPart returns a stretch from its last cut on.
func (s *Search) newestPart(whole stretch) stretch {
	for _, cut := range slices.Backward(s.cuts) {
		if part := (stretch{firstKeyAt(cut), whole.high}); !part.isEmpty() && cut > whole.low.start {
			return part
		}
	}
	return whole
}

// scanAll visits all matches in a stretch, in the way that is the quickest for all of them.
func (s *Search) scanAll(ctx context.Context, whole stretch, visit func(*Flow)) error {
	_, err := s.scan(ctx, whole, s.lookup != nil && !s.lookup.broad, func(f *Flow) bool {
		visit(f)
		return true
	})
	return err
}

// CursorAfter returns the place in any search just after a flow.
func CursorAfter(f *Flow) Cursor { return f.key().cursor() }

func (s *Search) progress(at rowKey) Progress {
	share := float64(s.span.end-at.start) / float64(max(s.span.end-s.span.start, 1))
	return Progress{Next: at.cursor(), Reached: time.UnixMicro(at.start).UTC(), Share: min(share, 1)}
}

// test returns the candidates of which any leg passes.
func (s *Search) test(candidates []*Flow) (matches []*Flow, err error) {
	for _, f := range candidates {
		s.db.nameNodes(f)
		if !s.db.isHidden(f.Capture) && (s.InPackets || s.passes(f)) {
			matches = append(matches, f)
		}
	}
	if s.InPackets {
		return s.testPackets(matches)
	}
	return matches, nil
}

func (s *Search) passes(f *Flow) bool {
	legs, lent := s.ties.lend(f)
	if !s.filter.MatchFlow(legs) {
		return false
	}
	if imsi := subscriber.Key(legs...); lent && !slices.Contains(s.Borrowers, imsi) && !s.filter.MatchFlow(f.Legs) {
		s.Borrowers = append(s.Borrowers, imsi)
	}
	return true
}

// Page returns some of the matching flows after a cursor, and how many there are after it in all.
func (s *Search) Page(ctx context.Context, after Cursor, offset, limit int) (flows []*Flow, total int, err error) {
	rest, err := s.after(after)
	if err != nil {
		return nil, 0, err
	}
	at, err := s.scan(ctx, rest, s.lookup != nil, func(f *Flow) bool {
		total++
		if total > offset && len(flows) < limit {
			flows = append(flows, f)
		}
		// A test of packets is too costly to begin again.
		return len(flows) < limit || s.InPackets
	})
	if at == nil || err != nil {
		return flows, total, err
	}
	if s.FromTotals() && after == "" {
		total, err = s.countAll(ctx)
		return flows, total, err
	}
	older, err := s.count(ctx, stretch{rest.low, *at})
	return flows, total + older, err
}

// count returns the number of matches in a stretch. The database counts them where it knows the whole filter.
func (s *Search) count(ctx context.Context, rest stretch) (total int, err error) {
	countOne := func(*Flow) { total++ }
	if !s.where.exact || s.lookup != nil && !s.lookup.broad {
		err = s.scanAll(ctx, rest, countOne)
		return total, err
	}
	for !rest.isEmpty() && err == nil {
		part := s.newestPart(rest)
		rest.high = part.low
		if part.low.start < s.unfilled {
			err = s.scanAll(ctx, part, countOne)
			continue
		}
		var count int
		count, err = s.countInSQL(ctx, part)
		total += count
	}
	return total, err
}

func (s *Search) countInSQL(ctx context.Context, part stretch) (count int, err error) {
	err = s.db.read(ctx, func(session *session) error {
		keys, within := s.matchingKeys(part), part.within()
		shown, args := session.notHidden()
		statement := "SELECT count(*) FROM (" + keys.text + " AND " + shown + ") k"
		if _, err := session.one([]any{&count}, statement, append(keys.args, args...)...); err != nil {
			return err
		}
		unfinished, err := session.flows(s.captures, open, within.text, within.args...)
		if err != nil {
			return err
		}
		matches, err := s.test(unfinished)
		count += len(matches)
		return err
	})
	return count, err
}
