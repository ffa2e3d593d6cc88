package history

import (
	"context"
	"database/sql"
	"math"
	"slices"
)

// upgradedAtOnce bounds the flows that one transaction stores again.
const upgradedAtOnce = 1024

// addColumns gives leg_columns the columns that have been declared since it was last used.
func (db *DB) addColumns(ctx context.Context) error {
	return db.transact(ctx, db.writer, nil, func(s *session) error {
		missing, err := s.missingColumns()
		if err != nil || len(missing) == 0 {
			return err
		}
		// Another server may be adding them.
		if err := s.lockAll(); err != nil {
			return err
		}
		if missing, err = s.missingColumns(); err != nil || len(missing) == 0 {
			return err
		}
		for _, c := range missing {
			if err := s.exec("ALTER TABLE leg_columns ADD COLUMN " + sqlName(c) + " " + sqlType(c)); err != nil {
				return err
			}
		}
		return s.markUnfilled()
	})
}

func (s *session) missingColumns() ([]*flowColumn, error) {
	var present []string
	err := s.each(func(rows *sql.Rows) error {
		present = append(present, "")
		return rows.Scan(&present[len(present)-1])
	}, s.dialect.columnsOfLegs)
	isPresent := func(c *flowColumn) bool { return slices.Contains(present, sqlName(c)) }
	return slices.DeleteFunc(slices.Clone(storedColumns()), isPresent), err
}

func (s *session) markUnfilled() error {
	return s.exec("UPDATE history SET unfilled = (SELECT max(start) + 1 FROM flows)")
}

// unfilled returns the time before which flows may lack their columns, or allFilled.
func (s *session) unfilled() (int64, error) {
	var before sql.NullInt64
	if _, err := s.one([]any{&before}, "SELECT unfilled FROM history"); err != nil || !before.Valid {
		return allFilled, err
	}
	return before.Int64, nil
}

const allFilled = math.MinInt64

// NeedsUpgrade reports whether Upgrade has work to do.
func (db *DB) NeedsUpgrade(ctx context.Context) (needed bool, err error) {
	err = db.read(ctx, func(s *session) error {
		before, err := s.unfilled()
		needed = before != allFilled
		return err
	})
	return needed, err
}

// Upgrade stores some flows again that an earlier version stored, the newest first. Call it until it reports done.
// It needs no packets. Meanwhile those flows are listed as ever, and filters read their records.
func (db *DB) Upgrade(ctx context.Context) (done bool, err error) {
	err = db.write(ctx, func(s *session) error {
		if err := s.lockAll(); err != nil {
			return err
		}
		before, err := s.unfilled()
		if done = before == allFilled; done || err != nil {
			return err
		}
		from := int64(math.MinInt64)
		const older = "SELECT start FROM flows WHERE start < ? ORDER BY start DESC LIMIT 1 OFFSET ?"
		more, err := s.one([]any{&from}, older, before, upgradedAtOnce)
		if err != nil {
			return err
		}
		b := newBatch(s)
		flows, err := s.flows(b.captures, listed, "start >= ? AND start < ?", from, before)
		if err != nil {
			return err
		}
		b.remove(flows...)
		b.elect(flows...)
		if err := b.finish(); err != nil {
			return err
		}
		done = !more
		return s.exec("UPDATE history SET unfilled = ?", sql.NullInt64{Int64: from, Valid: more})
	})
	return done, err
}
