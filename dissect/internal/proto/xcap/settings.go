package xcap

import (
	"strconv"
	"strings"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/text/mime"
	"starhash/dissect/internal/text/uri"
	"starhash/dissect/internal/text/xml"
	"starhash/internal/service"
)

// topic is a child of the element simservs.
type topic struct {
	element string
	// code is the service, or the group that its rules belong to.
	code service.Code
	// words names a service that has rules, and rules gives the code for each condition. Having none is "".
	words string
	rules map[string]service.Code
}

// topics follows TS 24.604, 24.611, 24.615, 24.607 and 24.608. The first stands for none.
var topics = []topic{
	{},
	{"communication-diversion", 0x20, "call forwarding", map[string]service.Code{"": 0x21, "busy": 0x29, "no-answer": forwardingOnNoReply, "not-reachable": 0x2b}},
	{"outgoing-communication-barring", 0x91, "outgoing call barring", map[string]service.Code{"": 0x92, "international": 0x93, "international-exHC": 0x94}},
	{"incoming-communication-barring", 0x99, "incoming call barring", map[string]service.Code{"": 0x9a, "roaming": 0x9b}},
	{element: "communication-waiting", code: 0x41},
	{element: "originating-identity-presentation", code: 0x11},
	{element: "originating-identity-presentation-restriction", code: 0x12},
	{element: "terminating-identity-presentation", code: 0x13},
	{element: "terminating-identity-presentation-restriction", code: 0x14},
}

const forwardingOnNoReply service.Code = 0x2a

// beyondGSM words the conditions for which GSM has no service.
var beyondGSM = map[string]string{"not-registered": "forwarding when not registered", "anonymous": "barring of anonymous calls"}

// media gives the basic service of each value of that condition. Phones dial video as synchronous data.
var media = map[string]service.Basic{"audio": service.Speech, "video": service.CircuitSync}

func topicNamed(element string) uint8 {
	for i := 1; i < len(topics); i++ {
		if topics[i].element == element {
			return uint8(i)
		}
	}
	return 0
}

// setting is a rule, or a service that shows none, in the terms of GSM.
type setting struct {
	// code is 0 for a rule that GSM has no service for.
	code  service.Code
	words string
	basic service.Optional[service.Basic]
	// isRule tells it from a whole service. deactivated is the rule's own condition, and active what comes of everything.
	isRule, deactivated, active bool
	// isDeleted marks a service of which a DELETE takes something away. Nothing else is then known.
	isDeleted bool
	// target is where calls go. It is present but empty if they go nowhere.
	target      service.Optional[string]
	delay       service.Optional[int]
	restriction service.Optional[service.Restriction]
	written     []byte
}

// contents is what a body says.
type contents struct {
	settings []setting
	timer    service.Optional[int]
	// target is the first in the body, within a rule or not.
	target string
	// deactivates tells that the body is the condition rule-deactivated alone.
	deactivates bool
	// problem is the element that an xcap-error holds (RFC 4825 11), and remark its phrase.
	problem, remark string
}

// parseFlag reads an XML boolean, with or without the quotes of an attribute.
func parseFlag(written []byte) (value, isFlag bool) {
	switch string(mime.Unquote(mime.Trim(written))) {
	case "true", "1":
		return true, true
	case "false", "0":
		return false, true
	}
	return false, false
}

// readDocument takes a whole document or any element of one. selected is the service that the path names.
func (c *contents) readDocument(document *xml.Document, selected *topic) {
	if seconds, err := strconv.ParseUint(strings.TrimSpace(document.Find("NoReplyTimer").Text()), 10, 8); err == nil {
		c.timer = service.Some(int(seconds))
	}
	c.target, c.deactivates = readTarget(document.Find("target")).Value, document.Child("rule-deactivated") != nil
	if refusal := document.Child("xcap-error"); refusal != nil && len(refusal.Children) > 0 {
		c.problem, c.remark = string(refusal.Children[0].Name), xml.Text(refusal.Children[0].Attribute("phrase"))
		return
	}
	top := &document.Element
	if root := document.Child("simservs"); root != nil {
		top = root
	}
	for _, e := range top.Children {
		switch named := topicNamed(string(e.Name)); {
		case named != 0:
			c.readService(e, &topics[named])
		case selected.rules != nil && e.Is("ruleset"):
			c.readRules(e, selected, true)
		case selected.rules != nil && e.Is("rule"):
			c.readRule(e, e.Child("conditions"), selected, true)
		case selected.rules != nil && e.Is("conditions"):
			c.readRule(e, e, selected, true)
		case selected.code != 0 && e.Is("default-behaviour"):
			c.addService(selected, true, e, e.Whole)
		}
	}
}

// readService takes one without the attribute active to be active (TS 24.623 6.3).
func (c *contents) readService(e *xml.Element, of *topic) {
	active, isFlag := parseFlag(e.Attribute("active"))
	active = active || !isFlag
	before := len(c.settings)
	if of.rules != nil {
		c.readRules(e.Child("ruleset"), of, active)
	}
	if len(c.settings) == before {
		c.addService(of, active, e.Child("default-behaviour"), e.Whole)
	}
}

func (c *contents) addService(of *topic, active bool, behaviour *xml.Element, written []byte) {
	s := setting{code: of.code, words: of.code.Service().Words, active: active, written: written}
	switch strings.TrimSpace(behaviour.Text()) {
	case "presentation-restricted":
		s.restriction = service.Some(service.HiddenByDefault)
	case "presentation-not-restricted":
		s.restriction, s.active = service.Some(service.ShownByDefault), false
	}
	c.settings = append(c.settings, s)
}

func (c *contents) readRules(set *xml.Element, of *topic, serviceActive bool) {
	if set == nil {
		return
	}
	for _, rule := range set.Children {
		if rule.Is("rule") {
			c.readRule(rule, rule.Child("conditions"), of, serviceActive)
		}
	}
}

func (c *contents) readRule(rule, conditions *xml.Element, of *topic, serviceActive bool) {
	s := setting{isRule: true, written: rule.Whole}
	s.readConditions(conditions, of)
	if of.code.IsForwarding() {
		s.target = readTarget(rule.Find("target"))
	}
	if s.code == forwardingOnNoReply {
		s.delay = c.timer
	}
	allows, _ := parseFlag([]byte(rule.Find("allow").Text()))
	s.active = serviceActive && !s.deactivated && !allows && s.target != service.Some("")
	c.settings = append(c.settings, s)
}

// readConditions finds the rule's service. Its ID is the operator's choice, and tells nothing.
func (s *setting) readConditions(conditions *xml.Element, of *topic) {
	var names []string
	mediaCount := 0
	for i := 0; conditions != nil && i < len(conditions.Children); i++ {
		switch condition := conditions.Children[i]; {
		case condition.Is("rule-deactivated"):
			s.deactivated = true
		case condition.Is("media"):
			mediaCount++
			s.basic.Value, s.basic.Present = media[strings.TrimSpace(condition.Text())]
		case !condition.Is("unconditional"):
			names = append(names, string(condition.Name))
		}
	}
	if mediaCount > 1 {
		s.basic = service.Optional[service.Basic]{}
	}
	condition := strings.Join(names, " ")
	switch s.code, s.words = of.rules[condition], beyondGSM[condition]; {
	case s.code != 0:
		s.words = s.code.Service().Words
	case s.words == "":
		s.words = "a rule of " + of.words
	}
}

// readTarget gives a number as it is dialled, or else the user and host of a URI. It never gives a URI's password.
func readTarget(target *xml.Element) service.Optional[string] {
	const longest = 80
	if target == nil {
		return service.Optional[string]{}
	}
	written := strings.TrimSpace(target.Text())
	address := uri.Parse([]byte(written))
	user, _, _ := strings.Cut(coding.PercentDecoded(address.User), ":")
	if address.Scheme == nil {
		user, _, _ = strings.Cut(written, ":")
	}
	if number := visualSeparators.Replace(user); isDialable(number) {
		user = number
	} else if len(address.Host) > 0 {
		user = strings.TrimPrefix(user+"@"+string(address.Host), "@")
	}
	return service.Some(strings.ToValidUTF8(user[:min(len(user), longest)], ""))
}

var visualSeparators = strings.NewReplacer("-", "", ".", "", "(", "", ")", "", " ", "")

func isDialable(number string) bool {
	digits := strings.TrimPrefix(number, "+")
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}

// status gives the SS-Status that the setting amounts to. It is absent where a forwarding rule is off, and does not show whether it has a target.
func (s *setting) status() service.Optional[service.Status] {
	status := service.Provisioned
	switch forwards := s.code.IsForwarding() || s.target.Present; {
	case s.isDeleted, forwards && !s.active && !s.target.Present:
		return service.Optional[service.Status]{}
	case forwards && s.target != service.Some(""):
		status |= service.Registered
	}
	if s.active {
		status |= service.Active
	}
	return service.Some(status)
}
