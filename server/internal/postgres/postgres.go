// Package postgres connects a server to PostgreSQL. While the database is away,
// statements fail at once, and those that were waiting for it are cut off.
package postgres

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"net"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// The schemas that starhash creates.
const (
	CatalogueSchema = "starhash"
	HistorySchema   = "starhash_history"
)

// ErrAway is the error for a statement while the database does not answer.
var ErrAway = errors.New("PostgreSQL cannot be reached")

// Database is the connections of one server.
type Database struct {
	// Catalogue and History each see their own schema. Control sees the catalogue's, and
	// is for the server's heartbeat: it waits behind no request, and is never cut off.
	Catalogue, History, Control *sql.DB

	lock   sync.Mutex
	isAway bool
	open   map[net.Conn]bool
}

// Open does not connect yet. Every session has sessionName as its application_name.
func Open(url, sessionName string) (*Database, error) {
	const maxConnections = 8
	config, err := pgx.ParseConfig(url)
	if err != nil {
		// The parser's own text may quote the password.
		return nil, errors.New("the database's address must look like postgres://user:password@host/name?sslmode=verify-full, " +
			"with the password percent-encoded, and the files that it names must be readable")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 3 * time.Second
	}
	config.RuntimeParams["application_name"] = sessionName
	// A server that hangs in a transaction must not keep its locks for ever.
	config.RuntimeParams["idle_in_transaction_session_timeout"] = "60s"
	d := &Database{open: map[net.Conn]bool{}}
	pool := func(schema string, connections int, dial func(context.Context, string, string) (net.Conn, error)) *sql.DB {
		own := config.Copy()
		own.RuntimeParams["search_path"], own.DialFunc = schema, dial
		db := stdlib.OpenDB(*own)
		db.SetMaxOpenConns(connections)
		db.SetMaxIdleConns(connections)
		db.SetConnMaxIdleTime(time.Minute)
		return db
	}
	dial := func(ctx context.Context, network, address string) (net.Conn, error) {
		return d.watch(func() (net.Conn, error) { return config.DialFunc(ctx, network, address) })
	}
	d.Catalogue, d.History, d.Control = pool(CatalogueSchema, maxConnections, dial), pool(HistorySchema, maxConnections, dial), pool(CatalogueSchema, 2, config.DialFunc)
	return d, nil
}

type watchedConn struct {
	net.Conn
	database *Database
}

func (c watchedConn) Close() error {
	c.database.lock.Lock()
	defer c.database.lock.Unlock()
	delete(c.database.open, c.Conn)
	return c.Conn.Close()
}

func (d *Database) watch(dial func() (net.Conn, error)) (net.Conn, error) {
	d.lock.Lock()
	isAway := d.isAway
	d.lock.Unlock()
	if isAway {
		return nil, ErrAway
	}
	conn, err := dial()
	if err != nil {
		return nil, err
	}
	d.lock.Lock()
	defer d.lock.Unlock()
	d.open[conn] = true
	return watchedConn{conn, d}, nil
}

// SetAway says whether the database answers.
func (d *Database) SetAway(isAway bool) {
	d.lock.Lock()
	defer d.lock.Unlock()
	if d.isAway = isAway; isAway {
		for conn := range d.open {
			_ = conn.Close() // its user gets the error
		}
		clear(d.open)
	}
}

// Close ends all connections.
func (d *Database) Close() error {
	return errors.Join(d.Catalogue.Close(), d.History.Close(), d.Control.Close())
}

// IsLostConnection reports whether a statement failed because its connection could not be made or has ended.
func IsLostConnection(err error) bool {
	// The class 57P is an administrator's or a crash's intervention.
	failure, isReported := errors.AsType[*pgconn.PgError](err)
	return isReported && strings.HasPrefix(failure.Code, "57P") || errors.As(err, new(*pgconn.ConnectError)) ||
		errors.Is(err, ErrAway) || errors.Is(err, driver.ErrBadConn) || errors.Is(err, net.ErrClosed)
}
