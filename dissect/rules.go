package dissect

import (
	"cmp"

	"starhash/dissect/internal/rule"
)

// Rule is a requirement of a specification that a capture can break.
type Rule struct {
	Name        string `json:"rule"`
	Severity    string `json:"severity"`
	Spec        string `json:"spec"`
	Description string `json:"description"`
}

// Rules lists every rule that a Finding may name.
func Rules() []Rule {
	list := make([]Rule, len(rule.All))
	for i, r := range rule.All {
		list[i] = Rule(*r)
	}
	return list
}

func finding(f *rule.Fault, frame uint32) Finding {
	return Finding{
		Rule: f.Rule.Name, Severity: f.Rule.Severity, Frame: int(frame), Text: f.Text, Spec: cmp.Or(f.Spec, f.Rule.Spec),
		Field: f.Field, Source: int(f.Source), Offset: int(f.Offset), Length: int(f.Length),
	}
}
