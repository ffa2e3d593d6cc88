package live

import (
	"bytes"
	"context"
	"errors"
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
	// out writes to pending. It is nil after a failed write, so that the next write begins a new pcapng section.
	out     *capfile.Writer
	pending bytes.Buffer
	// carried is the size of what was copied from the previous recording, and began the time of the first new packet.
	carried int64
	frames  int
	began   time.Time
	// first is true for the first recording of a run, until it has got what the last run left unfinished.
	first bool
	// dirty is true if there are writes that have not been synced.
	dirty bool

	// lock guards size and ended, which the index reads.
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
	if _, err := rec.file.WriteAt(rec.pending.Bytes(), rec.size); err != nil {
		return errors.Join(err, rec.file.Truncate(rec.size))
	}
	rec.lock.Lock()
	defer rec.lock.Unlock()
	rec.size, rec.dirty = rec.size+int64(rec.pending.Len()), true
	rec.grown.Broadcast()
	return nil
}

func (rec *recording) append(b *batch) (err error) {
	written := false
	defer func() { // also after a panic
		if rec.pending.Reset(); !written {
			rec.out = nil
		}
	}()
	if rec.out == nil {
		rec.out, err = capfile.NewWriter(&rec.pending)
	}
	rest := b.bytes
	for i := 0; i < len(b.packets) && err == nil; i++ {
		p := b.packets[i]
		p.Data, rest = rest[:b.sizes[i]], rest[b.sizes[i]:]
		err = rec.out.Write(&p)
	}
	if err == nil {
		err = rec.flush()
	}
	if written = err == nil; written && len(b.packets) > 0 {
		if rec.frames += len(b.packets); rec.began.IsZero() {
			rec.began = time.Now()
		}
	}
	return err
}

// reached reports whether the recording is due to rotate.
func (rec *recording) reached(limits Limits) bool {
	return !rec.began.IsZero() && limits.Size > 0 && rec.size-rec.carried >= limits.Size || rec.expired(limits)
}

// expired reports whether the recording is due to rotate by its age, which counts from its first new packet.
func (rec *recording) expired(limits Limits) bool {
	return !rec.began.IsZero() && limits.Age > 0 && time.Since(rec.began) >= limits.Age
}

// carryOver starts the recording with what the last one left unfinished, so that those transactions are complete in this one.
func (rec *recording) carryOver(last *recording) error {
	last.index.Wait(context.Background(), func(s indexes.Status) bool { return s.Frames >= last.frames })
	var unfinished bytes.Buffer
	if err := last.index.Export(context.Background(), &unfinished, dissect.Selection{Unfinished: true}); err != nil {
		return err
	}
	rec.pending, rec.frames = unfinished, countFrames(bytes.NewReader(unfinished.Bytes()))
	return nil
}

// begin creates the recording that follows last, which may be nil.
func (r *Recorder) begin(last *recording) (*recording, error) {
	rec := &recording{first: last == nil}
	rec.grown.L = &rec.lock
	if last != nil {
		if err := r.Panics.Do("carrying over", func() error { return rec.carryOver(last) }); err != nil {
			r.Log.Error("open transactions not copied to the next recording", "capture", last.ID, "error", err)
		}
	}
	var file *os.File
	var err error
	if rec.Capture, file, err = r.Store.NewRecording("Live "+time.Now().UTC().Format("2006-01-02 15:04:05 UTC"), r.DecodeAs); err != nil {
		return nil, err
	}
	rec.file = file
	if err = rec.append(new(batch)); err == nil {
		rec.carried = rec.size
		rec.index, err = r.Indexes.Follow(rec.Capture, func(from io.ReaderAt) io.Reader { return &tail{recording: rec, from: from} })
	}
	if err != nil {
		return nil, errors.Join(err, file.Close(), r.Store.Delete(rec.ID))
	}
	if r.OnBegin != nil {
		r.OnBegin(rec.Capture)
	}
	return rec, nil
}

// end closes a recording, if there is one, and waits for its index.
func (r *Recorder) end(rec *recording) error {
	if rec == nil {
		return nil
	}
	return r.Panics.Do("ending a recording", func() error { return r.closeRecording(rec) })
}

func (r *Recorder) closeRecording(rec *recording) error {
	rec.lock.Lock()
	rec.ended = true
	rec.grown.Broadcast()
	rec.lock.Unlock()
	err := errors.Join(rec.file.Sync(), rec.file.Close())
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
