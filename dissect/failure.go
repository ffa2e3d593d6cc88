package dissect

import (
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// refused is the verdict on a call that was refused although none of its operations failed.
const refused = "refused"

// verdict gives Transaction.Verdict.
func verdict(t *correlate.Transaction) string {
	outcome := t.FlowOutcome()
	if outcome <= correlate.Open && (isRefusedCall(t) || slices.ContainsFunc(t.Legs, isRefusedCall)) {
		return refused
	}
	return correlate.Outcomes[outcome]
}

func isRefusedCall(t *correlate.Transaction) bool { return refusedByCause(t) || barredAt(t) != 0 }

// failure gives Transaction.FailedAt and FailedFrame.
func failure(t *correlate.Transaction) (Endpoint, int) {
	if t.Outcome <= correlate.Open && t.Kind != correlate.Call {
		return Endpoint{}, 0
	}
	last := lastMessage(t)
	_, _, silent, waits := t.Waiting()
	switch failed := failedOperation(t); {
	case t.Reason != nil && t.Reason.Undelivered:
		return Endpoint{}, int(t.ReasonFrame) // the node that could not route it does not name itself
	case failed != nil && (failed.Answer == correlate.Error || failed.Answer == correlate.Reject):
		return senderOf(t, failed.Reply.Frame), int(failed.Reply.Frame)
	case failed != nil:
		return senderOf(t, failed.Invoke.Frame), int(last) // it rejected the answer to its own request
	case waits && overdue(t):
		return endpoint(silent), int(last)
	case t.Outcome == correlate.Aborted && t.Interface.RadioSide:
		return Endpoint{}, int(last)
	case barredAt(t) != 0:
		return senderOf(t, barredAt(t)), int(barredAt(t))
	case refusedByCause(t), t.Outcome > correlate.Open && t.Reason != nil:
		return senderOf(t, t.ReasonFrame), int(t.ReasonFrame)
	case t.Outcome == correlate.LeftUnanswered && t.Interface == model.SMPP:
		return owedAnswer(t), int(last)
	case t.Outcome > correlate.Open:
		return senderOf(t, last), int(last)
	}
	return Endpoint{}, 0
}

// owedAnswer gives the node whose turn it was when a dialogue on SMPP ended unanswered. Its peer only gave up waiting.
func owedAnswer(t *correlate.Transaction) Endpoint {
	var latest uint32
	for i := range t.Operations {
		o := &t.Operations[i]
		if o.Answer == correlate.Result && o.Type != nil && o.Type.Invoker == model.ByMS {
			return senderOf(t, o.Reply.Frame) // it had the last word without waiting for the subscriber
		}
		latest = max(latest, o.Invoke.Frame, o.Reply.Frame)
	}
	if senderOf(t, latest) == endpoint(t.From) {
		return endpoint(t.To)
	}
	return endpoint(t.From)
}

// overdue tells whether a request's timer has run out.
func overdue(t *correlate.Transaction) bool {
	if t.Interface.FirstReaction > 0 && t.Outcome == correlate.LeftUnanswered {
		return true // it is only asked of one that waits, and the protocol's own timer raises no finding
	}
	return slices.ContainsFunc(t.Findings, func(f correlate.Finding) bool { return f.Rule == rule.NoAnswer })
}

func lastMessage(t *correlate.Transaction) uint32 {
	for _, sighting := range slices.Backward(t.Sightings) {
		if sighting.Role == correlate.Whole {
			return sighting.Frame
		}
	}
	return t.Frame
}

// senderOf gives the node that sent the message in a frame. The radio side
// only passes messages on, so it tells the phone from the network and no more.
func senderOf(t *correlate.Transaction, frame uint32) Endpoint {
	at := slices.IndexFunc(t.Sightings, func(s correlate.Sighting) bool { return s.Frame == frame && s.Role == correlate.Whole })
	switch {
	case at < 0:
		return Endpoint{}
	case t.Interface.RadioSide && t.Sightings[at].Forward == t.ByMS:
		return Endpoint{Role: model.MS.String()}
	case t.Interface.RadioSide:
		return Endpoint{Role: "network"}
	case t.Sightings[at].Forward:
		return endpoint(t.From)
	}
	return endpoint(t.To)
}
