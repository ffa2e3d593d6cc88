package correlate

import "starhash/dissect/internal/model"

// identify takes the subscriber from the message, the connection, or what is known from elsewhere.
func (c *Correlator) identify(t *Transaction, m *event) {
	s, conn, known := t.state, &t.state.conn, t.IMSI
	t.From, t.To = s.end(s.initiator), s.end(s.initiator.Other())
	if t.TMSI == 0 {
		t.TMSI = conn.TMSI
	}
	if t.IMSI == 0 || t.Interface.RadioSide && conn.IMSI != 0 && !s.closed {
		t.IMSI = c.imsiOf(conn)
	}
	c.claimFallback(t)
	t.Dependencies = t.withFallback(conn.Dependencies)
	var stated model.Digits
	for i := 0; m != nil && !t.Interface.RadioSide && i < len(m.components); i++ {
		if t.IMSI == 0 {
			t.IMSI = m.components[i].IMSI
		}
		if stated == 0 {
			stated = m.components[i].MSISDN
		}
	}
	// A number in an operation outranks one in the addressing, which may only be there to route it.
	inOperation := stated != 0 && !s.numberStated
	if s.numberStated = s.numberStated || inOperation; stated == 0 {
		stated = conn.MSISDN
	}
	if stated != 0 && (t.MSISDN == 0 || s.numberInferred || inOperation) {
		t.MSISDN, t.NumberDependencies, s.numberInferred = stated, nil, false
	}
	switch {
	case t.IMSI == 0:
	case t.MSISDN == 0 && (m == nil || t.IMSI != known):
		number := c.numbers.Get(t.IMSI)
		t.MSISDN, t.NumberDependencies = number.Digits, number.Dependencies
		s.numberInferred = number.Digits != 0
	case m != nil && t.MSISDN != 0 && !s.numberInferred && (stated != 0 && conn.MSISDN == 0 || t.IMSI != known):
		c.learnNumber(t.IMSI, t.MSISDN, c.openingDependencies(t))
	}
}

// imsiOf gives a connection's IMSI, unless that rests on a number which has since passed to somebody else.
func (c *Correlator) imsiOf(conn *model.ConnInfo) model.Digits {
	if conn.IMSIByNumber {
		holder := c.holderOf(conn.MSISDN)
		if holder != 0 && holder != conn.IMSI {
			return 0
		}
	}
	return conn.IMSI
}

// holderOf gives the IMSI that has a number now, or 0.
func (c *Correlator) holderOf(msisdn model.Digits) model.Digits {
	holder := c.holders.Get(msisdn.Ending())
	if holder == 0 || !model.SameNumber(c.numbers.Get(holder).Digits, msisdn) {
		return 0
	}
	return holder
}

func (s *state) end(side model.Side) model.Node {
	node := s.conn.Ends[side&1]
	if node.Role == model.SomeNode {
		node.Role = s.roles[side&1]
	}
	return node
}

// learnNumber notes a number that the unit at hand gives. Whoever had it before has it no longer.
func (c *Correlator) learnNumber(imsi, msisdn model.Digits, also *model.Dependencies) {
	if c.numbers.Get(imsi).Digits == msisdn {
		return
	}
	if former := c.holderOf(msisdn); former != 0 {
		c.numbers.Delete(former)
	}
	c.holders.Put(c, msisdn.Ending(), imsi)
	c.numbers.Put(c, imsi, model.DirectoryEntry{Digits: msisdn, Dependencies: c.withThisUnit(also)})
}

func (c *Correlator) withThisUnit(list *model.Dependencies) *model.Dependencies {
	if !c.indexing {
		return nil
	}
	return list.Prepend(c.at.here, c.at.parts)
}

// openingDependencies names the first message, which gives the IMSI that a later one's number belongs to.
func (c *Correlator) openingDependencies(t *Transaction) *model.Dependencies {
	if !c.indexing || len(t.Sightings) == 0 {
		return nil
	}
	var list *model.Dependencies
	for _, sighting := range t.Sightings[:min(len(t.Sightings), 4)] {
		list = &model.Dependencies{Ref: model.Ref{Frame: sighting.Frame, Unit: sighting.Unit}, Next: list}
	}
	return list
}
