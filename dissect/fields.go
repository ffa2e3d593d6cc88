package dissect

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/filter"
)

// fieldSet holds the fields that must be recorded.
type fieldSet struct {
	// ofFrames is nil if there are none.
	ofFrames       field.Set
	ofTransactions []*transactionField
	// ofFlows tells that some of those read the other legs too.
	ofFlows bool
	// ofIndex tells that some field of frames depends on other frames.
	ofIndex bool
}

// add leaves other copies of the set as they were.
func (s *fieldSet) add(defs ...*field.Def) {
	s.ofFrames, s.ofTransactions = slices.Clone(s.ofFrames), slices.Clone(s.ofTransactions)
	if slices.Contains(defs, nodeNameField) {
		defs = append(nodeNameSources(), defs...)
	}
	for _, derived := range derivationsOf(func(def *field.Def) bool { return slices.Contains(defs, def) }) {
		if s.ofIndex = s.ofIndex || derived.ofIndex != nil; derived.needs != nil {
			defs = slices.Concat(derived.needs(), defs)
		}
	}
	for _, def := range defs {
		if f := transactionFields[def]; f == nil {
			if s.ofFrames == nil {
				s.ofFrames = field.NewSet()
			}
			s.ofFrames[def.ID] = true
		} else if !slices.Contains(s.ofTransactions, f) {
			s.ofTransactions = append(s.ofTransactions, f)
			s.ofFlows = s.ofFlows || f.ofFlow
		}
	}
}

// Field describes a name that filters and Query.Fields accept.
type Field struct {
	Name  string `json:"name"`
	Label string `json:"label"`
	// Type is "protocol", "group", "number", "seconds", "text", "bytes" or "address".
	Type string `json:"type"`
	// Values holds the words that the field may be compared with, if it has any.
	Values []string `json:"values,omitempty"`
}

// Fields lists every field by name. The caller must not change the list.
func Fields() []Field { return allFields() }

var allFields = sync.OnceValue(func() []Field {
	var list []Field
	for _, name := range filter.Names() {
		uses, values := filter.Lookup(name), map[string]bool{}
		for _, use := range uses {
			for _, word := range use.Def.Names {
				if use.Kind == use.Def.Kind && !strings.HasPrefix(word, "0x") {
					values[word] = true
				}
			}
		}
		own := uses[max(slices.IndexFunc(uses, func(use filter.Use) bool { return use.Def.Name == name }), 0)]
		list = append(list, Field{name, own.Def.Label, own.Kind.String(), slices.Sorted(maps.Keys(values))})
	}
	return list
})
