package live

import (
	"errors"
	"fmt"
	"slices"

	"starhash/internal/report/render"
	"starhash/server/internal/store"
)

// Budget says how much of the disk budget cannot be freed.
type Budget struct {
	// Limit is the budget in bytes, or 0 if there is none.
	Limit int64 `json:"limit"`
	// Kept is the size of the recordings that are pinned, noted or shared, with their indexes.
	Kept int64 `json:"kept"`
	// Full is true if a new recording does not fit beside them, and so is removed when it ends.
	Full bool `json:"full"`
}

// Warning says why new recordings are removed, and what to do. It is empty unless the budget is full.
func (b Budget) Warning() string {
	switch {
	case !b.Full:
		return ""
	case b.Kept == 0:
		return fmt.Sprintf("The disk budget of %s cannot hold two recordings, so a recording may be removed as soon as it ends. "+
			"Raise --disk-budget or lower --rotate-size.", render.Size(b.Limit))
	}
	return fmt.Sprintf("The disk budget of %s is full: pinned, noted and shared recordings take %s. A new recording is removed as soon as it ends, "+
		"unless you keep it too. Delete or unpin some recordings, or raise --disk-budget.", render.Size(b.Limit), render.Size(b.Kept))
}

func isKept(c store.Capture) bool { return c.Pinned || c.Note != "" || c.Notes > 0 || c.Shares > 0 }

// room is the budget for recordings that have ended. The rest is for the one being written.
func (l Limits) room() int64 { return l.Budget - l.Size }

// trim removes the oldest recordings that nobody keeps, until the others fit the budget.
func (r *Recorder) trim() {
	if r.Limits.Budget == 0 {
		return
	}
	recordings, err := r.Store.Recordings()
	excess := -r.Limits.room()
	for _, c := range recordings {
		excess += r.Store.DiskUse(c)
	}
	for _, c := range slices.Backward(recordings) {
		if excess <= 0 || isKept(c) || c.Size == 0 {
			continue
		}
		excess -= r.Store.DiskUse(c)
		if failure := r.Indexes.Delete(c.ID); !errors.Is(failure, store.ErrNotFound) {
			err = errors.Join(err, failure)
		}
	}
	if err = errors.Join(err, r.CheckBudget()); err != nil {
		r.Log.Error("old recordings not removed", "error", err)
	}
}

// CheckBudget brings Status.Budget up to date, and logs when the budget fills or has room again.
// Call it regularly: people pin and unpin recordings, and links expire.
func (r *Recorder) CheckBudget() error {
	if r.Limits.Budget == 0 {
		return nil
	}
	r.checkingBudget.Lock()
	defer r.checkingBudget.Unlock()
	recordings, err := r.Store.Recordings()
	if err != nil {
		return err
	}
	budget := Budget{Limit: r.Limits.Budget}
	for _, c := range recordings {
		if isKept(c) {
			budget.Kept += r.Store.DiskUse(c)
		}
	}
	r.update(func() {
		// A recording may end past the size limit, or there may be no such limit.
		nextSize := max(r.Limits.Size, r.lastSize)
		budget.Full = budget.Kept+nextSize > r.Limits.room()
		if budget.Full && !r.budget.Full {
			r.Log.Warn(budget.Warning())
		} else if !budget.Full && r.budget.Full {
			r.Log.Info("the disk budget has room again")
		}
		r.budget = budget
	})
	return nil
}
