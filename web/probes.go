package web

import (
	"fmt"
	"slices"
	"time"

	"starhash/internal/probe/delivery"
	"starhash/internal/report/render"
)

// Probes is the page of probes, sites and tokens.
type Probes struct {
	// Origin is where probes reach the server.
	Origin string
	Probes []Probe
	// Sites is empty on a single server.
	Sites  []Site
	Tokens []ProbeToken
}

// Probe is a row of a table of probes.
type Probe struct {
	Source
	Site string
	// Heard is when it last sent anything, with or without packets.
	Heard              time.Time
	Lag, ClockOffset   time.Duration
	ClockIsWrong       bool
	Spool, SpoolBudget int64
	// Uncovered lists the times in which it did not capture, the oldest first.
	Uncovered []delivery.Period
}

// TimeUncovered adds up the times in which the probe did not capture.
func (p Probe) TimeUncovered() (total time.Duration) {
	for _, period := range p.Uncovered {
		total += period.Until.Sub(period.From)
	}
	return total
}

// Outage is a time in which a probe did not capture.
type Outage struct {
	delivery.Period
	Probe, Site string
}

// Outages lists those of some probes, the latest first.
func Outages(probes []Probe) (all []Outage) {
	for _, probe := range probes {
		for _, period := range probe.Uncovered {
			all = append(all, Outage{period, probe.Name, probe.Site})
		}
	}
	slices.SortStableFunc(all, func(a, b Outage) int { return b.Until.Compare(a.Until) })
	return all
}

// Length says how long it lasted.
func (o Outage) Length() string { return render.Span(o.Until.Sub(o.From)) }

// Cause says what happened to the probe.
func (o Outage) Cause() string {
	if o.Killed {
		return "was killed or lost power"
	}
	return "was stopped"
}

// IsCatchingUp reports whether the probe is sending what it had to keep.
func (p Probe) IsCatchingUp() bool { return p.Lag > 5*time.Second }

// Clock says how the probe's clock stands to the server's.
func (p Probe) Clock() string {
	// The time on the way is in the offset too, so a finer figure would mislead.
	switch offset := p.ClockOffset.Round(100 * time.Millisecond); {
	case offset > 0:
		return render.Span(offset) + " ahead"
	case offset < 0:
		return render.Span(-offset) + " behind"
	}
	return "in step"
}

// Site is one of a cluster's.
type Site struct {
	// Server is empty while none has the site.
	Name, Server string
	Packets      int64
}

// ProbeToken describes a token, whose text is not kept.
type ProbeToken struct {
	ID, Probe, Site string
	Created         time.Time
}

// Ago says how long ago a time was.
func Ago(t time.Time) string {
	switch elapsed := time.Since(t); {
	case t.IsZero():
		return "never"
	case elapsed >= time.Minute:
		return render.Span(elapsed.Truncate(time.Second)) + " ago"
	case elapsed >= 2*time.Second:
		return fmt.Sprintf("%d s ago", elapsed/time.Second)
	}
	return "now"
}
