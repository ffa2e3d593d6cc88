package history

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"starhash/dissect"
)

// candidatesAtOnce is how many rows a search reads in one transaction.
const candidatesAtOnce = 512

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
	at := rowKey{start: s.span.end, capture: math.MinInt64}
	if after != "" {
		var given rowKey
		if _, err := fmt.Sscanf(string(after), cursorFormat, &given.start, &given.capture, &given.tx); err != nil {
			return Progress{}, ErrBadCursor
		} else if given.compare(at) < 0 {
			at = given
		}
	}
	for {
		candidates, err := s.candidates(ctx, at)
		var matches []*Flow
		if err == nil {
			matches, err = s.test(candidates)
		}
		if errors.Is(err, context.DeadlineExceeded) {
			return s.progress(at), nil
		} else if err != nil {
			return Progress{}, err
		}
		for _, f := range matches {
			if !visit(f) {
				return s.progress(f.key()), nil
			}
		}
		if len(candidates) < candidatesAtOnce {
			return Progress{Share: 1}, nil
		}
		at = candidates[len(candidates)-1].key()
	}
}

// CursorAfter returns the place in any search just after a flow.
func CursorAfter(f *Flow) Cursor { return f.key().cursor() }

func (s *Search) progress(at rowKey) Progress {
	share := float64(s.span.end-at.start) / float64(max(s.span.end-s.span.start, 1))
	return Progress{Next: at.cursor(), Reached: time.UnixMicro(at.start).UTC(), Share: min(share, 1)}
}

const beforeKey = "(start, capture, tx) < (?, ?, ?) AND start >= ? ORDER BY start DESC, capture DESC, tx DESC LIMIT ?"

// candidates reads the next rows that may match.
func (s *Search) candidates(ctx context.Context, before rowKey) (found []*Flow, err error) {
	err = s.db.read(ctx, func(session *session) error {
		if s.terms == nil {
			found, err = session.flows(s.captures, "WHERE "+beforeKey, before.start, before.capture, before.tx, s.span.start, candidatesAtOnce)
			return err
		}
		keys, err := s.keysWithTerms(session, before)
		if err != nil {
			return err
		}
		for _, key := range keys {
			f, err := session.flow(s.captures, key)
			if err != nil {
				return err
			} else if f == nil {
				return ErrDamaged
			}
			found = append(found, f)
		}
		return nil
	})
	return found, err
}

func (s *Search) keysWithTerms(session *session, before rowKey) (keys []rowKey, err error) {
	collect := func(rows *sql.Rows) error {
		var key rowKey
		err := rows.Scan(&key.start, &key.capture, &key.tx)
		keys = append(keys, key)
		return err
	}
	for _, start := range s.days {
		if start > before.start || start+day <= s.span.start || len(keys) >= candidatesAtOnce {
			continue
		}
		for _, terms := range s.terms {
			// The rows of a single term are already in order.
			condition, args := "term = ?", []any{start / day, terms.low}
			if terms.low != terms.high {
				condition, args = "term BETWEEN ? AND ?", append(args, terms.high)
			}
			args = append(args, before.start, before.capture, before.tx, s.span.start, candidatesAtOnce)
			if err := session.each(collect, "SELECT DISTINCT start, capture, tx FROM terms WHERE day = ? AND "+condition+" AND "+beforeKey, args...); err != nil {
				return nil, err
			}
		}
		slices.SortFunc(keys, func(a, b rowKey) int { return b.compare(a) })
		keys = slices.Compact(keys)
	}
	return keys[:min(len(keys), candidatesAtOnce)], nil
}

// test returns the candidates of which any leg passes.
func (s *Search) test(candidates []*Flow) (matches []*Flow, err error) {
	for _, f := range candidates {
		if s.db.nameNodes(f); !s.db.isHidden(f.Capture) && (s.passes == nil || slices.ContainsFunc(f.Legs, s.passes)) {
			matches = append(matches, f)
		}
	}
	if s.InPackets {
		return s.testPackets(matches)
	}
	return matches, nil
}

func (s *Search) testPackets(candidates []*Flow) ([]*Flow, error) {
	positions := map[*Capture][]int{}
	for _, f := range candidates {
		positions[f.Capture] = append(positions[f.Capture], f.Head().Legs...)
	}
	passing, gone := map[*Capture][]int{}, map[*Capture]bool{}
	for c, wanted := range positions {
		slices.Sort(wanted)
		for _, run := range runsOf(wanted) {
			found, present, err := s.packets(c.ID, s.filter, run[0], run[len(run)-1]+1)
			if err != nil {
				return nil, err
			}
			if passing[c], gone[c] = append(passing[c], found...), !present; !present {
				break
			}
		}
	}
	return slices.DeleteFunc(candidates, func(f *Flow) bool {
		if gone[f.Capture] {
			s.Unsearched++
		}
		return !slices.ContainsFunc(f.Legs, func(t *dissect.Transaction) bool {
			_, passes := slices.BinarySearch(passing[f.Capture], t.Position)
			return passes
		})
	}), nil
}

// runsOf divides sorted positions where they lie far apart, so that the transactions between are not decoded.
func runsOf(positions []int) (runs [][]int) {
	const widestGap = 16
	begin := 0
	for i := 1; i <= len(positions); i++ {
		if i == len(positions) || positions[i]-positions[i-1] > widestGap {
			runs, begin = append(runs, positions[begin:i]), i
		}
	}
	return runs
}

// Page returns some of the matching flows, and how many there are in all.
func (s *Search) Page(ctx context.Context, after Cursor, offset, limit int) (flows []*Flow, total int, err error) {
	// Without a filter the totals know the number, so the scan can stop early.
	counted := s.FromTotals() && after == ""
	_, err = s.Scan(ctx, after, func(f *Flow) bool {
		if total++; total > offset && len(flows) < limit {
			flows = append(flows, f)
		}
		return !counted || len(flows) < limit
	})
	if counted && err == nil {
		total, err = s.count(ctx)
	}
	return flows, total, errors.Join(err, ctx.Err())
}
