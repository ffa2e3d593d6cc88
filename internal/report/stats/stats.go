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

// Outcomes lists the outcomes in the order of Row.Outcomes.
var Outcomes = [...]string{"ok", "open", "unanswered", "error", "rejected", "aborted"}

// Row counts the flows that pass a filter.
type Row struct {
	Name, Filter string
	Flows        int
	Outcomes     [len(Outcomes)]int
	// Median, P95 and P99 are answer times by nearest rank, or 0 if nothing was answered.
	Median, P95, P99 time.Duration
	times            []time.Duration
}

func (r *Row) add(head *dissect.Transaction) {
	r.Flows++
	r.Outcomes[slices.Index(Outcomes[:], head.FlowOutcome)]++
	if head.AnswerTime > 0 {
		r.times = append(r.times, head.AnswerTime)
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
func (t table) add(head *dissect.Transaction, keys [][2]string) {
	for _, key := range keys {
		if t[key] == nil && len(t) == mostRows {
			continue
		}
		if t[key] == nil {
			t[key] = &Row{Name: key[1], Filter: key[0] + " == " + strconv.Quote(key[1])}
		}
		t[key].add(head)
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
}

var steps = []time.Duration{
	10 * time.Millisecond, 100 * time.Millisecond, time.Second, 2 * time.Second, 5 * time.Second, 10 * time.Second, 30 * time.Second,
	time.Minute, 2 * time.Minute, 5 * time.Minute, 15 * time.Minute, time.Hour, 6 * time.Hour, 24 * time.Hour, 30 * 24 * time.Hour, 5 * 365 * 24 * time.Hour,
}

// NewCounter prepares a timeline of at most 60 or so steps between two times.
func NewCounter(start, end time.Time) *Counter {
	const mostSteps = 60
	span := end.Sub(start)
	step := steps[slices.IndexFunc(steps, func(step time.Duration) bool { return span/step <= mostSteps })]
	c := &Counter{operations: table{}, services: table{}, nodes: table{}, errors: table{}, rules: table{}}
	c.report = Report{Start: start.Truncate(step), Step: step, Examples: map[string][]Example{}}
	c.report.Timeline = make([]Row, max(end.Sub(c.report.Start)/step+1, 1))
	for i := range c.report.Timeline {
		from := c.report.Start.Add(time.Duration(i) * step)
		c.report.Timeline[i].Filter = "tx.start >= " + moment(from) + " && tx.start < " + moment(from.Add(step))
	}
	return c
}

func moment(t time.Time) string { return strconv.Quote(t.UTC().Format("2006-01-02 15:04:05.999")) }

// Add counts a flow, given as its legs in order.
func (c *Counter) Add(legs []*dissect.Transaction) {
	const mostKeys, mostExamples = 64, 20
	head, report := legs[0], &c.report
	report.All.add(head)
	if at := int(head.Start.Sub(report.Start) / report.Step); at < len(report.Timeline) && !head.Start.Before(report.Start) {
		report.Timeline[at].add(head)
	}
	count := func(into table, each func(t *dissect.Transaction)) {
		c.keys = c.keys[:0]
		for _, t := range legs {
			each(t)
		}
		into.add(head, c.keys)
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
	count(c.nodes, func(t *dissect.Transaction) { key("tx.flow_node", t.FlowNode.String()) })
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

// Report finishes the count.
func (c *Counter) Report() *Report {
	r := &c.report
	r.All.finish()
	for i := range r.Timeline {
		r.Timeline[i].finish()
	}
	r.Operations, r.Services, r.Nodes, r.Errors, r.Rules = c.operations.rows(), c.services.rows(), c.nodes.rows(), c.errors.rows(), c.rules.rows()
	return r
}
