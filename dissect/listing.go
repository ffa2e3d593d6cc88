package dissect

import (
	"context"

	"golang.org/x/sys/cpu"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/proto/component"
)

// transactionScan lists the transactions of a first pass. The correlator's goroutine writes
// to it all the time, so it shares no cache line with anything that the decoders use.
type transactionScan struct {
	_      cpu.CacheLinePad
	pass   *firstPass
	query  Query
	fields fieldSet
	visit  func(*Transaction) error
	// messages is nil unless the filter has fields of frames.
	messages  *messageFields
	order     ordering
	items     []field.Item
	snapshots snapshotter
	_         cpu.CacheLinePad
}

func newTransactionScan(p *firstPass, q Query, visit func(*Transaction) error) *transactionScan {
	s := &transactionScan{pass: p, query: q, fields: q.Filter.needs(), visit: visit}
	p.Postpones, p.correlator.ReadParameter = true, component.NewPostponedReader().Read
	p.correlator.OnStart, p.correlator.OnSettle = s.order.started, s.order.settled
	return s
}

func (s *transactionScan) run(ctx context.Context) error {
	p := s.pass
	decode, process := p.decode, p.correlator.Process
	if s.fields.ofFrames != nil {
		s.messages = newMessageFields(p)
		decode, process = s.messages.decodeNext, s.messages.process
	}
	if err := p.runScan(ctx, decode, process, s.flush); err != nil {
		return err
	}
	p.finish()
	return s.flush()
}

// flush visits what is ready. It runs outside the correlator, so that a panic of the caller's is not taken for ours.
func (s *transactionScan) flush() error {
	for s.order.ready.Len() > 0 {
		t := s.order.ready.Pop()
		if s.matches(t) {
			if err := s.visit(s.snapshot(t)); err != nil {
				return err
			}
		}
		s.pass.correlator.Recycle(t)
	}
	return nil
}

func (s *transactionScan) matches(t *correlate.Transaction) bool {
	if s.items = s.fields.describe(s.items[:0], t); s.messages != nil {
		s.items = s.messages.take(s.items, t)
	}
	return s.query.Filter.matchFrame(s.pass.panics, t.Frame, s.items)
}

func (s *transactionScan) snapshot(t *correlate.Transaction) *Transaction {
	if !s.query.Reuse {
		s.snapshots = snapshotter{text: s.snapshots.text}
	}
	return s.query.namer().transaction(s.snapshots.take(t))
}
