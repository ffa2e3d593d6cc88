package dissect

import (
	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/pass"
)

// ordering emits transactions in the order of their start, each once nothing can change it.
type ordering struct {
	correlator *correlate.Correlator
	waiting    pass.Queue[*correlate.Transaction]
	emit       func(*correlate.Transaction) error
	err        error
}

func inOrder(c *correlate.Correlator, emit func(*correlate.Transaction) error) *ordering {
	o := &ordering{correlator: c, emit: emit}
	c.OnStart, c.OnSettle = o.started, o.settled
	return o
}

// failure gives the error that ended the emitting, if any.
func (o *ordering) failure() error { return o.err }

func (o *ordering) started(t *correlate.Transaction) {
	const reorderWindow = 16384
	if o.waiting.Push(t); o.waiting.Len() > reorderWindow {
		o.waiting.Pop()
		o.flush()
	}
}

func (o *ordering) settled(flow []*correlate.Transaction) {
	for _, t := range flow {
		if overdue := o.waiting.Len() == 0 || t.Position < o.waiting.Front().Position; overdue {
			o.hand(t)
		}
	}
	o.flush()
}

func (o *ordering) flush() {
	for o.waiting.Len() > 0 && o.waiting.Front().Settled() {
		o.hand(o.waiting.Pop())
	}
}

func (o *ordering) hand(t *correlate.Transaction) {
	if o.err == nil {
		o.err = o.emit(t)
	}
	o.correlator.Recycle(t)
}
