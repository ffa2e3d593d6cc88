package column

import (
	"strings"
	"time"
)

// Operator says what a Condition does.
type Operator string

// The operators that join conditions, and those that test a field.
const (
	And Operator = "&&"
	Or  Operator = "||"
	Xor Operator = "^^"
	Not Operator = "!"

	Present Operator = "present"
	// OneOf stands for "==" and for a set without ranges.
	OneOf    Operator = "=="
	Unequal  Operator = "!="
	Less     Operator = "<"
	AtMost   Operator = "<="
	Greater  Operator = ">"
	AtLeast  Operator = ">="
	Contains Operator = "contains"
	Matches  Operator = "~"
	// Other is any further test, such as one of a slice or of two fields.
	Other Operator = "other"
)

// Condition is a filter as a tree, from which an index or a database can work out where to look.
type Condition struct {
	Operator Operator
	// Parts holds what And, Or, Xor and Not join.
	Parts []*Condition

	// Source is a test as it was written, and Field the name that it begins with.
	Source, Field string
	// Texts holds a test's literals. Spans holds them too, if the field is one of time.
	Texts []string
	Spans []time.Duration
	// Passes runs a test of a text on one value.
	Passes func(text string) bool
}

// Tests lists the tests, in the order in which they were written.
func (c *Condition) Tests() (tests []*Condition) {
	if c.Parts == nil {
		return []*Condition{c}
	}
	for _, part := range c.Parts {
		tests = append(tests, part.Tests()...)
	}
	return tests
}

// Without returns the condition without those alternatives that test one of some fields.
func (c *Condition) Without(fields map[string]bool) *Condition {
	if c.Parts == nil {
		return c
	}
	rest := &Condition{Operator: c.Operator}
	for _, part := range c.Parts {
		if c.Operator != Or || !fields[part.Field] {
			rest.Parts = append(rest.Parts, part.Without(fields))
		}
	}
	if rest.Parts == nil {
		return c
	}
	return rest
}

// String returns the condition as a filter.
func (c *Condition) String() string {
	if c.Parts == nil {
		return c.Source
	}
	if c.Operator == Not {
		return "!(" + c.Parts[0].String() + ")"
	}
	parts := make([]string, len(c.Parts))
	for i, part := range c.Parts {
		parts[i] = part.String()
		if len(part.Parts) > 1 && part.Operator != c.Operator {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	return strings.Join(parts, " "+string(c.Operator)+" ")
}

// Ending returns the digits that a test wants a value to end with, if that is all it does.
func (c *Condition) Ending() string {
	if c.Operator != Matches {
		return ""
	}
	digits, anchored := strings.CutSuffix(c.Texts[0], "$")
	if !anchored || !IsDigits(digits) {
		return ""
	}
	return digits
}

// IsDigits reports whether a text has decimal digits, and nothing else.
func IsDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}
