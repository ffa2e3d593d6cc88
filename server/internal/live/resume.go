package live

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/server/internal/store"
)

// longestPause is how long after its last packet a recording is still continued. A silent transaction is given up after as long.
// With probes there is no limit, because they send later what they captured meanwhile.
const longestPause = 15 * time.Minute

// resume finds what the last run's final recording left unfinished, so that those transactions are complete in this run's first.
func (r *Recorder) resume(last store.Capture) {
	err := r.Panics.Do("resuming", func() (err error) {
		r.leftOver, err = r.unfinishedIn(last)
		return err
	})
	if err != nil && !errors.Is(err, os.ErrNotExist) && r.ctx.Err() == nil {
		r.Log.Warn("open transactions not copied from the last run", "capture", last.ID, "error", err)
	}
}

var errQueueFilling = errors.New("new packets cannot wait any longer")

// unfinishedIn decodes a recording as if it were still being written, and returns a pcapng of what is open at its end.
func (r *Recorder) unfinishedIn(last store.Capture) ([]byte, error) {
	file, err := os.Open(r.Store.Path(last))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil || time.Since(info.ModTime()) > longestPause && len(r.probes) == 0 {
		return nil, err
	}
	frames := countFrames(io.NewSectionReader(file, 0, info.Size()))
	if frames == 0 {
		return nil, nil
	}
	ctx, stop := context.WithCancelCause(r.ctx)
	defer stop(nil)
	var unfinished bytes.Buffer
	var exported bool
	capture := dissect.NewCapture(file, dissect.Options{DecodeAs: last.DecodeAs})
	err = capture.Index(ctx, io.MultiReader(file, endless{ctx.Done()}), func(p dissect.Progress) {
		switch {
		case ctx.Err() != nil:
		case p.Frames >= frames:
			failure := capture.Export(ctx, &unfinished, dissect.Selection{Unfinished: true})
			exported = failure == nil
			stop(failure)
		case r.queueIsFilling():
			stop(errQueueFilling)
		}
	})
	if exported {
		return unfinished.Bytes(), nil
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

// beginWith writes the packets of a pcapng, which may be nil, into the recording's first section, and ends that section.
func (rec *recording) beginWith(unfinished []byte) error {
	rec.first = false
	frames := 0
	reader, err := capfile.NewReader(bytes.NewReader(unfinished))
	for p := new(capfile.Packet); err == nil && reader.Next(p) == nil; frames++ {
		err = rec.out.Write(p)
	}
	rec.out = nil
	if err := rec.append(new(batch), time.Time{}); err != nil {
		return err
	}
	rec.frames, rec.carried = frames, rec.size
	return nil
}
