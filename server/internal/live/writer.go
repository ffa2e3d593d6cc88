package live

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// errNoRoom is why packets are dropped while only the disk's reserve is free.
var errNoRoom = errors.New("the disk is full")

// write moves packets from the queue to the disk until the recorder closes.
func (r *Recorder) write(wake <-chan struct{}) {
	ticker := time.NewTicker(500 * time.Millisecond)
	defer ticker.Stop()
	var taken batch
	for running := true; running; {
		select {
		case _, running = <-wake:
		case task := <-r.tasks:
			r.Panics.Run("forgetting a recording", task)
		case <-ticker.C:
			r.Panics.Run("maintaining the recording", r.maintain)
		}
		r.lock.Lock()
		taken.empty()
		arrivals := r.arrivals
		taken, r.queue, r.arrivals = r.queue, taken, nil
		r.room.Broadcast()
		r.lock.Unlock()
		if len(arrivals) > 0 {
			r.recordArrivals(arrivals)
		}
		r.recordHeldBack(running)
		if len(taken.packets) > 0 {
			r.recordQueued(&taken, running)
			time.Sleep(2 * time.Millisecond) // lets a busy source fill the next batch
		}
	}
}

// recordQueued records a batch. If the disk has no room for it, the packets of streams are held back for later.
func (r *Recorder) recordQueued(b *batch, mayWait bool) {
	mustWait := len(r.heldBack.packets) > 0 || len(b.canWait) > 0 && !r.Store.Disk().HasRoom(b.size())
	if !mayWait || !mustWait {
		r.record(b)
		return
	}
	others := b.split(&r.heldBack)
	r.refused = max(r.refused, r.heldBack.size())
	r.update(func() {
		r.isHoldingBack = true
		r.setFailure(errNoRoom)
	})
	if len(others.packets) > 0 {
		r.record(&others)
	}
}

// recordHeldBack lets the streams go on once their packets fit.
func (r *Recorder) recordHeldBack(mayWait bool) {
	if len(r.heldBack.packets) == 0 || mayWait && !r.Store.Disk().HasRoom(r.heldBack.size()) {
		return
	}
	r.record(&r.heldBack)
	r.heldBack = batch{}
	r.update(func() { r.isHoldingBack = false })
	r.room.Broadcast()
}

// record appends a batch to the recording, or counts its packets as lost.
func (r *Recorder) record(b *batch) {
	var warning error
	err := r.Panics.Do("recording", func() (err error) {
		if warning, err = r.makeReady(b.size()); err != nil {
			return err
		}
		return r.current.append(b, time.Now())
	})
	r.update(func() {
		if r.queued -= int64(len(b.packets)); err != nil {
			r.unstored += int64(len(b.packets))
		}
		r.setFailure(cmp.Or(err, warning))
	})
}

// makeReady leaves a current recording that can take some more bytes, unless it returns err.
// With only a warning, such as that a rotation failed, recording goes on.
func (r *Recorder) makeReady(bytes int64) (warning, err error) {
	disk := r.Store.Disk()
	if !disk.HasRoom(bytes) {
		r.refused = max(r.refused, bytes)
		return nil, errNoRoom
	}
	if !r.hasRoomAgain(disk) {
		warning = errNoRoom
	}
	if r.saved == savedWrongly {
		if err := r.settlePositions(); err != nil {
			return nil, err
		}
	}
	if r.current == nil || r.current.reached(r.Limits) {
		warning = cmp.Or(r.rotate(), warning)
	}
	if r.current == nil {
		return warning, cmp.Or(warning, errNoRoom)
	}
	if r.current.continuation == nil {
		return warning, r.takeOver(r.current)
	}
	return warning, nil
}

// hasRoomAgain is false while a batch that was refused would still not fit. A small one that fits does not end the shortage.
func (r *Recorder) hasRoomAgain(disk store.Disk) bool {
	if !disk.HasRoom(r.refused) {
		return false
	}
	r.refused = 0
	return true
}

// maintain syncs the recording, and starts a new one if there is none, it is due, or its index has stopped.
func (r *Recorder) maintain() {
	// A bug that stops every index must not make a recording each time this runs.
	const restartInterval = time.Minute
	r.syncInBackground()
	r.forgetExpired()
	disk := r.Store.Disk()
	if disk.Full() {
		return
	}
	var err error
	if r.current == nil || r.current.expired(r.Limits) {
		err = r.rotate()
	} else if status, _ := r.current.index.Watch(); status.State != indexes.Live && time.Since(r.restarted) >= restartInterval {
		r.restarted, err = time.Now(), r.rotate()
	}
	recovered := r.hasRoomAgain(disk) && r.current != nil
	r.update(func() {
		if err != nil || recovered && errors.Is(r.failure, errNoRoom) {
			r.setFailure(err)
		}
	})
}

// syncInBackground keeps a slow disk from delaying packets. If the file is closed meanwhile, it was synced then.
func (r *Recorder) syncInBackground() {
	rec := r.current
	if rec == nil || !rec.dirty || !r.syncing.CompareAndSwap(false, true) {
		return
	}
	rec.dirty = false
	r.writing.Go(func() {
		defer r.syncing.Store(false)
		if err := r.Panics.Do("syncing", rec.file.Sync); err != nil && !errors.Is(err, os.ErrClosed) {
			r.update(func() { r.setFailure(err) })
		}
	})
}

// setFailure notes why packets cannot be recorded, or with nil that they can. The caller holds the lock.
func (r *Recorder) setFailure(err error) {
	if err != nil && r.failure == nil {
		r.Log.Warn("packets cannot be recorded", "error", err)
	} else if err == nil && r.failure != nil {
		r.Log.Info("packets are recorded again")
	}
	if store.IsDiskFull(err) {
		err = errNoRoom
	}
	r.failure = err
}

func describeFailure(err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, errNoRoom):
		return "Packets cannot be recorded, because the disk is full. Free some disk space; capture resumes by itself."
	}
	return fmt.Sprintf("Packets cannot be recorded (%v). Capture resumes by itself when it can.", err)
}
