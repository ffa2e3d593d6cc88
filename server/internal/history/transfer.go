package history

import (
	"context"
	"database/sql"
	"slices"
	"strings"
)

// copiedTables lists what cannot be made from the records. Upgrade makes the rest.
var copiedTables = []table{
	listed.table(), open.table(), copied.table(), legsTable, termsTable,
	{name: "totals", columns: []string{"period", "start", "capture", "flows", "tallies"}},
}

// CopyRecordings adds the flows of another history's recordings, all or none, and returns how many they are. It leaves out the recordings
// that this history knows, and those that skip names. Uploads are not copied, because their flows can always be found again in their packets.
func (db *DB) CopyRecordings(ctx context.Context, from *DB, skip func(id string) bool) (flows int, err error) {
	wanted, err := from.Captures(ctx)
	if err != nil {
		return 0, err
	}
	known, err := db.Captures(ctx)
	wanted = slices.DeleteFunc(wanted, func(c *Capture) bool {
		return !c.Live || skip(c.ID) || slices.ContainsFunc(known, func(other *Capture) bool { return other.ID == c.ID })
	})
	if err != nil || len(wanted) == 0 {
		return 0, err
	}
	// The numbers are taken first, so that running servers do not wait for their counter during the copy.
	var last int64
	err = db.write(ctx, func(s *session) error {
		_, err := s.one([]any{&last}, "UPDATE history SET last_capture = last_capture + ? RETURNING last_capture", len(wanted))
		return err
	})
	if err != nil {
		return 0, err
	}
	err = db.write(ctx, func(to *session) error {
		numbers := map[int64]int64{}
		for i, c := range wanted {
			number := last - int64(len(wanted)-1-i)
			numbers[c.number], c.number = number, number
			if err := to.insertCapture(c); err != nil {
				return err
			}
		}
		err := from.read(ctx, func(source *session) error {
			for _, table := range copiedTables {
				rows, err := copyRows(ctx, source, to, table, numbers)
				if err != nil {
					return err
				} else if table.name == string(listed) || table.name == string(open) {
					flows += rows
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		if err := to.lockAll(); err != nil {
			return err
		}
		return to.markUnfilled()
	})
	return flows, err
}

// copyRows copies the rows whose captures all have a new number.
func copyRows(ctx context.Context, from, to *session, table table, numbers map[int64]int64) (count int, err error) {
	const rowsAtOnce = 1024
	var values []any
	row, pointers := make([]any, len(table.columns)), make([]any, len(table.columns))
	for i := range row {
		pointers[i] = &row[i]
	}
	err = from.each(func(rows *sql.Rows) error {
		if err := rows.Scan(pointers...); err != nil {
			return err
		}
		for column, name := range table.columns {
			if !strings.HasSuffix(name, "capture") {
				continue
			}
			old, _ := row[column].(int64)
			if row[column] = numbers[old]; numbers[old] == 0 {
				return nil
			}
		}
		if values, count = append(values, row...), count+1; count%rowsAtOnce != 0 {
			return nil
		}
		err := to.insert(table, values)
		if values = values[:0]; err != nil {
			return err
		}
		return ctx.Err()
	}, "SELECT "+strings.Join(table.columns, ", ")+" FROM "+table.name)
	if err != nil {
		return 0, err
	}
	return count, to.insert(table, values)
}
