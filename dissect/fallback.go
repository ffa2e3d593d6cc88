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
