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
	// An invoke in the closing message cannot be answered.
	for _, index := range s.pending {
		if o := &t.Operations[index]; o.Invoke.Frame == m.here.Frame && o.invoker == m.Side && int(index) >= len(t.Operations)-len(m.components) {
			o.Answer = NoneDue
		}
	}
	s.ended = true
	c.close(t)
}

// released ends the transactions of a connection. With one direction missing, their end may just not have been seen.
func (c *Correlator) released(e *event) {
	e.link.update(&e.conn)
	if c.takeover != nil {
		return
	}
	for t := e.link.newest; t != nil; t = t.state.sibling {
		s := t.state
		if s.closed {
			continue
		}
		orderly := s.clearing || e.conn.Superseded
		if s.ended = orderly || e.kind == lossEvent && c.seenWhole(t); s.ended && !orderly {
			s.worst = Aborted
			t.noteCause(e.conn.ReleaseCause, e.here.Frame)
		}
		c.close(t)
	}
}

// undelivered aborts a transaction whose last message has come back.
func (c *Correlator) undelivered(t *Transaction) {
	t.state.worst, t.state.ended = Aborted, true
	c.conclude(t)
}

func (c *Correlator) close(t *Transaction) {
	s := t.state
	c.checkSilence(t)
	if s.overdue || !s.ended {
		t.wait = t.currentWait()
	}
	openList(t).Remove(&s.activity)
	c.openCount--
	c.identify(t, nil)
	s.closed, s.closedAt = true, c.moment(s.source)
	c.abandonPending(t)
	c.retractOnLoss(t)
	s.source.closing.Add(s.source.now+model.RelayWindow, t)
	c.file(t)
	c.conclude(t)
}

func (c *Correlator) conclude(t *Transaction) {
	s, before := t.state, t.Outcome
	t.Lossy = t.Lossy || c.gapSinceStart(t)
	if t.Outcome = s.worst; !s.ended {
		t.Outcome = max(t.Outcome, Open)
	}
	if t.Unproven && slices.ContainsFunc(t.recent(), func(o Operation) bool { return o.Answer == Unknown }) {
		t.Outcome = max(t.Outcome, Open)
	}
	if s.overdue {
		t.Outcome = max(t.Outcome, LeftUnanswered)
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

// retireClosed takes a source's closed transactions off their connections when no copy can come any more, and lets them settle.
func (c *Correlator) retireClosed(s *source, own, common int64) {
	c.leaveConnections(s, own)
	for t, due := c.lingering.Due(common); due; t, due = c.lingering.Due(common) {
		c.retire(t)
	}
}

func (c *Correlator) leaveConnections(s *source, own int64) {
	for t, due := s.closing.Due(own); due; t, due = s.closing.Due(own) {
		t.state.leaveConnection(t)
		switch {
		case c.takeover != nil:
			c.lingering.Add(c.takeover.end.Now+longestDelay, t)
		case s.probe == 0:
			c.retire(t)
		default:
			c.lingering.Add(c.clock.Now+longestDelay, t)
		}
	}
}

func (s *state) leaveConnection(t *Transaction) {
	switch before := s.link.newest; before {
	case t:
		s.link.newest = s.sibling
	default:
		for before.state.sibling != t {
			before = before.state.sibling
		}
		before.state.sibling = s.sibling
	}
}

// retire settles the flow if this is its last leg that could still change.
func (c *Correlator) retire(t *Transaction) {
	t.state.retired = true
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

// RecycleFlow is Recycle for all that OnSettle was given.
func (c *Correlator) RecycleFlow(legs []*Transaction) {
	for _, leg := range legs {
		c.Recycle(leg)
	}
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
