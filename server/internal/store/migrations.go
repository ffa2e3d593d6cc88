package store

import (
	"context"
	"database/sql"
	"errors"

	"starhash/server/internal/migrate"
)

// steps lists the catalogue's migrations. A released step never changes.
func (s *Store) steps() []migrate.Step {
	return []migrate.Step{firstSchema(s.db.isPostgres), credentialTables(s.db.isPostgres), s.recordLinks, legsOfNotes}
}

func (s *Store) migrateSQLite(pool *sql.DB) error {
	return migrate.Run(context.Background(), migrate.Database{Pool: pool}, s.steps())
}

// upgrade brings a data folder's catalogue to the current version. If the disk is too full for that, it upgrades
// a copy in memory, which is read until there is room. So no other code has to know an older schema.
func (s *Store) upgrade() error {
	err := s.migrateSQLite(s.db.pool)
	if !IsDiskFull(err) {
		return err
	}
	if s.db.pool.QueryRow("SELECT count(*) FROM captures").Scan(new(int)) != nil {
		return err // it is new, so there is nothing to serve
	}
	name := "file:" + NewID() + "?mode=memory&cache=shared"
	standIn, err := sql.Open("sqlite", name+"&_pragma=temp_store(MEMORY)")
	if err != nil {
		return err
	}
	standIn.SetMaxOpenConns(1) // the copy lasts as long as this connection
	s.db.standIn.Store(standIn)
	if err := s.loadRemovals(standIn); err != nil {
		return err
	}
	if _, err := s.db.pool.Exec("VACUUM INTO ?", name); err != nil {
		return err
	}
	s.postponed[upgradeKey] = s.finishUpgrade
	return s.migrateSQLite(standIn)
}

const upgradeKey = "upgrade"

// finishUpgrade upgrades the catalogue on the disk, and turns from the copy to it.
func (s *Store) finishUpgrade() error {
	if err := s.migrateSQLite(s.db.pool); err != nil {
		return errors.Join(err, errNotUpgraded) // so that it is tried again, whatever the cause
	}
	s.db.dropStandIn()
	return nil
}
