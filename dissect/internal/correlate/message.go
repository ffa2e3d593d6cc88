package correlate

import (
	"slices"
	"strconv"

	"starhash/dissect/internal/model"
)

func (c *Correlator) message(m *event) {
	if m.Relayed {
		for t := m.link.newest; t != nil; t = t.state.sibling {
			if proxied := t.Interface.Proxy != model.SomeNode; proxied || slices.Contains(t.state.digests[:], m.Digest) {
				if proxied {
					c.followProxy(t, m)
				}
				c.sight(t, Relayed, m.FromOriginator || !t.Interface.RadioSide && m.Side == t.state.initiator)
				if m.Side != model.UnknownSide && m.Digest == t.state.digests[0] {
					t.noteReceiver(m, m.Side)
				}
				c.OnChange(t)
				return
			}
		}
		return
	}
	if c.takeover != nil {
		c.messageInCopy(m)
		return
	}
	guessed := m.Side == model.UnknownSide
	if guessed {
		m.Side = inferSide(m)
		m.link.guessed[m.Side] = true
	}
	m.link.update(&m.conn)
	t := c.find(m)
	if t == nil {
		return
	}
	t.state.guessed = t.state.guessed || guessed
	c.takeIn(t, m)
}

// takeIn adds a message to its transaction.
func (c *Correlator) takeIn(t *Transaction, m *event) {
	s := t.state
	s.spoke[m.Side] = true
	t.Unproven = t.Unproven || m.unproven
	s.digests = [...]uint32{m.Digest, s.digests[0], s.digests[1], s.digests[2]}
	if s.heard, t.Last = s.source.now, max(t.Last, c.at.time); !s.closed {
		openList(t).Remove(&s.activity)
		openList(t).Push(&s.activity, t)
	}
	if t.Party == "" {
		t.Party = m.Party
	}
	if !s.closed {
		c.checkSilence(t) // this may be the answer, come too late
	}
	if len(m.components) > 0 {
		c.restartSilence(t)
		t.noteReceiver(m, m.Side)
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
	if ends := m.Act == model.Ends || m.Act == model.Aborts || m.Act == model.OpensAndEnds; ends && !s.closed {
		c.end(t, m)
		return
	}
	if m.cause != nil && m.cause.Undelivered {
		c.undelivered(t)
		return
	}
	s.clearing = s.clearing || m.Act == model.Clears
	c.file(t)
	c.conclude(t)
}

// inferSide works out the sender where the transport does not say (TS 24.007 11.2.3.1.3).
func inferSide(m *event) model.Side {
	side := model.UnknownSide
	for t := m.link.newest; t != nil && m.Act != model.Opens; t = t.state.sibling {
		if s := t.state; (t.Kind == Call) == m.Call && s.ti == m.TI && (!s.closed || side == model.UnknownSide && len(m.components) == 0) {
			sender := s.initiator
			if !m.FromOriginator {
				sender = sender.Other()
			}
			if side == model.UnknownSide || sender == m.Likely {
				side = sender
			}
		}
	}
	switch {
	case side != model.UnknownSide:
		return side
	case m.Likely != model.UnknownSide:
		return m.Likely
	case m.Act == model.Opens && m.conn.ServiceRequests == m.link.served, !m.FromOriginator:
		return model.Downlink
	}
	return model.Uplink
}

// find gives the transaction of a message, and begins one if the message has something to say.
func (c *Correlator) find(m *event) *Transaction {
	const mostOnConnection = 32
	radio, initiator, opens := m.conn.Interface.RadioSide, m.initiator(), m.opens()
	count := 0
	for t := m.link.newest; t != nil && count < mostOnConnection; t, count = t.state.sibling, count+1 {
		s := t.state
		if radio && ((t.Kind == Call) != m.Call || s.ti != m.TI || s.initiator != initiator) {
			continue
		}
		switch {
		case !opens && (!s.closed || s.ended && (len(m.components) == 0 || c.complete(t))):
			return t
		case opens && !s.closed && resends(t, m):
			return t
		case !s.closed:
			c.close(t) // its end was not captured
		}
		break
	}
	if !opens && len(m.components) == 0 {
		return nil
	}
	return c.begin(m, initiator, opens)
}

func (m *event) opens() bool { return m.Act == model.Opens || m.Act == model.OpensAndEnds }

// initiator gives the side that began a message's transaction, as far as the message tells.
func (m *event) initiator() model.Side {
	if m.conn.Interface.RadioSide && !m.FromOriginator {
		return m.Side.Other()
	}
	return m.Side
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

func (c *Correlator) begin(m *event, initiator model.Side, opens bool) *Transaction {
	conn, frame := &m.conn, m.here.Frame
	if c.openCount >= mostOpen {
		c.giveUpOldest()
	}
	s, t := c.freeStates.Get(), c.freeTransactions.Get()
	s.link, s.conn, s.sibling, s.born, s.heard, s.gaps = m.link, *conn, m.link.newest, c.moment(c.source), c.source.now, c.gaps(conn)
	s.source, s.progress = c.source, s.born
	s.ti, s.initiator, s.started, s.versioned, s.opening, s.pending = m.TI, initiator, opens, m.Versioned, m.Header, s.pendingRoom[:0]
	s.openingField = m.HeaderField
	operations, sightings := t.Operations[:0], slices.Grow(t.Sightings[:0], 4)
	*t = Transaction{}
	t.Position, t.Frame, t.Interface, t.Start, t.Last = c.count, frame, conn.Interface, m.time, m.time
	t.Operations, t.Sightings, t.state = operations, sightings, s
	switch {
	case m.Call:
		t.Kind = Call
	case conn.Interface.Dialogues:
		t.Kind = Mobility
	}
	if conn.Interface.RadioSide {
		if t.ByMS, s.classified = initiator == model.Uplink, true; t.ByMS {
			m.link.served = conn.ServiceRequests
		}
	}
	c.count++
	c.openCount++
	m.link.newest = t
	openList(t).Push(&s.activity, t)
	c.number(t)
	c.admit(t)
	c.OnStart(t)
	return t
}

// giveUpOldest closes the longest silent transaction of the longest list.
func (c *Correlator) giveUpOldest() {
	longest := &c.source.open[0]
	for _, s := range c.sources {
		for i := range s.open {
			if s.open[i].Len() > longest.Len() {
				longest = &s.open[i]
			}
		}
	}
	c.givenUp++
	c.close(longest.Oldest())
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
	known, ends := o.Type, &s.conn.Ends
	if !t.Interface.Dialogues {
		t.ByMS = ends[s.initiator].Role == t.Interface.Roles[0]
	} else if known.Known() && known.Scope != 0 {
		t.Kind, t.ByMS = CallIndependent, (known.Invoker == model.ByMS) == (o.invoker == s.initiator)
		roles := t.Interface.Roles
		if t.ByMS != (s.initiator == 0) {
			roles[0], roles[1] = roles[1], roles[0]
		}
		if ends[0].Role == model.SomeNode && ends[1].Role == model.SomeNode {
			s.roles = roles
		}
	}
}

func (c *Correlator) sight(t *Transaction, role Role, forward bool) {
	for _, part := range c.at.parts {
		t.Sightings = append(t.Sightings, Sighting{part.Frame, part.Unit, Part, forward})
		c.OnSighting(t, part.Frame)
	}
	t.Sightings = append(t.Sightings, Sighting{c.at.here.Frame, c.at.here.Unit, role, forward})
	c.OnSighting(t, c.at.here.Frame)
}

func (c *Correlator) noteReaction(t *Transaction, m *event) {
	s := t.state
	if t.AnswerTime == 0 && s.started && m.Side != s.initiator && (len(m.components) > 0 || m.Act != model.Continues || m.Call) {
		t.AnswerTime = max(c.at.time-t.Start, 1)
	}
	t.noteCause(m.cause, m.here.Frame)
}

// noteCause keeps the first cause that tells of a failure. It may be nil.
func (t *Transaction) noteCause(cause *model.Cause, frame uint32) {
	if cause != nil && !cause.Routine && (t.Cause == "" || cause.Undelivered && !t.Reason.Undelivered) {
		t.Reason, t.ReasonFrame = cause, frame
		if t.Cause = cause.Name; t.Cause == "" {
			t.Cause = "cause " + strconv.Itoa(cause.Value)
		}
	}
}
