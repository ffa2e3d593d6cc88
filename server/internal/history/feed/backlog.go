package feed

import (
	"cmp"
	"context"
	"maps"
	"os"
	"slices"
	"time"

	"starhash/dissect"
	"starhash/internal/wake"
	"starhash/server/internal/history"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// job is a capture whose flows are stored up to a mark.
type job struct {
	store.Capture
	mark int
}

// expiry is a recording that may have flows beyond their time.
type expiry struct {
	capture     *history.Capture
	packetsGone bool
}

// backlog is the state of the background work.
type backlog struct {
	*Feeder
	db             *history.DB
	began, planned time.Time
	// looked is when the latest plan began to read the catalogue.
	looked    time.Time
	upgrading bool
	jobs      []*job
	expiries  []expiry
	// open is the capture of the first job, once it has been opened.
	open *source
	// unreadable holds when each capture could not be read. It is left alone for a while.
	unreadable map[string]time.Time
	// doneBytes is the size of the captures finished since there was last nothing to do.
	doneBytes int64
}

// RunBacklog stores and removes the flows of the captures that are not being recorded, until ctx ends.
// In a cluster one server does this, through a history that is fenced by its lease.
func (f *Feeder) RunBacklog(ctx context.Context, db *history.DB) {
	b := &backlog{Feeder: f, db: db, began: time.Now(), unreadable: map[string]time.Time{}}
	f.countBacklog(1)
	defer f.countBacklog(-1)
	defer b.release()
	liveIsBusy := func() bool { return f.liveIsBehind.Load() || f.captureIsBusy() }
	isServing := func() bool { return f.requests.Load() > 0 }
	for ctx.Err() == nil {
		var worked bool
		began := time.Now()
		err := f.Panics.Do("keeping the history", func() (err error) {
			worked, err = b.step(ctx)
			return err
		})
		if ctx.Err() != nil {
			return
		}
		b.publish()
		if f.report(&f.backlogError, err); worked && err == nil {
			// Requests get no more time than the step took, so they at most halve the pace.
			giveWay(ctx, f.wakeBacklog, time.Since(began), isServing)
			giveWay(ctx, f.wakeBacklog, longestPause, liveIsBusy)
			continue
		}
		if wake.Await(ctx, f.wakeBacklog, b.planInterval()); err != nil {
			wake.After(ctx, time.Second)
		}
		b.planned = time.Time{}
	}
}

// countBacklog also forgets, when a backlog ends, what was doomed: another server may remove it and store it again.
func (f *Feeder) countBacklog(change int) {
	f.lock.Lock()
	defer f.lock.Unlock()
	if f.backlogs += change; f.backlogs == 0 && f.Dir == "" {
		for id := range f.doomed {
			f.History.Unhide(id)
		}
		clear(f.doomed)
	}
}

// planInterval is how often the captures are looked over without a sign of change. Flows expire at most this late.
func (b *backlog) planInterval() time.Duration {
	return min(max(b.Retain/4, 100*time.Millisecond), 5*time.Second)
}

// step does one short piece of the most urgent work, and reports whether there was any.
func (b *backlog) step(ctx context.Context) (worked bool, err error) {
	if err := b.db.Prepare(ctx); err != nil {
		return false, err
	}
	select {
	case <-b.wakeBacklog:
		b.planned = time.Time{}
	default:
	}
	if time.Since(b.planned) >= b.planInterval() {
		if err := b.plan(ctx); err != nil {
			return false, err
		}
	}
	// Removing a large capture takes long, and must not hold up a new upload.
	if worked, err = b.removeSome(ctx); err != nil {
		return worked, err
	}
	for len(b.expiries) > 0 {
		done, err := b.db.Expire(ctx, b.expiries[0].capture, time.Now().Add(-b.Retain), b.expiries[0].packetsGone)
		if err != nil {
			return worked, err
		} else if !done {
			worked = true
			break
		}
		b.expiries = b.expiries[1:]
	}
	if len(b.jobs) == 0 {
		b.release()
	}
	if len(b.jobs) == 0 && !b.upgrading {
		return worked, nil
	}
	if !b.hasRoom() {
		return worked, errNoRoom
	}
	if len(b.jobs) > 0 {
		return true, b.storeSome(ctx, b.jobs[0])
	}
	done, err := b.db.Upgrade(ctx)
	b.upgrading = !done || err != nil
	return true, err
}

// plan compares the history with the catalogue.
func (b *backlog) plan(ctx context.Context) error {
	looked := time.Now()
	upgrading, err := b.db.NeedsUpgrade(ctx)
	if err != nil {
		return err
	}
	// In this order, a capture that is added or ends meanwhile is never taken for a deleted or an unfinished one.
	followed := b.recordings()
	inHistory, err := b.db.Captures(ctx)
	if err != nil {
		return err
	}
	inCatalogue, err := b.Store.Captures()
	if err != nil {
		return err
	}
	followed = append(followed, b.recordings()...)
	stored, known := map[string]store.Capture{}, map[string]*history.Capture{}
	for _, c := range inCatalogue {
		stored[c.ID] = c
	}
	b.planned, b.jobs, b.expiries = time.Now(), nil, nil
	b.looked, b.upgrading = looked, upgrading
	for _, c := range inHistory {
		known[c.ID] = c
		current, present := stored[c.ID]
		switch {
		case c.Deleted, !present && !c.Live, present && rulesOf(current) != c.DecodeAs:
			b.doom(c.ID)
		case c.Live && time.Since(c.Created) > b.Retain:
			b.expiries = append(b.expiries, expiry{c, !present && !isAmong(followed, c.ID)})
		}
	}
	for _, c := range inCatalogue {
		const retryInterval = time.Minute
		sofar := cmp.Or(known[c.ID], new(history.Capture))
		// A recording has no size until it has ended.
		waits := c.Size == 0 || isAmong(followed, c.ID) || b.isDoomed(c.ID) || time.Since(b.unreadable[c.ID]) < retryInterval
		if !sofar.Complete && !waits && b.Store.Check(c) == "" {
			b.jobs = append(b.jobs, &job{c, sofar.Mark})
		}
	}
	slices.SortFunc(b.jobs, b.byUrgency)
	return nil
}

// byUrgency puts what was just uploaded first, the smallest first. The rest follow from the oldest on, as recordings continue one another.
func (b *backlog) byUrgency(x, y *job) int {
	isNew := func(j *job) bool { return j.Source != store.Live && j.Created.After(b.began) }
	switch {
	case isNew(x) && isNew(y):
		return cmp.Compare(x.Size, y.Size)
	case isNew(x):
		return -1
	case isNew(y):
		return 1
	}
	return x.Created.Compare(y.Created)
}

// storeSome stores the next batch of a job, once its capture is indexed.
func (b *backlog) storeSome(ctx context.Context, j *job) error {
	if b.isDoomed(j.ID) {
		b.finish(j)
		return nil
	}
	if err := b.acquire(j); err != nil {
		b.skip(j, err.Error())
		return nil
	}
	briefly, cancel := context.WithTimeout(ctx, 250*time.Millisecond)
	status := b.open.index.WaitIndexed(briefly)
	cancel()
	select {
	case <-b.open.index.Evicted: // it was deleted, mended or given other rules
		b.release()
		b.planned = time.Time{}
		return nil
	default:
	}
	if status.State == indexes.Indexing || status.State == indexes.Live {
		return nil
	} else if status.Damage != "" {
		b.skip(j, status.Error)
		return nil
	}
	end := min(j.mark+batchSize, status.Transactions)
	var heads []int
	for position := j.mark; position < end; position++ {
		if b.open.index.FlowAt(position)[0] == position {
			heads = append(heads, position)
		}
	}
	if err := b.storeFlows(ctx, b.db, b.open, heads, progress{mark: j.mark}, progress{end, end == status.Transactions}); err != nil {
		// The fault may be this capture's, so the others get their turn.
		b.unreadable[j.ID], b.planned = time.Now(), time.Time{}
		return err
	}
	if j.mark = end; end == status.Transactions {
		b.finish(j)
	}
	return nil
}

func (b *backlog) acquire(j *job) error {
	if b.open != nil && b.open.stored.ID == j.ID {
		return nil
	}
	b.release()
	from := &source{stored: j.Capture}
	if j.Source == store.Live {
		info, err := os.Stat(b.Store.Path(j.Capture))
		if err != nil {
			return err
		}
		// The file does not say when a packet arrived. Its own time is taken, within the time that the recording ran.
		from.received = func(t *dissect.Transaction) time.Time {
			return time.UnixMicro(max(min(t.Start.UnixMicro(), info.ModTime().UnixMicro()), j.Created.UnixMicro()))
		}
		if from.carried, err = b.Store.CarriedFrames(j.Capture); err != nil {
			return err
		}
	}
	var err error
	if from.index, err = b.Indexes.Acquire(j.Capture); err == nil {
		b.open = from
	}
	return err
}

func (b *backlog) release() {
	if b.open != nil {
		b.open.index.Release()
		b.open = nil
	}
}

func (b *backlog) skip(j *job, reason string) {
	b.Log.Warn("a capture's flows cannot be added to the history now", "capture", j.ID, "reason", reason)
	b.unreadable[j.ID] = time.Now()
	b.finish(j)
}

func (b *backlog) finish(j *job) {
	b.release()
	b.jobs, b.doneBytes = b.jobs[1:], b.doneBytes+j.Size
}

// publish works out the progress, by the sizes of the captures.
func (b *backlog) publish() {
	if len(b.jobs) == 0 {
		b.doneBytes = 0
	}
	done, all := float64(b.doneBytes), float64(b.doneBytes)
	for _, j := range b.jobs {
		if all += float64(j.Size); j.Transactions > 0 {
			done += float64(j.Size) * min(float64(j.mark)/float64(j.Transactions), 1)
		}
	}
	b.lock.Lock()
	defer b.lock.Unlock()
	b.status = Status{Captures: len(b.jobs), Progress: done / max(all, 1), Upgrading: b.upgrading}
	// A capture with new rules gets its job, and a copy its place, only once the old flows are gone.
	maps.DeleteFunc(b.expected, func(id string, since time.Time) bool { return since.Before(b.looked) && !b.doomed[id] })
}
