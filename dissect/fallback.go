package dissect

import (
	"time"

	"starhash/dissect/internal/correlate"
)

// Fallback is a phone's way from LTE to 2G or 3G, where alone it can use these services (TS 23.272).
type Fallback struct {
	// Duration runs from the first step until the phone's connection on 2G or 3G is first seen.
	Duration time.Duration
	// Steps is in the order of time, and never empty.
	Steps []FallbackStep
}

// FallbackStep is a message of SGsAP or LTE NAS. Its frame is not among the Frames of any transaction.
type FallbackStep struct {
	Frame    int
	Time     time.Time
	Name     string
	From, To Endpoint
}

func fallbackOf(t *correlate.Transaction) *Fallback {
	found := t.FlowFallback()
	if found == nil {
		return nil
	}
	f := &Fallback{Duration: time.Duration(found.Arrival - found.Steps[0].Time)}
	for _, step := range found.Steps {
		f.Steps = append(f.Steps, FallbackStep{int(step.Frame), utc(step.Time), step.Name, endpoint(step.From), endpoint(step.To)})
	}
	return f
}

// emitFallback gives the value of the field tx.fallback.
func emitFallback(t *correlate.Transaction, add func(int64)) {
	if f := t.FlowFallback(); f != nil {
		add(f.Arrival - f.Steps[0].Time)
	}
}

// appendJSON appends the member of a transaction's object, or nothing if f is nil.
func (f *Fallback) appendJSON(b []byte) []byte {
	if f == nil {
		return b
	}
	b = append(appendSeconds(append(b, `,"fallback":{"duration":`...), f.Duration), `,"frames":[`...)
	for i, step := range f.Steps {
		b = appendInt(separate(b, i), int64(step.Frame))
	}
	return append(b, "]}"...)
}
