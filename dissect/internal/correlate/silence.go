package correlate

import (
	"slices"
	"time"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
	"starhash/internal/minheap"
)

// Silence proves something only while the way back is being captured. So the
// decoders report traffic on paths, and each connection names its two paths.

// pathTable holds the latest traffic of each path in fixed room. Losing an entry loses evidence, so it raises nothing.
type pathTable [4096]struct {
	path uint64
	// last is the time of the latest traffic, and lastGap that of the latest sign that the capture lost some.
	last, lastGap int64
}

func (p *pathTable) note(t traffic, now int64) {
	entry := &p[t.path%uint64(len(p))]
	if entry.path != t.path {
		entry.path, entry.lastGap = t.path, 0
	}
	entry.last, entry.lastGap = now, max(entry.lastGap, t.lastGap)
}

func (p *pathTable) lastGap(path uint64) int64 {
	if entry := &p[path%uint64(len(p))]; entry.path == path {
		return entry.lastGap
	}
	return 0
}

// watches holds the transactions that wait for an answer. Nearly all get theirs
// within the shortest timer, so they pass through a cheap queue before the heap.
type watches struct {
	recent container.DelayQueue[reference]
	due    minheap.Heap[watch]
}

const shortestTimer = int64(10 * time.Second)

type watch struct {
	at int64
	reference
}

func (w watch) Before(other watch) bool { return w.at < other.at }

// wait describes a request whose answer has not come.
type wait struct {
	// since is the timestamp from which it has waited, and waited for how long.
	since, waited int64
	// node is the last one that was seen to get the request.
	node model.Node
}

// awaited gives the operation that the transaction is waiting on, or nil. Of several that is
// the latest: while the subscriber is being asked something, the first request cannot be answered.
func (t *Transaction) awaited() *Operation {
	for _, index := range slices.Backward(t.state.pending) {
		if o := &t.Operations[index]; o.Invoke.Frame != 0 && (o.Answer == Unknown || o.Answer == Unanswered) {
			return o
		}
	}
	return nil
}

func (t *Transaction) currentWait() *wait {
	s, o := t.state, t.awaited()
	if o == nil {
		return nil
	}
	node := s.receivers[o.invoker]
	if node == (model.Node{}) {
		node = s.end(o.invoker.Other())
	}
	return &wait{s.progress.stamp, s.source.now - s.progress.own, node}
}

// Waiting tells since when, for how long and on whom the transaction has waited for an answer, if it has.
func (t *Transaction) Waiting() (since, waited int64, node model.Node, waits bool) {
	w := t.wait
	if t.Ongoing() {
		w = t.currentWait()
	}
	if w == nil {
		return 0, 0, node, false
	}
	return w.since, w.waited, w.node, true
}

// noteReceiver remembers how far a message with components was seen to get.
func (t *Transaction) noteReceiver(m *event, sender model.Side) {
	receiver := m.Receiver
	if beyond := t.Interface.Beyond; m.Relayed && beyond != model.SomeNode && t.state.end(sender).Role == t.Interface.Roles[0] {
		receiver = model.Node{Role: beyond}
	}
	t.state.receivers[sender] = receiver
}

// restartSilence is called before a message with components is taken in. What had only run out of time may yet be answered.
func (c *Correlator) restartSilence(t *Transaction) {
	s := t.state
	s.progress, s.progress.stamp = c.moment(s.source), c.at.time
	if s.overdue && !s.closed {
		for _, index := range s.pending {
			if o := &t.Operations[index]; o.Answer == Unanswered {
				o.Answer = Unknown
			}
		}
	}
	if s.overdue, t.wait = false, nil; !s.watched && !s.closed {
		s.watched, s.nextCheck = true, s.source.now+shortestTimer
		s.source.recent.Add(s.nextCheck, refer(t))
	}
}

// checkWatches looks at the transactions whose timer may have run out.
func (c *Correlator) checkWatches(s *source) {
	for r, due := s.recent.Due(s.now); due; r, due = s.recent.Due(s.now) {
		c.checkWatch(r)
	}
	for len(s.due) > 0 && s.due[0].at <= s.now {
		c.checkWatch(s.due.Take().reference)
	}
}

func (c *Correlator) checkWatch(r reference) {
	if r.gone() || !r.Ongoing() {
		return
	}
	s, reactionDue := r.state, r.reactionDue()
	if reactionDue != 0 && s.source.now > reactionDue {
		c.giveUp(r.Transaction)
		return
	}
	if c.checkSilence(r.Transaction) {
		c.conclude(r.Transaction)
	}
	if s.watched = !s.overdue && r.awaited() != nil; s.watched {
		// A later request may have a shorter timer, and evidence may come late, so look again before long.
		now := s.source.now
		next := now + max(shortestTimer/2, (now-s.progress.own)/4)
		if o := r.awaited(); o.Type != nil && s.progress.own+int64(o.Type.Timer) >= now {
			next = min(next, s.progress.own+int64(o.Type.Timer)+1)
		}
		if reactionDue != 0 {
			next = min(next, reactionDue+1)
		}
		s.nextCheck = next
		s.source.due.Add(watch{next, r})
	}
}

// checkSilence raises no-answer if the awaited operation's timer has run out, and the capture would have shown an answer.
func (c *Correlator) checkSilence(t *Transaction) (raised bool) {
	s, o := t.state, t.awaited()
	if s.overdue || o == nil || o.Type == nil || o.Type.Timer == 0 || s.source.now-s.progress.own <= int64(o.Type.Timer) || s.damaged {
		return false
	}
	path := s.conn.Paths[o.invoker.Other()]
	back := &c.paths[path%uint64(len(c.paths))]
	// Traffic only just after the request would not show that the capture of that direction went on.
	if path == 0 || back.path != path || back.last < s.progress.own+int64(o.Type.Timer)/2 {
		return false
	}
	if back.lastGap > s.progress.own || c.gapSinceStart(t) {
		t.Lossy = true
		return false
	}
	s.overdue, t.wait = true, t.currentWait()
	for _, index := range s.pending {
		if other := &t.Operations[index]; other.Answer == Unknown && other.Type != nil && other.Type.Timer > 0 && other.Type.Timer <= o.Type.Timer {
			other.Answer = Unanswered
		}
	}
	if !o.reported {
		o.reported, o.lastReceiver = true, t.wait.node.Role
		t.findNoAnswer(o)
	}
	return true
}

func (t *Transaction) findNoAnswer(o *Operation) {
	t.find(rule.NoAnswer, o.Invoke.Frame, o.Invoke.fields.Whole, o.Invoke.place,
		"Expected an answer to %s within %g s, but none came, while the way back carried other traffic. The last node seen to get it is %s.",
		o.Name(), o.Type.Timer.Seconds(), describeRole(o.lastReceiver))
}

// describeRole leaves the address out, because a finding is shown in masked links.
func describeRole(role model.Role) string {
	if role == model.SomeNode {
		return "the peer"
	}
	return "the " + role.String()
}
