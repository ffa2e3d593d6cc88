package spool

import (
	"slices"
	"time"

	"starhash/internal/probe/delivery"
)

// Ending says why a probe no longer captures.
type Ending string

// The endings. A probe that is running is noted as Killed, since it could not say so afterwards.
const (
	// InputEnded leaves nothing that the probe could miss.
	InputEnded Ending = ""
	Stopped    Ending = "stopped"
	Killed     Ending = "killed"
)

// Resume notes the time since the last run as not covered, and returns how that run ended.
func (s *Spool) Resume(now time.Time) Ending {
	s.lock.Lock()
	defer s.lock.Unlock()
	l := s.ledger
	before, latest := l.Ending, len(l.Uncovered)-1
	switch {
	case before == InputEnded || now.Before(l.Covered):
	case latest >= 0 && l.Uncovered[latest].Until.Equal(l.Covered): // the last run never began to capture
		l.Uncovered[latest].Until = now
	default:
		l.Uncovered = append(l.Uncovered, delivery.Period{From: l.Covered, Until: now, Killed: before == Killed})
		l.Uncovered = l.Uncovered[max(len(l.Uncovered)-delivery.MaxUncovered, 0):]
	}
	l.Covered, l.Ending = now, Killed
	l.save()
	l.sync()
	return before
}

// Cover notes that every packet before a time is spooled or counted. If a power cut undoes that, too much is reported as not covered.
func (s *Spool) Cover(until time.Time) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.ledger.Covered = until
	s.ledger.save()
}

// End notes why the probe captures no more.
func (s *Spool) End(ending Ending) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.ledger.Ending = ending
	s.ledger.save()
	s.ledger.sync()
}

// Uncovered returns the latest times in which the probe did not capture, the oldest first.
func (s *Spool) Uncovered() []delivery.Period {
	s.lock.Lock()
	defer s.lock.Unlock()
	return slices.Clone(s.ledger.Uncovered)
}
