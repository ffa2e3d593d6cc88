package history

// firstSchema returns the statements of version 1. They leave alone what is there, because the release
// that introduced it kept its version in the table "history". That release refuses a higher number there.
//
// Times are microseconds of Unix time. The column "capture" holds a capture's number,
// which is never used twice, and "tx" a transaction's ID as txNumber gives it.
func (d Dialect) firstSchema() string {
	statements := d.schema.Replace(`
CREATE TABLE IF NOT EXISTS history (version BIGINT NOT NULL, last_capture BIGINT NOT NULL);
INSERT INTO history SELECT 1, 0 WHERE NOT EXISTS (SELECT 1 FROM history);
CREATE TABLE IF NOT EXISTS captures (
	number BIGINT PRIMARY KEY,
	id TEXT NOT NULL UNIQUE,
	name TEXT NOT NULL,
	live BOOLEAN NOT NULL,
	site TEXT NOT NULL,
	created BIGINT NOT NULL,
	decode_as TEXT NOT NULL,
	mark BIGINT NOT NULL,
	complete BOOLEAN NOT NULL,
	deleted BOOLEAN NOT NULL DEFAULT FALSE
);
CREATE TABLE IF NOT EXISTS flows (
	start BIGINT NOT NULL,
	capture BIGINT NOT NULL,
	tx BIGINT NOT NULL,
	received BIGINT NOT NULL,
	carried BIGINT NOT NULL,
	record BLOB NOT NULL,
	PRIMARY KEY (start, capture, tx)
) WITHOUT ROWID PARTITION BY RANGE (start);
CREATE INDEX IF NOT EXISTS carried_flows ON flows (carried, start) WHERE carried = 1;
CREATE TABLE IF NOT EXISTS legs (
	capture BIGINT NOT NULL,
	tx BIGINT NOT NULL,
	flow_start BIGINT NOT NULL,
	flow_capture BIGINT NOT NULL,
	flow_tx BIGINT NOT NULL,
	PRIMARY KEY (capture, tx)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS terms (
	day BIGINT NOT NULL,
	term BIGINT NOT NULL,
	start BIGINT NOT NULL,
	capture BIGINT NOT NULL,
	tx BIGINT NOT NULL,
	imsi BIGINT NOT NULL,
	PRIMARY KEY (day, term, start, capture, tx)
) WITHOUT ROWID PARTITION BY RANGE (day);
CREATE TABLE IF NOT EXISTS totals (
	period BIGINT NOT NULL,
	start BIGINT NOT NULL,
	capture BIGINT NOT NULL,
	flows BIGINT NOT NULL,
	tallies BLOB NOT NULL,
	PRIMARY KEY (period, start, capture)
);
CREATE INDEX IF NOT EXISTS totals_by_capture ON totals (capture);
`)
	if d.isShared {
		statements += `
CREATE TABLE IF NOT EXISTS flows_other PARTITION OF flows DEFAULT;
CREATE TABLE IF NOT EXISTS terms_other PARTITION OF terms DEFAULT;`
	}
	return statements
}
