package live

import (
	"context"
	"errors"
	"io"
	"os"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/folder"
	"starhash/server/internal/store"
)

// keep makes a handover the one to go on from, also for the next run. err is that of making it.
// A recording holds only what its own packets need, so the rest would not outlast a restart.
func (r *Recorder) keep(h dissect.Handover, err error) {
	if err != nil && r.ctx.Err() == nil {
		r.Log.Error("open transactions not handed over to the next recording", "error", err)
	}
	r.handover = h.Forget(r.hasExpired)
	r.saveHandover()
}

// saveHandover leaves the copies out, because the next run makes them from the last recording.
// If it fails, the old file goes too, since that may hold what must be forgotten.
func (r *Recorder) saveHandover() {
	err := folder.Replace(r.Store.HandoverPath(), r.handover.WithoutFlows())
	if err != nil {
		_ = os.Remove(r.Store.HandoverPath()) // there may be none
		r.Log.Warn("what is known of subscribers will not outlast a restart", "error", err)
	}
}

// resume goes on from the last run's recordings, of which the newest is first. It does what a rotation would have done at their end.
func (r *Recorder) resume(earlier []store.Capture) {
	if len(earlier) == 0 {
		_ = os.Remove(r.Store.HandoverPath()) // it is of recordings that are gone
		return
	}
	kept, err := os.ReadFile(r.Store.HandoverPath())
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		r.Log.Warn("what was known of subscribers cannot be read", "error", err)
	}
	h, err := handOverOrSalvage(r.Panics, kept, func() (dissect.Handover, error) { return r.readToEnd(earlier[0], kept) })
	if errors.Is(err, os.ErrNotExist) {
		err = nil
	}
	r.resumed = earlier[0].ID
	r.keep(h, err)
}

var errQueueFilling = errors.New("new packets cannot wait any longer")

// readToEnd decodes a recording as if it were still being written, and returns what it hands over.
func (r *Recorder) readToEnd(last store.Capture, kept dissect.Handover) (dissect.Handover, error) {
	file, err := os.Open(r.Store.Path(last))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	frames := countFrames(io.NewSectionReader(file, 0, info.Size()))
	if frames == 0 {
		return kept.WithoutFlows(), nil
	}
	ctx, stop := context.WithCancelCause(context.WithoutCancel(r.ctx))
	defer stop(nil)
	var h dissect.Handover
	capture := dissect.NewCapture(file, dissect.Options{DecodeAs: last.DecodeAs})
	err = capture.Index(ctx, io.MultiReader(file, endless{ctx.Done()}), func(p dissect.Progress) {
		switch {
		case ctx.Err() != nil:
		case p.Frames >= frames:
			var failure error
			h, failure = capture.HandOver(ctx, kept, dissect.Origin{Name: last.ID, Ended: info.ModTime()})
			stop(failure)
		case r.queueIsFilling():
			stop(errQueueFilling)
		}
	})
	if h != nil {
		return h, nil
	}
	return nil, errors.Join(context.Cause(ctx), err)
}

// endless is the end of a file that might still grow.
type endless struct{ done <-chan struct{} }

func (e endless) Read([]byte) (int, error) {
	<-e.done
	return 0, io.EOF
}

func countFrames(file io.Reader) (frames int) {
	reader, err := capfile.NewReader(file)
	for p := new(capfile.Packet); err == nil && reader.Next(p) == nil; {
		frames++
	}
	return frames
}

func (r *Recorder) queueIsFilling() bool {
	r.lock.Lock()
	defer r.lock.Unlock()
	return r.queue.size() > queueBytes/2
}
