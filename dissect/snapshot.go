package dissect

import (
	"cmp"
	"slices"
	"time"

	"starhash/dissect/internal/component"
	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
	"starhash/dissect/internal/rule"
)

// Rule is a requirement of a specification that a capture can break.
type Rule struct {
	Name        string `json:"rule"`
	Severity    string `json:"severity"`
	Spec        string `json:"spec"`
	Description string `json:"description"`
}

// Rules lists every rule that a Finding may name.
func Rules() []Rule {
	list := make([]Rule, len(rule.All))
	for i, r := range rule.All {
		list[i] = Rule(*r)
	}
	return list
}

func isMalformed(f field.Fault) bool { return f.Rule == rule.Malformed }

func finding(f *field.Fault, frame uint32) Finding {
	return Finding{
		Rule: f.Rule.Name, Severity: f.Rule.Severity, Frame: int(frame), Text: f.Text, Spec: cmp.Or(f.Spec, f.Rule.Spec),
		Field: f.Def.Name, Source: int(f.Source), Offset: int(f.Offset), Length: int(f.Length),
	}
}

func endpoint(n pass.Node) Endpoint { return Endpoint{n.Role.String(), n.Address()} }

// String gives the role, and the address if there is one.
func (e Endpoint) String() string {
	if e.Address == "" {
		return e.Role
	}
	return e.Role + " " + e.Address
}

func snapshot(t *correlate.Transaction) *Transaction {
	s := &Transaction{
		ID: t.ID(), Interface: t.Interface.String(), Kind: correlate.Kinds[t.Kind], Initiator: t.Initiator(),
		From: endpoint(t.From), To: endpoint(t.To), Start: utc(t.Start), Duration: time.Duration(t.Last - t.Start),
		IMSI: t.IMSI.String(), TMSI: t.TMSI.String(), MSISDN: t.MSISDN.String(), MMI: t.MMI, Outcome: correlate.Outcomes[t.Outcome],
		AnswerTime: time.Duration(t.AnswerTime), Cause: t.Cause, FlowOutcome: correlate.Outcomes[t.FlowOutcome()],
		Operations: make([]Operation, len(t.Operations)), Position: int(t.Position),
	}
	switch node := t.FlowNode(); node {
	case t.To:
		s.FlowNode = s.To
	case t.From:
		s.FlowNode = s.From
	default:
		s.FlowNode = endpoint(node)
	}
	// One allocation serves every number.
	numbers := make([]int, 0, len(t.Sightings)+max(len(t.Legs), 1)+3*len(t.Operations))
	cut := func() []int {
		part := slices.Clip(numbers)
		numbers = numbers[len(numbers):]
		return part
	}
	number := func(n correlate.Optional) *int {
		if !n.Present {
			return nil
		}
		numbers = append(numbers, int(n.Value))
		return &cut()[0]
	}
	for _, sighting := range t.Sightings {
		numbers = append(numbers, int(sighting.Frame))
	}
	s.Frames = cut()
	slices.Sort(s.Frames)
	s.Frames = slices.Compact(s.Frames)
	if s.Flow = s.ID; t.Legs == nil {
		numbers = append(numbers, s.Position)
	} else {
		s.Flow = t.Head().ID()
	}
	for _, leg := range t.Legs {
		numbers = append(numbers, int(leg.Position))
	}
	s.Legs = cut()
	for i := range t.Operations {
		o := &t.Operations[i]
		s.Operations[i] = Operation{
			Name: o.Name(), Code: number(o.Code), InvokeID: number(o.ID), LinkedID: number(o.LinkedID),
			InvokeFrame: int(o.Invoke.Frame), AnswerFrame: int(o.Reply.Frame), Outcome: correlate.Answers[o.Answer],
			Error: o.ErrorName(), Problem: o.Problem.Name(), Text: o.Invoke.Text, AnswerText: o.Reply.Text, WrongPasswords: int(o.WrongPasswords),
		}
		if o.Timed() {
			s.Operations[i].Latency = time.Duration(o.Latency)
		}
	}
	s.Findings = findingsOf(t)
	return s
}

func findingsOf(t *correlate.Transaction) (list []Finding) {
	for i := range t.Findings {
		list = append(list, finding(&t.Findings[i].Fault, t.Findings[i].Frame))
	}
	return list
}

func present(n *component.Number) *int {
	if !n.Present() {
		return nil
	}
	return new(int(n.Value))
}

// components describes decoded components. nodes holds the node of each item of a full tree.
func components(list []component.Component, nodes []*Node) []Component {
	described := make([]Component, len(list))
	for i := range list {
		c := &list[i]
		described[i] = Component{
			Type: c.Type.String(), InvokeID: present(&c.ID), LinkedID: present(&c.LinkedID), Code: present(&c.Code),
			Name: c.Name(), Text: c.Text(), MMI: c.MMI(),
		}
		if c.Parameter != nil && c.ParameterItem < len(nodes) {
			described[i].Parameter = nodes[c.ParameterItem]
		}
	}
	return described
}
