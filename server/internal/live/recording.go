package live

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// recording is a file being written.
type recording struct {
	store.Capture
	index *indexes.Index
	file  disk
	// out writes to pending; it is nil after a failed write, so that a new section begins.
	out     *capfile.Writer
	pending bytes.Buffer
	// seed is the size of what was carried over, and began the time of the first packet after it.
	seed   int64
	frames int
	began  time.Time
	dirty  bool

	lock  sync.Mutex
	grown sync.Cond
	size  int64
	ended bool
}

// disk is what a recording needs of a file.
type disk interface {
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
}

// tail reads a recording, waiting at its end for more.
type tail struct {
	*recording
	from io.ReaderAt
	at   int64
}

func (t *tail) Read(b []byte) (int, error) {
	t.lock.Lock()
	for t.at == t.size && !t.ended {
		t.grown.Wait()
	}
	left := t.size - t.at
	t.lock.Unlock()
	if left == 0 {
		return 0, io.EOF
	}
	n, err := t.from.ReadAt(b[:min(int64(len(b)), left)], t.at)
	t.at += int64(n)
	return n, err
}

// flush appends the pending bytes, all or none.
func (rec *recording) flush() error {
	defer rec.pending.Reset()
	if _, err := rec.file.WriteAt(rec.pending.Bytes(), rec.size); err != nil {
		rec.out = nil
		return errors.Join(err, rec.file.Truncate(rec.size))
	}
	rec.lock.Lock()
	defer rec.lock.Unlock()
	rec.size, rec.dirty = rec.size+int64(rec.pending.Len()), true
	rec.grown.Broadcast()
	return nil
}

func (rec *recording) append(b *batch) (err error) {
	if rec.out == nil {
		rec.out, err = capfile.NewWriter(&rec.pending)
	}
	rest := b.bytes
	for i := 0; i < len(b.packets) && err == nil; i++ {
		p := b.packets[i]
		p.Data, rest = rest[:b.sizes[i]], rest[b.sizes[i]:]
		err = rec.out.Write(&p)
	}
	if err = errors.Join(err, rec.flush()); err == nil && len(b.packets) > 0 {
		if rec.frames += len(b.packets); rec.began.IsZero() {
			rec.began = time.Now()
		}
	}
	return err
}

// begin starts a recording. It opens with what the last one left unfinished, so that all of that is whole in this one.
func (r *Recorder) begin(last *recording) (*recording, error) {
	rec := new(recording)
	rec.grown.L = &rec.lock
	if last != nil {
		last.index.Wait(context.Background(), func(s indexes.Status) bool { return s.Frames >= last.frames })
		if err := last.index.Export(context.Background(), &rec.pending, dissect.Selection{Unfinished: true}); err != nil {
			return nil, err
		}
		seed, err := capfile.NewReader(bytes.NewReader(rec.pending.Bytes()))
		for p := new(capfile.Packet); err == nil && seed.Next(p) == nil; {
			rec.frames++
		}
	}
	var file *os.File
	var err error
	if rec.Capture, file, err = r.store.NewRecording("Live "+time.Now().UTC().Format("2006-01-02 15:04:05 UTC"), r.decodeAs); err != nil {
		return nil, err
	}
	rec.file = file
	if err = rec.append(new(batch)); err == nil {
		rec.seed = rec.size
		rec.index, err = r.indexes.Follow(rec.Capture, func(from io.ReaderAt) io.Reader { return &tail{recording: rec, from: from} })
	}
	if err != nil {
		return nil, errors.Join(err, file.Close(), r.store.Delete(rec.ID))
	}
	return rec, nil
}

func (r *Recorder) end(rec *recording) error {
	err := errors.Join(rec.file.Sync(), rec.file.Close())
	rec.lock.Lock()
	rec.ended = true
	rec.grown.Broadcast()
	rec.lock.Unlock()
	rec.index.Wait(context.Background(), func(indexes.Status) bool { return false })
	if rec.index.Release(); rec.frames == 0 {
		r.indexes.Evict(rec.ID)
	}
	stored, failure := r.store.Capture(rec.ID)
	if failure == nil {
		failure = r.store.EndRecording(stored)
	}
	return errors.Join(err, failure)
}

// write moves packets from the queue to the disk until the recorder closes.
func (r *Recorder) write() {
	r.lock.Lock()
	wake := r.wake
	r.lock.Unlock()
	ticker := time.NewTicker(500 * time.Millisecond)
	defer ticker.Stop()
	var taken batch
	for running := wake != nil; ; {
		if running {
			select {
			case _, running = <-wake:
			case <-ticker.C:
				r.sync()
			}
		}
		r.lock.Lock()
		taken, r.queue = r.queue, batch{taken.packets[:0], taken.sizes[:0], taken.bytes[:0]}
		r.room.Broadcast()
		r.lock.Unlock()
		if len(taken.packets) > 0 {
			r.record(&taken)
			time.Sleep(2 * time.Millisecond) // lets a busy source fill the next batch
		}
		if !running {
			return
		}
	}
}

// sync runs beside the writer: a slow disk must not hold up packets. After the file's Close it fails harmlessly.
func (r *Recorder) sync() {
	if rec := r.current; rec.dirty && r.syncing.CompareAndSwap(false, true) {
		rec.dirty = false
		r.writing.Go(func() {
			defer r.syncing.Store(false)
			if err := rec.file.Sync(); err != nil && !errors.Is(err, os.ErrClosed) {
				r.report(err)
			}
		})
	}
}

func (r *Recorder) record(b *batch) {
	rec, limits := r.current, r.limits
	var rotation error
	if !rec.began.IsZero() && (limits.Size > 0 && rec.size-rec.seed >= limits.Size || limits.Age > 0 && time.Since(rec.began) >= limits.Age) {
		rotation = r.rotate()
	}
	err := r.current.append(b)
	if err != nil {
		r.unstored.Add(int64(len(b.packets)))
	}
	r.report(errors.Join(err, rotation))
}

func (r *Recorder) rotate() error {
	const retry = time.Second
	if time.Since(r.rotationFailed) < retry {
		return nil
	}
	last := r.current
	next, err := r.begin(last)
	if err != nil {
		r.rotationFailed = time.Now()
		return err
	}
	r.lock.Lock()
	r.current = next
	r.lock.Unlock()
	r.writing.Go(func() {
		if err := r.end(last); err != nil {
			r.log.Error("recording not closed", "capture", last.ID, "error", err)
		}
		r.trim()
	})
	return nil
}

func (r *Recorder) report(err error) {
	problem := ""
	if err != nil {
		problem = fmt.Sprintf("Packets cannot be recorded (%v). Free some disk space; capture resumes by itself.", err)
	}
	r.lock.Lock()
	defer r.lock.Unlock()
	if (problem == "") != (r.problem == "") {
		r.log.Warn("recording", "working", err == nil, "error", err)
	}
	r.problem = problem
}

// trim keeps the recordings within the disk budget, leaving room for the one being written.
func (r *Recorder) trim() {
	if r.limits.Budget == 0 {
		return
	}
	surplus, err := r.store.OverBudget(r.limits.Budget - r.limits.Size)
	for _, c := range surplus {
		if failure := r.indexes.Delete(c.ID); !errors.Is(failure, store.ErrNotFound) {
			err = errors.Join(err, failure)
		}
	}
	if err != nil {
		r.log.Error("old recordings not removed", "error", err)
	}
}
