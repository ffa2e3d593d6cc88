package live

import (
	"bytes"
	"errors"
	"io"
	"slices"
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
	// arrived is when the last packet did, or else when the recording was made.
	arrived time.Time
	// links holds those that the file has described.
	links map[link]bool
	// inherited is what the recording goes on from. continuation is nil until the file has begun with that.
	inherited    dissect.Handover
	continuation *dissect.Continuation
	// recalled holds the facts that are yet to be written.
	recalled []byte
	// dirty is true if there are writes that have not been synced.
	dirty bool

	// lock guards size and ended, which the index reads.
	lock  sync.Mutex
	grown sync.Cond
	size  int64
	ended bool
}

// newRecording returns a recording without a file.
func newRecording(c store.Capture) *recording {
	rec := &recording{Capture: c, arrived: c.Created, links: map[link]bool{}}
	rec.grown.L = &rec.lock
	return rec
}

// open writes the start of the file, and begins to index it.
func (rec *recording) open(cache *indexes.Cache) (err error) {
	if err = rec.append(new(batch), time.Time{}); err == nil {
		rec.index, err = cache.Follow(rec.Capture, func(from io.ReaderAt) io.Reader { return &tail{recording: rec, from: from} })
	}
	return err
}

// close ends the file, so that the index reaches its end.
func (rec *recording) close() error {
	rec.lock.Lock()
	rec.ended = true
	rec.grown.Broadcast()
	rec.lock.Unlock()
	return errors.Join(rec.file.Sync(), rec.file.Close())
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
	blocks := rec.pending.Bytes()
	if len(rec.recalled) > 0 {
		blocks = slices.Concat(rec.recalled, blocks)
	}
	if _, err := rec.file.WriteAt(blocks, rec.size); err != nil {
		return errors.Join(err, rec.file.Truncate(rec.size))
	}
	rec.recalled = nil
	rec.lock.Lock()
	defer rec.lock.Unlock()
	rec.size, rec.dirty = rec.size+int64(len(blocks)), true
	rec.grown.Broadcast()
	return nil
}

func (rec *recording) append(b *batch, arrived time.Time) (err error) {
	written := false
	defer func() { // also after a panic
		if rec.pending.Reset(); !written {
			rec.out = nil
		}
	}()
	if rec.out == nil {
		rec.out, err = capfile.NewWriter(&rec.pending)
	}
	if len(b.packets) > 0 {
		rec.index.NoteArrival(rec.frames+1, arrived)
		rec.arrived = arrived
	}
	rest, last := b.bytes, link{}
	for i := 0; i < len(b.packets) && err == nil; i++ {
		p := b.packets[i]
		p.Data, rest = rest[:b.sizes[i]], rest[b.sizes[i]:]
		if link := linkOf(&p); link != last {
			rec.links[link], last = true, link
		}
		err = rec.out.Write(&p)
	}
	if err == nil {
		err = rec.recall()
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
	return !rec.began.IsZero() && limits.Size > 0 && rec.size-rec.carried >= limits.Size || rec.expired(limits) || rec.hasManyLinks()
}

// hasManyLinks ends a recording long before it has more interfaces than a file may.
func (rec *recording) hasManyLinks() bool { return len(rec.links) > 4096 }

// expired reports whether the recording is due to rotate by its age, which counts from its first new packet.
func (rec *recording) expired(limits Limits) bool {
	return !rec.began.IsZero() && limits.Age > 0 && time.Since(rec.began) >= limits.Age
}
