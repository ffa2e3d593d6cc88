package feed

import (
	"context"
	"maps"
	"time"

	"starhash/server/internal/store"
)

// Status says how far the history is behind the captures.
type Status struct {
	// Captures counts those whose flows are not all stored yet, without the current recording. Progress runs from 0 to 1.
	Captures int     `json:"captures"`
	Progress float64 `json:"progress"`
	// Upgrading is true while flows that an earlier version stored are given their columns.
	Upgrading bool `json:"upgrading,omitempty"`
	// Error says why nothing can be stored, while that lasts.
	Error string `json:"error,omitempty"`
}

// IsBehind reports whether answers may lack flows.
func (s Status) IsBehind() bool { return s.Captures > 0 || s.Upgrading || s.Error != "" }

// Expect counts a capture among those to be added, until the backlog has looked at it.
func (f *Feeder) Expect(id string) {
	f.lock.Lock()
	defer f.lock.Unlock()
	f.expected[id] = time.Now()
}

// Status returns the status.
func (f *Feeder) Status() Status {
	f.lock.Lock()
	defer f.lock.Unlock()
	status := f.status
	if len(f.expected) > status.Captures {
		status.Captures, status.Progress = len(f.expected), 0
	}
	if status.Captures == 0 {
		status.Progress = 1
	}
	for _, err := range []error{f.backlogError, f.liveError} {
		if store.IsDiskFull(err) {
			status.Error = "the disk is full"
		} else if err != nil {
			status.Error = err.Error()
		}
	}
	return status
}

// Adopt takes the status of the server that works through the backlog, unless this one does.
func (f *Feeder) Adopt(status Status) {
	// By then the other server's status tells of a capture that this one has accepted.
	const hearsay = 10 * time.Second
	complete := f.completeAmongExpected()
	f.lock.Lock()
	defer f.lock.Unlock()
	if f.backlogs == 0 {
		f.status, f.backlogError = status, nil
		maps.DeleteFunc(f.expected, func(id string, since time.Time) bool { return complete[id] || time.Since(since) > hearsay })
		f.notify()
	}
}

func (f *Feeder) completeAmongExpected() map[string]bool {
	f.lock.Lock()
	expects := len(f.expected) > 0
	f.lock.Unlock()
	if !expects {
		return nil
	}
	complete := map[string]bool{}
	captures, _ := f.History.Captures(context.Background()) // it is asked again soon
	for _, c := range captures {
		complete[c.ID] = c.Complete
	}
	return complete
}
