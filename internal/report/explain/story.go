package explain

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"starhash/dissect"
	"starhash/internal/report/render"
	"starhash/internal/service"
)

// Story is a flow in words.
type Story struct {
	Sentence string
	// Reasons says what the errors and causes usually mean.
	Reasons []string
	// Conversation holds the turns of a USSD dialogue.
	Conversation []Turn
}

// Turn is a text that one side sent.
type Turn struct {
	FromPhone bool
	Text      string
	Frame     int
	// Undelivered tells that its message came back without reaching the other side.
	Undelivered bool
}

// Tell describes a flow from the content of one of its legs.
func Tell(flow Flow, leg *Leg) Story {
	operations := slices.DeleteFunc(slices.Clone(leg.Operations[:min(len(leg.Operations), MostMessages)]), func(o dissect.Operation) bool {
		return o.Name == "beginSubscriberActivity" && len(leg.Operations) > 1
	})
	story, failure := Story{Conversation: conversation(leg, operations)}, flow.Failure()
	var sentences []string
	switch {
	case leg.Kind == "call":
		sentences = append(sentences, call(leg, operations))
	case len(operations) == 0:
		sentences = append(sentences, "a dialogue without operations")
	default:
		sentences = append(sentences, opening(leg, operations))
	}
	if delay := flow.longestDelay(failure); delay != "" {
		sentences = append(sentences, delay)
	}
	switch {
	case failure != nil:
		sentences = append(sentences, failure.sentence(flow))
		story.Reasons = reasons(flow, failure)
	case leg.Outcome == "aborted":
		sentences = append(sentences, strings.TrimSuffix("the connection was lost before the end: "+leg.Cause, ": "))
		story.Reasons = []string{"The radio link or the connection ended while the transaction was open: look for lost coverage, or a release by the radio network or the MSC."}
	case leg.FlowOutcome == "open":
		sentences = append(sentences, stillOpen(flow))
	case leg.Cause != "":
		sentences = append(sentences, clearing(leg))
	}
	for i, sentence := range sentences {
		sentences[i] = service.Capital(sentence)
		if !endsInQuotedStop.MatchString(sentence) {
			sentences[i] += "."
		}
	}
	story.Sentence = strings.Join(sentences, " ")
	return withFallback(story, flow)
}

var endsInQuotedStop = regexp.MustCompile(`[.!?…]\x{2069}?”$|…$`)

func dials(o *dissect.Operation) bool { return strings.HasPrefix(o.Name, "processUnstructuredSS") }

func conversation(leg *Leg, operations []dissect.Operation) (turns []Turn) {
	for _, o := range operations {
		if o.Text != "" {
			turns = append(turns, Turn{dials(&o), o.Text, o.InvokeFrame, leg.lost(o.InvokeFrame)})
		}
		if o.AnswerText != "" {
			turns = append(turns, Turn{!dials(&o), o.AnswerText, o.AnswerFrame, leg.lost(o.AnswerFrame)})
		}
	}
	// Messages are in the order of time, which that of the frames need not be.
	place := map[int]int{}
	for i, m := range leg.Messages {
		place[m.Frame] = i + 1
	}
	slices.SortStableFunc(turns, func(a, b Turn) int {
		return cmp.Or(place[a.Frame], MostMessages+a.Frame) - cmp.Or(place[b.Frame], MostMessages+b.Frame)
	})
	return turns
}

// quote isolates the text's direction from the sentence around it.
func quote(text string) string {
	clipped := render.Clip(text, 70)
	if strings.ContainsFunc(clipped, func(r rune) bool {
		return unicode.In(r, unicode.Arabic, unicode.Hebrew, unicode.Syriac, unicode.Thaana, unicode.Nko)
	}) {
		clipped = "\u2068" + clipped + "\u2069"
	}
	return "“" + clipped + "”"
}

// answered tells that an operation's result reached the side that asked.
func (leg *Leg) answered(o *dissect.Operation) bool {
	return o.Outcome == "result" && !leg.lost(o.AnswerFrame)
}

// askedEarlier tells that an operation's request came before the capture began. An answer with a wrong invoke ID never had one.
func (leg *Leg) askedEarlier(o dissect.Operation) bool {
	isStray := slices.ContainsFunc(leg.Findings, func(f dissect.Finding) bool { return f.Rule == "unknown-invoke-id" && f.Frame == o.AnswerFrame })
	return o.LinkedID == nil && o.InvokeFrame == 0 && o.Name != "" && !isStray
}

// opening says what a transaction outside a call asked for, and what it was told if that succeeded.
func opening(leg *Leg, operations []dissect.Operation) string {
	o := &operations[0]
	if at := slices.IndexFunc(operations, leg.askedEarlier); at >= 0 {
		o = &operations[at]
	}
	switch {
	case strings.Contains(o.Name, "nstructuredSS"):
		return ussd(leg, o, operations)
	case o.InvokeFrame == 0:
		sentence := "the request was not captured"
		if o.Name != "" {
			sentence = "the request, " + o.Name + ", was not captured"
		}
		if leg.answered(o) && o.AnswerPhrase != "" {
			sentence += "; its answer was: " + service.Lower(o.AnswerPhrase)
		}
		return sentence
	case o.Name == "":
		return "a request whose operation cannot be read"
	}
	wording := service.WordingOf(o.Name)
	asked := service.Asked(wording.Request(o.Phrase))
	switch {
	case leg.Kind == "mobility" || leg.Initiator != "ms":
		if asked = Who(leg, &leg.Messages[0]) + " " + asked; leg.answered(o) {
			asked += ", and was answered in " + render.Span(o.Latency)
		}
		return asked
	case !leg.answered(o):
		return asked
	case o.Name == "interrogateSS":
		return asked + ": " + service.Lower(cmp.Or(o.AnswerPhrase, wording.Answer))
	case o.AnswerPhrase != "" && o.AnswerPhrase != wording.Answer:
		return wording.Succeeded(o.Phrase) + ". The answer was: " + service.Lower(o.AnswerPhrase)
	case wording.Done == "":
		return asked + ", and was answered in " + render.Span(o.Latency)
	}
	return wording.Succeeded(o.Phrase)
}

func ussd(leg *Leg, o *dissect.Operation, operations []dissect.Operation) string {
	if !dials(o) {
		return push(leg, o)
	}
	sentence := "dialled " + render.Clip(o.Text, 40)
	switch {
	case o.InvokeFrame == 0:
		sentence = "dialled a code that was not captured"
	case o.Text == "":
		sentence = "dialled a code that cannot be read"
	}
	prompts := 0
	for _, other := range operations {
		if other.Name == "unstructuredSS-Request" && !leg.lost(other.InvokeFrame) {
			prompts++
		}
	}
	told := o.AnswerText
	if last := &operations[len(operations)-1]; told == "" && last.Name == "unstructuredSS-Notify" && !leg.lost(last.InvokeFrame) {
		told = last.Text
	}
	switch isTold := told != "" && leg.answered(o); {
	case isTold && prompts > 0:
		return sentence + ", went through " + render.Count(prompts, "prompt") + " and was told " + quote(told)
	case isTold:
		return sentence + " and was told " + quote(told)
	case prompts > 0:
		sentence += " and was sent " + render.Count(prompts, "prompt")
	}
	if leg.answered(o) {
		sentence += "; the answer had no text to show"
	}
	return sentence
}

// push words USSD that the network began. Only an answer proves that the subscriber saw it.
func push(leg *Leg, o *dissect.Operation) string {
	said := quote(o.Text)
	switch {
	case o.InvokeFrame == 0:
		said = "something that was not captured"
	case o.Text == "":
		said = "something that cannot be read"
	}
	switch notifies := o.Name == "unstructuredSS-Notify"; {
	case notifies && leg.answered(o):
		return "the network showed " + said
	case notifies:
		return "the network sent " + said
	case o.AnswerText != "" && leg.answered(o):
		return "the network asked " + said + " and the subscriber answered " + quote(o.AnswerText)
	}
	return "the network asked " + said
}

func call(leg *Leg, operations []dissect.Operation) string {
	first := &leg.Messages[0]
	sentence, preposition := "an outgoing call", " to "
	switch {
	case first.Name == "EMERGENCY SETUP":
		sentence = "an emergency call"
	case leg.Initiator != "ms":
		sentence, preposition = "an incoming call", " from "
	}
	if leg.Party != "" {
		sentence += preposition + leg.Party
	}
	setup := &dissect.Node{Children: first.Tree}
	if strings.HasPrefix(text(Find(setup, "Signal")), "call waiting") {
		sentence += ", offered as a waiting call"
	}
	if Find(setup, "CLIR invocation") != nil || strings.HasPrefix(text(Find(Find(setup, "Calling party"), "Presentation")), "restricted") {
		sentence += ", with the caller's number hidden"
	}
	const mostEvents = 6
	var events []string
	for _, o := range operations {
		if o.Name == "" || service.TellsOfBarring(o.Phrase) { // barring is told as the failure
			continue
		}
		event := service.Lower(service.CallEvent(o.Name, o.Phrase, o.Outcome == "result" || o.Outcome == "none"))
		if !slices.Contains(events, event) && len(events) < mostEvents {
			events = append(events, event)
		}
	}
	if events == nil {
		return sentence
	}
	return sentence + ": " + service.Enumerate(events)
}

// clearing words the end of a transaction that nothing refused, but whose cause was not the normal one.
func clearing(leg *Leg) string {
	const userBusy = 17
	for i := range leg.Messages {
		m := &leg.Messages[i]
		switch cause := m.Cause; {
		case cause == nil || cause.Name != leg.Cause:
		case cause.Value != userBusy || leg.Kind != "call":
			return Who(leg, m) + " cleared it: " + causeWords(cause)
		case cause.Diagnostic == "CCBS possible":
			return "the called party was busy, and a call-back could be booked"
		case cause.Diagnostic == "CCBS not possible":
			return "the called party was busy, and no call-back could be booked"
		default:
			return "the called party was busy"
		}
	}
	return "it was cleared: " + leg.Cause
}
