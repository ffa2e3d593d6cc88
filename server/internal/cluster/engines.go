package cluster

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	"starhash/internal/probe/broker"
	"starhash/internal/wake"
	"starhash/server/internal/postgres"
	"starhash/server/internal/store"
)

// The engines' names, as people are told them.
const (
	NATS       = "NATS"
	PostgreSQL = "PostgreSQL"
)

const (
	// tick is how often a server looks at the engines and its leases.
	tick = time.Second
	// answerTime is how long an engine may take for something small before it counts as away.
	answerTime = 4 * time.Second
)

// AwayError is the error for work that needs an engine which does not answer.
type AwayError struct{ Engines []string }

func (e *AwayError) Error() string {
	return strings.Join(e.Engines, " and ") + " cannot be reached, so this cannot be done now; the server goes on by itself when that ends"
}

// Engines is a server's connections to NATS and PostgreSQL. It keeps watch over both.
type Engines struct {
	Database *postgres.Database
	// serverID names this run of the server.
	serverID string
	log      *slog.Logger
	nats     *broker.Conn
	streams  *streams

	stop     context.CancelFunc
	watching sync.WaitGroup

	lock sync.Mutex
	// failures holds why each engine does not answer. One that has not been asked yet has errNotAsked.
	failures map[string]error
}

var errNotAsked = errors.New("not asked yet")

// Connect does not wait for the engines.
func Connect(natsOptions broker.Options, databaseURL string, log *slog.Logger) (*Engines, error) {
	e := &Engines{serverID: store.NewID(), log: log, failures: map[string]error{NATS: errNotAsked, PostgreSQL: errNotAsked}}
	var err error
	if e.Database, err = postgres.Open(databaseURL, sessionName(e.serverID)); err != nil {
		return nil, err
	}
	if e.nats, err = broker.Connect(natsOptions, ""); err != nil {
		return nil, errors.Join(err, e.Database.Close())
	}
	e.streams = &streams{nats: e.nats, log: log}
	running, stop := context.WithCancel(context.Background())
	e.stop = stop
	for _, engine := range []string{NATS, PostgreSQL} {
		e.watching.Go(func() {
			for e.ask(running, engine); wake.After(running, tick); {
				e.ask(running, engine)
			}
		})
	}
	return e, nil
}

// WhenAvailable runs work once both engines answer, and again if it fails because one went away.
// Meanwhile it tells onWait, if that is not nil, which it waits for.
func (e *Engines) WhenAvailable(ctx context.Context, onWait func(engines []string), work func() error) error {
	for {
		away := e.Away()
		if away == nil {
			err := e.Blame(ctx, work())
			failure, isAway := errors.AsType[*AwayError](err)
			if !isAway {
				return err
			}
			away = failure.Engines
		}
		if onWait != nil {
			onWait(away)
		}
		if !wake.After(ctx, 50*time.Millisecond) {
			return fmt.Errorf("stopped while waiting for %s: %w", strings.Join(away, " and "), ctx.Err())
		}
	}
}

// sessionName is the application_name of a server's sessions in PostgreSQL.
func sessionName(serverID string) string { return "starhash " + serverID }

// ask finds out whether an engine answers, and logs when that changes.
func (e *Engines) ask(ctx context.Context, engine string) {
	limited, cancel := context.WithTimeout(ctx, answerTime)
	defer cancel()
	var err error
	if engine == NATS {
		err = e.nats.Explain(e.streams.refresh(limited))
	} else if err = e.Database.Control.PingContext(limited); err != nil && limited.Err() == nil {
		err = e.Database.Control.PingContext(limited) // only the old connection may have been lost
	}
	if ctx.Err() != nil {
		return
	}
	e.lock.Lock()
	defer e.lock.Unlock()
	if engine == PostgreSQL {
		e.Database.SetAway(err != nil)
	}
	switch before := e.failures[engine]; {
	case err != nil && (before == nil || errors.Is(before, errNotAsked)):
		e.log.Warn("waiting for "+engine, "reason", err)
	case err == nil && before != nil && !errors.Is(before, errNotAsked):
		e.log.Info(engine + " answers now")
	}
	e.failures[engine] = err
}

// Away lists the engines that do not answer.
func (e *Engines) Away() (engines []string) {
	for _, engine := range []string{NATS, PostgreSQL} {
		if e.need(engine) != nil {
			engines = append(engines, engine)
		}
	}
	return engines
}

// need returns an *AwayError while an engine does not answer.
func (e *Engines) need(engine string) error {
	e.lock.Lock()
	defer e.lock.Unlock()
	if e.failures[engine] != nil {
		return &AwayError{[]string{engine}}
	}
	return nil
}

// Blame returns an *AwayError in place of an error that an engine's absence explains.
func (e *Engines) Blame(ctx context.Context, err error) error {
	if err == nil || errors.As(err, new(*AwayError)) {
		return err
	}
	if e.need(PostgreSQL) == nil {
		e.ask(ctx, PostgreSQL) // it may have gone since the last tick
	}
	if e.need(PostgreSQL) != nil || postgres.IsLostConnection(err) {
		return &AwayError{[]string{PostgreSQL}}
	}
	return err
}

// natsFailure turns the failure of a request to NATS into an *AwayError that still has the cause, for the log.
func (e *Engines) natsFailure(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w (%v)", &AwayError{[]string{NATS}}, e.nats.Explain(err)) //nolint:errorlint // A timeout of NATS must not pass for the client's.
}

// Close ends the connections.
func (e *Engines) Close() error {
	e.stop()
	e.watching.Wait()
	e.nats.Close()
	return e.Database.Close()
}
