package history

import (
	"context"

	"starhash/server/internal/migrate"
	"starhash/server/internal/postgres"
)

// steps lists the history's migrations. A released step never changes.
func (d Dialect) steps() []migrate.Step {
	return []migrate.Step{migrate.SQL(d.firstSchema()), migrate.SQL(d.secondSchema())}
}

// migrate brings the database to the current version. It writes nothing if that is already so.
func (db *DB) migrate(ctx context.Context) error {
	database := migrate.Database{Pool: db.writer}
	if db.dialect.isShared {
		database.Schema = postgres.HistorySchema
	}
	return blameDamage(migrate.Run(ctx, database, db.dialect.steps()))
}
