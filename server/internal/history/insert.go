package history

import (
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgtype"
)

// table names a table and its columns.
type table struct {
	name    string
	columns []string
	// repeats is true if a row may be inserted that is there already.
	repeats bool
}

func (t table) inserting(columns []string, rows string) string {
	statement := "INSERT INTO " + t.name + " (" + strings.Join(columns, ", ") + ") " + rows
	if t.repeats {
		statement += " ON CONFLICT DO NOTHING"
	}
	return statement
}

// insert adds rows, whose values follow one another, many to a statement.
func (s *session) insert(into table, values []any) error {
	// The driver searches all of a statement's values for each one that it binds.
	const valuesAtOnce = 192
	if len(values) == 0 {
		return nil
	} else if s.dialect.isShared {
		return s.insertArrays(into, values)
	}
	width := len(into.columns)
	rowsAtOnce := max(valuesAtOnce/width, 1)
	row := ",(?" + strings.Repeat(",?", width-1) + ")"
	var statement string
	for part := range slices.Chunk(values, rowsAtOnce*width) {
		if rows := len(part) / width; statement == "" || rows < rowsAtOnce {
			statement = into.inserting(into.columns, "VALUES "+strings.Repeat(row, rows)[1:])
		}
		if err := s.exec(statement, part...); err != nil {
			return err
		}
	}
	return nil
}

// insertArrays gives PostgreSQL all rows at once, as an array for each column that has any value.
func (s *session) insertArrays(into table, values []any) error {
	var names, parameters []string
	var arrays []any
	width := len(into.columns)
	for column, name := range into.columns {
		array, elements := make([]any, 0, len(values)/width), ""
		for at := column; at < len(values); at += width {
			array = append(array, values[at])
			switch values[at].(type) {
			case int64:
				elements = "BIGINT"
			case string:
				elements = "TEXT"
			case []byte:
				elements = "BYTEA"
			}
		}
		if elements != "" {
			names, parameters = append(names, name), append(parameters, "?::"+elements+"[]")
			arrays = append(arrays, pgtype.FlatArray[any](s.dialect.arguments(array)))
		}
	}
	return s.exec(into.inserting(names, "SELECT * FROM unnest("+strings.Join(parameters, ", ")+")"), arrays...)
}
