package web

import (
	"fmt"
	"slices"
	"strings"

	"starhash/dissect"
	"starhash/internal/report/compare"
	"starhash/internal/report/explain"
	"starhash/internal/report/render"
)

// SideNames holds what a comparison calls its two flows.
var SideNames = [2]string{"left", "right"}

// FlowKey names a flow of any capture in the address of a comparison.
func FlowKey(c *Capture, transaction string) string { return c.ID + "-" + transaction }

// ComparedFlow is one side of a comparison.
type ComparedFlow struct {
	Capture *Capture
	Flow    explain.Flow
	Story   explain.Story
}

// Key is the flow's FlowKey.
func (f ComparedFlow) Key() string { return FlowKey(f.Capture, f.Flow[0].ID) }

// Choice is the page on which the second flow of a comparison is chosen.
type Choice struct {
	First    ComparedFlow
	Captures []*Capture
	// Flows holds the legs of some flows of In that match Filter. More tells that others do too.
	In              *Capture
	Filter, Problem string
	Flows           [][]*dissect.Transaction
	More            bool
}

// Comparison is two flows side by side.
type Comparison struct {
	Sides [2]ComparedFlow
	*compare.Comparison
}

// Verdict says where the flows first differ.
func (c Comparison) Verdict() string {
	step := c.First
	if step == nil {
		return "The two flows do not differ, apart from IDs and times."
	}
	where := "They first differ"
	if !c.ComponentsOnly {
		where += " on the " + InterfaceLabel(step.Legs[0].Interface) + " interface"
	}
	for side, m := range step.Messages {
		if step.Messages[1-side] == nil {
			return fmt.Sprintf("%s: only the %s one has the %s from %s.", where, SideNames[side], m.Name, explain.Who(step.Legs[side], m))
		}
	}
	a, b, field := step.Messages[0], step.Messages[1], step.FirstField()
	if step.Legs[0].Initiator != step.Legs[1].Initiator {
		return fmt.Sprintf("They differ from the start: %s began the left one, and %s the right one.", explain.Who(step.Legs[0], a), explain.Who(step.Legs[1], b))
	}
	where += ", in what " + explain.Who(step.Legs[0], a) + " sent: "
	switch {
	case field.Present[0] && field.Present[1]:
		return where + fmt.Sprintf("%s is “%s” on the left and “%s” on the right.", field.Name, render.Clip(field.Values[0], 60), render.Clip(field.Values[1], 60))
	case messageKind(a) != messageKind(b) && !c.ComponentsOnly || componentKinds(a) != componentKinds(b):
		return where + messageKind(a) + " on the left, and " + messageKind(b) + " on the right."
	case field.Present[0]:
		return where + "only the left one has " + field.Name + "."
	}
	return where + "only the right one has " + field.Name + "."
}

func messageKind(m *dissect.Message) string {
	if kinds := componentKinds(m); kinds != "" {
		return m.Name + " with " + kinds
	}
	return m.Name
}

func componentKinds(m *dissect.Message) string {
	var kinds []string
	for _, c := range m.Components[:min(len(m.Components), 3)] {
		switch c.Type {
		case "invoke":
			kinds = append(kinds, strings.TrimSpace("the invoke "+c.Name))
		case "returnError":
			kinds = append(kinds, strings.TrimSpace("the error "+c.Name))
		case "reject":
			kinds = append(kinds, strings.TrimSpace("the reject "+c.Name))
		default:
			kinds = append(kinds, "a result")
		}
	}
	return strings.Join(kinds, " and ")
}

// Remarks says what could not be compared.
func (c Comparison) Remarks() (remarks []string) {
	if c.ComponentsOnly {
		remarks = append(remarks, "The flows were seen on different interfaces, so only their operations are compared.")
	}
	for side, names := range c.Unpaired {
		labels := make([]string, len(names))
		for i, name := range names {
			labels[i] = InterfaceLabel(name)
		}
		if len(labels) > 0 {
			remarks = append(remarks, fmt.Sprintf("Only the %s flow was seen on %s. The other did not get there, or was not captured there.", SideNames[side], strings.Join(labels, ", ")))
		}
		for _, leg := range c.Sides[side].Flow {
			if len(leg.Messages) == explain.MostMessages {
				remarks = append(remarks, fmt.Sprintf("Only the first %d messages of the %s flow on %s are compared.", explain.MostMessages, SideNames[side], InterfaceLabel(leg.Interface)))
			}
		}
	}
	return remarks
}

// MessageLabel gives a message as a ladder labels it.
func MessageLabel(m *dissect.Message) string {
	return label(m, slices.ContainsFunc(m.Tree, func(layer *dissect.Node) bool { return layer.Field == "http" }))
}
