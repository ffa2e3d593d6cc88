package explain

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"starhash/dissect"
	"starhash/internal/report/render"
	"starhash/internal/service"
)

// Failure is the first sign that a flow went wrong.
type Failure struct {
	Leg     *Leg
	Message *dissect.Message
	// Component is the error or the reject, if the failure is one.
	Component *dissect.Component
	// Silent tells that Message is the last before a silence that outlasted the request's timer.
	Silent bool
}

// Failure finds where a flow began to fail, or gives nil.
func (f Flow) Failure() (first *Failure) {
	// A silence shows on every leg that the request crossed, and the last of them counts.
	var silence *Failure
	for i := range f {
		if found := f[i].silence(); found != nil && (silence == nil || !found.Message.Time.Before(silence.Message.Time)) {
			silence = found
		}
		if found := f[i].failure(); found != nil && (first == nil || found.Message.Time.Before(first.Message.Time)) {
			first = found
		}
	}
	// What fails well into a silence, such as a dialogue that times out, is its effect.
	if silence != nil && (first == nil || first.Message.Time.After(silence.Message.Time.Add(silence.Leg.Waited/2))) {
		return silence
	}
	return first
}

func (leg *Leg) waits() bool { return !leg.WaitingSince.IsZero() }

func (leg *Leg) silence() *Failure {
	if leg.timedOutInIMS() {
		return &Failure{Leg: leg, Message: &leg.Messages[0], Silent: true}
	}
	if !leg.waits() || leg.Outcome == "open" || !slices.ContainsFunc(leg.Findings, func(f dissect.Finding) bool { return f.Rule == "no-answer" }) {
		return nil
	}
	for i := range slices.Backward(leg.Messages) {
		if m := &leg.Messages[i]; !m.Time.After(leg.WaitingSince) {
			return &Failure{Leg: leg, Message: m, Silent: true}
		}
	}
	return nil
}

func (leg *Leg) failure() *Failure {
	if returned, _ := leg.returned(); returned != nil {
		return &Failure{Leg: leg, Message: returned}
	}
	for i := range leg.Messages {
		m := &leg.Messages[i]
		at := slices.IndexFunc(m.Components, func(c dissect.Component) bool { return c.Type == "returnError" || c.Type == "reject" })
		if at >= 0 && !leg.triedAgain(i) {
			return &Failure{Leg: leg, Message: m, Component: &m.Components[at]}
		}
		if m.Name == "TC-ABORT" || m.Name == "SS Error" || m.Name == "HOLD REJECT" || m.Name == "RETRIEVE REJECT" ||
			m.Cause != nil && m.Cause.Protocol != "cc" || leg.Kind == "call" && m.Frame == leg.FailedFrame && render.LegVerdict(leg.Transaction) == "refused" {
			return &Failure{Leg: leg, Message: m}
		}
	}
	if last := len(leg.Messages) - 1; leg.Outcome == "unanswered" && leg.silence() == nil && last >= 0 && last < MostMessages-1 {
		return &Failure{Leg: leg, Message: leg.ending()}
	}
	return nil
}

func isReturned(m *dissect.Message) bool { return m.Cause != nil && m.Cause.Protocol == "sccp" }

// returned gives the first message that came back undelivered, and the same message on its way out. Either may be nil.
func (leg *Leg) returned() (back, sent *dissect.Message) {
	for i := range leg.Messages {
		if back = &leg.Messages[i]; !isReturned(back) {
			continue
		}
		for j := i - 1; j >= 0; j-- {
			if leg.Messages[j].Name+" returned" == back.Name {
				return back, &leg.Messages[j]
			}
		}
		return back, nil
	}
	return nil, nil
}

// lost tells whether what a frame of the leg holds never reached the peer.
func (leg *Leg) lost(frame int) bool {
	back, sent := leg.returned()
	return back != nil && back.Frame == frame || sent != nil && sent.Frame == frame
}

func causeWords(cause *dissect.Cause) string {
	words := cmp.Or(cause.Name, "cause "+strconv.Itoa(cause.Value))
	if cause.Diagnostic != "" {
		words += " (" + cause.Diagnostic + ")"
	}
	return words
}

func (f *Failure) sentence(flow Flow) string {
	who, m, c := Who(f.Leg, f.Message), f.Message, f.Component
	cause := ""
	if m.Cause != nil && (m.Cause.Name != "" || m.Cause.Value != 0) {
		cause = ": " + causeWords(m.Cause)
	}
	switch {
	case f.Silent:
		return "no answer came in " + render.Span(f.Leg.Waited) + "; " + lastSeen(flow, f.Leg)
	case isReturned(m):
		return f.Leg.returnedWords() + " came back undelivered" + cause
	case c != nil && c.Type == "reject":
		return who + " rejected it" + explained(service.ProblemMeaning(c.Name).Phrase, c.Name)
	case c != nil:
		return who + " refused" + f.errorWords()
	case m.Cause != nil && m.Cause.Protocol == "tcp":
		return who + " ended the connection before there was a response"
	case f.superseded():
		return "the subscriber dialled again before it had ended"
	case m.Cause != nil && m.Cause.Protocol == "smpp":
		return who + " refused to take the answer" + explained(service.ErrorMeaning(m.Cause.Name).Phrase, m.Cause.Name)
	case strings.HasSuffix(m.Name, " REJECT"):
		return who + " refused" + cause
	case m.Name == "TC-ABORT":
		return who + " aborted the dialogue" + cause
	case f.Leg.Kind == "call" && notifiesBarring(m):
		return who + " refused the call: " + f.Leg.barring() + " applies"
	case f.Leg.Kind == "call" && f.Leg.Outcome != "unanswered":
		return who + " refused the call" + cause
	case m.Name == "SS Error" || f.Leg.Outcome != "unanswered":
		return who + " refused" + cause
	}
	return who + " ended it with an operation unanswered" + cause
}

// barring names the barring service that refused a call.
func (leg *Leg) barring() string {
	for _, e := range leg.Exchanges() {
		if code, ok := Octet(Find(e.Argument(), "ss-Code")); ok && service.TellsOfBarring(e.Phrase) {
			return service.Code(code).Service().Words
		}
	}
	return "barring"
}

// returnedWords says what it was that came back.
func (leg *Leg) returnedWords() string {
	for _, o := range leg.Operations {
		if leg.lost(o.AnswerFrame) {
			return "the answer"
		}
	}
	switch back, _ := leg.returned(); back.Name {
	case "TC-BEGIN returned":
		return "the request"
	case "TC-END returned":
		return "the closing message"
	}
	return "a message"
}

// explained gives the words for an error or a problem and its name, after a colon, as far as they are known.
func explained(phrase, name string) string {
	switch {
	case name == "":
		return ""
	case phrase == "":
		return ": " + name
	}
	return ": " + service.Lower(phrase) + " (" + name + ")"
}

func (f *Failure) errorWords() string {
	c := f.Component
	if c.Name == "" && c.Code != nil {
		return " with error " + strconv.Itoa(*c.Code) + ", which no release defines"
	}
	phrase := service.ErrorMeaning(c.Name).Phrase
	at := slices.IndexFunc(f.Leg.Operations, func(o dissect.Operation) bool { return o.AnswerFrame == f.Message.Frame && o.Error == c.Name })
	if phrase == "" || at < 0 {
		return explained(phrase, c.Name)
	}
	o := &f.Leg.Operations[at]
	if c.Name == "negativePW-Check" {
		phrase += service.InARow(o.WrongPasswords)
	}
	detail := o.AnswerPhrase
	if p := c.Parameter; detail == "" && p != nil && p.Hex != nil {
		detail = p.Text
	}
	if detail != "" {
		phrase += "; " + detail
	}
	return explained(phrase, c.Name)
}

// silentNode names the node that a leg waits for.
func silentNode(leg *Leg) string {
	node := leg.WaitingFor
	if node.Address == "" || node.Name != "" || node.Role == "MS" {
		return nodeWords(node)
	}
	return nodeWords(node) + " (" + node.Address + ")"
}

// lastSeen says how far the request of a silent leg came. A later leg may show that it is the answer that got stuck.
func lastSeen(flow Flow, silent *Leg) string {
	if inner := &flow[len(flow)-1]; inner != silent && inner.Outcome == "ok" {
		return nodeWords(inner.To) + " did answer, but " + silentNode(silent) + " was not seen to pass that on"
	}
	return "the last node seen to get the request was " + silentNode(silent)
}

// stillOpen words a flow whose end has not been seen, by the leg that began to wait last.
func stillOpen(flow Flow) string {
	var waiting *Leg
	for i := range flow {
		if leg := &flow[i]; leg.waits() && (waiting == nil || !leg.WaitingSince.Before(waiting.WaitingSince)) {
			waiting = leg
		}
	}
	switch {
	case waiting == nil:
		return "its end has not been seen"
	case waiting.Waited == 0:
		return "the capture holds nothing after that, so the answer may yet come from " + silentNode(waiting)
	}
	return "at the latest frame it had waited " + render.Span(waiting.Waited) + " for an answer from " + silentNode(waiting)
}
