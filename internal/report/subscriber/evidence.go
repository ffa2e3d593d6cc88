package subscriber

import (
	"slices"

	"starhash/dissect"
	"starhash/internal/report/explain"
)

// Evidence is an operation cut down to what Learn reads, so that it can be kept without its packets.
type Evidence struct {
	Name, Outcome, Error string
	Argument, Result     *dissect.Node
}

// These lists hold all that Learn reads: the operations, the elements whose first octet
// it takes, and those whose text it takes. Nothing else is kept, so no password can be.
var (
	stateOperations = []string{"notifySS", "insertSubscriberData", "deleteSubscriberData", "interrogateSS", "registerSS", "eraseSS", "activateSS", "deactivateSS", "anyTimeModification"}
	octetElements   = []string{"ss-Code", "SS-Code", "ss-Status", "SS-Status", "teleservice", "bearerService", "ext-Teleservice", "ext-BearerService"}
	textElements    = []string{"forwardedToNumber", "longForwardedToNumber", "noReplyConditionTime"}
)

func showsState(o dissect.Operation) bool { return slices.Contains(stateOperations, o.Name) }

// EvidenceOf returns what a transaction shows of its subscriber's services. It decodes messages only if there may be any.
func EvidenceOf(capture *dissect.Capture, t *dissect.Transaction) (all []Evidence, err error) {
	if Key(t) == "" || !slices.ContainsFunc(t.Operations, showsState) {
		return nil, nil
	}
	messages, err := capture.Messages(t.Position, explain.MostMessages)
	for _, e := range (&explain.Leg{Transaction: t, Messages: messages}).Exchanges() {
		if showsState(e.Operation) {
			all = append(all, Evidence{e.Name, e.Outcome, e.Error, pruned(e.Argument()), pruned(e.Result())})
		}
	}
	return all, err
}

// pruned copies the listed elements and the nodes above them. It returns nil if there are none.
func pruned(n *dissect.Node) *dissect.Node {
	if n == nil {
		return nil
	}
	kept := &dissect.Node{Name: n.Name}
	if slices.Contains(textElements, n.Name) {
		kept.Text = n.Text
		return kept
	}
	if octet, ok := explain.Octet(n); ok && slices.Contains(octetElements, n.Name) {
		kept.Hex = &dissect.Octets{octet}
		return kept
	}
	for _, child := range n.Children {
		if child = pruned(child); child != nil {
			kept.Children = append(kept.Children, child)
		}
	}
	if kept.Children == nil {
		return nil
	}
	return kept
}

// LearnFrom is Learn for evidence. The facts that it shows get source, which must not be 0, as their Frame.
func (s State) LearnFrom(e Evidence, source int) {
	s.Learn(&explain.Exchange{
		Operation: dissect.Operation{Name: e.Name, Outcome: e.Outcome, Error: e.Error, InvokeFrame: source, AnswerFrame: source},
		Invoke:    &dissect.Component{Parameter: e.Argument},
		Answer:    &dissect.Component{Parameter: e.Result},
	})
}
