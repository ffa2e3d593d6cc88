// Package cluster makes a server one of several equals. NATS JetStream carries each site's
// packets and keeps the captures; PostgreSQL holds the catalogue, the history and the leases.
//
// A site's current recording is a function of a stored start and the stream, so any server can
// build it. One at a time holds the site's lease, and only that one writes anything about it.
package cluster

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"starhash/dissect"
	"starhash/internal/panics"
	"starhash/internal/probe"
	"starhash/internal/probe/delivery"
	"starhash/internal/wake"
	"starhash/server/internal/history"
	"starhash/server/internal/history/feed"
	"starhash/server/internal/indexes"
	"starhash/server/internal/live"
	"starhash/server/internal/store"
)

// changeSubject tells the other servers to look at the catalogue now. They also do so by themselves, a little later.
const changeSubject = "starhash.changed"

// Config holds the parts of the server that the cluster works with.
type Config struct {
	// Name is how the pages call this server.
	Name    string
	Store   *store.Store
	Indexes *indexes.Cache
	History *history.DB
	Feeder  *feed.Feeder
	Panics  *panics.Guard
	Limits  live.Limits
	// DecodeAs holds the rules that each recording starts with.
	DecodeAs []string
	// CacheSize bounds the captures and indexes on this server's disk.
	CacheSize int64
	// Spool is the folder in which this server's own sources wait for NATS.
	Spool string
}

// Cluster is this server's part in one.
type Cluster struct {
	*Engines
	// Sources takes this server's own packets to the default site, as any probe would.
	Sources *probe.Probe

	config  Config
	budget  *live.Trimmer
	stop    context.CancelFunc
	working sync.WaitGroup
	view    atomic.Pointer[view]
	// followers holds a *followed for each site, and failures why a site that this server holds is not being recorded.
	followers, failures sync.Map

	// Only the heartbeat uses these. beatingSince is zero while there is none.
	held         map[lease]context.CancelFunc
	beatingSince time.Time
}

// view is the cluster's state at the last tick.
type view struct {
	// read is a time before the state was read.
	read   time.Time
	sites  []site
	leases []leaseRow
}

// Join starts this server's part. The caller closes the engines, after the cluster.
func Join(ctx context.Context, engines *Engines, config Config) (*Cluster, error) {
	c := &Cluster{Engines: engines, config: config, held: map[lease]context.CancelFunc{}}
	c.budget = &live.Trimmer{Store: config.Store, Indexes: config.Indexes, Log: engines.log, Limits: config.Limits}
	config.Indexes.Prepare = c.Prepare
	// Flows that came before their partition would stay in the default one.
	if err := PartitionHistory(ctx, config.History, config.Feeder.Retain); err != nil {
		c.log.Warn("the history's partitions are made later", "reason", err)
	}
	_, err := c.Database.Control.ExecContext(ctx, "INSERT INTO leases (name) VALUES ($1) ON CONFLICT DO NOTHING", housekeepingLease)
	if err = errors.Join(err, c.addSite(ctx, delivery.DefaultSite)); err == nil {
		_, _, err = c.look(ctx)
	}
	if err == nil {
		c.Sources, err = probe.Start(probe.Config{
			Site: delivery.DefaultSite, Spool: config.Spool, SpoolBudget: probe.DefaultSpoolBudget, Ports: dissect.Options{DecodeAs: config.DecodeAs}.Ports(),
			Sender: c.sendOwn, Quiet: true, Log: c.log, Panics: config.Panics,
		})
	}
	if err != nil {
		return nil, err
	}
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	c.stop = stop
	c.working.Go(func() { c.keepBeating(running) })
	c.working.Go(func() { c.repeat(running, "keeping this server's state", tick, c.keepOwnState) })
	c.working.Go(func() { c.hearChanges(running) })
	return c, nil
}

func (c *Cluster) hearChanges(running context.Context) {
	changes := make(chan *nats.Msg, 64)
	subscription, err := c.nats.ChanSubscribe(changeSubject, changes)
	if err != nil {
		return // the regular looks do without it
	}
	defer func() { _ = subscription.Unsubscribe() }()
	for {
		select {
		case <-changes:
			c.config.Feeder.Wake()
		case <-running.Done():
			return
		}
	}
}

// Wake says that a capture has been added or changed.
func (c *Cluster) Wake() { _ = c.nats.Conn.Publish(changeSubject, nil) }

// Forget calls remove, which deletes a capture. Its flows are hidden on all servers at once, and the housekeeper removes them.
func (c *Cluster) Forget(id string, remove func() error) error {
	if err := c.need(NATS); err != nil {
		return err
	}
	// Marking first survives a crash. If the capture then stays, its flows are stored again.
	if err := c.config.History.MarkDeleted(context.Background(), id); err != nil {
		return err
	}
	defer c.Wake()
	return remove()
}

func (c *Cluster) keepBeating(running context.Context) {
	wasFailing := false
	for wait := time.Duration(0); wake.After(running, wait); wait = tick {
		err := c.config.Panics.Do("keeping the leases", func() error { return c.turn(running) })
		if err != nil {
			c.beatingSince = time.Time{}
		}
		if err != nil && !wasFailing && running.Err() == nil && !errors.As(c.Blame(running, err), new(*AwayError)) {
			c.log.Error("the leases cannot be kept", "error", err)
		}
		wasFailing = err != nil
	}
}

// turn renews the heartbeat, and takes and gives up leases. A server that could not do a site's work has no heartbeat, so that another does it.
func (c *Cluster) turn(running context.Context) error {
	ctx, cancel := context.WithTimeout(running, answerTime)
	defer cancel()
	isFit := c.need(NATS) == nil && !c.config.Store.Disk().Full()
	if isFit {
		if err := errors.Join(c.beat(ctx), c.addNewSites(ctx)); err != nil {
			return err
		}
	}
	// A gap in the heartbeat may be this server's own pause, after which it knows no more than a new one.
	if !isFit || time.Since(c.view.Load().read) > heartbeatLife {
		c.beatingSince = time.Time{}
	} else if c.beatingSince.IsZero() {
		c.beatingSince = time.Now()
	}
	leases, alive, err := c.look(ctx)
	if err == nil && isFit {
		take, give := plan(c.serverID, !c.beatingSince.IsZero() && time.Since(c.beatingSince) >= settleTime, leases, alive)
		for _, l := range take {
			err = errors.Join(err, c.take(ctx, l))
		}
		for _, l := range give {
			err = errors.Join(err, c.give(ctx, l.lease))
		}
		if len(take)+len(give) > 0 && err == nil {
			leases, _, err = c.look(ctx)
		}
	}
	if err == nil {
		c.runLeases(running, leases)
	}
	return err
}

func (c *Cluster) addNewSites(ctx context.Context) (err error) {
	known := c.view.Load().sites
	room := maxSites - len(known)
	for _, name := range c.streams.latest.Load().sites {
		if room > 0 && !slices.ContainsFunc(known, func(s site) bool { return s.name == name }) {
			room, err = room-1, errors.Join(err, c.addSite(ctx, name))
		}
	}
	return err
}

// look reads the cluster's state into the view.
func (c *Cluster) look(ctx context.Context) (leases []leaseRow, alive []string, err error) {
	next := &view{read: time.Now()}
	if next.sites, err = queryAll(ctx, c, selectSites+"ORDER BY name", (*site).fields); err != nil {
		return nil, nil, err
	}
	if next.leases, alive, err = c.readLeases(ctx); err != nil {
		return nil, nil, err
	}
	for i, l := range next.leases {
		name, isSite := strings.CutPrefix(l.name, sitePrefix)
		isUnused := slices.ContainsFunc(next.sites, func(s site) bool { return s.name == name && s.isUnused() })
		next.leases[i].isLoad = isSite && !isUnused
	}
	c.view.Store(next)
	return next.leases, alive, nil
}

// Close hands this server's leases to the others at once.
func (c *Cluster) Close() error {
	const grace = 2 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), grace)
	defer cancel()
	_ = c.Sources.Finish(ctx) // what is left is sent after the next start
	err := c.Sources.Close()
	c.stop()
	c.working.Wait()
	c.followers.Range(func(name, _ any) bool {
		c.closeFollower(name.(string), func(*follower) bool { return true })
		return true
	})
	ctx, cancel = context.WithTimeout(context.Background(), grace)
	defer cancel()
	// If this fails, the leases expire.
	_, _ = c.Database.Control.ExecContext(ctx, "WITH gone AS (DELETE FROM servers WHERE id = $1) UPDATE leases SET server = '', term = term + 1 WHERE server = $1", c.serverID)
	return err
}
