package metrics

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/prometheus/client_golang/prometheus"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/internal/report/stats"
	"starhash/server/internal/history"
)

// The traffic decides the labels' values, so they are bounded. What comes beyond a bound is counted as otherLabel.
const (
	mostServices, mostOperations, mostNodes = 100, 100, 100
	mostCombinations                        = 500
	otherLabel                              = "other"
)

// boundedSet admits the first values that it is shown.
type boundedSet[T comparable] struct {
	most   int
	values map[T]bool
}

func newBoundedSet[T comparable](most int) boundedSet[T] { return boundedSet[T]{most, map[T]bool{}} }

func (s boundedSet[T]) admits(value T) bool {
	if !s.values[value] && len(s.values) < s.most {
		s.values[value] = true
	}
	return s.values[value]
}

func label(set boundedSet[string], value string) string {
	if value = strings.ToValidUTF8(value, "?"); value == "" || set.admits(value) {
		return value
	}
	return otherLabel
}

// Flows counts live flows. Uploads are not counted, so that an old capture raises no alert.
type Flows struct {
	flows, requests, answers *prometheus.CounterVec
	answerTimes              *prometheus.HistogramVec

	lock                        sync.Mutex
	services, operations, nodes boundedSet[string]
	combinations                boundedSet[[3]string]
}

// NewFlows returns counters without flows.
func NewFlows() *Flows {
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return prometheus.NewCounterVec(prometheus.CounterOpts{Namespace: "starhash", Name: name, Help: help}, labels)
	}
	return &Flows{
		flows:    counter("flows_total", "Live flows that have ended, by USSD service code, first operation, furthest node and worst outcome.", "service", "operation", "node", "outcome"),
		requests: counter("node_requests_total", "Live transactions that began with a request to a node of the core network.", "node"),
		answers:  counter("node_answers_total", "Those of them to which the node has reacted.", "node"),
		answerTimes: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Namespace: "starhash", Name: "flow_answer_seconds", Help: "Time from a live flow's request to the first reaction.",
			Buckets: []float64{.01, .025, .05, .1, .25, .5, 1, 2.5, 5, 10, 30},
		}, []string{"service", "operation", "node"}),
		services: newBoundedSet[string](mostServices), operations: newBoundedSet[string](mostOperations), nodes: newBoundedSet[string](mostNodes),
		combinations: newBoundedSet[[3]string](mostCombinations),
	}
}

func (m *Flows) collectors() []prometheus.Collector {
	return []prometheus.Collector{m.flows, m.requests, m.answers, m.answerTimes}
}

// Count takes in stored flows. Each counts once, however often it is stored and in however many recordings.
func (m *Flows) Count(changes []history.Change) {
	m.lock.Lock()
	defer m.lock.Unlock()
	for _, change := range changes {
		if change.Flow.Finished() && !slices.ContainsFunc(change.Before, (*history.Flow).Finished) {
			m.countFlow(change.Flow)
		}
		for _, t := range change.Flow.Legs {
			m.countRequest(t, earlierState(t, change.Before))
		}
	}
}

func (m *Flows) countFlow(f *history.Flow) {
	head, operation := f.Head(), ""
	for _, t := range f.Legs {
		for i := range t.Operations {
			operation = cmp.Or(operation, t.Operations[i].Name)
		}
	}
	labels := [3]string{label(m.services, f.Service()), label(m.operations, operation), label(m.nodes, head.FlowNode.Label())}
	isNew := !m.combinations.values[labels]
	if !m.combinations.admits(labels) {
		labels = [3]string{otherLabel, otherLabel, otherLabel}
	}
	for _, outcome := range stats.Outcomes {
		// Prometheus sees no increase in a series that begins at 1.
		if isNew && outcome != "open" {
			m.flows.WithLabelValues(labels[0], labels[1], labels[2], outcome)
		}
	}
	m.flows.WithLabelValues(labels[0], labels[1], labels[2], head.Verdict).Inc()
	if head.AnswerTime > 0 {
		m.answerTimes.WithLabelValues(labels[:]...).Observe(head.AnswerTime.Seconds())
	}
}

// earlierState returns a leg as it was last stored, or nil.
func earlierState(t *dissect.Transaction, before []*history.Flow) *dissect.Transaction {
	for _, f := range before {
		for _, leg := range f.Legs {
			if leg.Interface == t.Interface && leg.Start.Equal(t.Start) {
				return leg
			}
		}
	}
	return nil
}

// countRequest needs no outcome: the flows of a node that sends nothing at all stay open, since no capture can prove them unanswered.
func (m *Flows) countRequest(t, before *dissect.Transaction) {
	isRequest := func(t *dissect.Transaction) bool {
		return t != nil && !explain.InterfaceOf(t.Interface).RadioSide && len(t.Operations) > 0 && t.Operations[0].InvokeFrame != 0 && t.Operations[0].Outcome != "none"
	}
	if !isRequest(t) {
		return
	}
	to := t.To
	if to.Role == t.FlowNode.Role && t.FlowNode.Address == "" {
		to = t.FlowNode // the address is the subscriber's own title
	}
	node := label(m.nodes, to.Label())
	requests, answers := m.requests.WithLabelValues(node), m.answers.WithLabelValues(node)
	if !isRequest(before) {
		requests.Inc()
	}
	if t.AnswerTime > 0 && (!isRequest(before) || before.AnswerTime == 0) {
		answers.Inc()
	}
}
