package correlate

import (
	"slices"

	"starhash/dissect/internal/pass"
)

// end closes a transaction with its last message.
func (c *Correlator) end(t *Transaction, m *pass.Message) {
	s := t.state
	s.release = release{
		frame: c.cx.Frame, cause: m.Cause.Value, place: c.cx.Place(m.Header), byInitiator: m.Side == s.initiator,
		aborts: m.Act == pass.Aborts && m.Cause.Protocol != "sccp", refuses: m.Refused, hasComponent: len(m.Components) > 0,
	}
	if m.Act == pass.Aborts || m.Refused {
		s.worst = Aborted
	}
	s.ended = true
	c.close(t)
}

// released ends the transactions of a connection. With one direction missing, their end may just not have been seen.
func (c *Correlator) released(conn *pass.Conn, lost bool) {
	for t := first(conn); t != nil; t = t.state.sibling {
		s := t.state
		if s.closed {
			continue
		}
		if s.ended = s.clearing || lost && c.witnessed(t); s.ended && !s.clearing {
			s.worst = Aborted
		}
		c.close(t)
	}
}

func (c *Correlator) close(t *Transaction) {
	s := t.state
	c.activity(t).remove(t)
	c.identify(t, nil)
	s.closed, s.closedAt = true, c.cx.State.Now
	c.abandonPending(t)
	c.resting.Add(s.closedAt, t)
	c.file(t)
	c.conclude(t)
}

func (c *Correlator) conclude(t *Transaction) {
	s, before := t.state, t.Outcome
	t.Lossy = t.Lossy || s.gaps != c.gaps(s.conn)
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

// rest takes a closed transaction off its connection, and settles its flow if no leg is left.
func (c *Correlator) rest(t *Transaction) {
	s := t.state
	s.rested = true
	switch before := first(s.conn); {
	case before == t && s.sibling == nil:
		s.conn.Transactions = nil
	case before == t:
		s.conn.Transactions = s.sibling
	default:
		for before.state.sibling != t {
			before = before.state.sibling
		}
		before.state.sibling = s.sibling
	}
	legs := legsOf(t)
	if slices.ContainsFunc(legs, func(leg *Transaction) bool { return !leg.state.rested }) {
		return
	}
	for _, leg := range legs {
		c.unfile(leg)
	}
	for _, leg := range legs {
		*leg.state = state{}
		c.spare, leg.state = append(c.spare, leg.state), nil
	}
	for _, leg := range legs {
		c.OnSettle(leg)
	}
}

// activity lists open transactions, the longest silent first.
type activity struct {
	oldest, newest *Transaction
	count          int
}

func (a *activity) push(t *Transaction) {
	if t.state.older = a.newest; a.newest != nil {
		a.newest.state.newer = t
	} else {
		a.oldest = t
	}
	a.newest = t
	a.count++
}

func (a *activity) remove(t *Transaction) {
	s := t.state
	if s.older != nil {
		s.older.state.newer = s.newer
	} else {
		a.oldest = s.newer
	}
	if s.newer != nil {
		s.newer.state.older = s.older
	} else {
		a.newest = s.older
	}
	s.older, s.newer = nil, nil
	a.count--
}
