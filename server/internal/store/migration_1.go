package store

import "starhash/server/internal/migrate"

// firstSchema leaves alone what is there, because the releases that wrote version 1 kept that number in a place of their own.
func firstSchema(isPostgres bool) migrate.Step {
	if isPostgres {
		return migrate.SQL(firstPostgresSchema)
	}
	return migrate.SQL(firstSQLiteSchema)
}

const firstSQLiteSchema = `
CREATE TABLE IF NOT EXISTS captures (
	id TEXT PRIMARY KEY,
	name TEXT NOT NULL,
	source TEXT NOT NULL,
	created INTEGER NOT NULL,
	size INTEGER NOT NULL DEFAULT 0,
	digest TEXT NOT NULL DEFAULT '',
	gzipped INTEGER NOT NULL DEFAULT 0,
	pinned INTEGER NOT NULL DEFAULT 0,
	note TEXT NOT NULL DEFAULT '',
	decode_as TEXT NOT NULL DEFAULT '',
	frames INTEGER NOT NULL DEFAULT -1,
	transactions INTEGER NOT NULL DEFAULT 0,
	whole INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX IF NOT EXISTS captures_by_digest ON captures (digest);
CREATE TABLE IF NOT EXISTS notes (
	capture TEXT NOT NULL REFERENCES captures ON DELETE CASCADE,
	tx TEXT NOT NULL,
	text TEXT NOT NULL,
	PRIMARY KEY (capture, tx)
);
CREATE TABLE IF NOT EXISTS shares (
	id TEXT PRIMARY KEY,
	token TEXT NOT NULL UNIQUE,
	capture TEXT NOT NULL REFERENCES captures ON DELETE CASCADE,
	tx TEXT NOT NULL,
	flow INTEGER NOT NULL,
	masked INTEGER NOT NULL,
	created INTEGER NOT NULL,
	expires INTEGER NOT NULL,
	decode_as TEXT NOT NULL,
	findings BLOB NOT NULL,
	packets BLOB NOT NULL
);
CREATE INDEX IF NOT EXISTS shares_by_capture ON shares (capture);
CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
`

// Package cluster uses the tables from "servers" on.
const firstPostgresSchema = `
CREATE TABLE IF NOT EXISTS versions (version INTEGER PRIMARY KEY);
CREATE TABLE IF NOT EXISTS captures (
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
CREATE INDEX IF NOT EXISTS captures_by_digest ON captures (digest);
CREATE TABLE IF NOT EXISTS notes (
	capture TEXT NOT NULL REFERENCES captures ON DELETE CASCADE,
	tx TEXT NOT NULL,
	text TEXT NOT NULL,
	PRIMARY KEY (capture, tx)
);
CREATE TABLE IF NOT EXISTS shares (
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
CREATE INDEX IF NOT EXISTS shares_by_capture ON shares (capture);
CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS removed (id TEXT PRIMARY KEY);
CREATE OR REPLACE FUNCTION unixepoch() RETURNS BIGINT STABLE LANGUAGE SQL AS 'SELECT floor(extract(epoch FROM now()))::BIGINT';

CREATE TABLE IF NOT EXISTS servers (id TEXT PRIMARY KEY, name TEXT NOT NULL, expires TIMESTAMPTZ NOT NULL);
CREATE TABLE IF NOT EXISTS leases (name TEXT PRIMARY KEY, server TEXT NOT NULL DEFAULT '', term BIGINT NOT NULL DEFAULT 0);
CREATE TABLE IF NOT EXISTS sites (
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
`
