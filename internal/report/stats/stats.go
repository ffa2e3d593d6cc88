// Package stats counts flows by operation, service code, node, error and time.
// Each figure comes with the display filter that lists what it counts.
package stats

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/service"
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

// table groups by the values of transaction fields.
type table map[[2]string]*Row

// mostRows bounds a table, however many values a capture has.
const mostRows = 2000

// add counts a flow under each field and value.
func (t table) add(s sample, keys [][2]string) {
	for _, key := range keys {
		if t[key] == nil && len(t) == mostRows {
			continue
		}
		if t[key] == nil {
			t[key] = &Row{Name: key[1], Filter: key[0] + " == " + strconv.Quote(key[1])}
		}
		t[key].add(s)
	}
}

func (t table) rows() []*Row {
	rows := slices.SortedFunc(maps.Values(t), func(a, b *Row) int { return cmp.Or(b.Flows-a.Flows, cmp.Compare(a.Filter, b.Filter)) })
	for _, row := range rows {
		row.finish()
	}
	return rows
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
	report                                     Report
	operations, services, nodes, errors, rules table
	keys                                       [][2]string
	samples                                    []sample
}

// NewCounter returns a Counter without flows.
func NewCounter() *Counter {
	c := &Counter{operations: table{}, services: table{}, nodes: table{}, errors: table{}, rules: table{}}
	c.report.Examples = map[string][]Example{}
	return c
}

// Add counts a flow, given as its legs in order.
func (c *Counter) Add(legs []*dissect.Transaction) { c.AddAt(legs, legs[0].Start) }

// AddAt is Add with another time for the flow's place on the timeline.
func (c *Counter) AddAt(legs []*dissect.Transaction, at time.Time) {
	const mostKeys, mostExamples = 64, 20
	head, report := legs[0], &c.report
	flow := sample{at.UnixMicro(), head.AnswerTime, uint8(slices.Index(Outcomes[:], head.Verdict))}
	report.All.add(flow)
	c.samples = append(c.samples, flow)
	count := func(into table, each func(t *dissect.Transaction)) {
		c.keys = c.keys[:0]
		for _, t := range legs {
			each(t)
		}
		into.add(flow, c.keys)
	}
	key := func(field, value string) {
		if key := [2]string{field, value}; value != "" && len(c.keys) < mostKeys && !slices.Contains(c.keys, key) {
			c.keys = append(c.keys, key)
		}
	}
	count(c.operations, func(t *dissect.Transaction) {
		for i := range t.Operations {
			key("tx.op", t.Operations[i].Name)
		}
	})
	count(c.services, func(t *dissect.Transaction) {
		if len(t.Operations) > 0 && (strings.HasPrefix(t.Operations[0].Name, "processUnstructuredSS") || t.Operations[0].Name == "beginSubscriberActivity") {
			key("tx.service", service.Dialled(t.MMI))
		}
	})
	count(c.nodes, func(t *dissect.Transaction) { key("tx.flow_node", t.FlowNode.Label()) })
	count(c.errors, func(t *dissect.Transaction) {
		for i := range t.Operations {
			key("tx.error", t.Operations[i].Error)
			key("tx.problem", t.Operations[i].Problem)
		}
		key("tx.cause", t.Cause)
	})
	count(c.rules, func(t *dissect.Transaction) {
		for _, f := range t.Findings {
			if examples := report.Examples[f.Rule]; len(examples) < mostExamples && !slices.Contains(c.keys, [2]string{"tx.finding", f.Rule}) {
				report.Examples[f.Rule] = append(examples, Example{f, t})
			}
			key("tx.finding", f.Rule)
		}
	})
}

// Report finishes the count, with a timeline over the period that holds the flows.
func (c *Counter) Report() *Report { return c.ReportBetween(mainPeriod(c.samples)) }

// ReportBetween finishes the count, with a timeline between two times.
func (c *Counter) ReportBetween(start, end time.Time) *Report {
	r := new(c.report) // a copy, so that a report which is kept does not keep the samples
	r.All.finish()
	r.fillTimeline(c.samples, start, end)
	r.Operations, r.Services, r.Nodes, r.Errors, r.Rules = c.operations.rows(), c.services.rows(), c.nodes.rows(), c.errors.rows(), c.rules.rows()
	return r
}
