package dissect

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"starhash/dissect/internal/field"
	"starhash/dissect/internal/filter"
)

// Filter is a display filter in Wireshark's language. A nil Filter matches
// everything. It is safe for concurrent use.
type Filter struct {
	compiled *filter.Filter
	fields   fieldSet
}

// FilterError is a fault in a filter or in the name of a field.
type FilterError struct {
	Message string `json:"error"`
	// Position and Length mark the fault, in characters from 0.
	Position int `json:"position"`
	Length   int `json:"length"`
	// Suggestion, if not empty, is what the marked text was probably meant to be.
	Suggestion string `json:"suggestion,omitempty"`
}

func (e *FilterError) Error() string {
	return fmt.Sprintf("%s (at character %d)", e.Message, e.Position+1)
}

func filterError(err *filter.Error) *FilterError {
	return &FilterError{err.Message, err.Position, err.Length, err.Suggestion}
}

// ParseFilter compiles a filter. A bare IMSI, phone number, key sequence or
// word becomes a search, and blank text gives nil. Any error is a *FilterError.
func ParseFilter(text string) (*Filter, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	compiled, err := filter.Parse(text)
	if err != nil {
		return nil, filterError(err)
	}
	f := &Filter{compiled: compiled}
	f.fields.add(compiled.Defs...)
	return f, nil
}

// String gives the filter as an expression, which for a search is not what was typed.
func (f *Filter) String() string {
	if f == nil {
		return ""
	}
	return f.compiled.Text
}

func (f *Filter) match(items []field.Item) bool { return f == nil || f.compiled.Match(items) }

func (f *Filter) needs() fieldSet {
	if f == nil {
		return fieldSet{}
	}
	return f.fields
}

// fieldSet holds the fields that must be recorded.
type fieldSet struct {
	// ofFrames is nil if there are none.
	ofFrames       *field.Set
	ofTransactions []*transactionField
}

// add leaves other copies of the set as they were.
func (s *fieldSet) add(defs ...*field.Def) {
	if s.ofTransactions = slices.Clone(s.ofTransactions); s.ofFrames != nil {
		s.ofFrames = new(*s.ofFrames)
	}
	for _, def := range defs {
		if at := slices.IndexFunc(transactionFields, func(f *transactionField) bool { return f.def == def }); at < 0 {
			if s.ofFrames == nil {
				s.ofFrames = new(field.Set)
			}
			s.ofFrames[def.ID] = true
		} else if !slices.Contains(s.ofTransactions, transactionFields[at]) {
			s.ofTransactions = append(s.ofTransactions, transactionFields[at])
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
