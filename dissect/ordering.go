package dissect

import (
	"starhash/dissect/internal/container"
	"starhash/dissect/internal/correlate"
)

// ordering puts transactions in the order of their start. Each is ready once nothing can change it.
type ordering struct {
	// waiting holds those that have begun, and ready those that are due to be listed.
	waiting, ready container.Queue[*correlate.Transaction]
}

// started stops waiting for a transaction that has outlasted too many others. That one is ready when it settles.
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
