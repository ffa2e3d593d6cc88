package store

import (
	"database/sql"

	"starhash/server/internal/postgres"
	"starhash/server/internal/sqlrows"
)

// catalogue runs the store's statements, which are written for SQLite, on either database.
type catalogue struct {
	pool       *sql.DB
	isPostgres bool
}

func (c catalogue) adapt(text string, args []any) (string, []any) {
	if c.isPostgres {
		return postgres.Statement(text), postgres.Arguments(args)
	}
	return text, args
}

func (c catalogue) Exec(text string, args ...any) (sql.Result, error) {
	text, args = c.adapt(text, args)
	return c.pool.Exec(text, args...)
}

func (c catalogue) Query(text string, args ...any) (*sql.Rows, error) {
	text, args = c.adapt(text, args)
	return c.pool.Query(text, args...)
}

func (c catalogue) QueryRow(text string, args ...any) *sql.Row {
	text, args = c.adapt(text, args)
	return c.pool.QueryRow(text, args...)
}

// collect runs a query and reads every row.
func collect[T any](db catalogue, scan func(*sql.Rows, *T) error, query string, args ...any) ([]T, error) {
	rows, err := db.Query(query, args...)
	if err != nil {
		return nil, err
	}
	return sqlrows.All(rows, scan)
}

// only returns the first item of a query's result, or ErrNotFound.
func only[T any](list []T, err error) (item T, _ error) {
	if err == nil && len(list) == 0 {
		err = ErrNotFound
	}
	if err != nil {
		return item, err
	}
	return list[0], nil
}

// change runs a statement, and returns ErrNotFound if it changed no row.
func (s *Store) change(statement string, args ...any) error {
	result, err := s.db.Exec(statement, args...)
	if err != nil {
		return err
	}
	if count, err := result.RowsAffected(); err != nil || count > 0 {
		return err
	}
	return ErrNotFound
}
