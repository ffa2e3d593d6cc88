package cluster

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"starhash/internal/wake"
	"starhash/server/internal/history"
	"starhash/server/internal/history/feed"
)

// keepHouse does the work that belongs to no site, until ctx ends. One server does it for all.
func (c *Cluster) keepHouse(ctx context.Context, l lease) {
	const sweepInterval = time.Hour
	fenced := c.config.History.Fenced(l.fence)
	var running sync.WaitGroup
	defer running.Wait()
	running.Go(func() { c.config.Feeder.RunBacklog(ctx, fenced) })
	running.Go(func() { c.repeat(ctx, "sharing the history's progress", tick, c.statusSaver(l)) })
	running.Go(func() {
		c.repeat(ctx, "partitioning the history", time.Minute, func() error { return PartitionHistory(ctx, fenced, c.config.Feeder.Retain) })
	})
	running.Go(func() {
		c.repeat(ctx, "removing old captures", 2*tick, func() error {
			if err := c.write(l, func(*sql.Tx) error { return nil }); err != nil {
				return err
			}
			c.budget.Trim()
			return c.config.Store.FinishRemovals()
		})
	})
	var suspects map[string]bool
	c.repeat(ctx, "removing what dead servers left in NATS", sweepInterval, func() error {
		wanted, err := c.config.Store.ObjectNames()
		if err == nil {
			suspects, err = objects{c.Engines}.sweep(wanted, suspects)
		}
		return err
	})
}

// repeat does a job at an interval while both engines answer, and logs when it begins to fail.
func (c *Cluster) repeat(ctx context.Context, job string, interval time.Duration, work func() error) {
	wasFailing := false
	for wait := time.Duration(0); wake.After(ctx, wait); {
		if wait = tick; c.Away() != nil {
			continue
		}
		err := c.config.Panics.Do(job, work)
		if err != nil && !wasFailing && ctx.Err() == nil && !errors.Is(err, errLeaseLost) && !errors.As(c.Blame(ctx, err), new(*AwayError)) {
			c.log.Error("a regular job failed", "job", job, "error", err)
		}
		wasFailing, wait = err != nil, interval
	}
}

// PartitionHistory makes the partitions for the time that flows are retained, and for the next weeks.
func PartitionHistory(ctx context.Context, db *history.DB, retain time.Duration) error {
	const ahead, mostBack = 14 * 24 * time.Hour, 2 * 365 * 24 * time.Hour
	return db.Partition(ctx, time.Now().Add(-min(retain, mostBack)), time.Now().Add(ahead))
}

// historyStatusSetting holds the housekeeper's feed.Status, for the pages of the other servers.
const historyStatusSetting = "history status"

func (c *Cluster) statusSaver(l lease) func() error {
	saved := ""
	return func() error {
		text, err := json.Marshal(c.config.Feeder.Status())
		if err != nil || string(text) == saved {
			return err
		}
		err = c.write(l, func(tx *sql.Tx) error {
			_, err := tx.Exec("INSERT INTO settings VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value", historyStatusSetting, string(text))
			return err
		})
		if err == nil {
			saved = string(text)
		}
		return err
	}
}

func (c *Cluster) adoptHistoryStatus() error {
	var text []byte
	var status feed.Status
	err := c.Database.Catalogue.QueryRow("SELECT value FROM settings WHERE name = $1", historyStatusSetting).Scan(&text)
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	} else if err == nil {
		err = json.Unmarshal(text, &status)
	}
	if err == nil {
		c.config.Feeder.Adopt(status)
	}
	return err
}

// keepOwnState does what each server does for itself: it follows what the others have changed, and trims its cache.
func (c *Cluster) keepOwnState() error {
	const idleFollower = 5 * time.Minute
	view := c.view.Load()
	for _, s := range view.sites {
		c.closeFollower(s.name, func(f *follower) bool {
			idle := time.Since(time.Unix(0, f.lastUsed.Load()))
			// The view may be older than the follower, so only one that has not been used since can have been overtaken.
			return idle > idleFollower || f.capture.ID != s.capture && idle > time.Since(view.read)
		})
	}
	changed, err := c.config.Store.ReloadNodeNames()
	if changed {
		c.config.Indexes.ForgetResults()
	}
	return errors.Join(err, c.adoptHistoryStatus(), c.budget.Check(), c.config.Store.TrimCache(c.config.CacheSize, c.config.Indexes.LetGo))
}
