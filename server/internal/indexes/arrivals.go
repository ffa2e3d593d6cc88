package indexes

import (
	"sort"
	"time"

	"starhash/dissect"
)

// arrivalStep is the precision with which a recording remembers when its frames arrived.
const arrivalStep = 250 * time.Millisecond

// arrival says that the frames from this one on arrived at or after a time of the server's own clock.
type arrival struct {
	frame int
	micro int64
}

// NoteArrival records that the frames from this number on arrive now. The dashboard and
// the waits of open requests go by these times, so they depend on no probe's clock.
func (x *Index) NoteArrival(frame int, now time.Time) {
	micro := now.Truncate(arrivalStep).UnixMicro()
	x.lock.Lock()
	defer x.lock.Unlock()
	if n := len(x.arrivals); n == 0 || micro > x.arrivals[n-1].micro {
		x.arrivals = append(x.arrivals, arrival{frame, micro})
	}
}

// Arrival returns when a frame of a recording arrived. It is zero for one that was copied from the recording before.
func (x *Index) Arrival(frame int) time.Time {
	x.lock.Lock()
	defer x.lock.Unlock()
	after := sort.Search(len(x.arrivals), func(i int) bool { return x.arrivals[i].frame > frame })
	if after == 0 {
		return time.Time{}
	}
	return time.UnixMicro(x.arrivals[after-1].micro)
}

// AdvanceWait adds to the wait of an open request the time since its last frame arrived, while
// the recording goes on. Capture time alone stands still when a link is quiet.
func (x *Index) AdvanceWait(t *dissect.Transaction, now time.Time) *dissect.Transaction {
	if t == nil || t.WaitingSince.IsZero() || t.Outcome != "open" {
		return t
	}
	if status, _ := x.Watch(); status.State != Live {
		return t
	}
	if arrived := x.Arrival(t.Frames[len(t.Frames)-1]); !arrived.IsZero() {
		t.Waited = max(t.Waited, t.Start.Add(t.Duration).Sub(t.WaitingSince)+now.Sub(arrived)-arrivalStep)
	} else {
		t.Waited = max(t.Waited, now.Sub(x.opened))
	}
	return t
}

// TransactionAt is dissect's, with the wait of a live request up to date.
func (x *Index) TransactionAt(position int) *dissect.Transaction {
	return x.withWait(x.Capture.TransactionAt(position))
}

// Transaction is dissect's, with the wait of a live request up to date.
func (x *Index) Transaction(id string) *dissect.Transaction {
	return x.withWait(x.Capture.Transaction(id))
}

func (x *Index) withWait(t *dissect.Transaction) *dissect.Transaction {
	if !x.recording {
		return t
	}
	return x.AdvanceWait(t, time.Now())
}
