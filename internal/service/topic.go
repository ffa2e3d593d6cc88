package service

import (
	"maps"
	"slices"
	"strings"
)

// Topic is a family of services that people ask for by name.
type Topic struct {
	// Name is the value in filters, Label how a sentence writes it, and Synonyms what else people call it.
	Name, Label string
	Synonyms    []string
	// A transaction is about it if it has one of the operations or errors, if a phrase
	// has one of the fragments, or if it dials the keys of one of the codes.
	operations, fragments []string
	codes                 []Code
}

// Topics lists them all.
var Topics = []Topic{
	{
		Name: "ussd", Label: "USSD", Synonyms: []string{"ussd dialogue", "ussd session", "unstructured"},
		operations: []string{"processUnstructuredSS-Request", "processUnstructuredSS-Data", "unstructuredSS-Request", "unstructuredSS-Notify"},
	},
	{
		Name: "forwarding", Label: "call forwarding", Synonyms: []string{"forward", "forwarded", "call forward", "divert", "diverted", "call divert", "diversion", "call diversion", "cf"},
		fragments: []string{"forward"}, codes: []Code{0x20, 0x21, 0x28, 0x29, 0x2a, 0x2b},
	},
	{
		Name: "barring", Label: "call barring", Synonyms: []string{"bar", "barred", "call bar", "cb"},
		operations: []string{"callBarred"}, fragments: []string{"barring"}, codes: []Code{0x90, 0x91, 0x92, 0x93, 0x94, 0x99, 0x9a, 0x9b},
	},
	{Name: "password", Label: "passwords", Synonyms: []string{"pw"}, operations: []string{"registerPassword", "getPassword"}},
	{Name: "waiting", Label: "call waiting", fragments: []string{"call waiting", "waiting at"}, codes: []Code{0x41}},
	{
		Name: "hold", Label: "call hold", Synonyms: []string{"held", "on hold"},
		operations: []string{"hold", "retrieve", "holdMPTY", "retrieveMPTY"}, fragments: []string{"hold by", "retrieved by", "call hold"},
	},
	{
		Name: "multiparty", Label: "conference calls", Synonyms: []string{"conference", "mpty", "multi party"},
		operations: []string{"buildMPTY", "holdMPTY", "retrieveMPTY", "splitMPTY"}, fragments: []string{"conference", "multiparty"},
	},
	{Name: "transfer", Label: "call transfer", Synonyms: []string{"ect", "transferred", "explicit call transfer"}, operations: []string{"explicitCT"}, fragments: []string{"transferred", "call transfer"}},
	{Name: "deflection", Label: "call deflection", Synonyms: []string{"deflect", "deflected", "cd"}, operations: []string{"callDeflection"}, fragments: []string{"deflection"}},
	{
		Name: "identification", Label: "line and name identification", Synonyms: []string{"caller id", "cli", "line identification"},
		fragments: []string{"identification", "name presentation", "caller's"}, codes: []Code{0x11, 0x12, 0x13, 0x14, 0x19},
	},
	{
		Name: "ccbs", Label: "call completion", Synonyms: []string{"call back", "callback"},
		operations: []string{"registerCC-Entry", "accessRegisterCCEntry", "eraseCC-Entry"}, fragments: []string{"call-back", "completion of"},
	},
	{Name: "cug", Label: "closed user groups", operations: []string{"forwardCUG-Info"}, fragments: []string{"closed user group"}},
	{Name: "charging", Label: "advice of charge", Synonyms: []string{"aoc"}, operations: []string{"forwardChargeAdvice"}, fragments: []string{"advice of charge"}},
}

// Covers tells whether an operation or an error is about the topic, by its name and a phrase of this package.
func (t *Topic) Covers(operation, phrase string) bool {
	phrase = strings.ToLower(phrase)
	return slices.Contains(t.operations, operation) ||
		phrase != "" && slices.ContainsFunc(t.fragments, func(fragment string) bool { return strings.Contains(phrase, fragment) })
}

// DialledBy tells whether keys have the code of one of the topic's services. A phone that does not know the code sends them as USSD.
func (t *Topic) DialledBy(keys string) bool {
	length := CodeLength(keys)
	code := strings.TrimLeft(keys[:length], "*#")
	return len(code) < length && slices.ContainsFunc(t.codes, func(c Code) bool { return services[c].Keys == code })
}

// Codes lists the codes that have a name, in order.
func Codes() []Code { return slices.Sorted(maps.Keys(services)) }
