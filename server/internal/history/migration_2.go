package history

// secondSchema returns the statements of version 2. They only make room: addColumns gives leg_columns
// its columns, and Upgrade fills them in the background.
//
// Flows that begin before history.unfilled may have no rows in leg_columns yet. It is NULL once all have.
// The new name of captures.mark stops a server of version 1 that is still running, whose flows would have no columns.
func (d Dialect) secondSchema() string {
	const likeFlows = ` (
	start BIGINT NOT NULL,
	capture BIGINT NOT NULL,
	tx BIGINT NOT NULL,
	received BIGINT NOT NULL,
	carried BIGINT NOT NULL,
	record BLOB NOT NULL,
	PRIMARY KEY (start, capture, tx)
) WITHOUT ROWID;`
	statements := d.schema.Replace(`
UPDATE history SET version = 2;
ALTER TABLE history ADD COLUMN unfilled BIGINT;
ALTER TABLE captures RENAME COLUMN mark TO stored_below;
CREATE TABLE open_flows` + likeFlows + `
CREATE INDEX open_flows_by_age ON open_flows (capture, received);
CREATE TABLE copies` + likeFlows + `
CREATE TABLE leg_columns (
	start BIGINT NOT NULL,
	capture BIGINT NOT NULL,
	tx BIGINT NOT NULL,
	leg SMALLINT NOT NULL,
	legs SMALLINT NOT NULL,
	PRIMARY KEY (start, capture, tx, leg)
) WITHOUT ROWID PARTITION BY RANGE (start);
CREATE TABLE titles (
	term BIGINT NOT NULL,
	capture BIGINT NOT NULL,
	PRIMARY KEY (term, capture)
) WITHOUT ROWID;
CREATE INDEX titles_by_capture ON titles (capture);
`)
	if d.isShared {
		statements += `
DO $$ DECLARE part RECORD; BEGIN
	FOR part IN SELECT relname, pg_get_expr(relpartbound, oid) AS bounds
		FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE inhparent = 'flows'::REGCLASS
	LOOP
		EXECUTE format('CREATE TABLE %I PARTITION OF leg_columns %s', replace(part.relname, 'flows', 'leg_columns'), part.bounds);
	END LOOP;
END $$;`
	}
	return statements
}
