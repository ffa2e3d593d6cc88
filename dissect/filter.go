package dissect

import (
	"fmt"
	"strings"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/filter"
	"starhash/internal/column"
)

// Filter is a display filter in Wireshark's language. A nil Filter matches
// everything. It is safe for concurrent use.
type Filter struct {
	compiled *filter.Filter
	fields   fieldSet
	// ofFrames, if not nil, takes the place of a search in a list of frames.
	ofFrames *Filter
	// nodeName is set only on a copy that named makes.
	nodeName nodeNamer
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
// words such as "failed ussd" become a search, and blank text gives nil. Any error is a *FilterError.
func ParseFilter(text string) (*Filter, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	compiled, err := filter.Parse(text)
	if err != nil {
		return nil, filterError(err)
	}
	return newFilter(compiled), nil
}

func newFilter(compiled *filter.Filter) *Filter {
	if compiled == nil {
		return nil
	}
	f := &Filter{compiled: compiled, ofFrames: newFilter(compiled.OfFrames)}
	f.fields.add(compiled.Defs...)
	return f
}

// forFrames gives the filter for a list of frames, where a number is also looked for outside any flow.
func (f *Filter) forFrames() *Filter {
	if f == nil || f.ofFrames == nil {
		return f
	}
	return f.ofFrames
}

// Condition gives the filter as a tree. It serves starhash's own packages, and its type may change.
func (f *Filter) Condition() *column.Condition { return f.compiled.Condition }

// String gives the filter as an expression, which for a search is not what was typed.
func (f *Filter) String() string {
	if f == nil {
		return ""
	}
	return f.compiled.Text
}

// Search says in words how a search was read, and what to try if it finds nothing. Both are empty for a filter that is no search.
func (f *Filter) Search() (reading, advice string) {
	if f == nil || f.compiled.Search == nil {
		return "", ""
	}
	return f.compiled.Search.Reading, f.compiled.Search.Advice
}

// matchFrame tests the items of a frame, or of the transaction that begins there. Reading their values runs decoders' code, which may panic.
func (f *Filter) matchFrame(panics *panicLog, frame uint32, items []field.Item) (matches bool) {
	if f == nil {
		return true
	}
	panics.guard(frame, func() { matches = f.compiled.Match(f.nodeName.items(items)) })
	return matches
}

func (f *Filter) needs() fieldSet {
	if f == nil {
		return fieldSet{}
	}
	return f.fields
}
