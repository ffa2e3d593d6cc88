package history

import (
	"context"
	"fmt"

	"starhash/server/internal/postgres"
)

// migrations[n] upgrades the history from version n to n+1. A released step never changes.
//
// Times are microseconds of Unix time. The column "capture" holds a capture's number,
// which is never used twice, and "tx" a transaction's ID as txNumber gives it.
var migrations = []string{`
CREATE TABLE captures (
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
CREATE TABLE flows (
	start BIGINT NOT NULL,
	capture BIGINT NOT NULL,
	tx BIGINT NOT NULL,
	received BIGINT NOT NULL,
	carried BIGINT NOT NULL,
	record BLOB NOT NULL,
	PRIMARY KEY (start, capture, tx)
) WITHOUT ROWID PARTITION BY RANGE (start);
CREATE INDEX carried_flows ON flows (carried, start) WHERE carried = 1;
CREATE TABLE legs (
	capture BIGINT NOT NULL,
	tx BIGINT NOT NULL,
	flow_start BIGINT NOT NULL,
	flow_capture BIGINT NOT NULL,
	flow_tx BIGINT NOT NULL,
	PRIMARY KEY (capture, tx)
) WITHOUT ROWID;
CREATE TABLE terms (
	day BIGINT NOT NULL,
	term BIGINT NOT NULL,
	start BIGINT NOT NULL,
	capture BIGINT NOT NULL,
	tx BIGINT NOT NULL,
	imsi BIGINT NOT NULL,
	PRIMARY KEY (day, term, start, capture, tx)
) WITHOUT ROWID PARTITION BY RANGE (day);
CREATE TABLE totals (
	period BIGINT NOT NULL,
	start BIGINT NOT NULL,
	capture BIGINT NOT NULL,
	flows BIGINT NOT NULL,
	tallies BLOB NOT NULL,
	PRIMARY KEY (period, start, capture)
);
CREATE INDEX totals_by_capture ON totals (capture);
`}

// migrate brings the database to the current version. It writes nothing if that is already so.
func (db *DB) migrate(ctx context.Context) error {
	return db.transact(ctx, db.writer, nil, func(s *session) error {
		if db.dialect.isShared {
			if _, err := s.tx.ExecContext(ctx, postgres.Migrating(postgres.HistorySchema)); err != nil {
				return err
			}
		}
		if err := s.exec("CREATE TABLE IF NOT EXISTS history (version BIGINT NOT NULL, last_capture BIGINT NOT NULL)"); err != nil {
			return err
		}
		var version int
		found, err := s.one([]any{&version}, "SELECT version FROM history")
		if err == nil && !found {
			err = s.exec("INSERT INTO history VALUES (0, 0)")
		}
		if err != nil || version == len(migrations) {
			return err
		}
		if version < 0 || version > len(migrations) {
			return fmt.Errorf("it has version %d, and this starhash reads up to %d; use a newer starhash", version, len(migrations))
		}
		for _, step := range migrations[version:] {
			if _, err := s.tx.ExecContext(ctx, db.dialect.schema.Replace(step)); err != nil {
				return err
			}
		}
		if err := s.createDefaultPartitions(); err != nil {
			return err
		}
		return s.exec("UPDATE history SET version = ?", len(migrations))
	})
}
