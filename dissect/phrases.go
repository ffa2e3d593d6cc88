package dissect

import (
	"cmp"
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
	"starhash/internal/service"
)

// mostEvents bounds what the phrase of a call lists, and mostScanned the operations that are read for it.
const mostEvents, mostScanned = 6, 64

// mainOperation gives the operation that a transaction is about, or nil. The others are its prompts.
func mainOperation(t *correlate.Transaction) *correlate.Operation {
	var first *correlate.Operation
	for i := range t.Operations {
		switch o := &t.Operations[i]; {
		case o.Type.Serves(model.NamesSubscriber) && len(t.Operations) > 1:
		case o.Invoke.Frame == 0 && o.Type != nil && !o.LinkedID.Present && o.Type.Invoker == model.ByMS && !isStray(t, o):
			return o // it was asked before the capture began
		case first == nil:
			first = o
		}
	}
	return first
}

// isStray tells that an answer is known to match no request.
func isStray(t *correlate.Transaction, o *correlate.Operation) bool {
	return slices.ContainsFunc(t.Findings, func(f correlate.Finding) bool { return f.Rule == rule.UnknownInvokeID && f.Frame == o.Reply.Frame })
}

// requestPhrase gives Transaction.Request.
func requestPhrase(t *correlate.Transaction) string {
	if t.Kind == correlate.Call {
		return service.Call(t.ByMS, t.Party)
	}
	switch o := mainOperation(t); {
	case o == nil:
		return "No operation"
	case o.Invoke.Frame == 0:
		return "Request not captured"
	case o.Invoke.Text != "":
		return o.Invoke.Text
	default:
		return operationPhrase(o)
	}
}

func operationPhrase(o *correlate.Operation) string {
	switch {
	case o.Invoke.Phrase != "":
		return o.Invoke.Phrase
	case o.Type == nil:
		return "Invoke an unreadable operation"
	}
	return service.WordingOf(o.Type.Name).Request("")
}

// answerPhrase gives Transaction.Answer.
func answerPhrase(t *correlate.Transaction) string {
	_, _, _, waits := t.Waiting()
	switch failed := failedOperation(t); {
	case t.Reason != nil && t.Reason.Undelivered:
		return withCause("Undelivered", t)
	case waits && t.Outcome == correlate.Open:
		return "No answer yet"
	case failed != nil:
		return failurePhrase(t, failed)
	case waits && overdue(t):
		return "No answer"
	case t.Outcome == correlate.Aborted && t.Interface.RadioSide:
		return withCause("Connection lost", t)
	case t.Outcome == correlate.Aborted:
		return withCause("Aborted", t)
	case t.Outcome == correlate.Rejected:
		return withCause("Rejected", t)
	case t.Kind == correlate.Call:
		return callPhrase(t)
	case t.Outcome == correlate.LeftUnanswered:
		return withCause("Ended without an answer", t)
	}
	return resultPhrase(t)
}

func withCause(phrase string, t *correlate.Transaction) string {
	if t.Cause == "" {
		return phrase
	}
	return phrase + ": " + causeWords(t)
}

func causeWords(t *correlate.Transaction) string {
	if t.Reason != nil && t.Reason.Diagnostic != "" {
		return t.Cause + " (" + t.Reason.Diagnostic + ")"
	}
	return t.Cause
}

// failedOperation gives the operation with the first error or reject, or nil.
func failedOperation(t *correlate.Transaction) (first *correlate.Operation) {
	if t.Outcome < correlate.Failed {
		return nil
	}
	for i := range t.Operations {
		o := &t.Operations[i]
		if (o.Answer == correlate.Error || o.Answer == correlate.Reject || o.Problem != "") && (first == nil || o.Reply.Frame < first.Reply.Frame) {
			first = o
		}
	}
	return first
}

func failurePhrase(t *correlate.Transaction, o *correlate.Operation) string {
	var phrase string
	switch {
	case o.Answer == correlate.Error:
		phrase = cmp.Or(service.ErrorMeaning(o.ErrorName()).Phrase, service.Capital(o.ErrorName()), "An unreadable error") + service.InARow(int(o.WrongPasswords))
		if detail := o.Reply.Phrase; detail != "" {
			phrase += ": " + detail
		}
	case o.Problem != "":
		phrase = "Rejected: " + service.Lower(cmp.Or(service.ProblemMeaning(o.Problem).Phrase, o.Problem))
		if o.Answer != correlate.Reject {
			return "Answer " + service.Lower(phrase)
		}
	case t.Cause != "":
		phrase = service.Capital(causeWords(t))
	default:
		phrase = "Rejected"
	}
	if t.Kind == correlate.Call && o.Type.Known() {
		return "Could not " + service.Lower(operationPhrase(o)) + ": " + service.Lower(phrase)
	}
	return phrase
}

// resultPhrase words a transaction outside a call in which nothing failed.
func resultPhrase(t *correlate.Transaction) string {
	o := mainOperation(t)
	switch {
	case o != nil && o.Reply.Text != "":
		return o.Reply.Text
	case o != nil && o.Reply.Phrase != "":
		return o.Reply.Phrase
	case o != nil && o.Answer == correlate.Result:
		// A service may say its last word in a notification, and leave the result empty.
		if last := &t.Operations[len(t.Operations)-1]; last != o && last.Invoke.Text != "" && last.Reply.Text == "" {
			return last.Invoke.Text
		}
		if o.Type == nil {
			return "Answered"
		}
		return cmp.Or(service.WordingOf(o.Type.Name).Answer, "Answered")
	case t.Cause != "":
		return withCause("Released", t)
	case o != nil && o.Answer == correlate.NoneDue:
		return "No answer is due"
	case t.Outcome == correlate.Open:
		return "No answer seen"
	case o == nil:
		return "Ended"
	}
	return "Answer not captured"
}

// callPhrase lists what was done in a call, and how it was cleared if that was not normal.
func callPhrase(t *correlate.Transaction) string {
	var events []string
	for i := range t.Operations[:min(len(t.Operations), mostScanned)] {
		if o := &t.Operations[i]; o.Type != nil && len(events) < mostEvents {
			event := service.CallEvent(o.Type.Name, o.Invoke.Phrase, o.Answer == correlate.Result || o.Answer == correlate.NoneDue)
			if !slices.Contains(events, event) {
				events = append(events, event)
			}
		}
	}
	switch {
	case barredAt(t) != 0 && t.Cause != "":
		return service.Series(events) + " (" + t.Cause + ")"
	case barredAt(t) != 0:
		return service.Series(events)
	case refusedByCause(t):
		return withCause("Refused", t)
	case t.Cause != "":
		events = append(events, service.Capital(causeWords(t)))
	case t.Outcome == correlate.LeftUnanswered:
		events = append(events, "Cleared without an answer")
	case events == nil && t.Outcome == correlate.Open:
		return "No end seen"
	case events == nil:
		return "Cleared normally"
	}
	return service.Series(events)
}

func refusedByCause(t *correlate.Transaction) bool {
	return t.Kind == correlate.Call && t.Reason != nil && t.Reason.Protocol == "cc" && service.RefusesCall(t.Reason.Value)
}

// barredAt gives the frame that tells the phone that its call is barred, or 0.
func barredAt(t *correlate.Transaction) uint32 {
	for i := 0; i < len(t.Operations) && t.Kind == correlate.Call; i++ {
		if invoke := &t.Operations[i].Invoke; service.TellsOfBarring(invoke.Phrase) {
			return invoke.Frame
		}
	}
	return 0
}
