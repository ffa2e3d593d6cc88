package correlate

import (
	"slices"

	"starhash/dissect/internal/model"
)

// mostPending is above what both sides' invoke IDs allow.
const mostPending = 600

func (c *Correlator) gaps(conn *model.ConnInfo) uint32 {
	if conn.OverStream {
		return c.streamGaps
	}
	return conn.Gaps
}

// gapSinceStart tells that the transaction's own connection has lost a message since it began.
func (c *Correlator) gapSinceStart(t *Transaction) bool { return t.state.gaps != c.gaps(&t.state.conn) }

// seenWhole tells that the capture holds both directions, with nothing known to be missing.
func (c *Correlator) seenWhole(t *Transaction) bool {
	return t.state.conn.Seen == [2]bool{true, true} && !c.gapSinceStart(t)
}

// mayLackMessages tells that a link which the transaction shares with others has lost something since it began.
func (c *Correlator) mayLackMessages(t *Transaction) bool {
	s := t.state
	return s.conn.Incomplete || c.paths.lastGap(s.conn.Paths[0]) > s.born.own || c.paths.lastGap(s.conn.Paths[1]) > s.born.own
}

// complete tells that every message so far was seen and understood, so that what is absent was never sent.
func (c *Correlator) complete(t *Transaction) bool {
	s := t.state
	return s.started && !s.damaged && c.seenWhole(t) && !c.mayLackMessages(t) && (t.Interface.RadioSide || s.spoke == [2]bool{true, true})
}

func (c *Correlator) half(k *model.Component) half {
	return half{c.at.here.Frame, k.Digest, k.At, k.Fields, k.Text, k.Phrase}
}

func (o *Operation) repeatedBy(k *model.Component) bool {
	return k.Kind == model.Invoke && o.ID == k.ID && o.key == k.Key && o.Type.Same(k.Operation) && o.Invoke.digest == k.Digest
}

// await adds an operation that may be answered.
func (t *Transaction) await(o Operation) *Operation {
	s := t.state
	if len(s.pending) == mostPending {
		s.pending = slices.Delete(s.pending, 0, 1)
	}
	if len(t.Operations) == 1 && cap(t.Operations) == 1 {
		t.Operations = append(make([]Operation, 0, 3), t.Operations...)
	}
	s.pending, t.Operations = append(s.pending, int32(len(t.Operations))), append(t.Operations, o)
	return &t.Operations[len(t.Operations)-1]
}

// findPending gives the place in pending of the oldest operation of a side that fits, or -1.
func (t *Transaction) findPending(invoker model.Side, fits func(*Operation) bool) int {
	for at, index := range t.state.pending {
		if o := &t.Operations[index]; o.invoker == invoker && fits(o) {
			return at
		}
	}
	return -1
}

func (t *Transaction) pendingAt(at int) *Operation { return &t.Operations[t.state.pending[at]] }

func (t *Transaction) resolve(at int) { t.state.pending = slices.Delete(t.state.pending, at, at+1) }

func (c *Correlator) component(t *Transaction, side model.Side, k *model.Component) {
	switch {
	case k.Implied:
		c.implied(t, k)
	case k.Restates && len(t.Operations) > 0:
		t.restate(k)
	case k.Kind == model.Invoke:
		c.invoke(t, side, k)
	default:
		c.answer(t, side, k)
	}
}

func (c *Correlator) invoke(t *Transaction, side model.Side, k *model.Component) {
	id, displaces := k.ID, false
	if at := t.findPending(side, func(o *Operation) bool { return o.ID == id && id.Present }); at >= 0 {
		earlier := t.pendingAt(at)
		displaces = c.displaces(t, side, k, earlier)
		switch {
		case displaces:
			t.resolve(at)
		case earlier.repeatedBy(k):
			return
		default:
			c.duplicateID(t, k, earlier)
		}
	}
	c.checkInvoke(t, side, k)
	o := t.await(Operation{
		Invoke: c.half(k), Latency: c.at.time, Type: k.Operation, ID: id, LinkedID: k.LinkedID, key: k.Key, invoker: side, passwordPrompt: k.PasswordPrompt,
		displaces: displaces,
	})
	t.state.closing = lastComponent{digest: o.Invoke.digest, name: o.Name()}
	if k.Operation != nil && k.Operation.NoAnswer {
		o.Answer = NoneDue
	}
	if t.MMI == "" {
		t.MMI = k.MMI
	}
}

// displaces tells whether an invoke takes the ID of an earlier one that still seems to be pending.
func (c *Correlator) displaces(t *Transaction, side model.Side, k *model.Component, earlier *Operation) bool {
	switch {
	case c.takeover != nil:
		return c.takeover.displacing
	case earlier.Answer == NoneDue || !c.seenWhole(t) || !t.Interface.RadioSide && !t.state.spoke[side.Other()] && len(t.Sightings) > 0:
		return true // its answer may have passed unseen
	case earlier.repeatedBy(k):
		return false
	case earlier.reported: // after its timer, an ID is free again
		earlier.Answer = Unanswered
		return true
	}
	return !c.complete(t)
}

// answered finds the pending operation that an answer is for, or gives -1.
func answered(t *Transaction, invoker model.Side, k *model.Component) int {
	id := k.ID
	if k.Key != 0 {
		return t.findPending(invoker, func(o *Operation) bool { return o.key == k.Key })
	}
	if !id.Present {
		// A reject of what could not be parsed can only mean a lone invoke.
		if len(t.state.pending) == 1 && t.pendingAt(0).invoker == invoker {
			return 0
		}
		return -1
	}
	at := t.findPending(invoker, func(o *Operation) bool { return o.ID == id })
	if at < 0 || len(t.state.pending) == 1 {
		return at
	}
	// Of two under one ID, a reject is for the later, and a result for the one that it names.
	earlier := t.pendingAt(at)
	later := t.findPending(invoker, func(o *Operation) bool { return o.ID == id && o != earlier })
	if later >= 0 && (k.Kind == model.Reject || k.Operation != nil && !earlier.Type.Same(k.Operation)) {
		return later
	}
	return at
}

func (c *Correlator) answer(t *Transaction, side model.Side, k *model.Component) {
	s, invoker := t.state, side.Other()
	if k.Kind == model.Reject {
		if s.worst = max(s.worst, Rejected); k.RejectsAnswer && rejectAnswer(t, side, k) {
			return
		}
	}
	reply := c.half(k)
	at := answered(t, invoker, k)
	if at < 0 {
		if repeatsAnswer(t, k, reply) {
			return
		}
		c.unknownID(t, k)
		t.await(Operation{ID: k.ID, invoker: invoker})
		at = len(s.pending) - 1
	}
	o := t.pendingAt(at)
	if k.Kind != model.PartialResult {
		t.resolve(at)
	}
	if o.Reply.Frame == 0 {
		o.Latency = c.at.time - o.Latency
	} else { // a further segment of the result
		reply.Frame, reply.place, reply.Text = o.Reply.Frame, o.Reply.place, o.Reply.Text+reply.Text
	}
	o.Reply = reply
	switch k.Kind {
	case model.Error:
		o.Answer, o.Error, s.worst = Error, k.Error, max(s.worst, Failed)
	case model.Reject:
		o.Answer, o.Problem = Reject, k.Problem
	default:
		if o.Answer = Result; o.Type == nil {
			o.Type = k.Operation
		}
	}
	s.closing = lastComponent{reply.digest, o.Answer, o.ErrorName()}
	c.checkAnswer(t, o, k)
}

// recent gives the latest operations: as far back as a repeat or a reject can refer.
func (t *Transaction) recent() []Operation { return t.Operations[max(len(t.Operations)-16, 0):] }

// rejectAnswer notes that a side refused the answer to its own invoke.
func rejectAnswer(t *Transaction, side model.Side, k *model.Component) bool {
	recent := t.recent()
	for i := len(recent) - 1; i >= 0; i-- {
		if o := &recent[i]; o.invoker == side && o.ID == k.ID && o.Reply.Frame != 0 {
			o.Problem = k.Problem
			return true
		}
	}
	return false
}

func repeatsAnswer(t *Transaction, k *model.Component, reply half) bool {
	if len(t.Operations) == 0 {
		return false
	}
	o := &t.Operations[len(t.Operations)-1]
	return o.Timed() && o.ID == k.ID && o.Reply.digest == reply.digest && (o.Answer == Error) == (k.Kind == model.Error) &&
		(o.Answer == Reject) == (k.Kind == model.Reject)
}

// implied pairs requests and answers that are messages of their own, such as HOLD (TS 24.083). The MS makes all those requests.
func (c *Correlator) implied(t *Transaction, k *model.Component) {
	at := t.findPending(model.Uplink, func(o *Operation) bool { return o.Type == k.Operation })
	if k.Kind == model.Invoke {
		if at >= 0 {
			if c.seenWhole(t) {
				t.pendingAt(at).Answer = Unanswered
			}
			t.resolve(at)
		}
		t.await(Operation{Invoke: c.half(k), Latency: c.at.time, Type: k.Operation})
		return
	}
	if at < 0 {
		t.await(Operation{Type: k.Operation})
		at = len(t.state.pending) - 1
	}
	o := t.pendingAt(at)
	t.resolve(at)
	if o.Reply, o.Latency, o.Answer = c.half(k), c.at.time-o.Latency, Result; k.Kind == model.Reject {
		o.Answer, t.state.worst = Reject, max(t.state.worst, Rejected)
	}
}

// abandonPending judges the operations that a closing transaction leaves. They stay pending for an answer that crosses the release.
func (c *Correlator) abandonPending(t *Transaction) {
	s := t.state
	for _, index := range s.pending {
		o := &t.Operations[index]
		// If the first request got its answer, a prompt's answer is more likely lost by the capture than never sent.
		lostByCapture := index > 0 && t.Operations[0].Reply.Frame != 0 && c.mayLackMessages(t)
		// The snap length may have cut off the answer, or the code that tells whether one is due.
		cutOff := s.cutShort[o.invoker.Other()] || s.cutShort[o.invoker] && o.Type == nil
		wouldShow := s.conn.Seen[o.invoker.Other()] && !c.gapSinceStart(t) && !lostByCapture && !cutOff
		if o.Answer == Unknown && s.ended && wouldShow {
			o.Answer = Unanswered
		}
		if o.Answer == Unknown && t.asksPassword() {
			c.passwords.Delete(passwordKeyOf(t))
		}
	}
}
