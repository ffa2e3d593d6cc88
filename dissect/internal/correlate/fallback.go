package correlate

import (
	"cmp"
	"slices"
	"time"

	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
)

const (
	// longestFallback is how long after one step the next, or the connection, may come. It
	// is three times the phone's timer T3417ext, since the subscriber may be asked first.
	longestFallback = int64(30 * time.Second)
	// loggedTwice covers a phone that logs a message with and without its security header.
	loggedTwice       = int64(50 * time.Millisecond)
	mostFallbackSteps = 8
)

// subjectKey is the hash of a model.FallbackSubject.
type subjectKey uint64

func keyOf(s model.FallbackSubject) subjectKey { return subjectKey(digest.Pair(uint64(s.IMSI), s.Log)) }

// fallbackEvent is a step with its subject.
type fallbackEvent struct {
	subject subjectKey
	step    model.FallbackStep
}

// pendingFallback is one that no transaction has followed yet, with the correlator's time at its last step.
type pendingFallback struct {
	*model.Fallback
	noted int64
}

// FellBack is for decode.Listener.
func (f *Feed) FellBack(subject model.FallbackSubject, step model.FallbackStep) {
	step.Frame, step.Time = f.cx.Frame, f.cx.Time
	f.add(fallbackStepEvent).fallback = &fallbackEvent{keyOf(subject), step}
}

// noteFallback adds a step to the subject's fallback, or begins a new one with it.
func (c *Correlator) noteFallback(e *fallbackEvent) {
	if e.step.Stage == model.Cancelled {
		c.fallbacks.Delete(e.subject)
		return
	}
	f := c.fallbacks.Get(e.subject).Fallback
	if f != nil {
		last := &f.Steps[len(f.Steps)-1]
		switch since := e.step.Time - last.Time; {
		case since < 0 || since > longestFallback:
			f = nil
		case last.Stage == e.step.Stage && since < loggedTwice:
			return
		case last.Stage != model.Paged || e.step.Stage == model.Dialled || len(f.Steps) == mostFallbackSteps:
			f = nil // a further attempt
		}
	}
	if f == nil {
		f = new(model.Fallback)
	}
	f.Steps, f.Dependencies = append(f.Steps, e.step), c.withThisUnit(f.Dependencies)
	c.fallbacks.Put(c, e.subject, pendingFallback{f, c.clock.Now})
}

// claimFallback gives a transaction on the radio side the fallback that led to its connection. Each serves only the first.
func (c *Correlator) claimFallback(t *Transaction) {
	if c.fallbacks.Empty() || !t.Interface.RadioSide {
		return
	}
	conn := &t.state.conn
	for _, subject := range [...]subjectKey{keyOf(model.FallbackSubject{IMSI: t.IMSI}), keyOf(model.FallbackSubject{Log: conn.Log})} {
		f := c.fallbacks.Get(subject).Fallback
		if f == nil || conn.Start < f.Steps[0].Time || conn.Start-f.Steps[len(f.Steps)-1].Time > longestFallback {
			continue
		}
		// The phone has left LTE, so the fallback is over even if it was for something else.
		c.fallbacks.Delete(subject)
		if dialled := f.Steps[0].Stage == model.Dialled; dialled == t.ByMS {
			f.Arrival = conn.Start
			t.Fallback = mergeFallbacks(t.Fallback, f)
		}
	}
}

// mergeFallbacks joins two views of one, such as the phone's and the MSC's. Either may be nil.
func mergeFallbacks(a, b *model.Fallback) *model.Fallback {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	steps := slices.Concat(a.Steps, b.Steps)
	slices.SortStableFunc(steps, func(x, y model.FallbackStep) int { return cmp.Compare(x.Time, y.Time) })
	return &model.Fallback{Steps: steps, Arrival: min(a.Arrival, b.Arrival), Dependencies: &model.Dependencies{Next: a.Dependencies, Also: b.Dependencies}}
}

// withFallback adds the steps of the transaction's fallback to a list, so that an export holds them.
func (t *Transaction) withFallback(list *model.Dependencies) *model.Dependencies {
	if t.Fallback == nil {
		return list
	}
	return &model.Dependencies{Next: list, Also: t.Fallback.Dependencies}
}

// FlowFallback gives the fallback that the transaction's flow followed, or nil.
func (t *Transaction) FlowFallback() (whole *model.Fallback) {
	if t.Legs == nil {
		return t.Fallback
	}
	for _, leg := range t.Legs {
		whole = mergeFallbacks(whole, leg.Fallback)
	}
	return whole
}
