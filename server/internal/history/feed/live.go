package feed

import (
	"context"
	"slices"
	"time"

	"starhash/dissect"
	"starhash/internal/wake"
	"starhash/server/internal/history"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

const (
	// LiveInterval lets most flows end before they are first stored.
	LiveInterval = 500 * time.Millisecond
	// mostFollowed bounds the recordings that are kept open until their flows are stored. The oldest is left to the backlog.
	mostFollowed = 8
)

// Recording is one whose changes are being followed.
type Recording struct {
	source
	feeder *Feeder
	db     *history.DB
	// sequence is the index's last change that has been stored.
	sequence uint64
	// knowsCarried is false until carried has been read from the file.
	knowsCarried bool
}

func (f *Feeder) newRecording(db *history.DB, c store.Capture, index *indexes.Index) *Recording {
	received := func(t *dissect.Transaction) time.Time {
		if arrived := index.Arrival(t.Frames[0]); arrived.After(c.Created) {
			return arrived
		}
		return c.Created
	}
	return &Recording{source: source{stored: c, index: index, received: received, onStored: f.OnLive}, feeder: f, db: db}
}

// Resume is for a caller that stores a recording's flows itself, by CatchUp. The index's changes up to since are stored already.
func (f *Feeder) Resume(db *history.DB, c store.Capture, index *indexes.Index, carriedFrames int, since uint64) *Recording {
	rec := f.newRecording(db, c, index)
	rec.carried, rec.knowsCarried, rec.sequence = carriedFrames, true, since
	return rec
}

// CatchUp stores at least the changes that the index has now. If the recording has ended, it is then complete in the history.
func (rec *Recording) CatchUp(ctx context.Context) error {
	status, _ := rec.index.Watch()
	for {
		if _, _, err := rec.storeChanges(ctx); err != nil || rec.sequence >= status.Sequence {
			return err
		}
	}
}

// Follow stores a recording's flows as they change, until it has ended. It keeps the recording open, so the disk budget cannot take its flows.
func (f *Feeder) Follow(c store.Capture) {
	index, err := f.Indexes.Acquire(c)
	if err != nil {
		return // the backlog takes it once it has ended
	}
	f.lock.Lock()
	f.followed = append(f.followed, f.newRecording(f.History, c, index))
	f.lock.Unlock()
	wake.Signal(f.wakeLive)
}

func (f *Feeder) recordings() []*Recording {
	f.lock.Lock()
	defer f.lock.Unlock()
	return slices.Clone(f.followed)
}

func (f *Feeder) unfollow(rec *Recording) {
	f.lock.Lock()
	f.followed = slices.DeleteFunc(f.followed, func(other *Recording) bool { return other == rec })
	f.lock.Unlock()
	rec.index.Release()
	f.Wake()
}

func (f *Feeder) runLive(ctx context.Context) {
	for ctx.Err() == nil {
		if f.liveTurn(ctx) {
			giveWay(ctx, nil, longestPause, f.captureIsBusy)
		} else {
			wake.Await(ctx, f.wakeLive, LiveInterval)
		}
	}
	// What this does not finish is stored after the next start.
	const lastTurns = 2 * time.Second
	last, cancel := context.WithTimeout(context.WithoutCancel(ctx), lastTurns)
	defer cancel()
	for f.liveTurn(last) {
	}
	for _, rec := range f.recordings() {
		f.unfollow(rec)
	}
}

// liveTurn stores a batch of each followed recording, the oldest first, and reports whether more is waiting.
func (f *Feeder) liveTurn(ctx context.Context) (behind bool) {
	followed := f.recordings()
	for ; len(followed) > mostFollowed; followed = followed[1:] {
		f.unfollow(followed[0])
	}
	err := f.Panics.Do("storing live flows", func() error {
		if f.History.Err() != nil {
			return nil //nolint:nilerr // the backlog's goroutine reports that, and tries again
		}
		if !f.hasRoom() {
			return errNoRoom
		}
		for _, rec := range followed {
			if f.isDoomed(rec.stored.ID) {
				f.unfollow(rec)
				continue
			}
			more, ended, err := rec.storeChanges(ctx)
			if err != nil {
				return err
			}
			if behind = behind || more; ended {
				f.unfollow(rec)
			}
		}
		return nil
	})
	if ctx.Err() != nil {
		return false
	}
	behind = behind && err == nil
	f.liveIsBehind.Store(behind)
	f.report(&f.liveError, err)
	return behind
}

// storeChanges stores a batch of the changes. It reports whether more are waiting, and whether these were the last.
func (rec *Recording) storeChanges(ctx context.Context) (more, ended bool, err error) {
	f := rec.feeder
	status, _ := rec.index.Watch()
	var positions []int
	upTo := rec.sequence
	for len(positions) < batchSize && upTo < status.Sequence {
		var part []int
		part, upTo = rec.index.Changes(upTo, batchSize)
		positions = append(positions, part...)
	}
	more = upTo < status.Sequence
	ended = status.State != indexes.Live && !more
	if !rec.knowsCarried && len(positions) > 0 {
		if rec.carried, err = f.Store.CarriedFrames(rec.stored); err != nil {
			rec.carried = history.UnknownCarried // the disk budget has removed the file
		}
		rec.knowsCarried = true
	}
	if len(positions) > 0 || ended && (status.Transactions > 0 || rec.stored.Site != "") {
		// Any flow may still change, so the mark stays at the start until the end.
		after := progress{complete: ended && status.State == indexes.Ready}
		if err := f.storeFlows(ctx, rec.db, &rec.source, positions, progress{}, after); err != nil {
			return false, false, err
		}
	}
	rec.sequence = upTo
	return more, ended, nil
}
