// Package history keeps a record of each flow of every capture, with typed columns to filter by and totals by the
// minute, hour and day. It outlives the packets, and holds no password, typed secret or USSD text.
//
// Its statements run on SQLite and on PostgreSQL. A Dialect holds all that differs.
package history

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"starhash/internal/report/nodes"
	"starhash/server/internal/postgres"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// FileName is the name of the embedded database in the data folder.
const FileName = "history.db"

// ErrUnavailable is the error of a history that could not be opened. It is wrapped with the cause.
var ErrUnavailable = errors.New("the history is not available")

// ErrDamaged is the error for a database, or a row of it, that cannot be read.
var ErrDamaged = errors.New("the history's database is damaged; stop the server, move history.db* out of the data folder, and it is built again from the captures")

// blameDamage turns SQLite's reports of a damaged file into ErrDamaged.
func blameDamage(err error) error {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok && (failure.Code()&0xff == sqlite3.SQLITE_CORRUPT || failure.Code()&0xff == sqlite3.SQLITE_NOTADB) {
		return ErrDamaged
	}
	return err
}

// Dialect is what differs between the databases.
type Dialect struct {
	// schema rewrites the words of a migration that only the other database knows.
	schema *strings.Replacer
	// isShared is true for PostgreSQL, to which several servers write.
	isShared bool
	// scrub, if not empty, rids the database's log of deleted rows.
	scrub string
	// position is the function that finds a text in another, and like the operator for a pattern that ignores case.
	position, like string
	// columnsOfLegs selects the names of the columns that leg_columns has.
	columnsOfLegs string
}

// The dialects.
var (
	SQLite = Dialect{
		schema: strings.NewReplacer(" PARTITION BY RANGE (start)", "", " PARTITION BY RANGE (day)", ""),
		scrub:  "PRAGMA wal_checkpoint(TRUNCATE)", position: "instr", like: "LIKE",
		columnsOfLegs: "SELECT name FROM pragma_table_info('leg_columns')",
	}
	PostgreSQL = Dialect{
		schema:   strings.NewReplacer(" WITHOUT ROWID", "", " BLOB", " BYTEA"),
		isShared: true, position: "strpos", like: "ILIKE",
		columnsOfLegs: "SELECT attname FROM pg_attribute WHERE attrelid = 'leg_columns'::REGCLASS",
	}
)

func (d Dialect) statement(text string) string {
	if d.isShared {
		return postgres.Statement(text)
	}
	return text
}

func (d Dialect) arguments(args []any) []any {
	if d.isShared {
		return postgres.Arguments(args)
	}
	return args
}

// DB is a history. Its methods fail with ErrUnavailable until Prepare has succeeded.
type DB struct {
	// NodeNames, if not nil, returns the names that people have given to addresses. They are applied when reading.
	NodeNames func() *nodes.Names

	*database
	// fence, if not nil, begins each transaction that writes.
	fence func(*sql.Tx) error
}

// Fenced returns the same history, to which nothing is written unless fence succeeds in the same transaction.
func (db *DB) Fenced(fence func(*sql.Tx) error) *DB { return &DB{db.NodeNames, db.database, fence} }

func (db *DB) nodeNames() *nodes.Names {
	if db.NodeNames == nil {
		return new(nodes.Names)
	}
	return db.NodeNames()
}

type database struct {
	dialect        Dialect
	reader, writer *sql.DB
	// path is the embedded database's file, if that is what is used.
	path string
	// unavailable points to nil once the database is prepared.
	unavailable atomic.Pointer[error]
	// hidden holds the IDs of captures that are deleted, but whose rows are not all gone yet.
	hidden sync.Map
}

// New returns the history in a database, which Close closes. In PostgreSQL, the pool must see postgres.HistorySchema.
func New(pool *sql.DB, dialect Dialect) *DB {
	db := &DB{database: &database{dialect: dialect, reader: pool, writer: pool}}
	db.unavailable.Store(new(fmt.Errorf("%w yet", ErrUnavailable)))
	return db
}

// Embedded returns the history in a data folder. It does not touch the disk.
func Embedded(dir string) (*DB, error) {
	const maxReaders = 4
	path, err := filepath.Abs(filepath.Join(dir, FileName))
	if err != nil {
		return nil, err
	}
	open := func(pragmas ...string) (*sql.DB, error) {
		query := url.Values{"_pragma": append(pragmas, "busy_timeout(5000)", "temp_store(MEMORY)")}
		address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: query.Encode()}
		return sql.Open("sqlite", address.String())
	}
	reader, err := open("query_only(1)")
	if err != nil {
		return nil, err
	}
	// A power cut may lose the last batches, but each goes with its progress mark, so they are stored again.
	// The cache holds a busy day's terms, which are written in random order.
	// Large pages and a log that is used again take far fewer system calls. The size of
	// the pages counts only for a new file, and must come first, so it shares a statement with the mode.
	writer, err := open("page_size(16384); PRAGMA journal_mode(WAL)", "synchronous(NORMAL)", "secure_delete(1)",
		"cache_size(-32768)", "wal_autocheckpoint(4096)", "journal_size_limit(100000000)")
	if err != nil {
		return nil, errors.Join(err, reader.Close())
	}
	reader.SetMaxOpenConns(maxReaders)
	writer.SetMaxOpenConns(1)
	db := New(reader, SQLite)
	db.writer, db.path = writer, path
	return db, nil
}

// Prepare creates or upgrades the database. After a failure, as on a full disk, it may be called again.
func (db *DB) Prepare(ctx context.Context) error {
	if db.Err() == nil {
		return nil
	}
	err := db.createFile()
	if err == nil {
		err = db.migrate(ctx)
	}
	if err == nil {
		err = db.addColumns(ctx)
	}
	if err != nil {
		err = fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	db.unavailable.Store(&err)
	return err
}

// createFile keeps the file private. SQLite gives its log the same mode.
func (db *DB) createFile() error {
	if db.path == "" {
		return nil
	}
	file, err := os.OpenFile(db.path, os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, os.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	return file.Close()
}

// Err returns why the history is not available, or nil if it is.
func (db *DB) Err() error { return *db.unavailable.Load() }

// Close releases the database.
func (db *DB) Close() error { return errors.Join(db.reader.Close(), db.writer.Close()) }
