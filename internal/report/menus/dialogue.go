package menus

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/report/explain"
)

// ending is how a dialogue ended.
type ending uint8

const (
	completed ending = iota
	gaveUp
	timedOut
	failed
	stillOpen
)

// shortestTimeout is the least time that a network must have waited for a reply before its ending counts as a timeout.
const shortestTimeout = 10 * time.Second

func dials(o dissect.Operation) bool { return strings.HasPrefix(o.Name, "processUnstructuredSS") }

func prompts(o dissect.Operation) bool {
	return o.InvokeFrame != 0 && (o.Name == "unstructuredSS-Request" || o.Name == "unstructuredSS-Notify")
}

// dialledLeg returns the leg nearest to the phone that has the dialled code, and that operation. It is nil if there is none.
func dialledLeg(legs []*dissect.Transaction) (best *dissect.Transaction, dial dissect.Operation) {
	depth := func(t *dissect.Transaction) int { return explain.InterfaceOf(t.Interface).Depth }
	for _, t := range legs {
		at := slices.IndexFunc(t.Operations, dials)
		if at >= 0 && t.Operations[at].InvokeFrame != 0 && (best == nil || depth(t) < depth(best)) {
			best, dial = t, t.Operations[at]
		}
	}
	return best, dial
}

// endingOf tells how a dialogue ended, and for a failure why. last is its last prompt, or else the dialling.
func endingOf(capture *dissect.Capture, t *dissect.Transaction, dial, last dissect.Operation) (_ ending, reason string, err error) {
	awaitsReply := last.Name == "unstructuredSS-Request" && last.AnswerFrame == 0
	refusal := cmp.Or(last.Error, last.Problem, dial.Error, dial.Problem)
	switch {
	case !awaitsReply && (dial.Outcome == "result" || refusal == "" && t.Outcome == "ok"):
		return completed, "", nil
	case !awaitsReply && refusal != "":
		return failed, refusal, nil
	case t.Outcome == "open":
		return stillOpen, "", nil
	}
	messages, err := capture.Messages(t.Position, explain.MostMessages)
	if err != nil {
		return failed, "", err
	}
	end := &messages[len(messages)-1]
	fromPhone := (end.From == t.From) == (t.Initiator == "ms")
	switch silent := end.Frame == last.InvokeFrame || end.Frame == last.AnswerFrame && last.Name != dial.Name; {
	case silent && t.Outcome == "aborted":
		return failed, cmp.Or(t.Cause, "connection lost"), nil
	case silent && awaitsReply:
		return timedOut, "", nil
	case silent:
		return failed, "no answer", nil
	case fromPhone:
		return gaveUp, "", nil
	case awaitsReply && end.Time.Sub(capture.FrameTime(last.InvokeFrame)) >= shortestTimeout:
		return timedOut, "", nil
	case dial.Outcome == "result": // a service may close at once after a last prompt that needs no reply
		return completed, "", nil
	}
	return failed, cmp.Or(refusal, t.Cause, "ended by the network"), nil
}
