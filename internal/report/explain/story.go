package explain

import (
	"cmp"
	"fmt"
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
}

// Tell describes a flow from the content of one of its legs.
func Tell(flow Flow, leg *Leg) Story {
	exchanges := slices.DeleteFunc(leg.Exchanges(), func(e Exchange) bool { return e.Name == "beginSubscriberActivity" && len(leg.Operations) > 1 })
	story, failure := Story{Conversation: conversation(exchanges)}, flow.Failure()
	var sentences []string
	switch {
	case leg.Kind == "call":
		sentences = append(sentences, call(leg, exchanges))
	case len(exchanges) == 0:
		sentences = append(sentences, "A dialogue without operations")
	default:
		sentences = append(sentences, opening(leg, exchanges))
	}
	switch {
	case failure != nil:
		sentences = append(sentences, failure.sentence())
		story.Reasons = reasons(flow, failure)
	case leg.Outcome == "aborted":
		sentences = append(sentences, "the connection was lost before the end")
		story.Reasons = []string{"The radio link or the connection ended while the transaction was open: look for lost coverage, or a release by the BSC or MSC."}
	case leg.FlowOutcome == "open":
		sentences = append(sentences, "its end has not been seen")
	}
	for i, sentence := range sentences {
		sentences[i] = strings.ToUpper(sentence[:1]) + sentence[1:]
		if !endsInQuotedStop.MatchString(sentence) {
			sentences[i] += "."
		}
	}
	story.Sentence = strings.Join(sentences, " ")
	return story
}

var endsInQuotedStop = regexp.MustCompile(`[.!?…]\x{2069}?”$`)

func conversation(exchanges []Exchange) (turns []Turn) {
	for _, e := range exchanges {
		dials := strings.HasPrefix(e.Name, "processUnstructuredSS")
		if e.Text != "" {
			turns = append(turns, Turn{dials, e.Text, e.InvokeFrame})
		}
		if e.AnswerText != "" {
			turns = append(turns, Turn{!dials, e.AnswerText, e.AnswerFrame})
		}
	}
	slices.SortStableFunc(turns, func(a, b Turn) int { return a.Frame - b.Frame })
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

var procedures = map[string][2]string{
	"registerSS": {"register", "registered"}, "eraseSS": {"erase", "erased"},
	"activateSS": {"activate", "activated"}, "deactivateSS": {"deactivate", "deactivated"},
}

func opening(leg *Leg, exchanges []Exchange) string {
	e := &exchanges[0]
	if at := slices.IndexFunc(exchanges, func(e Exchange) bool { return e.LinkedID == nil && e.InvokeFrame == 0 && e.Name != "" }); at >= 0 {
		e = &exchanges[at] // the request came before the capture began
	}
	done, verbs := e.Outcome == "result", procedures[e.Name]
	switch {
	case verbs[0] != "" && done:
		return verbs[1] + " " + request(cmp.Or(e.Argument(), e.Result()))
	case verbs[0] != "":
		return "asked to " + verbs[0] + " " + request(e.Argument())
	case e.Name == "interrogateSS" && done:
		return "asked about " + request(e.Argument()) + ": " + interrogated(e.Result())
	case e.Name == "interrogateSS":
		return "asked about " + request(e.Argument())
	case e.Name == "registerPassword" && done:
		return "changed the password for " + serviceWords(e.Argument())
	case e.Name == "registerPassword":
		return "asked to change the password for " + serviceWords(e.Argument())
	case strings.Contains(e.Name, "nstructuredSS"):
		return ussd(e, len(exchanges)-1)
	case e.Name == "":
		return "an answer to a request that was not captured"
	}
	sentence := Who(leg, &leg.Messages[0]) + " " + cmp.Or(mobility[e.Name], "invoked "+e.Name)
	if e.InvokeFrame == 0 {
		sentence = "an answer to " + e.Name + ", which was not captured"
	} else if done {
		sentence += ", and was answered in " + render.Span(e.Latency)
	}
	return sentence
}

func ussd(e *Exchange, prompts int) string {
	var sentence string
	switch {
	case e.Name == "unstructuredSS-Notify":
		return "the network showed " + quote(e.Text)
	case e.Name == "unstructuredSS-Request" && e.AnswerText != "":
		return "the network asked " + quote(e.Text) + " and the subscriber answered " + quote(e.AnswerText)
	case e.Name == "unstructuredSS-Request":
		return "the network asked " + quote(e.Text)
	case e.InvokeFrame == 0:
		sentence = "dialled a code before the capture began"
	default:
		sentence = "dialled " + render.Clip(e.Text, 40)
	}
	if prompts > 0 {
		sentence += ", went through " + render.Count(prompts, "prompt")
	}
	if e.AnswerText != "" {
		sentence += " and was told " + quote(e.AnswerText)
	}
	return sentence
}

func text(n *dissect.Node) string {
	if n == nil {
		return ""
	}
	return n.Text
}

func serviceWords(argument *dissect.Node) string {
	if code, ok := Octet(cmp.Or(Find(argument, "ss-Code"), argument)); ok {
		return service.Code(code).Service().Words
	}
	return "a service"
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

// details gives the number, delay and basic service of a request or a feature.
func details(n *dissect.Node) (words string) {
	if number := text(Find(n, "forwardedToNumber")); number != "" {
		words += " to " + number
	}
	if delay := text(Find(n, "noReplyConditionTime")); delay != "" {
		words += " after " + delay
	}
	if basic, ok := Basic(n); ok {
		words += ", for " + basic.Words()
	}
	return words
}

func request(argument *dissect.Node) string { return serviceWords(argument) + details(argument) }

func interrogated(result *dissect.Node) string {
	var parts []string
	if list := Find(result, "forwardingFeatureList"); list != nil {
		for _, feature := range list.Children {
			parts = append(parts, strings.TrimPrefix(cmp.Or(text(Find(feature, "ss-Status")), "set"), "provisioned, ")+strings.Replace(details(feature), " to ", ", to ", 1))
		}
		return strings.Join(parts[:min(len(parts), 4)], "; ")
	}
	if list := Find(result, "basicServiceGroupList"); list != nil {
		for _, group := range list.Children {
			if basic, ok := Basic(group); ok {
				parts = append(parts, basic.Words())
			}
		}
		return "active for " + enumerate(parts)
	}
	return cmp.Or(text(Find(result, "ss-Status")), "the answer gives no status")
}

func enumerate(parts []string) string {
	if len(parts) < 2 {
		return strings.Join(parts, "")
	}
	return strings.Join(parts[:len(parts)-1], ", ") + " and " + parts[len(parts)-1]
}

func call(leg *Leg, exchanges []Exchange) string {
	sentence, party, preposition := "an outgoing call", "Called party", " to "
	if leg.Initiator != "ms" {
		sentence, party, preposition = "an incoming call", "Calling party", " from "
	}
	setup := &dissect.Node{Children: leg.Messages[0].Tree}
	if number := text(Find(setup, party)); number != "" {
		sentence += preposition + number
	}
	if strings.HasPrefix(text(Find(setup, "Signal")), "call waiting") {
		sentence += ", offered as a waiting call"
	}
	if Find(setup, "CLIR invocation") != nil || strings.HasPrefix(text(Find(setup, "Presentation")), "restricted") {
		sentence += ", with the caller's number hidden"
	}
	var events []string
	for i := range exchanges {
		if event := callEvent(&exchanges[i]); event != "" && !slices.Contains(events, event) && len(events) < 6 {
			events = append(events, event)
		}
	}
	if events == nil {
		return sentence
	}
	return sentence + ": " + enumerate(events)
}

func callEvent(e *Exchange) string {
	words, known := callEvents[e.Name]
	switch {
	case e.Name == "notifySS":
		return notified(e.Argument())
	case !known:
		return e.Name
	case e.Outcome == "result" || e.Outcome == "none":
		return words[1]
	}
	return "asked to " + words[0]
}

func notified(argument *dissect.Node) string {
	for _, n := range notifications {
		if found := Find(argument, n.node); found != nil && strings.HasPrefix(found.Text, n.value) {
			return "told that " + n.words
		}
	}
	if Find(argument, "ss-Status") != nil {
		return "told that " + serviceWords(argument) + " is " + strings.TrimPrefix(text(Find(argument, "ss-Status")), "provisioned, ")
	}
	return "notified of " + serviceWords(argument)
}

func (f *Failure) sentence() string {
	who, m, c := Who(f.Leg, f.Message), f.Message, f.Component
	cause := ""
	if m.Cause != nil {
		cause = ": " + cmp.Or(m.Cause.Diagnostic, m.Cause.Name, fmt.Sprintf("cause %d", m.Cause.Value))
	}
	switch {
	case c != nil && c.Type == "reject":
		return who + " rejected it: " + cmp.Or(problems[c.Name].short, "unknown problem") + " (" + c.Name + ")"
	case c != nil:
		return who + " refused: " + f.errorWords()
	case m.Cause != nil && m.Cause.Protocol == "sccp":
		return "the message came back undelivered" + cause
	case strings.HasSuffix(m.Name, " REJECT"):
		return who + " refused the " + strings.ToLower(strings.TrimSuffix(m.Name, " REJECT")) + cause
	case m.Name == "TC-ABORT":
		return who + " aborted the dialogue" + cause
	case m.Name == "SS Error" || f.Leg.Outcome != "unanswered":
		return who + " refused" + cause
	}
	return who + " ended it with an operation unanswered" + cause
}

func (f *Failure) errorWords() string {
	c := f.Component
	words := errorMeanings[c.Name].short
	if words == "" {
		return cmp.Or(c.Name, "an error that no release defines")
	}
	ordinals := []string{"", "first", "second", "third", "fourth", "fifth"}
	for _, o := range f.Leg.Operations {
		if o.AnswerFrame == f.Message.Frame && o.WrongPasswords > 1 && o.WrongPasswords < len(ordinals) && o.Error == "negativePW-Check" {
			words += ", the " + ordinals[o.WrongPasswords] + " in a row"
		}
	}
	if p := c.Parameter; p != nil && p.Hex != nil && p.Text != "" {
		words += ", " + p.Text
	}
	return words + " (" + c.Name + ")"
}
