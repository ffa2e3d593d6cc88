package indexes

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"starhash/dissect"
	"starhash/server/internal/store"
)

// The states of a capture.
const (
	Indexing = "indexing"
	Ready    = "ready"
	Failed   = "failed"
	Live     = "live"
)

// Status says how far a capture has been indexed.
type Status struct {
	State        string `json:"state"`
	Frames       int    `json:"frames"`
	Transactions int    `json:"transactions"`
	// Progress runs from 0 to 1.
	Progress float64 `json:"progress"`
	// Sequence counts the changes to transactions so far.
	Sequence uint64 `json:"seq"`
	Error    string `json:"error,omitempty"`
	// Damage is set if the file is missing or cut short.
	Damage store.Damage `json:"damage,omitempty"`
}

// Index is a capture's open index. It can be read while it is being built.
type Index struct {
	*dissect.Capture
	ID string
	// Evicted is closed when the index leaves the cache.
	Evicted <-chan struct{}

	cache *Cache
	file  file
	disk  *indexFile
	// counting is a lock on counting the statistics of the whole capture. It is a channel so that waiting can be cancelled.
	counting chan struct{}
	// damage is what the store said of the file when it was opened.
	damage    store.Damage
	rules     []string
	size      int64
	recording bool
	opened    time.Time
	cancel    context.CancelFunc
	// users is guarded by the cache's lock.
	users int

	lock    sync.Mutex
	status  Status
	changed chan struct{}
	// versions holds the sequence number of each transaction's last change. blocks holds the
	// highest of them in each run of blockSize transactions, so that Changes can skip the run.
	versions, blocks []uint64
	lists            []*List
	memos            []*memo
	arrivals         []arrival
	milestones       []milestone
	// generation counts the calls of ForgetResults.
	generation int
	// faults is how many decoder faults the cache has counted for this index, and faultsLogged how many it last logged.
	faults, faultsLogged int
}

const blockSize = 256

func (x *Index) advance(progress dissect.Progress) {
	done := 0.0
	if x.size > 0 {
		done = float64(x.Summary().Bytes) / float64(x.size)
	}
	x.lock.Lock()
	defer x.lock.Unlock()
	x.status.Frames, x.status.Transactions, x.status.Progress = progress.Frames, progress.Transactions, done
	x.versions = append(x.versions, make([]uint64, progress.Transactions-len(x.versions))...)
	x.blocks = append(x.blocks, make([]uint64, progress.Transactions/blockSize+1-len(x.blocks))...)
	for _, position := range progress.Changed {
		x.status.Sequence++
		x.versions[position], x.blocks[position/blockSize] = x.status.Sequence, x.status.Sequence
	}
	if n := len(x.milestones); x.recording && (n == 0 || progress.Frames >= x.milestones[n-1].frames+milestoneStep) {
		x.milestones = append(x.milestones, milestone{progress.Frames, x.status.Sequence})
	}
	x.notify()
}

func (x *Index) finish(damage store.Damage, err error) {
	x.lock.Lock()
	defer x.lock.Unlock()
	x.status.State, x.status.Progress, x.status.Damage = Ready, 1, damage
	if damage != "" {
		x.status.State, x.status.Error = Failed, damage.Reason()
	} else if err != nil {
		x.status.State, x.status.Error = Failed, err.Error()
	}
	x.notify()
}

func (x *Index) notify() {
	close(x.changed)
	x.changed = make(chan struct{})
}

// Watch gives the status, and a channel that is closed when it changes.
func (x *Index) Watch() (Status, <-chan struct{}) {
	x.lock.Lock()
	defer x.lock.Unlock()
	return x.status, x.changed
}

// Wait blocks until wanted is true of the status, indexing has ended, or ctx is done.
func (x *Index) Wait(ctx context.Context, wanted func(Status) bool) Status {
	for {
		status, changed := x.Watch()
		if status.State == Ready || status.State == Failed || wanted(status) {
			return status
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return status
		}
	}
}

// WaitIndexed waits until a file is indexed. For a recording that is being written it returns at once.
func (x *Index) WaitIndexed(ctx context.Context) Status {
	return x.Wait(ctx, func(s Status) bool { return s.State == Live })
}

// Changes returns up to limit transactions that changed after the sequence number since,
// the earliest change first. Pass upTo as since to get the next ones.
func (x *Index) Changes(since uint64, limit int) (positions []int, upTo uint64) {
	x.lock.Lock()
	defer x.lock.Unlock()
	// Each change has its own number, so a range of limit numbers holds at most limit transactions.
	for upTo = since; len(positions) == 0 && upTo < x.status.Sequence; {
		since, upTo = upTo, upTo+min(x.status.Sequence-upTo, uint64(limit))
		for block, newest := range x.blocks {
			for position := block * blockSize; newest > since && position < min((block+1)*blockSize, len(x.versions)); position++ {
				if version := x.versions[position]; version > since && version <= upTo {
					positions = append(positions, position)
				}
			}
		}
	}
	slices.SortFunc(positions, func(a, b int) int { return cmp.Compare(x.versions[a], x.versions[b]) })
	return positions, upTo
}

// milestone is the sequence number that a recording had reached with a number of frames.
type milestone struct {
	frames   int
	sequence uint64
}

const milestoneStep = 256

// SequenceAt returns a sequence number up to which every change came from a recording's first frames.
func (x *Index) SequenceAt(frames int) uint64 {
	x.lock.Lock()
	defer x.lock.Unlock()
	for _, m := range slices.Backward(x.milestones) {
		if m.frames <= frames {
			return m.sequence
		}
	}
	return 0
}

// Legs gives the transactions of a flow.
func (x *Index) Legs(t *dissect.Transaction) []*dissect.Transaction {
	legs := make([]*dissect.Transaction, len(t.Legs))
	for i, position := range t.Legs {
		if legs[i] = t; position != t.Position {
			legs[i] = x.TransactionAt(position)
		}
	}
	return legs
}

// memo is a result of Memoize.
type memo struct {
	key      string
	sequence uint64
	value    any
}

// Memoize returns the result of compute, and reuses it for the same key and type until the capture changes.
func Memoize[T any](x *Index, key string, compute func() (T, error)) (T, error) {
	const maxMemos = 4
	x.lock.Lock()
	sequence, generation := x.status.Sequence, x.generation
	for _, m := range x.memos {
		if value, ok := m.value.(T); ok && m.key == key && m.sequence == sequence {
			x.lock.Unlock()
			return value, nil
		}
	}
	x.lock.Unlock()
	value, err := compute()
	x.lock.Lock()
	defer x.lock.Unlock()
	if err == nil && generation == x.generation {
		x.memos = append(slices.Clone(x.memos[max(len(x.memos)-maxMemos+1, 0):]), &memo{key, sequence, value})
	}
	return value, err
}
