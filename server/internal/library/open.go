package library

import (
	"cmp"
	"context"
	"os"
	"slices"
	"sync"

	"starhash/dissect"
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
}

// Open is a capture in memory.
type Open struct {
	*dissect.Capture
	ID string
	// Gone is closed when the index is dropped.
	Gone <-chan struct{}

	library   *Library
	file      *os.File
	size      int64
	recording bool
	cancel    context.CancelFunc
	users     int

	lock    sync.Mutex
	status  Status
	changed chan struct{}
	// versions holds each transaction's last change, and blocks the greatest among each blockSize of them.
	versions, blocks []uint64
	lists            []*List
	memos            []*memo
}

const blockSize = 256

func (o *Open) advance(progress dissect.Progress) {
	done := 0.0
	if o.size > 0 {
		done = float64(o.Summary().Bytes) / float64(o.size)
	}
	o.lock.Lock()
	defer o.lock.Unlock()
	o.status.Frames, o.status.Transactions, o.status.Progress = progress.Frames, progress.Transactions, done
	o.versions = append(o.versions, make([]uint64, progress.Transactions-len(o.versions))...)
	o.blocks = append(o.blocks, make([]uint64, progress.Transactions/blockSize+1-len(o.blocks))...)
	for _, position := range progress.Changed {
		o.status.Sequence++
		o.versions[position], o.blocks[position/blockSize] = o.status.Sequence, o.status.Sequence
	}
	o.announce()
}

func (o *Open) finish(err error) {
	o.lock.Lock()
	defer o.lock.Unlock()
	if o.status.State, o.status.Progress = Ready, 1; err != nil {
		o.status.State, o.status.Error = Failed, err.Error()
	}
	o.announce()
}

func (o *Open) announce() {
	close(o.changed)
	o.changed = make(chan struct{})
}

// Watch gives the status, and a channel that is closed when it changes.
func (o *Open) Watch() (Status, <-chan struct{}) {
	o.lock.Lock()
	defer o.lock.Unlock()
	return o.status, o.changed
}

// Await waits until the status is as wanted, indexing has ended, or ctx is done.
func (o *Open) Await(ctx context.Context, wanted func(Status) bool) Status {
	for {
		status, changed := o.Watch()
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

// Whole waits until a file is indexed; a recording is as whole as it gets.
func (o *Open) Whole(ctx context.Context) Status {
	return o.Await(ctx, func(s Status) bool { return s.State == Live })
}

// Changes gives the transactions that changed after a point, the earliest change first and at most limit
// of them, and the point that they lead up to.
func (o *Open) Changes(since uint64, limit int) (positions []int, upTo uint64) {
	o.lock.Lock()
	defer o.lock.Unlock()
	// Each change has a number of its own, so a span of numbers holds no more transactions than it is long.
	for upTo = since; len(positions) == 0 && upTo < o.status.Sequence; {
		since, upTo = upTo, upTo+min(o.status.Sequence-upTo, uint64(limit))
		for block, newest := range o.blocks {
			for position := block * blockSize; newest > since && position < min((block+1)*blockSize, len(o.versions)); position++ {
				if version := o.versions[position]; version > since && version <= upTo {
					positions = append(positions, position)
				}
			}
		}
	}
	slices.SortFunc(positions, func(a, b int) int { return cmp.Compare(o.versions[a], o.versions[b]) })
	return positions, upTo
}

// Legs gives the transactions of a flow.
func (o *Open) Legs(t *dissect.Transaction) []*dissect.Transaction {
	legs := make([]*dissect.Transaction, len(t.Legs))
	for i, position := range t.Legs {
		if legs[i] = t; position != t.Position {
			legs[i] = o.TransactionAt(position)
		}
	}
	return legs
}

// memo is a figure that took a pass over the capture.
type memo struct {
	key      string
	sequence uint64
	value    any
}

// Remember gives what compute gave for a key, unless the capture has changed since.
func Remember[T any](o *Open, key string, compute func() (T, error)) (T, error) {
	const mostMemos = 4
	o.lock.Lock()
	sequence := o.status.Sequence
	for _, m := range o.memos {
		if value, ok := m.value.(T); ok && m.key == key && m.sequence == sequence {
			o.lock.Unlock()
			return value, nil
		}
	}
	o.lock.Unlock()
	value, err := compute()
	if err == nil {
		o.lock.Lock()
		o.memos = append(slices.Clone(o.memos[max(len(o.memos)-mostMemos+1, 0):]), &memo{key, sequence, value})
		o.lock.Unlock()
	}
	return value, err
}
