// Package explain says in plain words what a flow did, where it failed and why.
package explain

import (
	"slices"
	"strings"

	"starhash/dissect"
	"starhash/internal/service"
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

// Who names a message's sender. On the radio side, the capture cannot tell which node of the network spoke first.
func Who(leg *Leg, m *dissect.Message) string {
	switch radio := InterfaceOf(leg.Interface).RadioSide; {
	case radio && (m.From == leg.From) == (leg.Initiator == "ms"):
		return "the phone"
	case radio:
		return "the network"
	case leg.Interface == "ims":
		return nodeWords(authorInIMS(leg, m))
	}
	return nodeWords(m.From)
}

func nodeWords(node dissect.Endpoint) string {
	if node.Name != "" {
		return node.Name
	}
	switch node.Role {
	case "MS":
		return "the phone"
	case "EUSE":
		return "the USSD server"
	case "node", "":
		return "the peer"
	}
	return "the " + node.Role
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

func text(n *dissect.Node) string {
	if n == nil {
		return ""
	}
	return n.Text
}

// Basic reads the first basic service code below n.
func Basic(n *dissect.Node) (service.Basic, bool) {
	found := Find(n, "teleservice", "bearerService", "ext-Teleservice", "ext-BearerService")
	code, ok := Octet(found)
	if ok && strings.HasSuffix(found.Name, "Service") {
		return service.Bearer | service.Basic(code), true
	}
	return service.Basic(code), ok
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
		all = append(all, Exchange{o, locate(leg.lastTry(o.InvokeFrame), o.InvokeID, true), locate(o.AnswerFrame, o.InvokeID, false)})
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
