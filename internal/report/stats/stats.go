// Package stats counts flows by time, and by each column that asks for it, for a capture and for the history.
// Each figure comes with the display filter that lists what it counts.
package stats

import (
	"slices"
	"time"

	"starhash/dissect"
)

// Outcomes lists the verdicts on a flow, in the order of Row.Outcomes.
var Outcomes = [...]string{"ok", "open", "unanswered", "refused", "error", "rejected", "aborted"}

// Row counts the flows that pass a filter.
type Row struct {
	Name, Filter string
	Flows        int
	Outcomes     [len(Outcomes)]int
	// Median, P95 and P99 are answer times by nearest rank, or 0 if nothing was answered.
	Median, P95, P99 time.Duration
}

// Report holds the figures.
type Report struct {
	All    Row
	Tables []Table
	// Rules holds the rows of the table of findings, and Examples the first findings of each rule.
	Rules    []*Row
	Examples map[string][]Example
	// Timeline holds a row for each Step from Start on.
	Timeline []Row
	Start    time.Time
	Step     time.Duration
	// Outliers counts the flows that lie outside the timeline.
	Outliers Row
}

// NewReport lays out what has been counted.
func NewReport(tallies *Tallies, timeline *Timeline) *Report {
	r := &Report{All: tallies.All.row("", ""), Tables: tallies.tables()}
	for _, table := range r.Tables {
		if table.Key == "findings" {
			r.Rules = table.Rows
		}
	}
	timeline.fill(r)
	return r
}

// Example is a finding and its transaction.
type Example struct {
	dissect.Finding
	Transaction *dissect.Transaction
}

// Counter builds a Report of flows whose times are not known beforehand.
type Counter struct {
	tallies  Tallies
	examples map[string][]Example
	samples  []sample
}

// NewCounter returns a Counter without flows.
func NewCounter() *Counter { return &Counter{examples: map[string][]Example{}} }

// Add counts a flow, given as its legs in order.
func (c *Counter) Add(legs []*dissect.Transaction) { c.AddAt(legs, legs[0].Start) }

// AddAt is Add with another time for the flow's place on the timeline.
func (c *Counter) AddAt(legs []*dissect.Transaction, at time.Time) {
	c.samples = append(c.samples, sampleOf(legs[0], at))
	for _, key := range c.tallies.Count(legs) {
		if key.Field == "tx.finding" {
			c.addExample(key.Value, legs)
		}
	}
}

// addExample keeps a flow's first finding of a rule, until the rule has enough.
func (c *Counter) addExample(rule string, legs []*dissect.Transaction) {
	const mostExamples = 20
	examples := c.examples[rule]
	for _, t := range legs {
		if at := slices.IndexFunc(t.Findings, func(f dissect.Finding) bool { return f.Rule == rule }); at >= 0 && len(examples) < mostExamples {
			c.examples[rule] = append(examples, Example{t.Findings[at], t})
			return
		}
	}
}

// Report finishes the count, with a timeline over the period that holds the flows.
func (c *Counter) Report() *Report { return c.ReportBetween(mainPeriod(c.samples)) }

// ReportBetween finishes the count, with a timeline between two times.
func (c *Counter) ReportBetween(start, end time.Time) *Report {
	const mostSteps = 60
	timeline := NewTimeline(start, end, mostSteps, 0)
	for _, s := range c.samples {
		timeline.At(time.UnixMicro(s.micro)).count(s, 1)
	}
	r := NewReport(&c.tallies, timeline)
	r.Examples = c.examples
	return r
}
