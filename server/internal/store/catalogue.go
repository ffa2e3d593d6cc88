package store

import (
	"database/sql"
	"errors"
	"sync/atomic"

	"starhash/server/internal/postgres"
	"starhash/server/internal/sqlrows"
)

// errNotUpgraded is the error for a change to a catalogue that a full disk keeps at an older version.
var errNotUpgraded = errors.New("the disk is too full to upgrade the catalogue")

// catalogue runs the store's statements, which are written for SQLite, on either database.
type catalogue struct {
	pool       *sql.DB
	isPostgres bool
	// standIn, if not nil, is an upgraded copy in memory. It answers the queries, and nothing can be changed.
	standIn atomic.Pointer[sql.DB]
}

func (c *catalogue) adapt(text string, args []any) (string, []any) {
	if c.isPostgres {
		return postgres.Statement(text), postgres.Arguments(args)
	}
	return text, args
}

func (c *catalogue) Exec(text string, args ...any) (sql.Result, error) {
	if c.standIn.Load() != nil {
		return nil, errNotUpgraded
	}
	text, args = c.adapt(text, args)
	return c.pool.Exec(text, args...)
}

func (c *catalogue) Query(text string, args ...any) (*sql.Rows, error) {
	if standIn := c.standIn.Load(); standIn != nil {
		rows, err := standIn.Query(text, args...)
		if err == nil || c.standIn.Load() != nil { // or else it has just been closed
			return rows, err
		}
	}
	text, args = c.adapt(text, args)
	return c.pool.Query(text, args...)
}

func (c *catalogue) dropStandIn() {
	if standIn := c.standIn.Swap(nil); standIn != nil {
		_ = standIn.Close() // it is only memory
	}
}

func (c *catalogue) close() error {
	c.dropStandIn()
	return c.pool.Close()
}

// texts reads a query of one column.
func (c *catalogue) texts(query string, args ...any) ([]string, error) {
	return collect(c, func(rows *sql.Rows, text *string) error { return rows.Scan(text) }, query, args...)
}

// collect runs a query and reads every row.
func collect[T any](db *catalogue, scan func(*sql.Rows, *T) error, query string, args ...any) ([]T, error) {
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
