package store

import (
	"context"
	"database/sql"
	"fmt"

	"starhash/server/internal/postgres"
)

// postgresMigrations is to a cluster's catalogue what migrations is to a data folder's. Package cluster uses the tables from "servers" on.
var postgresMigrations = []string{`
CREATE TABLE captures (
	id TEXT PRIMARY KEY,
	name TEXT NOT NULL,
	source TEXT NOT NULL,
	site TEXT NOT NULL DEFAULT '',
	writer BIGINT NOT NULL DEFAULT 0,
	created BIGINT NOT NULL,
	size BIGINT NOT NULL DEFAULT 0,
	digest TEXT NOT NULL DEFAULT '',
	gzipped BOOLEAN NOT NULL DEFAULT FALSE,
	pinned BOOLEAN NOT NULL DEFAULT FALSE,
	note TEXT NOT NULL DEFAULT '',
	decode_as TEXT NOT NULL DEFAULT '',
	frames BIGINT NOT NULL DEFAULT -1,
	transactions BIGINT NOT NULL DEFAULT 0,
	whole BOOLEAN NOT NULL DEFAULT FALSE
);
CREATE INDEX captures_by_digest ON captures (digest);
CREATE TABLE notes (
	capture TEXT NOT NULL REFERENCES captures ON DELETE CASCADE,
	tx TEXT NOT NULL,
	text TEXT NOT NULL,
	PRIMARY KEY (capture, tx)
);
CREATE TABLE shares (
	id TEXT PRIMARY KEY,
	token TEXT NOT NULL UNIQUE,
	capture TEXT NOT NULL REFERENCES captures ON DELETE CASCADE,
	tx TEXT NOT NULL,
	flow BOOLEAN NOT NULL,
	masked INTEGER NOT NULL,
	created BIGINT NOT NULL,
	expires BIGINT NOT NULL,
	decode_as TEXT NOT NULL,
	findings BYTEA NOT NULL,
	packets BYTEA NOT NULL,
	rowid BIGSERIAL
);
CREATE INDEX shares_by_capture ON shares (capture);
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE removed (id TEXT PRIMARY KEY);
CREATE FUNCTION unixepoch() RETURNS BIGINT STABLE LANGUAGE SQL AS 'SELECT floor(extract(epoch FROM now()))::BIGINT';

CREATE TABLE servers (id TEXT PRIMARY KEY, name TEXT NOT NULL, expires TIMESTAMPTZ NOT NULL);
CREATE TABLE leases (name TEXT PRIMARY KEY, server TEXT NOT NULL DEFAULT '', term BIGINT NOT NULL DEFAULT 0);
CREATE TABLE sites (
	name TEXT PRIMARY KEY,
	capture TEXT NOT NULL,
	stream TEXT NOT NULL,
	first_message BIGINT NOT NULL,
	carried BYTEA NOT NULL,
	probes TEXT NOT NULL,
	size_limit BIGINT NOT NULL,
	age_limit BIGINT NOT NULL,
	stored_frames BIGINT NOT NULL,
	latest_probes TEXT NOT NULL
);
`}

func migratePostgres(ctx context.Context, pool *sql.DB) error {
	tx, err := pool.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after Commit
	var version int
	if _, err = tx.ExecContext(ctx, postgres.Migrating(postgres.CatalogueSchema)+"; CREATE TABLE IF NOT EXISTS versions (version INTEGER PRIMARY KEY)"); err == nil {
		err = tx.QueryRowContext(ctx, "SELECT coalesce(max(version), 0) FROM versions").Scan(&version)
	}
	if version > len(postgresMigrations) {
		return fmt.Errorf("the database's catalogue has version %d, and this starhash reads up to %d; use a newer starhash", version, len(postgresMigrations))
	}
	for ; version < len(postgresMigrations) && err == nil; version++ {
		_, err = tx.ExecContext(ctx, fmt.Sprintf("%s; INSERT INTO versions VALUES (%d)", postgresMigrations[version], version+1))
	}
	if err != nil {
		return err
	}
	return tx.Commit()
}
