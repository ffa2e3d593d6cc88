package correlate

import (
	"slices"

	"starhash/dissect/internal/component"
	"starhash/dissect/internal/pass"
)

// mostPending is above what both sides' invoke IDs allow.
const mostPending = 600

func (c *Correlator) gaps(conn *pass.Facts) uint32 {
	if conn.Interface == pass.Abis || conn.Interface == pass.GSUP {
		return c.cx.State.StreamGaps
	}
	return conn.Gaps
}

// witnessed tells that the capture holds both directions, with nothing known to be missing.
func (c *Correlator) witnessed(t *Transaction) bool {
	s := t.state
	return s.conn.Seen == [2]bool{true, true} && s.gaps == c.gaps(&s.conn)
}

// complete tells that every message so far was seen and understood, so that what is absent was never sent.
func (c *Correlator) complete(t *Transaction) bool {
	s := t.state
	return s.started && !s.damaged && c.witnessed(t) && (t.Interface.Radio() || s.spoke == [2]bool{true, true})
}

func (c *Correlator) half(k *component.Gist) half {
	return half{c.cx.Frame, k.Digest, k.At, k.Text}
}

func (o *Operation) repeatedBy(k *component.Gist) bool {
	return k.Type == component.Invoke && o.ID == k.ID && o.Code == k.Code && o.Invoke.digest == k.Digest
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
func (t *Transaction) findPending(invoker pass.Side, fits func(*Operation) bool) int {
	for at, index := range t.state.pending {
		if o := &t.Operations[index]; o.invoker == invoker && fits(o) {
			return at
		}
	}
	return -1
}

func (t *Transaction) pendingAt(at int) *Operation { return &t.Operations[t.state.pending[at]] }

func (t *Transaction) resolve(at int) { t.state.pending = slices.Delete(t.state.pending, at, at+1) }

func (c *Correlator) component(t *Transaction, side pass.Side, k *component.Gist) {
	if k.Type == component.Invoke {
		c.invoke(t, side, k)
	} else {
		c.answer(t, side, k)
	}
}

func (c *Correlator) invoke(t *Transaction, side pass.Side, k *component.Gist) {
	id := k.ID
	if at := t.findPending(side, func(o *Operation) bool { return o.ID == id && id.Present }); at >= 0 {
		switch earlier := t.pendingAt(at); {
		case earlier.Answer == NoneDue || !c.witnessed(t) || !t.Interface.Radio() && !t.state.spoke[side.Other()] && len(t.Sightings) > 0:
			t.resolve(at) // its answer may have passed unseen
		case earlier.repeatedBy(k):
			return
		case c.complete(t):
			c.duplicateID(t, k, earlier)
		default:
			t.resolve(at)
		}
	}
	c.checkInvoke(t, side, k)
	o := t.await(Operation{
		Invoke: c.half(k), Latency: c.cx.Time, Code: k.Code, ID: id, LinkedID: k.LinkedID, invoker: side, guidance: k.Guidance,
	})
	t.state.closing = o.Invoke.digest ^ uint32(k.Code.Value)
	if k.Known != nil && !k.Known.AnswerDue() {
		o.Answer = NoneDue
	}
	if t.MMI == "" {
		t.MMI = k.MMI
	}
}

// answered finds the pending operation that an answer is for, or gives -1.
func answered(t *Transaction, invoker pass.Side, k *component.Gist) int {
	id := k.ID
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
	if later >= 0 && (k.Type == component.Reject || k.Type != component.Error && k.Code.Present && !earlier.is(k.Code.Value)) {
		return later
	}
	return at
}

func (c *Correlator) answer(t *Transaction, side pass.Side, k *component.Gist) {
	s, invoker := t.state, side.Other()
	if k.Type == component.Reject {
		if s.worst = max(s.worst, Rejected); k.Problem.OfAnswer() && rejectAnswer(t, side, k) {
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
	if k.Type != component.ResultNotLast {
		t.resolve(at)
	}
	if o.Reply.Frame == 0 {
		o.Latency = c.cx.Time - o.Latency
	} else { // a further segment of the result
		reply.Frame, reply.place, reply.Text = o.Reply.Frame, o.Reply.place, o.Reply.Text+reply.Text
	}
	o.Reply = reply
	switch k.Type {
	case component.Error:
		o.Answer, o.Error, s.worst = Error, k.Code, max(s.worst, Failed)
	case component.Reject:
		o.Answer, o.Problem = Reject, k.Problem
	default:
		if o.Answer = Result; !o.Code.Present {
			o.Code = k.Code
		}
	}
	s.closing = reply.digest ^ uint32(o.Error.Value) ^ uint32(o.Answer)<<24
	c.checkAnswer(t, o, k)
}

// recent gives the latest operations: as far back as a repeat or a reject can refer.
func (t *Transaction) recent() []Operation { return t.Operations[max(len(t.Operations)-16, 0):] }

// rejectAnswer notes that a side refused the answer to its own invoke.
func rejectAnswer(t *Transaction, side pass.Side, k *component.Gist) bool {
	recent := t.recent()
	for i := len(recent) - 1; i >= 0; i-- {
		if o := &recent[i]; o.invoker == side && o.ID == k.ID && o.Reply.Frame != 0 {
			o.Problem = k.Problem
			return true
		}
	}
	return false
}

func repeatsAnswer(t *Transaction, k *component.Gist, reply half) bool {
	if len(t.Operations) == 0 {
		return false
	}
	o := &t.Operations[len(t.Operations)-1]
	return o.Timed() && o.ID == k.ID && o.Reply.digest == reply.digest && (o.Answer == Error) == (k.Type == component.Error) &&
		(o.Answer == Reject) == (k.Type == component.Reject)
}

// holdOrRetrieve pairs the messages of TS 24.083 as if they were components.
func (c *Correlator) holdOrRetrieve(t *Transaction, m *event) {
	which, step := int8(hold), m.Act-pass.Holds
	if m.Act >= pass.Retrieves {
		which, step = retrieve, m.Act-pass.Retrieves
	}
	seen := half{Frame: c.cx.Frame, place: m.header}
	at := t.findPending(pass.Uplink, func(o *Operation) bool { return o.supplementary == which })
	if step == 0 {
		if at >= 0 {
			if c.witnessed(t) {
				t.pendingAt(at).Answer = Unanswered
			}
			t.resolve(at)
		}
		t.await(Operation{Invoke: seen, Latency: c.cx.Time, supplementary: which})
		return
	}
	if at < 0 {
		t.await(Operation{supplementary: which})
		at = len(t.state.pending) - 1
	}
	o := t.pendingAt(at)
	t.resolve(at)
	if o.Reply, o.Latency, o.Answer = seen, c.cx.Time-o.Latency, Result; step == 2 {
		o.Answer, t.state.worst = Reject, max(t.state.worst, Rejected)
	}
}

// abandonPending judges the operations that a closing transaction leaves. They stay pending for an answer that crosses the release.
func (c *Correlator) abandonPending(t *Transaction) {
	s := t.state
	for _, index := range s.pending {
		o := &t.Operations[index]
		if o.Answer == Unknown && s.ended && s.conn.Seen[o.invoker.Other()] && s.gaps == c.gaps(&s.conn) {
			o.Answer = Unanswered
		}
		if o.Answer == Unknown && t.asksPassword() {
			c.passwords.Delete(c.passwordKey(t))
		}
	}
}
