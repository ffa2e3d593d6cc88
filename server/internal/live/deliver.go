package live

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"time"

	"starhash/internal/probe/delivery"
	"starhash/server/internal/store"
)

// A probe's packets must be recorded once, wherever the server is killed. So the writer first saves the probes' new
// positions, with a note of the write that is to follow. The next start takes back what that write did not get done.

// ErrNotStored is the error for a delivery that the probe must send again. It is wrapped with the cause.
var ErrNotStored = errors.New("the packets were not stored")

// arrival is a delivery that waits for the writer.
type arrival struct {
	*delivery.Delivery
	at     time.Time
	stored chan error
}

// positions is what the catalogue keeps.
type positions struct {
	Probes  Probes        `json:"probes"`
	Pending *pendingWrite `json:"pending,omitempty"`
}

// pendingWrite says which packets are appended to a recording, and how many frames it has with them.
type pendingWrite struct {
	Capture string `json:"capture"`
	Frames  int    `json:"frames"`
	Runs    []run  `json:"runs"`
}

// Deliver returns once a delivery's new packets are safe on disk.
func (r *Recorder) Deliver(ctx context.Context, d *delivery.Delivery) error {
	waiting := arrival{d, time.Now(), make(chan error, 1)}
	r.lock.Lock()
	if r.wake == nil {
		waiting.stored <- errors.New("the server is stopping")
	} else {
		r.arrivals = append(r.arrivals, waiting)
		r.wakeWriter()
	}
	r.lock.Unlock()
	// This waits even if the probe has gone, so that the limit on requests also bounds the waiting deliveries.
	if err := <-waiting.stored; err != nil {
		return fmt.Errorf("%w: %w", ErrNotStored, err)
	}
	return ctx.Err()
}

// recordArrivals writes the deliveries of all probes at once, and answers them.
func (r *Recorder) recordArrivals(arrivals []arrival) {
	var after Probes
	var warning error
	var packets batch
	err := r.Panics.Do("recording a probe's packets", func() (err error) {
		var runs []run
		after = r.probes.clone()
		for _, a := range arrivals {
			runs = append(runs, after.take(a.Delivery, a.at, &packets)...)
		}
		if len(runs) == 0 {
			return nil
		}
		if warning, err = r.makeReady(packets.size()); err != nil {
			return err
		}
		return r.appendOnce(&packets, after, runs)
	})
	r.update(func() {
		if err == nil {
			r.probes = after
		}
		if err != nil || len(packets.packets) > 0 {
			r.setFailure(cmp.Or(err, warning))
		}
	})
	for _, a := range arrivals {
		a.stored <- err
	}
}

func (r *Recorder) appendOnce(packets *batch, after Probes, runs []run) error {
	rec := r.current
	r.saved = savedWrongly
	if err := r.savePositions(positions{after, &pendingWrite{rec.ID, rec.frames + len(packets.packets), runs}}); err != nil {
		return err
	}
	if err := rec.append(packets, time.Now()); err != nil {
		return err
	}
	r.saved = savedWithWrite
	if err := rec.file.Sync(); err != nil {
		// The packets are in the file and in the index, so taking them again would double them.
		r.Log.Error("a probe's packets may not survive a power cut", "capture", rec.ID, "error", err)
	}
	return nil
}

// savedState says how the saved positions stand to the recordings.
type savedState int

const (
	savedPlainly savedState = iota
	// savedWithWrite is true to the current recording, and is right only while that exists.
	savedWithWrite
	// savedWrongly notes a write that failed. The next packets would be taken for its packets.
	savedWrongly
)

func (r *Recorder) savePositions(p positions) error {
	text, err := json.Marshal(p)
	if err != nil {
		return err
	}
	return r.Store.SetProbePositions(string(text))
}

// settlePositions saves the positions without a pending write.
func (r *Recorder) settlePositions() (err error) {
	if r.saved != savedPlainly {
		err = r.savePositions(positions{Probes: r.probes})
	}
	if err == nil {
		r.saved = savedPlainly
	}
	return err
}

// loadPositions reads the positions, and takes back the packets that the last run did not write.
func (r *Recorder) loadPositions() error {
	text, err := r.Store.ProbePositions()
	saved := positions{Probes: Probes{}}
	if err == nil && text != "" {
		err = json.Unmarshal([]byte(text), &saved)
	}
	if r.probes = saved.Probes; err != nil || saved.Pending == nil {
		return err
	}
	// A recording that is gone was removed because it had no packets.
	frames := 0
	if file, err := os.Open(r.Store.Path(store.Capture{ID: saved.Pending.Capture})); err == nil {
		defer file.Close()
		frames = countFrames(file)
	}
	r.probes.takeBack(saved.Pending.Runs, int64(saved.Pending.Frames-frames))
	r.saved = savedWithWrite
	if err := r.settlePositions(); !store.IsDiskFull(err) {
		return err
	}
	return nil
}
