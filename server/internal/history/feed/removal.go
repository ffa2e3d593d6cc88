package feed

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A recording that the disk budget removes keeps its flows, and one that somebody deletes does not. The deletion
// is noted as an empty file, which survives a crash and needs no block of a full disk, until the flows are gone.
const markerPrefix = "forget-"

func (f *Feeder) markerPath(id string) string { return filepath.Join(f.Dir, markerPrefix+id) }

// IsForgotten reports whether a data folder's history still has flows of a capture that somebody deleted.
func IsForgotten(dir, id string) bool {
	_, err := os.Stat(filepath.Join(dir, markerPrefix+id))
	return err == nil
}

// Forget calls remove, which deletes a capture. Its flows are then hidden at once, and removed in the background.
func (f *Feeder) Forget(id string, remove func() error) error {
	if err := os.WriteFile(f.markerPath(id), nil, 0o600); err != nil {
		return err
	}
	if err := remove(); err != nil {
		return errors.Join(err, os.Remove(f.markerPath(id)))
	}
	f.doom(id)
	f.Wake()
	return nil
}

func (f *Feeder) resumeRemovals() {
	if f.Dir == "" {
		return
	}
	entries, _ := os.ReadDir(f.Dir) // the store has just read this folder
	for _, entry := range entries {
		if id, isMarker := strings.CutPrefix(entry.Name(), markerPrefix); isMarker {
			f.doom(id)
		}
	}
}

func (f *Feeder) doom(id string) {
	if f.isDoomed(id) {
		return
	}
	// The copies are missing until the removal has got to them. The removal reports a failure.
	leavesCopies, _ := f.History.MayLeaveCopies(context.Background(), id)
	f.History.Hide(id)
	f.lock.Lock()
	defer f.lock.Unlock()
	f.doomed[id] = true
	if leavesCopies {
		f.expected[id] = time.Now()
	}
}

func (f *Feeder) isDoomed(id string) bool {
	f.lock.Lock()
	defer f.lock.Unlock()
	return f.doomed[id]
}

// removeSome removes a batch of a doomed capture's flows, and reports whether there was such a capture.
func (b *backlog) removeSome(ctx context.Context) (worked bool, err error) {
	followed := b.recordings()
	b.lock.Lock()
	ids := slices.Sorted(maps.Keys(b.doomed))
	b.lock.Unlock()
	// A recording that is still followed could get more flows. The live goroutine lets go of it in its next turn.
	ids = slices.DeleteFunc(ids, func(id string) bool { return isAmong(followed, id) })
	if len(ids) == 0 {
		return false, nil
	}
	id := ids[0]
	if done, err := b.db.Remove(ctx, id); !done || err != nil {
		return true, err
	}
	b.lock.Lock()
	delete(b.doomed, id)
	if _, isExpected := b.expected[id]; isExpected {
		b.expected[id] = time.Now()
	}
	b.lock.Unlock()
	b.Wake() // a capture with new "decode as" rules is stored again
	if b.Dir == "" {
		return true, nil
	}
	if err := os.Remove(b.markerPath(id)); !errors.Is(err, os.ErrNotExist) {
		return true, err
	}
	return true, nil
}

func isAmong(followed []*Recording, id string) bool {
	return slices.ContainsFunc(followed, func(rec *Recording) bool { return rec.stored.ID == id })
}
