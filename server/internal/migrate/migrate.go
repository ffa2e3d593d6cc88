// Package migrate brings the catalogue and the history to their current versions, in SQLite and in PostgreSQL.
package migrate

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/database"
)

// Step takes a database from one version to the next, in a transaction. A released step never changes.
type Step func(ctx context.Context, tx *sql.Tx) error

// SQL returns a step that runs statements, which semicolons separate.
func SQL(statements string) Step {
	return func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, statements)
		return err
	}
}

// Database is what Run works on.
type Database struct {
	Pool *sql.DB
	// Schema is the schema that the pool sees in PostgreSQL. It is empty for SQLite.
	Schema string
}

// Run makes the steps that a database lacks, and writes nothing if it lacks none. Step n leads to version n+1.
func Run(ctx context.Context, db Database, steps []Step) error {
	dialect := database.DialectSQLite3
	if db.Schema != "" {
		dialect = database.DialectPostgres
	}
	versions, err := database.NewStore(dialect, "migrations")
	if err != nil {
		return err
	}
	if version, err := versions.GetLatestVersion(ctx, db.Pool); err == nil && version == int64(len(steps)) {
		return nil
	}
	if db.Schema != "" {
		unlock, err := db.lockSchema(ctx)
		if err != nil {
			return err
		}
		defer unlock()
	}
	version, err := versions.GetLatestVersion(ctx, db.Pool)
	if err != nil {
		err = db.createVersionTable(ctx, versions)
	}
	if err != nil {
		return err
	}
	if version > int64(len(steps)) {
		return fmt.Errorf("it has version %d, and this starhash reads up to %d; use a newer starhash", version, len(steps))
	}
	migrations := make([]*goose.Migration, len(steps))
	for i, step := range steps {
		migrations[i] = goose.NewGoMigration(int64(i+1), &goose.GoFunc{RunTx: step}, nil)
	}
	provider, err := goose.NewProvider(goose.DialectCustom, db.Pool, nil,
		goose.WithStore(versions), goose.WithGoMigrations(migrations...), goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return err
	}
	_, err = provider.Up(ctx)
	return err
}

// createVersionTable does what goose would, but fails at once on a full disk, where goose tries for seconds.
func (db Database) createVersionTable(ctx context.Context, versions database.Store) error {
	tx, err := db.Pool.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after Commit
	if err := versions.CreateVersionTable(ctx, tx); err != nil {
		return err
	}
	if err := versions.Insert(ctx, tx, database.InsertRequest{Version: 0}); err != nil {
		return err
	}
	return tx.Commit()
}

// lockSchema makes servers that start together take turns, and creates the schema.
func (db Database) lockSchema(ctx context.Context) (unlock func(), err error) {
	const key = "hashtext('starhash schemas')"
	conn, err := db.Pool.Conn(ctx)
	if err != nil {
		return nil, err
	}
	if _, err := conn.ExecContext(ctx, "SELECT pg_advisory_lock("+key+")"); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	unlock = func() {
		// This fails only if the connection has ended, and the lock with it.
		_, _ = conn.ExecContext(context.WithoutCancel(ctx), "SELECT pg_advisory_unlock("+key+")")
		_ = conn.Close()
	}
	// CREATE SCHEMA needs a permission even if the schema is there.
	create := "DO $$ BEGIN IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = '%[1]s') " +
		"THEN CREATE SCHEMA %[1]s; END IF; END $$"
	if _, err := conn.ExecContext(ctx, fmt.Sprintf(create, db.Schema)); err != nil {
		unlock()
		return nil, err
	}
	return unlock, nil
}
