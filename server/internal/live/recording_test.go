package live

import (
	"bytes"
	"log/slog"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"starhash/captures"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// fillingDisk takes half of each write while it is full.
type fillingDisk struct {
	disk
	full atomic.Bool
}

func (d *fillingDisk) WriteAt(b []byte, offset int64) (int, error) {
	if !d.full.Load() {
		return d.disk.WriteAt(b, offset)
	}
	n, _ := d.disk.WriteAt(b[:len(b)/2], offset)
	return n, syscall.ENOSPC
}

func start(t *testing.T, limits Limits) *Recorder {
	s, err := store.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	log := slog.New(slog.DiscardHandler)
	l := indexes.New(s, log)
	r, err := Start(s, l, log, limits, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := r.Close(); err != nil {
			t.Error(err)
		}
		l.Close()
		_ = s.Close()
	})
	return r
}

func until(t *testing.T, ready func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !ready(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting")
		}
	}
}

func feed(t *testing.T, r *Recorder) int {
	data, _ := captures.Samples()[1].Data()
	packets, err := r.Stream("probe", bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return packets
}

func TestAFullDiskIsReportedAndCaptureResumes(t *testing.T) {
	t.Parallel()
	r := start(t, Limits{})
	file := &fillingDisk{disk: r.current.file}
	r.current.file = file
	file.full.Store(true)
	packets := feed(t, r)
	until(t, func() bool {
		return r.Status().Drops == int64(packets) && strings.Contains(r.Status().Error, "disk space")
	})
	file.full.Store(false)
	feed(t, r)
	until(t, func() bool { return r.current.index.Summary().Frames == packets && r.Status().Error == "" })
	if summary := r.current.index.Summary(); summary.Transactions != 14 || len(summary.Warnings) > 0 {
		t.Errorf("%+v", summary)
	}
}

func TestRecordingsRotateByAge(t *testing.T) {
	t.Parallel()
	r := start(t, Limits{Age: time.Nanosecond})
	first := r.Status().Capture
	until(t, func() bool { return feed(t, r) > 0 && r.Status().Capture != first })
}
