package correlate

import (
	"slices"
	"strconv"

	"starhash/dissect/internal/pass"
	"starhash/dissect/internal/schema"
)

func (c *Correlator) message(m *event) {
	if m.Again {
		for t := m.link.newest; t != nil; t = t.state.sibling {
			if slices.Contains(t.state.digests[:], m.Digest) {
				c.sight(t, Relayed, m.FromOriginator || !t.Interface.Radio() && m.Side == t.state.initiator)
				c.OnChange(t)
				return
			}
		}
		return
	}
	guessed := m.Side == pass.UnknownSide
	if guessed {
		m.Side = inferSide(m)
		m.link.guessed[m.Side] = true
	}
	m.link.update(&m.conn)
	t := c.find(m)
	if t == nil {
		return
	}
	s := t.state
	s.guessed, s.spoke[m.Side] = s.guessed || guessed, true
	s.digests = [...]uint32{m.Digest, s.digests[0], s.digests[1], s.digests[2]}
	if s.heard, t.Last = c.cx.State.Now, max(t.Last, c.cx.Time); !s.closed {
		c.activity(t).Remove(&s.activity)
		c.activity(t).Push(&s.activity, t)
	}
	c.adoptFaults(t, m)
	c.identify(t, m)
	for i := range m.components {
		c.component(t, m.Side, &m.components[i])
	}
	if !s.classified {
		classify(t)
	}
	c.noteReaction(t, m)
	c.sight(t, Whole, m.Side == s.initiator)
	if ends := m.Act == pass.Ends || m.Act == pass.Aborts || m.Act == pass.Alone; ends && !s.closed {
		c.end(t, m)
		return
	}
	if m.Act >= pass.Holds {
		c.holdOrRetrieve(t, m)
	}
	s.clearing = s.clearing || m.Act == pass.Clears
	c.file(t)
	c.conclude(t)
}

// inferSide works out the sender where the transport does not say (TS 24.007 11.2.3.1.3).
func inferSide(m *event) pass.Side {
	side := pass.UnknownSide
	for t := m.link.newest; t != nil && m.Act != pass.Opens; t = t.state.sibling {
		if s := t.state; (t.Kind == Call) == m.Call && s.ti == m.TI && (!s.closed || side == pass.UnknownSide && len(m.components) == 0) {
			sender := s.initiator
			if !m.FromOriginator {
				sender = sender.Other()
			}
			if side == pass.UnknownSide || sender == m.Likely {
				side = sender
			}
		}
	}
	switch {
	case side != pass.UnknownSide:
		return side
	case m.Likely != pass.UnknownSide:
		return m.Likely
	case m.Act == pass.Opens && m.conn.Request == m.link.served, !m.FromOriginator:
		return pass.Downlink
	}
	return pass.Uplink
}

// find gives the transaction of a message, and begins one if the message has something to say.
func (c *Correlator) find(m *event) *Transaction {
	const mostOnConnection = 32
	radio, initiator := m.conn.Interface.Radio(), m.Side
	if radio && !m.FromOriginator {
		initiator = m.Side.Other()
	}
	opens := m.Act == pass.Opens || m.Act == pass.Alone
	count := 0
	for t := m.link.newest; t != nil && count < mostOnConnection; t, count = t.state.sibling, count+1 {
		s := t.state
		if radio && ((t.Kind == Call) != m.Call || s.ti != m.TI || s.initiator != initiator) {
			continue
		}
		switch {
		case !opens && (!s.closed || s.ended && (len(m.components) == 0 && m.Act < pass.Holds || c.complete(t))):
			return t
		case opens && !s.closed && resends(t, m):
			return t
		case !s.closed:
			c.close(t) // its end was not captured
		}
		break
	}
	if !opens && len(m.components) == 0 && m.Act < pass.Holds {
		return nil
	}
	return c.begin(m, initiator, opens)
}

// resends tells whether an opening message repeats one that has had no answer yet.
func resends(t *Transaction, m *event) bool {
	if s := t.state; !s.started || s.spoke[m.Side.Other()] || !s.conn.Seen[m.Side.Other()] {
		return false
	}
	if len(m.components) == 0 {
		return len(t.Operations) == 0
	}
	return len(t.Operations) > 0 && t.Operations[0].repeatedBy(&m.components[0])
}

func (c *Correlator) begin(m *event, initiator pass.Side, opens bool) *Transaction {
	cx, conn := &c.cx, &m.conn
	if c.open[0].Len()+c.open[1].Len() >= mostOpen {
		list := &c.open[0]
		if c.open[1].Len() > list.Len() {
			list = &c.open[1]
		}
		cx.Lose(pass.LostOpen)
		c.close(list.Oldest())
	}
	if c.lastFrame != cx.Frame {
		c.lastFrame, c.lastOrdinal = cx.Frame, 0
	}
	c.lastOrdinal++
	s, t := c.spareStates.Take(), c.spareTransactions.Take()
	s.link, s.conn, s.sibling, s.born, s.heard, s.gaps = m.link, *conn, m.link.newest, cx.State.Now, cx.State.Now, c.gaps(conn)
	s.ti, s.initiator, s.started, s.versioned, s.opening, s.pending = m.TI, initiator, opens, m.Versioned, m.header, s.pendingRoom[:0]
	operations, sightings := t.Operations[:0], slices.Grow(t.Sightings[:0], 4)
	*t = Transaction{}
	t.Position, t.Frame, t.Ordinal, t.Interface, t.Start, t.Last = c.count, cx.Frame, c.lastOrdinal, conn.Interface, cx.Time, cx.Time
	t.Operations, t.Sightings, t.state = operations, sightings, s
	switch {
	case m.Call:
		t.Kind = Call
	case conn.Interface == pass.MAP:
		t.Kind = Mobility
	}
	if conn.Interface.Radio() {
		if t.ByMS, s.classified = initiator == pass.Uplink, true; t.ByMS {
			m.link.served = conn.Request
		}
	}
	c.count++
	m.link.newest = t
	c.activity(t).Push(&s.activity, t)
	c.admit(t)
	c.OnStart(t)
	return t
}

// classify tells from the first operation of a dialogue or session what it is for and who began it.
func classify(t *Transaction) {
	if len(t.Operations) == 0 {
		return
	}
	s, o := t.state, &t.Operations[0]
	s.classified = true
	if !s.started {
		if s.initiator = o.invoker; o.LinkedID.Present {
			s.initiator = o.invoker.Other()
		}
	}
	known, ends := o.known(), &s.conn.Ends
	if t.Interface == pass.GSUP {
		t.ByMS = ends[s.initiator].Role == pass.MSC
	} else if known != nil && known.Scope != 0 {
		t.Kind, t.ByMS = CallIndependent, (known.Invoker == schema.MS) == (o.invoker == s.initiator)
		roles := [...]pass.Role{pass.MSC, pass.HLR}
		if t.ByMS != (s.initiator == 0) {
			roles[0], roles[1] = roles[1], roles[0]
		}
		if ends[0].Role == pass.SomeNode && ends[1].Role == pass.SomeNode {
			s.roles = roles
		}
	}
}

func (c *Correlator) sight(t *Transaction, role Role, forward bool) {
	for _, part := range c.cx.Parts {
		t.Sightings = append(t.Sightings, Sighting{part.Frame, part.Unit, Part, forward})
		c.OnSighting(t, part.Frame)
	}
	t.Sightings = append(t.Sightings, Sighting{c.cx.Frame, c.cx.Unit, role, forward})
	c.OnSighting(t, c.cx.Frame)
}

func (c *Correlator) noteReaction(t *Transaction, m *event) {
	const normalClearing, normalUnspecified = 16, 31
	s, cause := t.state, m.cause
	if t.AnswerTime == 0 && s.started && m.Side != s.initiator && (len(m.components) > 0 || m.Act != pass.Continues || m.Call) {
		t.AnswerTime = max(c.cx.Time-t.Start, 1)
	}
	if cause == nil {
		return
	}
	normal := cause.Protocol == "cc" && (cause.Value == normalClearing || cause.Value == normalUnspecified || m.Act == pass.Continues)
	if t.Cause == "" && !normal {
		if t.Cause = cause.Name; t.Cause == "" {
			t.Cause = "cause " + strconv.Itoa(cause.Value)
		}
	}
}
