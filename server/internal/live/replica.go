package live

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"time"

	"starhash/dissect"
	"starhash/internal/panics"
	"starhash/internal/probe/delivery"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// Replica is a recording that is built from a log of deliveries. From the same start and the
// same deliveries every server builds the same file, and so the same frames, IDs and permalinks.
type Replica struct {
	// Probes says how far the deliveries have been taken.
	Probes Probes

	rec     *recording
	store   *store.Store
	indexes *indexes.Cache
	waiting batch
	// received is the size of the new packets, which does not depend on how the file is written.
	received int64
	began    time.Time
}

// NewReplica begins a recording's file and index anew, going on from what the one before handed over.
func NewReplica(
	s *store.Store, cache *indexes.Cache, log *slog.Logger, c store.Capture, from dissect.Handover, probes Probes,
) (*Replica, error) {
	cache.Evict(c.ID)
	if err := os.Remove(s.Path(c)); err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	file, err := os.OpenFile(s.Path(c), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return nil, err
	}
	c.Frames = -1 // the catalogue's count is of a replica that may get further than this one
	rec := newRecording(c)
	rec.file = file
	if err := rec.open(cache); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	r := &Replica{Probes: probes, rec: rec, store: s, indexes: cache}
	if err := rec.takeOver(from, log); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// Index returns the replica's index, which is valid until Close.
func (r *Replica) Index() *indexes.Index { return r.rec.index }

// Frames counts the frames in the file.
func (r *Replica) Frames() int { return r.rec.frames }

// IsEmpty reports whether the replica has only what was carried over.
func (r *Replica) IsEmpty() bool { return r.began.IsZero() }

// Apply appends the new packets of a delivery. After an error the replica is of no use.
func (r *Replica) Apply(d *delivery.Delivery, arrived time.Time) error {
	const checkedEvery, packetOverhead = 1 << 20, 32
	r.waiting.empty()
	if len(r.Probes.take(d, arrived, &r.waiting)) == 0 {
		return nil
	}
	before := r.received
	if r.received += int64(len(r.waiting.bytes) + packetOverhead*len(r.waiting.packets)); r.began.IsZero() {
		r.began = arrived
	}
	if before/checkedEvery != r.received/checkedEvery && !r.store.Disk().HasRoom(r.waiting.size()+checkedEvery) {
		return errNoRoom
	}
	return r.rec.append(&r.waiting, arrived)
}

// IsFull reports whether the recording ends after the last delivery.
func (r *Replica) IsFull(limits Limits) bool {
	return limits.Size > 0 && r.received >= limits.Size || r.rec.hasManyLinks() && !r.IsEmpty()
}

// HasExpired reports whether the recording ends before a delivery that arrives at this time.
func (r *Replica) HasExpired(limits Limits, at time.Time) bool {
	return !r.IsEmpty() && limits.Age > 0 && at.Sub(r.began) >= limits.Age
}

// HandOver returns what the next recording goes on from, also with an error. Call it before End.
func (r *Replica) HandOver(ctx context.Context, guard *panics.Guard) (dissect.Handover, error) {
	return r.rec.handOver(ctx, guard)
}

// End completes the file, and waits for its index.
func (r *Replica) End(ctx context.Context) error {
	err := r.rec.close()
	r.rec.index.Wait(ctx, func(indexes.Status) bool { return false })
	return errors.Join(err, ctx.Err())
}

// Close lets go of the replica. Unless it has ended, its file and index are removed.
func (r *Replica) Close() {
	if !r.rec.ended {
		r.indexes.Evict(r.rec.ID)
		_ = errors.Join(r.rec.close(), os.Remove(r.store.Path(r.rec.Capture))) // a file that stays is too short to be used
	}
	r.rec.index.Release()
}
