package correlate

import (
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/pass"
)

// identify takes the subscriber from the message, the connection, or what is known from elsewhere.
func (c *Correlator) identify(t *Transaction, m *pass.Message) {
	s, directory := t.state, &c.cx.State.Directory
	conn, known := s.conn, t.IMSI
	directory.Resolve(conn)
	t.From, t.To, t.Proof = conn.Ends[s.initiator], conn.Ends[s.initiator.Other()], conn.Proof
	if t.TMSI == 0 {
		t.TMSI = conn.TMSI
	}
	if t.IMSI == 0 || t.Interface.Radio() && conn.IMSI != 0 && !s.closed {
		t.IMSI = conn.IMSI
	}
	stated := conn.MSISDN
	for i := 0; m != nil && !t.Interface.Radio() && i < len(m.Components); i++ {
		facts := &m.Components[i].Facts
		if t.IMSI == 0 {
			t.IMSI = coding.Pack(facts.IMSI)
		}
		if len(facts.MSISDN) > 1 && stated == 0 {
			stated = coding.Pack(facts.MSISDN[1:])
		}
	}
	if stated != 0 && (t.MSISDN == 0 || t.NumberProof != nil) {
		t.MSISDN, t.NumberProof = stated, nil
	}
	switch {
	case t.IMSI == 0:
	case t.MSISDN == 0 && (m == nil || t.IMSI != known):
		t.MSISDN, t.NumberProof = directory.MSISDNOf(t.IMSI)
	case m != nil && t.MSISDN != 0 && t.NumberProof == nil && (stated != 0 && conn.MSISDN == 0 || t.IMSI != known):
		c.cx.LearnMSISDN(t.IMSI, t.MSISDN, c.openingProof(t))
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
