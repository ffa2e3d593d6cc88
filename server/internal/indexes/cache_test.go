package indexes

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"testing"

	"starhash/internal/panics"
	"starhash/internal/synth"
	"starhash/server/internal/store"
)

type rig struct {
	*testing.T
	*Cache
}

func start(t *testing.T) rig {
	t.Parallel()
	s, err := store.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	log := slog.New(slog.DiscardHandler)
	cache := New(s, log, panics.NewGuard(log))
	t.Cleanup(func() {
		cache.Close()
		_ = s.Close()
	})
	return rig{t, cache}
}

// add stores a capture with a number of USSD requests. Each number gives another file.
func (r rig) add(requests int) store.Capture {
	var file bytes.Buffer
	n := synth.NewNetwork(&file)
	for i := range requests {
		n.Exchange([]synth.Link{n.A(synth.Subscriber(i))}, nil, 0, synth.Menu(fmt.Sprintf("*%d#", 100+i), "Done")...)
	}
	added, err := r.store.Add(store.Capture{Source: store.Upload}, &file, 1<<20, nil)
	if err != nil {
		r.Fatal(err)
	}
	return added.Capture
}

// indexed returns an index that the caller alone uses.
func (r rig) indexed(c store.Capture) *Index {
	r.Helper()
	x, err := r.Acquire(c)
	if err != nil {
		r.Fatal(err)
	}
	r.work.Wait()
	return x
}

func (r rig) inMemory(c store.Capture) bool {
	_, found := r.Status(c.ID)
	return found
}

func TestAnIndexIsBuiltOnceAndItsCountsAreStored(t *testing.T) {
	r := start(t)
	c := r.add(3)
	first := r.indexed(c)
	first.Release()
	stored, _ := r.store.Capture(c.ID)
	if status, _ := r.Status(c.ID); r.indexed(c) != first || status.State != Ready || status.Transactions != 3 || stored.Transactions != 3 {
		t.Errorf("%+v, %+v", status, stored)
	}
}

func TestTheLeastRecentlyUsedIdleIndexIsEvicted(t *testing.T) {
	r := start(t)
	busy, reused, stale := r.add(1), r.add(2), r.add(3)
	r.indexed(busy)
	for _, c := range []store.Capture{reused, stale, reused} {
		r.indexed(c).Release()
	}
	for i := range maxIdle - 1 {
		r.indexed(r.add(4 + i)).Release()
	}
	if !r.inMemory(busy) || !r.inMemory(reused) || r.inMemory(stale) || r.Len() != maxIdle+1 {
		t.Errorf("busy %v, reused %v, stale %v, of %d", r.inMemory(busy), r.inMemory(reused), r.inMemory(stale), r.Len())
	}
}

func TestOnlySoManyIndexesAreInUse(t *testing.T) {
	r := start(t)
	for i := range maxOpen {
		r.indexed(r.add(1 + i))
	}
	another := r.add(maxOpen + 1)
	if _, err := r.Acquire(another); !errors.Is(err, ErrTooManyOpen) {
		t.Error(err)
	}
	if _, err := r.Follow(another, func(io.ReaderAt) io.Reader { return strings.NewReader("") }); err != nil {
		t.Error("a recording must not be refused:", err)
	}
}

func TestAnEvictedIndexWorksUntilItsLastUserIsDone(t *testing.T) {
	r := start(t)
	c := r.add(1)
	x := r.indexed(c)
	r.Evict(c.ID)
	<-x.Evicted
	if _, err := x.Frame(1, true); err != nil || r.inMemory(c) {
		t.Error(err)
	}
	x.Release()
	if _, err := x.file.ReadAt([]byte{0}, 0); !errors.Is(err, os.ErrClosed) {
		t.Error("the file is still open:", err)
	}
}

func TestAFileThatIsCutAndPutBackIsIndexedAgain(t *testing.T) {
	r := start(t)
	c := r.add(4)
	r.indexed(c).Release()
	whole, _ := os.ReadFile(r.store.Path(c))
	for _, step := range []struct {
		content []byte
		damage  store.Damage
	}{{whole[:len(whole)/2], store.Cut}, {whole, ""}} {
		if err := os.WriteFile(r.store.Path(c), step.content, 0o600); err != nil {
			t.Fatal(err)
		}
		status, _ := r.indexed(c).Watch()
		if stored, _ := r.store.Capture(c.ID); status.Damage != step.damage || (status.Transactions == 4) != (step.damage == "") || stored.Transactions != 4 {
			t.Errorf("%+v, %+v", status, stored)
		}
	}
}

type panickingReader struct{}

func (panickingReader) Read([]byte) (int, error) { panic("a bug") }

func TestAPanicFailsOnlyThatIndex(t *testing.T) {
	r := start(t)
	x, err := r.Follow(r.add(1), func(io.ReaderAt) io.Reader { return panickingReader{} })
	if err != nil {
		t.Fatal(err)
	}
	other, _ := r.indexed(r.add(2)).Watch()
	if status, _ := x.Watch(); status.State != Failed || !strings.Contains(status.Error, "starhash has a bug") || other.State != Ready {
		t.Errorf("%+v, %+v", status, other)
	}
}

func TestDecoderFaultsAreCountedOnceAndLoggedAsTheyDouble(t *testing.T) {
	r := start(t)
	one, two := r.indexed(r.add(1)), r.indexed(r.add(2))
	var logged strings.Builder
	r.log = slog.New(slog.NewTextHandler(&logged, nil))
	for _, faults := range []int{0, 2, 2, 3, 4} {
		r.noteFaults(one, faults)
	}
	r.noteFaults(two, 1)
	r.Evict(one.ID)
	if r.DecoderFaults() != 5 || strings.Count(logged.String(), "a bug in starhash") != 3 {
		t.Errorf("%d faults:\n%s", r.DecoderFaults(), &logged)
	}
}
