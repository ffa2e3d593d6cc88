package live

import (
	"context"
	"errors"
	"time"

	"starhash/server/internal/indexes"
)

// RecordingName returns the name of a recording that begins now.
func RecordingName(prefix string) string {
	return prefix + " " + time.Now().UTC().Format("2006-01-02 15:04:05 UTC")
}

// begin creates a recording, which has yet to take over from the one before.
func (r *Recorder) begin() (*recording, error) {
	c, file, err := r.Store.NewRecording(RecordingName("Live"), r.DecodeAs)
	if err != nil {
		return nil, err
	}
	rec := newRecording(c)
	rec.file = file
	if err := rec.open(r.Indexes); err != nil {
		return nil, errors.Join(err, file.Close(), r.Store.Delete(rec.ID))
	}
	if r.OnBegin != nil {
		r.OnBegin(rec.Capture)
	}
	return rec, nil
}

// rotate begins a new recording, and ends the current one in the background.
func (r *Recorder) rotate() error {
	const retryInterval = time.Second
	if time.Since(r.rotationFailed) < retryInterval {
		return nil
	}
	last := r.current
	var next *recording
	err := r.settlePositions()
	if err == nil {
		next, err = r.begin()
	}
	if err != nil {
		r.rotationFailed = time.Now()
		return err
	}
	if last != nil && last.continuation != nil {
		r.keep(last.handOver(context.Background(), r.Panics))
		err = r.takeOver(next) // if this fails, it is tried again before the first packet
	}
	r.update(func() {
		r.current = next
	})
	if last != nil {
		r.budget.NoteSize(last.size)
	}
	r.writing.Go(func() {
		if err := r.end(last); err != nil {
			r.Log.Error("recording not closed", "capture", last.ID, "error", err)
		}
		r.Panics.Run("removing old recordings", r.budget.Trim)
	})
	return err
}

// end closes a recording, if there is one, and waits for its index.
func (r *Recorder) end(rec *recording) error {
	if rec == nil {
		return nil
	}
	return r.Panics.Do("ending a recording", func() error { return r.closeRecording(rec) })
}

func (r *Recorder) closeRecording(rec *recording) error {
	err := rec.close()
	rec.index.Wait(context.Background(), func(indexes.Status) bool { return false })
	if rec.index.Release(); rec.frames == 0 {
		r.Indexes.Evict(rec.ID)
	}
	stored, failure := r.Store.Capture(rec.ID)
	if failure == nil {
		failure = r.Store.EndRecording(stored)
	}
	return errors.Join(err, failure)
}
