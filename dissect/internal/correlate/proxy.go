package correlate

// This file holds what SIP needs: proxies that pass messages on, and a request that its sender gives up.

// followProxy takes in how far a request has got, since the furthest node seen is the transaction's other end.
func (c *Correlator) followProxy(t *Transaction, m *event) {
	m.link.update(&m.conn)
	c.identify(t, nil)
}

// reactionDue gives the time at which the initiator gives up unless the peer has reacted, or 0 if that does not apply.
func (t *Transaction) reactionDue() int64 {
	s := t.state
	if peer := s.initiator.Other(); t.Interface.FirstReaction == 0 || s.spoke[peer] || !s.conn.Seen[peer] {
		return 0
	}
	return s.born.own + int64(t.Interface.FirstReaction)
}

// giveUp ends a transaction whose first request has had no reaction in time.
func (c *Correlator) giveUp(t *Transaction) {
	s := t.state
	s.ended, s.overdue = true, c.seenWhole(t)
	if c.close(t); t.wait != nil {
		t.wait.waited = int64(t.Interface.FirstReaction)
	}
}
