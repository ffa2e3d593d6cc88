package store

import "starhash/server/internal/migrate"

// credentialTables gives sessions and probes' tokens tables of their own, and lets a link outlive its capture.
// It also raises the number by which the releases of version 1 know that they cannot read the catalogue.
func credentialTables(isPostgres bool) migrate.Step {
	const tables = `
CREATE TABLE sessions (id TEXT PRIMARY KEY, digest TEXT NOT NULL, expires BIGINT NOT NULL);
CREATE TABLE probe_tokens (
	id TEXT PRIMARY KEY,
	probe TEXT NOT NULL,
	site TEXT NOT NULL,
	created BIGINT NOT NULL,
	digest TEXT NOT NULL
);
DELETE FROM shares WHERE capture NOT IN (SELECT id FROM captures WHERE whole AND id NOT IN (SELECT id FROM removed));
`
	if isPostgres {
		return migrate.SQL(tables + `
INSERT INTO probe_tokens
	SELECT t->>'id', t->>'probe', t->>'site', extract(epoch FROM (t->>'created')::TIMESTAMPTZ), t->>'digest'
	FROM (SELECT value::JSON AS t FROM settings WHERE name LIKE 'probe token %' OFFSET 0) AS stored;
CREATE TABLE copied (id TEXT PRIMARY KEY);
INSERT INTO copied SELECT replace(name, 'copied probe token ', '') FROM settings WHERE name LIKE 'copied probe token %';
DELETE FROM settings WHERE name LIKE 'probe token %' OR name LIKE 'copied %';
ALTER TABLE shares DROP CONSTRAINT shares_capture_fkey, ADD COLUMN capture_name TEXT NOT NULL DEFAULT '';
UPDATE shares SET capture_name = (SELECT name FROM captures WHERE id = capture);
INSERT INTO versions VALUES (2);`)
	}
	// SQLite cannot drop a reference, so the table of links is made anew.
	return migrate.SQL(tables + `
INSERT INTO probe_tokens
	SELECT value->>'id', value->>'probe', value->>'site', unixepoch(value->>'created'), value->>'digest'
	FROM settings WHERE name LIKE 'probe token %';
DELETE FROM settings WHERE name LIKE 'probe token %';
ALTER TABLE shares RENAME TO old_shares;
CREATE TABLE shares (
	id TEXT PRIMARY KEY,
	token TEXT NOT NULL UNIQUE,
	capture TEXT NOT NULL,
	tx TEXT NOT NULL,
	flow INTEGER NOT NULL,
	masked INTEGER NOT NULL,
	created INTEGER NOT NULL,
	expires INTEGER NOT NULL,
	decode_as TEXT NOT NULL,
	findings BLOB NOT NULL,
	packets BLOB NOT NULL,
	capture_name TEXT NOT NULL
);
INSERT INTO shares SELECT s.*, c.name FROM old_shares s JOIN captures c ON c.id = s.capture ORDER BY s.rowid;
DROP TABLE old_shares;
CREATE INDEX shares_by_capture ON shares (capture);
PRAGMA user_version = 2;`)
}
