package live

import (
	"bytes"
	"context"
	"log/slog"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"starhash/captures"
	"starhash/internal/panics"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// failingDisk writes half of each write and then fails, while it has a fault.
type failingDisk struct {
	disk
	fault atomic.Pointer[func() error]
}

func (d *failingDisk) WriteAt(b []byte, offset int64) (int, error) {
	fault := d.fault.Load()
	if fault == nil {
		return d.disk.WriteAt(b, offset)
	}
	n, _ := d.disk.WriteAt(b[:len(b)/2], offset)
	return n, (*fault)()
}

func start(t *testing.T, limits Limits) *Recorder { return startIn(t, t.TempDir(), limits) }

func startIn(t *testing.T, dir string, limits Limits) *Recorder {
	s, err := store.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	log := slog.New(slog.DiscardHandler)
	guard := panics.NewGuard(log)
	cache := indexes.New(s, log, guard)
	r, err := Start(Config{Store: s, Indexes: cache, Log: log, Panics: guard, Limits: limits})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := r.Close(); err != nil {
			t.Error(err)
		}
		cache.Close()
		_ = s.Close()
	})
	return r
}

func deadline(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

func await(t *testing.T, r *Recorder, wanted func(Status) bool) {
	t.Helper()
	if r.Wait(deadline(t), wanted) != nil {
		t.Fatalf("gave up waiting at %+v", r.Status())
	}
}

// feed sends a sample of 14 transactions, and waits until the writer has dealt with it.
func feed(t *testing.T, r *Recorder) int {
	t.Helper()
	data, _ := captures.Samples()[1].Data()
	packets, err := r.Stream("probe", bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	await(t, r, func(s Status) bool { return s.Queued == 0 })
	return packets
}

func current(r *Recorder) (rec *recording) {
	r.update(func() { rec = r.current })
	return rec
}

func expectRecorded(t *testing.T, r *Recorder) {
	t.Helper()
	packets, index := feed(t, r), current(r).index
	index.Wait(deadline(t), func(s indexes.Status) bool { return s.Frames >= packets })
	if summary := index.Summary(); summary.Frames != packets || summary.Transactions != 14 || len(summary.Warnings) > 0 || r.Status().Error != "" {
		t.Errorf("%+v, %+v", summary, r.Status())
	}
}

func TestAFailedWriteIsReportedAndCaptureResumes(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]func() error{
		"full disk": func() error { return syscall.ENOSPC },
		"panic":     func() error { panic("a bug") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := start(t, Limits{})
			file := &failingDisk{disk: current(r).file}
			file.fault.Store(&fault)
			r.update(func() { r.current.file = file })
			if packets, status := feed(t, r), r.Status(); status.Unstored != int64(packets) || !strings.Contains(status.Error, "cannot be recorded") {
				t.Errorf("%+v", status)
			}
			file.fault.Store(nil)
			expectRecorded(t, r)
		})
	}
}

func TestARecordingWhoseIndexStopsIsReplaced(t *testing.T) {
	t.Parallel()
	r := start(t, Limits{})
	first := current(r)
	first.lock.Lock()
	first.ended = true // the index sees the end of the file, and stops
	first.grown.Broadcast()
	first.lock.Unlock()
	await(t, r, func(s Status) bool { return s.Capture != first.ID })
	expectRecorded(t, r)
}

func TestRecordingsRotateByAge(t *testing.T) {
	t.Parallel()
	r := start(t, Limits{Age: time.Nanosecond})
	first := r.Status().Capture
	feed(t, r)
	if feed(t, r); r.Status().Capture == first {
		t.Error("the recording did not rotate")
	}
}
