package history

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"

	"starhash/server/internal/sqlrows"
)

// session runs statements in one transaction, and prepares each only once.
type session struct {
	tx       *sql.Tx
	dialect  Dialect
	prepared map[string]*sql.Stmt
	// hidden lists the captures that were hidden before it began. It may see their rows even after they are removed.
	hidden []string
}

// read runs queries that see one state of the history.
func (db *DB) read(ctx context.Context, use func(*session) error) error {
	if err := db.Err(); err != nil {
		return err
	}
	return db.transact(ctx, db.reader, &sql.TxOptions{ReadOnly: true, Isolation: sql.LevelRepeatableRead}, use)
}

// write makes all of its changes or none.
func (db *DB) write(ctx context.Context, use func(*session) error) error {
	if err := db.Err(); err != nil {
		return err
	}
	return db.transact(ctx, db.writer, nil, func(s *session) error {
		if db.fence != nil {
			if err := db.fence(s.tx); err != nil {
				return err
			}
		}
		return use(s)
	})
}

// byIndexes keeps PostgreSQL from reading a whole table to find some keys. It would where its statistics
// lag behind a table that grows fast.
const byIndexes = "SELECT set_config(name, 'off', TRUE) " +
	"FROM unnest(ARRAY['enable_seqscan', 'enable_hashjoin', 'enable_mergejoin', 'jit']) name"

// lockFor makes the servers take turns whose writes may meet. A flow may move between the recordings of
// one site, and between an upload and any other capture.
func (s *session) lockFor(c *Capture) error {
	if !c.Live || !s.dialect.isShared {
		return s.lockAll()
	}
	const both = "SELECT pg_advisory_xact_lock_shared(hashtext('starhash history')), pg_advisory_xact_lock(hashtext(?))"
	return s.exec(both, "starhash history "+c.Site)
}

func (s *session) lockAll() error {
	if !s.dialect.isShared {
		return nil
	}
	return s.exec("SELECT pg_advisory_xact_lock(hashtext('starhash history'))")
}

// notHidden returns a test of the column "capture" that the rows of deleted captures fail.
func (s *session) notHidden() (test string, args []any) {
	test = "capture NOT IN (SELECT number FROM captures WHERE deleted"
	for _, id := range s.hidden {
		args = append(args, id)
	}
	if len(args) > 0 {
		test += " OR id IN (?" + strings.Repeat(",?", len(args)-1) + ")"
	}
	return test + ")", args
}

func (db *DB) transact(ctx context.Context, pool *sql.DB, options *sql.TxOptions, use func(*session) error) (err error) {
	defer func() { err = blameDamage(err) }()
	if err := ctx.Err(); err != nil {
		return err
	}
	hidden := db.hiddenIDs()
	// Transactions are short. Watching a context would cost a goroutine for each statement.
	tx, err := pool.BeginTx(context.WithoutCancel(ctx), options)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after Commit
	if db.dialect.isShared {
		if _, err := tx.Exec(byIndexes); err != nil {
			return err
		}
	}
	if err := use(&session{tx, db.dialect, map[string]*sql.Stmt{}, hidden}); err != nil {
		return err
	}
	return tx.Commit()
}

func (s *session) prepare(text string) (statement *sql.Stmt, err error) {
	if statement = s.prepared[text]; statement == nil {
		statement, err = s.tx.Prepare(s.dialect.statement(text))
		s.prepared[text] = statement
	}
	return statement, err
}

func (s *session) exec(text string, args ...any) error {
	statement, err := s.prepare(text)
	if err == nil {
		_, err = statement.Exec(s.dialect.arguments(args)...)
	}
	return err
}

// each runs a query, and calls visit for each row. visit must not use the session.
func (s *session) each(visit func(*sql.Rows) error, text string, args ...any) error {
	statement, err := s.prepare(text)
	if err != nil {
		return err
	}
	rows, err := statement.Query(s.dialect.arguments(args)...)
	if err != nil {
		return err
	}
	return sqlrows.Each(rows, visit)
}

// one reads a query's only row into values, and reports whether there was one.
func (s *session) one(values []any, text string, args ...any) (found bool, err error) {
	statement, err := s.prepare(text)
	if err == nil {
		err = statement.QueryRow(s.dialect.arguments(args)...).Scan(values...)
	}
	if errors.Is(err, sql.ErrNoRows) {
		return false, nil
	}
	return err == nil, err
}

// numbers reads a query of one column.
func (s *session) numbers(text string, args ...any) (all []int64, err error) {
	err = s.each(func(rows *sql.Rows) error {
		all = append(all, 0)
		return rows.Scan(&all[len(all)-1])
	}, text, args...)
	return all, err
}

// forKeys calls run with conditions that together pick the rows whose columns hold one of some keys. The keys' values follow one another.
// PostgreSQL gets many keys in one statement, because each statement costs it a round trip.
func (s *session) forKeys(columns []string, values []int64, run func(condition string, args ...any) error) error {
	const manyKeys = 8
	args := make([]any, len(columns))
	if s.dialect.isShared && len(values) >= manyKeys*len(columns) {
		for column := range columns {
			var list []int64
			for key := range slices.Chunk(values, len(columns)) {
				list = append(list, key[column])
			}
			args[column] = list
		}
		return run("("+strings.Join(columns, ", ")+") IN (SELECT * FROM unnest("+strings.Repeat(",?::BIGINT[]", len(columns))[1:]+"))", args...)
	}
	condition := strings.Join(columns, " = ? AND ") + " = ?"
	for key := range slices.Chunk(values, len(columns)) {
		for column, value := range key {
			args[column] = value
		}
		if err := run(condition, args...); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) delete(table string, columns []string, values []int64) error {
	return s.forKeys(columns, values, func(condition string, args ...any) error {
		return s.exec("DELETE FROM "+table+" WHERE "+condition, args...)
	})
}
