package correlate

import (
	"cmp"
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
)

// A flow that may still change goes on in the next recording, which begins with copies of its frames. Those give its
// messages and operations again. But much of what was made of them rested on other packets: who the subscriber is,
// what the capture has lost, which timers have provably run out. So a manifest comes with them, which says all that.

const numberTopic = "number"

// Topics lists the correlator's tables that outlive a recording.
func (c *Correlator) Topics() []memory.Topic {
	return []memory.Topic{
		memory.Of(numberTopic, &c.numbers, decode.CodeDirectoryEntry),
		memory.Of("number holder", &c.holders, record.Uint),
		memory.Of("wrong passwords", &c.passwords, record.Uint),
	}
}

// AppendIdentityFacts appends the facts that tie the transaction's own TMSI, IMSI and number together.
func (t *Transaction) AppendIdentityFacts(b []byte) []byte {
	tie := func(topic string, key uint64, to model.Digits) {
		if key == 0 || to == 0 {
			return
		}
		var c record.Coder
		decode.CodeDirectoryEntry(&c, &model.DirectoryEntry{Digits: to})
		b = memory.AppendFacts(b, topic, []memory.Fact{{Key: key, Value: string(c.Data)}})
	}
	tie(decode.TMSITopic, uint64(t.TMSI), t.IMSI)
	tie(numberTopic, uint64(t.IMSI), t.MSISDN)
	return b
}

// Unsettled gives the transactions of the flows that a later frame may still change, by Position.
// Of those that have closed it takes the latest, until they have more PDUs than the budget. The decoders must not be running.
func (c *Correlator) Unsettled(budget int) []*Transaction {
	var all []*Transaction
	taken := map[*Transaction]bool{}
	take := func(t *Transaction) (pdus int) {
		for _, leg := range legsOf(t) {
			if !taken[leg] {
				taken[leg], all = true, append(all, leg)
				pdus += len(leg.Sightings)
			}
		}
		return pdus
	}
	for _, s := range c.sources {
		for i := range s.open {
			for t := range s.open[i].All {
				take(t)
			}
		}
	}
	for _, t := range c.justClosed() {
		if budget > 0 || awaitsRelay(t) {
			budget -= take(t)
		}
	}
	slices.SortFunc(all, func(a, b *Transaction) int { return cmp.Compare(a.Position, b.Position) })
	return all
}

// justClosed gives the transactions to which a relayed copy, or a leg from a late probe, may still come. The latest is first.
func (c *Correlator) justClosed() (closed []*Transaction) {
	for _, s := range c.sources {
		closed = slices.AppendSeq(closed, s.closing.All)
	}
	if len(c.sources) > 1 {
		for t := range c.lingering.All {
			if t.Kind != Mobility {
				closed = append(closed, t)
			}
		}
	}
	// The clock of a silent probe stands still, and would hold its last transactions for ever.
	closed = slices.DeleteFunc(closed, func(t *Transaction) bool {
		return c.clock.Now-t.state.closedAt.common > model.RelayWindow+longestDelay || c.isOver(t)
	})
	slices.SortFunc(closed, func(a, b *Transaction) int {
		return cmp.Or(cmp.Compare(b.state.closedAt.common, a.state.closedAt.common), cmp.Compare(b.Position, a.Position))
	})
	return closed
}

// isOver tells that nothing can follow a closed transaction: its connection is released, and the capture shows no other hop.
func (c *Correlator) isOver(t *Transaction) bool {
	conn := t.state.link.current()
	alone := !c.severalInterfaces && len(c.sources) == 1
	return alone && t.Interface.RadioSide && conn != nil && conn.Released && !awaitsRelay(t)
}

// awaitsRelay tells whether some of a transaction's messages were seen on a second hop, but not all.
func awaitsRelay(t *Transaction) bool {
	var count [Relayed + 1]int
	for _, sighting := range t.Sightings {
		count[sighting.Role]++
	}
	return count[Relayed] > 0 && count[Relayed] < count[Whole]
}

// Needs visits the PDUs that the next recording must copy for some unsettled transactions, and for the
// fallbacks that are under way. The decoders must not be running.
func (c *Correlator) Needs(unsettled []*Transaction, seen map[*model.Dependencies]bool, visit func(model.Ref)) {
	ofFallbacks := map[*model.Dependencies]bool{}
	for _, t := range unsettled {
		for _, sighting := range t.Sightings {
			visit(model.Ref{Frame: sighting.Frame, Unit: sighting.Unit})
		}
		if t.ReasonFrame != 0 {
			visit(model.Ref{Frame: t.ReasonFrame})
		}
		t.state.conn.Dependencies.WalkOwn(seen, visit)
		if conn := t.state.link.current(); conn != nil {
			conn.Dependencies.WalkOwn(seen, visit)
		}
		if t.Fallback != nil {
			t.Fallback.Dependencies.Walk(ofFallbacks, visit)
		}
	}
	for _, pending := range c.fallbacks.All {
		if c.clock.Now-pending.noted <= 2*longestFallback+longestDelay {
			pending.Dependencies.Walk(ofFallbacks, visit)
		}
	}
}

// Manifest describes some unsettled transactions. copyOf gives the number that a frame has in the next recording.
// The decoders must not be running.
func (c *Correlator) Manifest(unsettled []*Transaction, copyOf func(frame uint32) uint32) string {
	m := manifest{severalInterfaces: c.severalInterfaces}
	if c.firstInterface != nil {
		m.firstInterface = c.firstInterface.Name
	}
	unjudged := c.count
	if c.judged < len(c.recent) {
		unjudged = c.recent[c.judged].position
	}
	heads := map[*Transaction]uint32{}
	for i, t := range unsettled {
		if t == t.Head() {
			heads[t] = uint32(i)
		}
		e := c.describe(t, copyOf)
		e.head, e.judged = heads[t.Head()], t.Position < unjudged
		m.entries = append(m.entries, e)
	}
	var coder record.Coder
	m.code(&coder)
	return string(coder.Data)
}

func (c *Correlator) describe(t *Transaction, copyOf func(uint32) uint32) entry {
	s := t.state
	e := entry{start: t.Start, imsi: t.IMSI, seen: s.conn.Seen, closed: s.closed, reasonFrame: copyOf(t.ReasonFrame)}
	displacing := map[uint32]bool{}
	for i := range t.Operations {
		o := &t.Operations[i]
		e.firstWrongPassword = cmp.Or(e.firstWrongPassword, o.WrongPasswords)
		if o.displaces {
			displacing[o.Invoke.Frame] = true
		}
	}
	for _, sighting := range t.Sightings {
		if sighting.Role != Whole {
			continue
		}
		side := s.initiator
		if !sighting.Forward {
			side = side.Other()
		}
		copied := model.Ref{Frame: copyOf(sighting.Frame), Unit: sighting.Unit}
		e.messages = append(e.messages, copiedMessage{copied, side, displacing[sighting.Frame]})
	}
	for _, f := range t.Findings {
		e.findings = append(e.findings, findingMark{f.Rule.Name, copyOf(f.Frame)})
	}
	var coder record.Coder
	c.codeJudgement(&coder, t)
	e.judgement = string(coder.Data)
	return e
}
