package history

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"time"
)

// In PostgreSQL the flows, their columns and their terms are partitioned by the week in which a flow starts, so a search of a range reads
// only its weeks, and the space of an expired week is given back at once. Flows of other times, as of old uploads, share a default partition.

const week = 7 * day

// partitioned lists the tables, each with the microseconds in one unit of the column that divides it.
var partitioned = []struct {
	table string
	unit  int64
}{{"flows", 1}, {"leg_columns", 1}, {"terms", day}}

const partitionDate = "20060102"

// Partition gives each week from one time to another its partitions, and drops the empty ones of earlier weeks. It does nothing in SQLite.
func (db *DB) Partition(ctx context.Context, from, to time.Time) error {
	if !db.dialect.isShared {
		return nil
	}
	var existing []int64
	err := db.read(ctx, func(s *session) error {
		return s.each(func(rows *sql.Rows) error {
			var name string
			err := rows.Scan(&name)
			if start, failure := time.Parse("flows_"+partitionDate, name); failure == nil {
				existing = append(existing, start.UnixMicro())
			}
			return err
		}, "SELECT relname FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE inhparent = 'flows'::REGCLASS")
	})
	first := floor(from.UnixMicro(), week)
	for start := first; start <= to.UnixMicro() && err == nil; start += week {
		if !slices.Contains(existing, start) {
			err = db.changePartitions(ctx, start, "CREATE TABLE IF NOT EXISTS %[1]s_%[2]s PARTITION OF %[1]s FOR VALUES FROM (%[3]d) TO (%[4]d)")
		}
	}
	for _, start := range existing {
		if start < first && err == nil {
			err = db.changePartitions(ctx, start, "DROP TABLE IF EXISTS %[1]s_%[2]s")
		}
	}
	return err
}

var errWeekHasFlows = errors.New("the week has flows")

// changePartitions runs a statement for each table, unless the week has flows: these stay in the partition where they are.
// The statement is a format for the table, the week's date, and the bounds.
func (db *DB) changePartitions(ctx context.Context, start int64, statement string) error {
	err := db.write(ctx, func(s *session) error {
		// Two servers that start together would each keep the other from getting the lock below.
		if err := s.exec("SELECT pg_advisory_xact_lock(hashtext('starhash partitions'))"); err != nil {
			return err
		}
		// The week is looked at again once no flow can be added. Readers and writers wait behind the lock, so it is not waited for long.
		for _, before := range []string{"SET LOCAL lock_timeout = '500ms'", "LOCK TABLE flows, leg_columns, terms"} {
			if err := s.exec(before); err != nil {
				return err
			}
			if found, err := s.one([]any{new(int64)}, "SELECT start FROM flows WHERE start >= ? AND start < ? LIMIT 1", start, start+week); err != nil {
				return err
			} else if found {
				return errWeekHasFlows
			}
		}
		for _, p := range partitioned {
			if err := s.exec(fmt.Sprintf(statement, p.table, time.UnixMicro(start).UTC().Format(partitionDate), start/p.unit, (start+week)/p.unit)); err != nil {
				return err
			}
		}
		return nil
	})
	if errors.Is(err, errWeekHasFlows) {
		return nil
	}
	return err
}
