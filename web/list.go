package web

import (
	"slices"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/internal/report/render"
)

// Row is a line of the workbench's list: a frame, a transaction, or a flow with its legs.
type Row struct {
	Frame *dissect.Frame
	Legs  []*dissect.Transaction
}

// Line is what a row of transactions shows.
type Line struct {
	*dissect.Transaction
	Subscriber, Request, Answer, Via, Outcome string
	Findings                                  int
}

// LineOf sums up one transaction, or the legs of a flow.
func LineOf(legs ...*dissect.Transaction) Line {
	line := Line{Transaction: legs[0], Request: render.Clip(render.Request(legs[0]), 120), Outcome: legs[0].Outcome}
	var rules []string
	for _, leg := range legs {
		if line.Subscriber == "" || leg.IMSI != "" {
			line.Subscriber = render.Subscriber(leg)
		}
		if answer := render.Answer(leg); answer != "" && (line.Answer == "" || leg.Outcome == leg.FlowOutcome && leg.Outcome != line.Outcome) {
			line.Answer = render.Clip(answer, 160)
		}
		for _, f := range leg.Findings {
			if !slices.Contains(rules, f.Rule) {
				rules = append(rules, f.Rule)
			}
		}
	}
	for _, over := range explain.Interfaces() {
		if slices.ContainsFunc(legs, func(t *dissect.Transaction) bool { return t.Interface == over.Name }) {
			line.Via += " " + over.Label
		}
	}
	if line.Via, line.Findings = line.Via[1:], len(rules); len(legs) > 1 {
		line.Outcome = line.FlowOutcome
	}
	return line
}

// InterfaceLabel gives an interface's name as it is written.
func InterfaceLabel(name string) string {
	return explain.InterfaceOf(name).Label
}

// List is a window on the workbench's rows.
type List struct {
	// View is "flows", "transactions" or "frames".
	View, Sort    string
	Rows          []Row
	Offset, Total int
}
