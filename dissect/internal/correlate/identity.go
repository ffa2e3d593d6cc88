package correlate

import (
	"cmp"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/pass"
)

// identify takes the subscriber from the message, the connection, or what is known from elsewhere.
func (c *Correlator) identify(t *Transaction, m *event) {
	s, conn, known := t.state, &t.state.conn, t.IMSI
	t.From, t.To, t.Proof = s.end(s.initiator), s.end(s.initiator.Other()), conn.Proof
	if t.TMSI == 0 {
		t.TMSI = conn.TMSI
	}
	if t.IMSI == 0 || t.Interface.Radio() && conn.IMSI != 0 && !s.closed {
		t.IMSI = conn.IMSI
	}
	stated := conn.MSISDN
	for i := 0; m != nil && !t.Interface.Radio() && i < len(m.components); i++ {
		t.IMSI, stated = cmp.Or(t.IMSI, m.components[i].IMSI), cmp.Or(stated, m.components[i].MSISDN)
	}
	if stated != 0 && (t.MSISDN == 0 || t.NumberProof != nil) {
		t.MSISDN, t.NumberProof = stated, nil
	}
	switch {
	case t.IMSI == 0:
	case t.MSISDN == 0 && (m == nil || t.IMSI != known):
		number := c.numbers.Get(t.IMSI)
		t.MSISDN, t.NumberProof = number.Digits, number.Proof
	case m != nil && t.MSISDN != 0 && t.NumberProof == nil && (stated != 0 && conn.MSISDN == 0 || t.IMSI != known):
		c.learnNumber(t.IMSI, t.MSISDN, c.openingProof(t))
	}
}

func (s *state) end(side pass.Side) pass.Node {
	node := s.conn.Ends[side&1]
	if node.Role == pass.SomeNode {
		node.Role = s.roles[side&1]
	}
	return node
}

// learnNumber notes a number that the unit at hand gives.
func (c *Correlator) learnNumber(imsi, msisdn coding.Digits, also *pass.Proof) {
	if c.numbers.Get(imsi).Digits != msisdn {
		c.numbers.Put(&c.cx, imsi, pass.Entry{Digits: msisdn, Proof: c.cx.ProofFrom(also)})
	}
}

// openingProof names the first message, which gives the IMSI that a later one's number belongs to.
func (c *Correlator) openingProof(t *Transaction) *pass.Proof {
	if !c.cx.State.Proving || len(t.Sightings) == 0 {
		return nil
	}
	var proof *pass.Proof
	for _, sighting := range t.Sightings[:min(len(t.Sightings), 4)] {
		proof = &pass.Proof{Ref: pass.Ref{Frame: sighting.Frame, Unit: sighting.Unit}, Next: proof}
	}
	return proof
}
