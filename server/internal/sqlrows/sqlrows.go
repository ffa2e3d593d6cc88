// Package sqlrows reads the result of a query to its end.
package sqlrows

import "database/sql"

// Each calls visit for each row, and closes the rows.
func Each(rows *sql.Rows, visit func(*sql.Rows) error) error {
	defer rows.Close()
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// All gives an item for each row, and closes the rows. Without rows the list is empty, but not nil.
func All[T any](rows *sql.Rows, scan func(*sql.Rows, *T) error) ([]T, error) {
	all := []T{}
	err := Each(rows, func(rows *sql.Rows) error {
		all = append(all, *new(T))
		return scan(rows, &all[len(all)-1])
	})
	if err != nil {
		return nil, err
	}
	return all, nil
}
