package xcap

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/internal/service"
)

// operationKey pairs the one operation of a transaction with its answer.
const operationKey = 1

// operation gives one of MAP's, but for its list of errors: here any status may refuse it.
func operation(name string) *model.OperationType {
	described := *schema.Operations.Named(name).AsOperation
	described.Errors = nil
	return &described
}

var operations = map[service.Procedure]*model.OperationType{
	service.Interrogate: operation("interrogateSS"), service.Register: operation("registerSS"), service.Erase: operation("eraseSS"),
	service.Activate: operation("activateSS"), service.Deactivate: operation("deactivateSS"),
}

// question is what must be known of a request to read its response.
type question struct {
	selection
	reads bool
}

func (q question) pack() uint32 {
	packed := uint32(q.topic)<<8 | uint32(q.part)<<1
	if q.reads {
		packed |= 1
	}
	return packed
}

func unpackQuestion(packed uint32) question {
	return question{selection{uint8(packed >> 8), part(uint8(packed) >> 1)}, packed&1 != 0}
}

// invoke describes a request that no keys stand for, by the words for its object.
func invoke(procedure service.Procedure, object string) model.Component {
	c := model.Component{Kind: model.Invoke, Key: operationKey, Operation: operations[procedure], Fields: &componentFields}
	c.Phrase = service.WordingOf(c.Operation.Name).Verb + " " + object
	c.Digest = digest.Bytes(0, []byte(c.Phrase))
	return c
}

// invokeFor describes a request about one setting, in the words and keys of GSM where that has the service.
func invokeFor(procedure service.Procedure, s *setting) model.Component {
	request := service.Request{Procedure: procedure, Code: s.code, Basic: s.basic}
	if procedure == service.Register {
		request.Number, request.Delay = s.target.Value, s.delay
	}
	if s.code == 0 {
		return invoke(procedure, s.words+destination(request.Number))
	}
	c := invoke(procedure, "")
	c.Phrase = request.Phrase()
	c.Digest = digest.Bytes(0, []byte(c.Phrase))
	if request.Number == "" || isDialable(request.Number) {
		c.MMI = request.Keys()
	}
	return c
}

func destination(target string) string {
	if target == "" {
		return ""
	}
	return " to " + target
}

// words names what a path points at.
func (s selection) words() string {
	switch of := &topics[s.topic]; {
	case s.isDocument():
		return "the settings of all services"
	case s.topic == 0:
		return "the settings of a service"
	case of.rules != nil && s.part == oneRule:
		return "a rule of " + of.words
	case of.rules != nil && s.part == otherPart:
		return "a setting of " + of.words
	default:
		return of.code.Service().Words
	}
}

func describeRequest(method string, selected selection, written contents) model.Component {
	switch of := &topics[selected.topic]; {
	case method == "GET" && selected.topic != 0 && of.rules == nil:
		return invokeFor(service.Interrogate, &setting{code: of.code})
	case method == "GET":
		return invoke(service.Interrogate, selected.words())
	case method == "DELETE":
		return invoke(service.Erase, selected.words())
	}
	return describeChange(selected, written)
}

// describeChange tells from the body of a PUT which procedure of GSM it amounts to.
func describeChange(selected selection, written contents) model.Component {
	count := len(written.settings)
	switch {
	case selected.isDocument():
		return invoke(service.Register, selected.words())
	case count > 1 && topics[selected.topic].rules != nil:
		return invoke(service.Register, fmt.Sprintf("%d rules of %s", count, topics[selected.topic].words))
	case written.timer.Present && (count == 0 || !written.settings[0].isRule):
		return invoke(service.Register, fmt.Sprintf("a time of %d s for %s", written.timer.Value, forwardingOnNoReply.Service().Words))
	case written.deactivates:
		return invoke(service.Deactivate, selection{selected.topic, oneRule}.words())
	case count != 1:
		return invoke(service.Register, selected.words()+destination(written.target))
	}
	switch s := &written.settings[0]; {
	case s.target == service.Some(""):
		return invokeFor(service.Erase, s)
	case s.deactivated, !s.isRule && !s.active:
		return invokeFor(service.Deactivate, s)
	case s.target.Present:
		return invokeFor(service.Register, s)
	default:
		return invokeFor(service.Activate, s)
	}
}

// describeUnseenChange names no operation, because only the body would say which it is.
func describeUnseenChange(selected selection) model.Component {
	c := model.Component{Kind: model.Invoke, Key: operationKey, Fields: &componentFields}
	c.Phrase = "Change " + selected.words()
	c.Digest = digest.Bytes(0, []byte(c.Phrase))
	return c
}

// deletion gives the services that a DELETE may change, each without a status. A rule's ID does not say which service it was for.
func deletion(selected selection, method []byte) (c contents) {
	for i, of := range topics {
		if i > 0 && (selected.isDocument() || i == int(selected.topic)) {
			c.settings = append(c.settings, setting{code: of.code, words: of.code.Service().Words, written: method, isDeleted: true})
		}
	}
	return c
}

// restateRequest names the service of a rule that was asked for by its ID. Only the response shows which that is.
func restateRequest(asked question, told contents) (c model.Component, known bool) {
	if !asked.reads || asked.part != oneRule || len(told.settings) != 1 {
		return c, false
	}
	c = invokeFor(service.Interrogate, &told.settings[0])
	c.Restates = true
	return c, true
}

func describeResponse(status int64, asked question, told contents) model.Component {
	c := model.Component{Kind: model.Result, Key: operationKey, Fields: &componentFields}
	switch {
	case status == statusNotModified:
		c.Phrase = "Unchanged since the phone last read it"
	case status >= statusRedirected:
		c.Kind, c.Error, c.Phrase = model.Error, &model.ErrorType{Name: "http-" + strconv.FormatInt(status, 10)}, told.refusal()
	case len(told.settings) == 1 && (asked.part == oneRule || !told.settings[0].isRule && !asked.isDocument()):
		c.Phrase = told.settings[0].phrase()
	case len(told.settings) > 0:
		c.Phrase = listActive(told.settings)
	}
	return c
}

// phrase words a setting as the answer to an interrogation.
func (s *setting) phrase() string {
	status := s.status()
	if !status.Present {
		return "Not active"
	}
	feature := service.Feature{Status: status, Number: s.target.Value, Delay: s.delay}
	if s.basic.Present {
		feature.Basics = []service.Basic{s.basic.Value}
	}
	answer := service.Answer{Procedure: service.Interrogate, Features: []service.Feature{feature}, Restriction: s.restriction}
	return answer.Phrase()
}

// listActive words several settings by those that are active.
func listActive(settings []setting) string {
	const mostListed = 6
	var active []string
	for _, s := range settings {
		words := s.words + destination(s.target.Value)
		if s.active && (s.isRule || s.code.Service().Members == nil) && !slices.Contains(active, words) {
			active = append(active, words)
		}
	}
	if more := len(active) - mostListed; more > 0 {
		active = append(active[:mostListed], strconv.Itoa(more)+" more")
	}
	switch len(active) {
	case 0:
		return "None is active"
	case 1:
		return "Only " + active[0] + " is active"
	}
	return service.Capital(service.Enumerate(active)) + " are active"
}

// problems words the elements of an xcap-error (RFC 4825 11.1).
var problems = map[string]string{
	"constraint-failure":      "it breaks a rule of the service",
	"schema-validation-error": "the document would not fit its schema",
	"not-well-formed":         "the body is not well-formed XML",
	"not-xml-frag":            "the body is not an XML element",
	"not-xml-att-value":       "the body is not the value of an attribute",
	"not-utf-8":               "the body is not UTF-8",
	"no-parent":               "the element that should hold it does not exist",
	"cannot-insert":           "the path would not select what is put there",
	"cannot-delete":           "the path would select another element afterwards",
	"uniqueness-failure":      "a value that must be unique is in use",
}

// refusal gives the detail of an error. The server's own words are left out if they have a digit, since they may repeat the password.
func (c *contents) refusal() string {
	const longest = 80
	if c.remark == "" || len(c.remark) > longest || strings.ContainsFunc(c.remark, unicode.IsDigit) {
		return problems[c.problem]
	}
	return cmp.Or(problems[c.problem], "the server says") + ", “" + strings.Join(strings.Fields(c.remark), " ") + "”"
}
