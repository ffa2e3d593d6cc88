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

// EvidenceReader reads the evidence in a capture's transactions. It serves one goroutine.
type EvidenceReader struct{ components *dissect.ComponentReader }

// NewEvidenceReader returns a reader of a capture.
func NewEvidenceReader(capture *dissect.Capture) EvidenceReader {
	return EvidenceReader{capture.ComponentReader(textElements, octetElements)}
}

// Of returns what a transaction shows of its subscriber's services. It decodes messages only if there may be any.
func (r EvidenceReader) Of(t *dissect.Transaction) (all []Evidence, err error) {
	if Key(t) == "" || !slices.ContainsFunc(t.Operations, showsState) {
		return nil, nil
	}
	mayShowState := func(frame int) bool {
		isThere := func(o dissect.Operation) bool {
			return (frame == o.InvokeFrame || frame == o.AnswerFrame) && showsState(o)
		}
		// On Ut, a later try of a request may be the one that counts.
		return t.Interface == "ut" || slices.ContainsFunc(t.Operations[:min(len(t.Operations), explain.MostMessages)], isThere)
	}
	messages, err := r.components.Messages(t.Position, explain.MostMessages, mayShowState)
	for _, e := range (&explain.Leg{Transaction: t, Messages: messages}).Exchanges() {
		if showsState(e.Operation) {
			all = append(all, Evidence{e.Name, e.Outcome, e.Error, e.Argument(), e.Result()})
		}
	}
	return all, err
}

// LearnFrom is Learn for evidence. The facts that it shows get source, which must not be 0, as their Frame.
func (s State) LearnFrom(e Evidence, source int) {
	s.Learn(&explain.Exchange{
		Operation: dissect.Operation{Name: e.Name, Outcome: e.Outcome, Error: e.Error, InvokeFrame: source, AnswerFrame: source},
		Invoke:    &dissect.Component{Parameter: e.Argument},
		Answer:    &dissect.Component{Parameter: e.Result},
	})
}
