package dissect

import (
	"starhash/dissect/internal/container"
	"starhash/dissect/internal/correlate"
)

// ordering emits transactions in the order of their start, each once nothing can change it.
type ordering struct {
	correlator *correlate.Correlator
	// waiting holds those that have begun, and ready those that are due to be emitted.
	waiting, ready container.Queue[*correlate.Transaction]
	emit           func(*correlate.Transaction) error
}

func inOrder(c *correlate.Correlator, emit func(*correlate.Transaction) error) *ordering {
	o := &ordering{correlator: c, emit: emit}
	c.OnStart, c.OnSettle = o.started, o.settled
	return o
}

// started stops waiting for a transaction that has outlasted too many others. That one is emitted when it settles.
func (o *ordering) started(t *correlate.Transaction) {
	const reorderWindow = 16384
	if o.waiting.Push(t); o.waiting.Len() > reorderWindow {
		o.waiting.Pop()
		o.advance()
	}
}

func (o *ordering) settled(flow []*correlate.Transaction) {
	for _, t := range flow {
		if overdue := o.waiting.Len() == 0 || t.Position < o.waiting.Front().Position; overdue {
			o.ready.Push(t)
		}
	}
	o.advance()
}

func (o *ordering) advance() {
	for o.waiting.Len() > 0 && o.waiting.Front().Settled() {
		o.ready.Push(o.waiting.Pop())
	}
}

// flush emits what is ready. It runs outside the correlator, so that a panic of the caller's is not taken for ours.
func (o *ordering) flush() error {
	for o.ready.Len() > 0 {
		t := o.ready.Pop()
		if err := o.emit(t); err != nil {
			return err
		}
		o.correlator.Recycle(t)
	}
	return nil
}
