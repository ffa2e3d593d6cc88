// Package stats counts flows by operation, service code, node, error and time.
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
	times            []time.Duration
}

func (r *Row) add(s sample) {
	r.Flows++
	r.Outcomes[s.outcome]++
	if s.answerTime > 0 {
		r.times = append(r.times, s.answerTime)
	}
}

func (r *Row) finish() {
	if slices.Sort(r.times); len(r.times) > 0 {
		rank := func(percent int) time.Duration { return r.times[(len(r.times)*percent+99)/100-1] }
		r.Median, r.P95, r.P99, r.times = rank(50), rank(95), rank(99), nil
	}
}

// Report holds the figures.
type Report struct {
	All                                 Row
	Operations, Services, Nodes, Errors []*Row
	// Rules counts the flows that break each rule, and Examples holds the first findings of each.
	Rules    []*Row
	Examples map[string][]Example
	// Timeline holds a row for each Step from Start on.
	Timeline []Row
	Start    time.Time
	Step     time.Duration
	// Outliers counts the flows that lie outside the timeline.
	Outliers Row
}

// Example is a finding and its transaction.
type Example struct {
	dissect.Finding
	Transaction *dissect.Transaction
}

// Counter builds a Report.
type Counter struct {
	report Report
	rows   map[Key]*Row
	// values counts the rows of each field.
	values  map[string]int
	keys    []Key
	samples []sample
}

// NewCounter returns a Counter without flows.
func NewCounter() *Counter {
	return &Counter{report: Report{Examples: map[string][]Example{}}, rows: map[Key]*Row{}, values: map[string]int{}}
}

// Add counts a flow, given as its legs in order.
func (c *Counter) Add(legs []*dissect.Transaction) { c.AddAt(legs, legs[0].Start) }

// AddAt is Add with another time for the flow's place on the timeline.
func (c *Counter) AddAt(legs []*dissect.Transaction, at time.Time) {
	head := legs[0]
	flow := sample{at.UnixMicro(), head.AnswerTime, uint8(slices.Index(Outcomes[:], head.Verdict))}
	c.report.All.add(flow)
	c.samples = append(c.samples, flow)
	c.keys = Keys(c.keys, legs, head.FlowNode.Label())
	for _, key := range c.keys {
		if row := c.row(key); row != nil {
			row.add(flow)
		}
		if key.Field == "tx.finding" {
			c.addExample(key.Value, legs)
		}
	}
}

// row returns nil for a new value of a field that has MostValues already.
func (c *Counter) row(key Key) *Row {
	row := c.rows[key]
	if row == nil && c.values[key.Field] < MostValues {
		row = new(Row)
		c.rows[key] = row
		c.values[key.Field]++
	}
	return row
}

// addExample keeps a flow's first finding of a rule, until the rule has enough.
func (c *Counter) addExample(rule string, legs []*dissect.Transaction) {
	const mostExamples = 20
	examples := c.report.Examples[rule]
	for _, t := range legs {
		if at := slices.IndexFunc(t.Findings, func(f dissect.Finding) bool { return f.Rule == rule }); at >= 0 && len(examples) < mostExamples {
			c.report.Examples[rule] = append(examples, Example{t.Findings[at], t})
			return
		}
	}
}

// Report finishes the count, with a timeline over the period that holds the flows.
func (c *Counter) Report() *Report { return c.ReportBetween(mainPeriod(c.samples)) }

// ReportBetween finishes the count, with a timeline between two times.
func (c *Counter) ReportBetween(start, end time.Time) *Report {
	r := new(c.report) // a copy, so that a report which is kept does not keep the samples
	r.All.finish()
	r.fillTimeline(c.samples, start, end)
	for _, row := range c.rows {
		row.finish()
	}
	r.SetTables(c.rows)
	return r
}
