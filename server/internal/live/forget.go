package live

import (
	"time"

	"starhash/dissect"
)

// What is known names subscribers, so it lasts no longer than the history's flows: until it has not been seen
// for the time that those are retained, or somebody deletes the last recording that showed it.

// HasExpired reports whether what a recording last showed has outlived a time. Zero is no limit.
func HasExpired(origin dissect.Origin, retain time.Duration) bool {
	return retain > 0 && time.Since(origin.Ended) > retain+time.Second // Ended is rounded down
}

func (r *Recorder) hasExpired(origin dissect.Origin) bool { return HasExpired(origin, r.Retain) }

// Forget drops what was last seen in a recording that is about to be deleted.
func (r *Recorder) Forget(id string) {
	r.inWriter(func() {
		if id == r.resumed && (r.current == nil || r.current.continuation == nil) {
			r.handover = r.handover.WithoutFlows()
		}
		r.forget(func(origin dissect.Origin) bool { return origin.Name == id })
	})
}

// inWriter has the writer do a task between two batches, and waits for that. Once the recorder closes, it does nothing.
func (r *Recorder) inWriter(task func()) {
	done := make(chan struct{})
	select {
	case r.tasks <- func() {
		defer close(done)
		task()
	}:
		<-done
	case <-r.ctx.Done():
	}
}

// forgetExpired serves a recording that goes on for long.
func (r *Recorder) forgetExpired() {
	const checksInRetention = 10
	if r.Retain > 0 && time.Since(r.expiryChecked) >= min(r.Retain/checksInRetention, time.Hour) {
		r.expiryChecked = time.Now()
		r.forget(r.hasExpired)
	}
}

func (r *Recorder) forget(isGone func(dissect.Origin) bool) {
	kept := r.handover.Forget(isGone)
	if len(kept) == len(r.handover) {
		return
	}
	r.handover = kept
	r.saveHandover()
	if rec := r.current; rec != nil && rec.continuation != nil {
		rec.inherited = kept
		rec.continuation.Forget(isGone)
	}
}
