package correlate

import (
	"slices"

	"starhash/dissect/internal/model"
)

// end closes a transaction with its last message.
func (c *Correlator) end(t *Transaction, m *event) {
	s := t.state
	s.release = release{
		frame: c.at.here.Frame, place: m.Header, field: m.HeaderField, byInitiator: m.Side == s.initiator,
		aborts: m.Act == model.Aborts, refuses: m.Refused, hasComponent: len(m.components) > 0,
	}
	if m.cause != nil {
		s.release.cause, s.release.aborts = m.cause.Value, s.release.aborts && !m.cause.Undelivered
	}
	if m.Act == model.Aborts || m.Refused {
		s.worst = Aborted
	}
	s.ended = true
	c.close(t)
}

// released ends the transactions of a connection. With one direction missing, their end may just not have been seen.
func (c *Correlator) released(e *event) {
	e.link.update(&e.conn)
	for t := e.link.newest; t != nil; t = t.state.sibling {
		s := t.state
		if s.closed {
			continue
		}
		if s.ended = s.clearing || e.kind == lossEvent && c.seenWhole(t); s.ended && !s.clearing {
			s.worst = Aborted
		}
		c.close(t)
	}
}

func (c *Correlator) close(t *Transaction) {
	s := t.state
	c.activity(t).Remove(&s.activity)
	c.identify(t, nil)
	s.closed, s.closedAt = true, c.clock.Now
	c.abandonPending(t)
	c.closing.Add(s.closedAt+model.RelayWindow, t)
	c.file(t)
	c.conclude(t)
}

func (c *Correlator) conclude(t *Transaction) {
	s, before := t.state, t.Outcome
	t.Lossy = t.Lossy || s.gaps != c.gaps(&s.conn)
	if t.Outcome = s.worst; !s.ended {
		t.Outcome = max(t.Outcome, Open)
	}
	if s.closed {
		for i := range t.Operations {
			if t.Operations[i].Answer == Unanswered {
				t.Outcome = max(t.Outcome, LeftUnanswered)
			}
		}
		c.checkInterworking(t)
	}
	if c.OnChange(t); t.Outcome != before {
		for _, leg := range t.Legs {
			c.OnChange(leg)
		}
	}
}

// retire takes a closed transaction off its connection, and settles its flow if no leg is left.
func (c *Correlator) retire(t *Transaction) {
	s := t.state
	s.retired = true
	switch before := s.link.newest; before {
	case t:
		s.link.newest = s.sibling
	default:
		for before.state.sibling != t {
			before = before.state.sibling
		}
		before.state.sibling = s.sibling
	}
	legs := legsOf(t)
	if slices.ContainsFunc(legs, func(leg *Transaction) bool { return !leg.state.retired }) {
		return
	}
	for _, leg := range legs {
		c.unfile(leg)
	}
	for _, leg := range legs {
		*leg.state = state{}
		c.freeStates.Put(leg.state)
		leg.state = nil
	}
	c.settled = append(c.settled[:0], legs...)
	c.OnSettle(c.settled)
}

// Recycle takes back a settled transaction that the caller is done with.
func (c *Correlator) Recycle(t *Transaction) {
	const usual = 16
	t.recycled = true
	legs := legsOf(t)
	for _, leg := range legs {
		if !leg.recycled {
			return
		}
	}
	for _, leg := range legs {
		if cap(leg.Operations) <= usual && cap(leg.Sightings) <= 4*usual {
			c.freeTransactions.Put(leg)
		}
	}
}
