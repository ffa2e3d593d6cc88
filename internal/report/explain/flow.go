// Package explain says in plain words what a flow did, where it failed and why.
package explain

import (
	"slices"

	"starhash/dissect"
)

// MostMessages bounds those that are decoded for each leg.
const MostMessages = 400

// Leg is a transaction with its messages.
type Leg struct {
	*dissect.Transaction
	Messages []dissect.Message
}

// Flow is the legs of one action, the earliest first.
type Flow []Leg

// Load decodes the flow that a transaction is part of, and gives the transaction's own leg too.
func Load(capture *dissect.Capture, t *dissect.Transaction) (Flow, *Leg, error) {
	var flow Flow
	for _, position := range t.Legs {
		messages, err := capture.Messages(position, MostMessages)
		if err != nil {
			return nil, nil, err
		}
		flow = append(flow, Leg{capture.TransactionAt(position), messages})
	}
	return flow, &flow[slices.Index(t.Legs, t.Position)], nil
}

// Failure is the first sign that a flow went wrong.
type Failure struct {
	Leg     *Leg
	Message *dissect.Message
	// Component is the error or the reject, if the failure is one.
	Component *dissect.Component
}

// Failure finds where a flow began to fail, or gives nil.
func (f Flow) Failure() (first *Failure) {
	for i := range f {
		if found := f[i].failure(); found != nil && (first == nil || found.Message.Time.Before(first.Message.Time)) {
			first = found
		}
	}
	return first
}

func (leg *Leg) failure() *Failure {
	for i := range leg.Messages {
		m := &leg.Messages[i]
		at := slices.IndexFunc(m.Components, func(c dissect.Component) bool { return c.Type == "returnError" || c.Type == "reject" })
		if at >= 0 {
			return &Failure{leg, m, &m.Components[at]}
		}
		if m.Name == "TC-ABORT" || m.Name == "SS Error" || m.Name == "HOLD REJECT" || m.Name == "RETRIEVE REJECT" ||
			m.Cause != nil && (m.Cause.Protocol != "cc" || refusesCall(leg, m)) {
			return &Failure{leg, m, nil}
		}
	}
	if last := len(leg.Messages) - 1; leg.Outcome == "unanswered" && last >= 0 && last < MostMessages-1 {
		return &Failure{leg, &leg.Messages[last], nil}
	}
	return nil
}

// refusesCall tells a clearing message that a supplementary service caused.
func refusesCall(leg *Leg, m *dissect.Message) bool {
	return leg.Kind == "call" && m.Name != "STATUS" && (m.Cause.Diagnostic != "" || notifiesBarring(m) ||
		slices.Contains([]int{8, 29, 50, 55, 68, 69, 87}, m.Cause.Value))
}

// Who names a message's sender. On the radio side, the capture cannot tell which node of the network spoke first.
func Who(leg *Leg, m *dissect.Message) string {
	switch radio := InterfaceOf(leg.Interface).RadioSide; {
	case radio && (m.From == leg.From) == (leg.Initiator == "ms"):
		return "the phone"
	case radio:
		return "the network"
	case m.From.Role == "EUSE":
		return "the USSD server"
	case m.From.Role == "node":
		return "the peer"
	}
	return "the " + m.From.Role
}

// Find gives the first node below n, at any depth, that has one of the names.
func Find(n *dissect.Node, names ...string) *dissect.Node {
	if n == nil {
		return nil
	}
	for _, child := range n.Children {
		if slices.Contains(names, child.Name) {
			return child
		}
		if found := Find(child, names...); found != nil {
			return found
		}
	}
	return nil
}

// Octet gives the first content octet of a node.
func Octet(n *dissect.Node) (octet byte, ok bool) {
	if n == nil || n.Hex == nil || len(*n.Hex) == 0 {
		return 0, false
	}
	return (*n.Hex)[0], true
}

// Exchange is an operation with its components, either of which may be nil.
type Exchange struct {
	dissect.Operation
	Invoke, Answer *dissect.Component
}

// Exchanges gives the operations of a leg, as far as its messages were decoded.
func (leg *Leg) Exchanges() []Exchange {
	locate := func(frame int, id *int, invoke bool) *dissect.Component {
		for _, m := range leg.Messages {
			for i, c := range m.Components {
				if m.Frame == frame && (c.Type == "invoke") == invoke && (id == nil || c.InvokeID == nil || *id == *c.InvokeID) {
					return &m.Components[i]
				}
			}
		}
		return nil
	}
	var all []Exchange
	for _, o := range leg.Operations[:min(len(leg.Operations), MostMessages)] {
		all = append(all, Exchange{o, locate(o.InvokeFrame, o.InvokeID, true), locate(o.AnswerFrame, o.InvokeID, false)})
	}
	return all
}

// Argument gives the invoke's parameter, or nil.
func (e *Exchange) Argument() *dissect.Node { return parameter(e.Invoke) }

// Result gives the answer's parameter, or nil.
func (e *Exchange) Result() *dissect.Node { return parameter(e.Answer) }

func parameter(c *dissect.Component) *dissect.Node {
	if c == nil {
		return nil
	}
	return c.Parameter
}
