package correlate

import (
	"cmp"
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
	"starhash/dissect/internal/rule"
)

// takeover rebuilds the transactions of a manifest from the copies at the start of a recording.
// Meanwhile no timer runs, no connection ends and no flows are joined: the manifest says what came of all that.
type takeover struct {
	manifest
	// end is where the earlier recording ended.
	end decode.Standing
	// claims holds the transactions that each PDU is a message of. Any other only shared a frame with one.
	claims map[model.Ref][]claim
	// displacing is copiedMessage.displaces of the one at hand.
	displacing bool
}

// The limits of a takeover, which only a forged manifest reaches.
const (
	mostClaims    = 1 << 21
	mostOnOneLink = 256
)

type claim struct {
	*entry
	copiedMessage
}

// BeginCopies tells the correlator that the next frames are the copies which a manifest describes.
func (f *Feed) BeginCopies(end decode.Standing, described string) {
	f.call(func(c *Correlator) {
		over := &takeover{end: end, claims: map[model.Ref][]claim{}}
		over.code(record.ReaderOf(described))
		left := mostClaims
		for i := range over.entries {
			e := &over.entries[i]
			left -= len(e.messages)
			if left < 0 {
				break
			}
			for _, m := range e.messages {
				over.claims[m.Ref] = append(over.claims[m.Ref], claim{e, m})
			}
		}
		c.takeover = over
	})
}

// EndCopies makes the transactions what they were when the earlier recording ended.
// That changes the decoders' connections, so they must not go on before the correlator has caught up.
func (f *Feed) EndCopies() { f.call((*Correlator).endCopies) }

// Learn gives the correlator the facts of a recording.
func (f *Feed) Learn(facts string) {
	f.call(func(c *Correlator) { c.Learner().Learn(c, facts) })
}

func (f *Feed) call(do func(*Correlator)) { f.add(callEvent).call = do }

// Learner is the one for the correlator's tables.
func (c *Correlator) Learner() *memory.Learner {
	if c.learner == nil {
		c.learner = &memory.Learner{Topics: c.Topics()}
	}
	return c.learner
}

// claimOf gives the claim on a copied message, which has no entry if there is none. One PDU may end several transactions.
func (over *takeover) claimOf(m *event) claim {
	const mostTried = 64
	claims := over.claims[model.Ref{Frame: m.here.Frame, Unit: m.originalUnit}]
	claims = claims[:min(len(claims), mostTried)]
	at := slices.IndexFunc(claims, func(k claim) bool { return k.rebuilt != nil && k.rebuilt.state.link == m.link })
	if at < 0 {
		at = slices.IndexFunc(claims, func(k claim) bool { return k.rebuilt == nil && k.start == m.time })
	}
	if at < 0 && len(claims) == 1 && claims[0].rebuilt != nil {
		at = 0
	}
	if at < 0 {
		return claim{}
	}
	return claims[at]
}

// messageInCopy is message for a copied frame.
func (c *Correlator) messageInCopy(m *event) {
	k := c.takeover.claimOf(m)
	if k.entry == nil || k.rebuilt == nil && m.link.isCrowded() {
		return
	}
	if m.Side == model.UnknownSide {
		m.Side = k.sender
	}
	m.conn.Seen = [2]bool{m.conn.Seen[0] || k.seen[0], m.conn.Seen[1] || k.seen[1]}
	if m.conn.Interface.RadioSide {
		m.conn.IMSI = k.imsi
	}
	m.link.update(&m.conn)
	if k.rebuilt == nil {
		k.rebuilt = c.begin(m, m.initiator(), m.opens())
		c.identify(k.rebuilt, m)
		if k.firstWrongPassword > 0 {
			c.passwords.Put(c, passwordKeyOf(k.rebuilt), k.firstWrongPassword-1)
		}
	}
	c.takeover.displacing = k.displaces
	c.takeIn(k.rebuilt, m)
}

func (l *link) isCrowded() bool {
	count := 0
	for t := l.newest; t != nil; t = t.state.sibling {
		count++
	}
	return count >= mostOnOneLink
}

func (c *Correlator) endCopies() {
	over, end := c.takeover, c.takeover.end
	// Whatever happens below, the frames that follow are no copies.
	defer func() { c.takeover = nil }()
	c.clock.Now = end.Now
	for _, clock := range end.Clocks {
		c.selectSource(clock.Probe)
		c.source.now, c.source.latest, c.source.watches = clock.Own, clock.Latest, watches{}
	}
	if first := slices.IndexFunc(model.Interfaces(), func(i *model.Interface) bool { return i.Name == over.firstInterface }); first >= 0 {
		c.firstInterface = model.Interfaces()[first]
	}
	c.severalInterfaces = c.severalInterfaces || over.severalInterfaces
	for i := range over.entries {
		if e := &over.entries[i]; e.rebuilt != nil {
			c.restore(e)
		}
	}
	for i := range over.entries {
		if e := &over.entries[i]; e.rebuilt != nil && int(e.head) < i {
			c.rejoin(e.rebuilt, over.entries[e.head].rebuilt)
		}
	}
	for i := range over.entries {
		if e := &over.entries[i]; e.rebuilt != nil {
			e.restoreFindings()
			c.OnChange(e.rebuilt)
		}
	}
}

func (c *Correlator) restore(e *entry) {
	t, s := e.rebuilt, e.rebuilt.state
	conn := s.link.current()
	if conn != nil {
		s.conn.Dependencies = conn.Dependencies
		t.Dependencies = t.withFallback(conn.Dependencies)
	}
	if e.closed && !s.closed {
		c.close(t)
	}
	c.codeJudgement(record.ReaderOf(e.judgement), t)
	if conn != nil && e.reasonFrame != 0 && e.reasonFrame <= c.at.here.Frame {
		t.noteCause(conn.ReleaseCause, e.reasonFrame)
	}
	if s.watched && !s.closed {
		s.source.due.Add(watch{s.nextCheck, refer(t)})
	}
	if e.judged {
		c.judged = min(c.judged+1, len(c.recent))
	}
	if t.Kind == Mobility || !ready(t) {
		return
	}
	for by, key := range subscriberKeys(t) {
		if key != 0 {
			c.fileUnder(t, by, key)
		}
	}
}

// AskAboutOpen looks up what Finish would for the open transactions, so that their recording gets those facts.
func (c *Correlator) AskAboutOpen(decoders *decode.State) {
	for _, t := range c.Unsettled(0) {
		imsi := t.IMSI
		if conn := t.state.link.current(); conn != nil && imsi == 0 {
			imsi = cmp.Or(conn.IMSI, decoders.IMSIOf(conn.TMSI))
		}
		c.numbers.Get(imsi)
	}
}

// rejoin makes a transaction a leg of the flow that head, which may be nil, began.
func (c *Correlator) rejoin(t, head *Transaction) {
	if head != nil && head.Kind != Mobility && t.Kind == head.Kind && len(legsOf(head)) < mostLegs {
		c.join(t, head)
	}
}

// restoreFindings keeps those that the entry names. The copies may raise more, because they do not show what was lost.
func (e *entry) restoreFindings() {
	t := e.rebuilt
	raised := slices.DeleteFunc(t.Findings, func(f Finding) bool { return f.Rule == rule.NoAnswer })
	t.Findings = nil
	for i := range t.Operations {
		if o := &t.Operations[i]; o.reported && o.Type != nil && o.Invoke.Frame != 0 {
			t.findNoAnswer(o)
		}
	}
	raised, t.Findings = append(raised, t.Findings...), nil
	for _, mark := range e.findings {
		at := slices.IndexFunc(raised, func(f Finding) bool { return f.Rule.Name == mark.rule && f.Frame == mark.frame })
		if at >= 0 {
			t.Findings = append(t.Findings, raised[at])
			raised = slices.Delete(raised, at, at+1)
		}
	}
}
