package cluster

import (
	"context"
	"database/sql"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"starhash/server/internal/sqlrows"
)

// A lease is a row in PostgreSQL that names a server. It may be taken from one whose heartbeat has expired by the database's clock.
// Taking it raises its term. Each write that needs the lease checks the term in its own transaction, so an old holder can write nothing.

const (
	// heartbeatLife is how long a server's leases outlast its last heartbeat.
	heartbeatLife = 6 * time.Second
	// settleTime is how long a server beats before it takes from others. After an engine was away, they all need as long to return.
	settleTime = 3 * time.Second

	housekeepingLease = "housekeeping"
	sitePrefix        = "site "
)

var errLeaseLost = errors.New("another server has taken over")

type lease struct {
	name string
	term int64
}

// fence fails unless the lease is still in this term, and keeps it so until the transaction ends.
func (l lease) fence(tx *sql.Tx) error {
	err := tx.QueryRow("SELECT 1 FROM starhash.leases WHERE name = $1 AND term = $2 FOR SHARE", l.name, l.term).Scan(new(int))
	if errors.Is(err, sql.ErrNoRows) {
		return errLeaseLost
	}
	return err
}

// write runs statements on the catalogue, all or none, if the lease is still held.
func (c *Cluster) write(l lease, statements func(*sql.Tx) error) error {
	tx, err := c.Database.Catalogue.Begin()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after Commit
	if err = l.fence(tx); err == nil {
		err = statements(tx)
	}
	if err != nil {
		return err
	}
	return tx.Commit()
}

// leaseRow is a lease as the table has it.
type leaseRow struct {
	lease
	// server is the holder's ID, and serverName is empty unless that is alive.
	server, serverName string
	// isLoad is true for a site that has had a probe. Only these are spread evenly.
	isLoad bool
}

func (c *Cluster) beat(ctx context.Context) error {
	_, err := c.Database.Control.ExecContext(ctx, `WITH forgotten AS (DELETE FROM servers WHERE expires < now() - INTERVAL '1 day' AND id <> $1)
		INSERT INTO servers VALUES ($1, $2, now() + make_interval(secs => $3)) ON CONFLICT (id) DO UPDATE SET expires = excluded.expires`,
		c.serverID, c.config.Name, heartbeatLife.Seconds())
	return err
}

// queryAll runs a query on the heartbeat's connection, and reads every row.
func queryAll[T any](ctx context.Context, c *Cluster, query string, fields func(*T) []any) ([]T, error) {
	rows, err := c.Database.Control.QueryContext(ctx, query)
	if err != nil {
		return nil, err
	}
	return sqlrows.All(rows, func(rows *sql.Rows, item *T) error { return rows.Scan(fields(item)...) })
}

func (c *Cluster) readLeases(ctx context.Context) (leases []leaseRow, alive []string, err error) {
	leases, err = queryAll(ctx, c, `SELECT l.name, term, server, coalesce(s.name, '') FROM leases l
		LEFT JOIN servers s ON s.id = server AND expires > now() ORDER BY l.name`,
		func(l *leaseRow) []any { return []any{&l.name, &l.term, &l.server, &l.serverName} })
	if err != nil {
		return nil, nil, err
	}
	alive, err = queryAll(ctx, c, "SELECT id FROM servers WHERE expires > now()", func(id *string) []any { return []any{id} })
	return leases, alive, err
}

// plan says which leases a server should take and give up, so that the sites spread evenly over the servers that are alive.
// Unless it is settled, a server takes only leases that nobody has.
func plan(self string, isSettled bool, leases []leaseRow, alive []string) (take, give []leaseRow) {
	held, loads := map[string]int{self: 0}, 0
	for _, server := range alive {
		held[server] = 0
	}
	var free, own []leaseRow
	for _, l := range leases {
		_, isHeld := held[l.server]
		if !isHeld && (isSettled || l.server == "") {
			free = append(free, l)
		}
		if !l.isLoad {
			continue
		}
		if loads++; isHeld {
			held[l.server]++
		}
		if l.server == self {
			own = append(own, l)
		}
	}
	fewest := func() int { return slices.Min(slices.Collect(maps.Values(held))) }
	for _, l := range free {
		if !l.isLoad {
			take = append(take, l)
		} else if held[self] < loads/len(held) || held[self] == fewest() {
			take = append(take, l)
			held[self]++
		}
	}
	if isSettled && len(free) == 0 && held[self] >= fewest()+2 {
		give = own[len(own)-1:]
	}
	return take, give
}

// take does nothing if another server was quicker, or the holder is back.
func (c *Cluster) take(ctx context.Context, l leaseRow) error {
	// A holder that hangs in a transaction still has its locks, the fence's among them. Servers with another role's sessions wait for those to time out.
	_, err := c.Database.Control.ExecContext(ctx, `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
		WHERE application_name = $1 AND usename = current_user AND state <> 'idle' AND NOT EXISTS (SELECT FROM servers WHERE id = $2 AND expires > now())`,
		sessionName(l.server), l.server)
	if err != nil {
		return err
	}
	_, err = c.Database.Control.ExecContext(ctx, `UPDATE leases SET server = $1, term = term + 1 WHERE name =
		(SELECT name FROM leases WHERE name = $2 AND term = $3 FOR UPDATE SKIP LOCKED) AND NOT EXISTS (SELECT FROM servers WHERE id = leases.server AND expires > now())`,
		c.serverID, l.name, l.term)
	return err
}

func (c *Cluster) give(ctx context.Context, l lease) error {
	_, err := c.Database.Control.ExecContext(ctx, "UPDATE leases SET server = '', term = term + 1 WHERE name = $1 AND term = $2", l.name, l.term)
	return err
}

// runLeases starts the work of each lease that this server has, and stops that of the others.
func (c *Cluster) runLeases(running context.Context, leases []leaseRow) {
	for l, stop := range c.held {
		if !slices.ContainsFunc(leases, func(row leaseRow) bool { return row.lease == l && row.server == c.serverID }) {
			stop()
			delete(c.held, l)
			c.log.Info("another server takes over", "work", l.name)
		}
	}
	for _, row := range leases {
		if row.server != c.serverID || c.held[row.lease] != nil {
			continue
		}
		ctx, stop := context.WithCancel(running)
		c.held[row.lease] = stop
		c.log.Info("this server takes over", "work", row.name)
		if site, isSite := strings.CutPrefix(row.name, sitePrefix); isSite {
			c.working.Go(func() { c.keepSite(ctx, row.lease, site) })
		} else if row.name == housekeepingLease {
			c.working.Go(func() { c.keepHouse(ctx, row.lease) })
		}
	}
}
