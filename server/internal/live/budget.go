package live

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"

	"starhash/internal/report/render"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// Budget says how the recordings fit the disk budget.
type Budget struct {
	// Limit is the budget in bytes, or 0 if there is none.
	Limit int64 `json:"limit"`
	// Kept is the size of the recordings that are pinned or have notes, with their indexes. They lie outside the budget.
	Kept int64 `json:"kept"`
	// Full is true if the budget cannot hold a recording that has ended beside the one being written.
	Full bool `json:"full"`
}

// Warning says why new recordings are removed, and what to do. It is empty unless the budget is full.
func (b Budget) Warning() string {
	if !b.Full {
		return ""
	}
	return fmt.Sprintf("The disk budget of %s cannot hold two recordings, so a recording may be removed as soon as it ends. "+
		"Raise --disk-budget or lower --rotate-size.", render.Size(b.Limit))
}

func isKept(c store.Capture) bool { return c.Pinned || c.Note != "" || c.Notes > 0 }

// room is the budget for recordings that have ended. The rest is for the one being written.
func (l Limits) room() int64 { return l.Budget - l.Size }

// Trimmer keeps the recordings within the disk budget.
type Trimmer struct {
	Store   *store.Store
	Indexes *indexes.Cache
	Log     *slog.Logger
	Limits  Limits

	checking sync.Mutex
	status   atomic.Pointer[Budget]
	// lastSize is the size of the recording that ended last.
	lastSize atomic.Int64
}

// Status returns what the last Check found.
func (t *Trimmer) Status() Budget { return *cmp.Or(t.status.Load(), new(Budget)) }

// NoteSize is told the size of each recording that ends.
func (t *Trimmer) NoteSize(size int64) { t.lastSize.Store(size) }

// Trim removes the oldest recordings that nobody keeps, until the rest of those fit the budget.
func (t *Trimmer) Trim() {
	if t.Limits.Budget == 0 {
		return
	}
	recordings, err := t.Store.Recordings()
	recordings = slices.DeleteFunc(recordings, isKept)
	excess := -t.Limits.room()
	for _, c := range recordings {
		excess += t.Store.DiskUse(c)
	}
	for _, c := range slices.Backward(recordings) {
		if excess <= 0 || c.Size == 0 {
			continue
		}
		excess -= t.Store.DiskUse(c)
		if failure := t.Indexes.Expire(c.ID); !errors.Is(failure, store.ErrNotFound) {
			err = errors.Join(err, failure)
		}
	}
	if err = errors.Join(err, t.Check()); err != nil {
		t.Log.Error("old recordings not removed", "error", err)
	}
}

// Check brings the status up to date, and logs when the budget fills or has room again.
// Call it regularly: people pin and unpin recordings.
func (t *Trimmer) Check() error {
	if t.Limits.Budget == 0 {
		return nil
	}
	t.checking.Lock()
	defer t.checking.Unlock()
	recordings, err := t.Store.Recordings()
	if err != nil {
		return err
	}
	budget := Budget{Limit: t.Limits.Budget}
	for _, c := range recordings {
		if isKept(c) {
			budget.Kept += t.Store.DiskUse(c)
		}
	}
	// A recording may end past the size limit, or there may be no such limit.
	nextSize := max(t.Limits.Size, t.lastSize.Load())
	budget.Full = nextSize > t.Limits.room()
	if wasFull := t.Status().Full; budget.Full && !wasFull {
		t.Log.Warn(budget.Warning())
	} else if !budget.Full && wasFull {
		t.Log.Info("the disk budget has room again")
	}
	t.status.Store(&budget)
	return nil
}
