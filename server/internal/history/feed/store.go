package feed

import (
	"context"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/ahead"
	"starhash/server/internal/history"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// batchSize is how many transactions are taken in one turn, and partSize about how many of them are stored at once.
const batchSize, partSize = 8 * partSize, 4096

// source is a capture that is being read.
type source struct {
	stored store.Capture
	index  *indexes.Index
	// carried is how many frames a recording copied from the one before, or history.UnknownCarried.
	carried int
	// received returns when a recording got a transaction's first message.
	received func(*dissect.Transaction) time.Time
	// onStored, if not nil, is given the flows that have been stored.
	onStored func([]history.Change)
}

// progress is what history.Capture says of how far a capture is stored.
type progress struct {
	mark     int
	complete bool
}

func rulesOf(c store.Capture) string { return strings.Join(c.DecodeAs, " ") }

func (s *source) capture(at progress) history.Capture {
	return history.Capture{
		ID: s.stored.ID, Name: s.stored.Name, Live: s.stored.Source == store.Live, Site: s.stored.Site, Created: s.stored.Created,
		DecodeAs: rulesOf(s.stored), Mark: at.mark, Complete: at.complete,
	}
}

// storeFlows stores the flows that the transactions at some positions belong to, which takes a capture from one progress to another.
// One core reads the next part while another writes.
func (f *Feeder) storeFlows(ctx context.Context, db *history.DB, from *source, positions []int, before, after progress) error {
	parts := partsOf(positions)
	read := func(_ context.Context, emit func([]*history.Flow) error) error {
		return f.Panics.Do("reading flows for the history", func() error { return from.readParts(parts, f.Retain, emit) })
	}
	written := 0
	return ahead.Produce(ctx, 1, read, func(flows []*history.Flow) error {
		written++
		if written < len(parts) {
			return from.write(ctx, db, flows, before)
		}
		return from.write(ctx, db, flows, after)
	})
}

// partsOf divides a batch into one part or more. The first are short, so that writing begins soon.
func partsOf(positions []int) (parts [][]int) {
	size := partSize / 4
	for len(positions) > size+size/2 {
		parts, positions = append(parts, positions[:size]), positions[size:]
		size = min(size+size/2, partSize)
	}
	return append(parts, positions)
}

func (s *source) readParts(parts [][]int, retain time.Duration, emit func([]*history.Flow) error) error {
	taken := map[int]bool{}
	for _, part := range parts {
		flows, err := s.read(part, taken, retain)
		if err != nil {
			return err
		}
		if err := emit(flows); err != nil {
			return err
		}
	}
	return nil
}

func (s *source) write(ctx context.Context, db *history.DB, flows []*history.Flow, at progress) error {
	changes, err := db.Store(ctx, s.capture(at), flows)
	if err == nil && s.onStored != nil {
		s.onStored(changes)
	}
	return err
}

// read leaves out the live flows that have expired already.
func (s *source) read(positions []int, taken map[int]bool, retain time.Duration) (flows []*history.Flow, err error) {
	reader, expired := history.NewFlowReader(s.index.Capture), time.Now().Add(-retain)
	for _, position := range positions {
		legs := s.legsOf(position, taken)
		if legs == nil {
			continue
		}
		flow, err := reader.Flow(legs)
		if err != nil {
			return nil, err
		}
		if s.stored.Source != store.Live {
			flows = append(flows, flow)
			continue
		}
		flow.Received = s.received(flow.Head())
		if flow.Head().Frames[0] <= s.carried || s.carried == history.UnknownCarried {
			flow.Carried = s.carried
		}
		if flow.Received.After(expired) {
			flows = append(flows, flow)
		}
	}
	history.Prepare(flows)
	return flows, nil
}

// legsOf returns the flow of a transaction, or nil if any of its legs is taken already.
// If flows have joined since that leg was taken, the index reports them as changed once more.
func (s *source) legsOf(position int, taken map[int]bool) []*dissect.Transaction {
	if taken[position] {
		return nil
	}
	legs := s.index.Legs(s.index.TransactionAt(position))
	for _, t := range legs {
		if taken[t.Position] {
			return nil
		}
	}
	for _, t := range legs {
		taken[t.Position] = true
	}
	return legs
}
