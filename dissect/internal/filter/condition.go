package filter

import (
	"slices"
	"strings"
	"time"

	"starhash/dissect/internal/decode/field"
	"starhash/internal/column"
)

// conditionOf describes a relation that has compiled from some tokens.
func (p *parser) conditionOf(tokens []token, passes test) *column.Condition {
	start, end := len(p.text), 0
	for _, t := range tokens {
		start, end = min(start, t.start), max(end, t.end)
	}
	c := &column.Condition{Operator: column.Other, Source: string(p.text[start:end]), Field: tokens[0].text}
	uses := Lookup(c.Field)
	if uses == nil {
		return c
	}
	operator, literals := plainTest(tokens[1:])
	for _, literal := range literals {
		c.Texts = append(c.Texts, literal.text)
		if uses[0].Kind == field.KindSeconds {
			nanoseconds, _ := seconds(literal) // the relation has read it
			c.Spans = append(c.Spans, time.Duration(nanoseconds))
		}
	}
	c.Operator = operator
	c.Passes = func(text string) bool { return passes([]field.Item{{Def: uses[0].Def, Raw: []byte(text)}}) }
	return c
}

var plainOperators = []column.Operator{
	column.OneOf, column.Unequal, column.Less, column.AtMost, column.Greater, column.AtLeast, column.Contains, column.Matches,
}

// plainTest reads what follows a field's name, if that is nothing, a comparison with a literal or a set of literals.
func plainTest(rest []token) (column.Operator, []token) {
	isField := func(t token) bool {
		return t.kind == wordToken && strings.Contains(t.text, ".") && Lookup(t.text) != nil
	}
	switch {
	case len(rest) == 0:
		return column.Present, nil
	case len(rest) == 2 && slices.Contains(plainOperators, column.Operator(rest[0].text)) && !isField(rest[1]):
		return column.Operator(rest[0].text), rest[1:]
	case rest[0].isSymbol("in") && !slices.ContainsFunc(rest, func(t token) bool { return t.isSymbol("..") }):
		return column.OneOf, slices.DeleteFunc(slices.Clone(rest), func(t token) bool { return t.kind == symbolToken })
	}
	return column.Other, nil
}

func (t token) isSymbol(symbol string) bool { return t.kind == symbolToken && t.text == symbol }

// Required returns the literal that a field must equal for the filter to pass, or "" if there is none.
func (f *Filter) Required(name string) string { return required(f.Condition, name) }

func required(c *column.Condition, name string) string {
	if c.Operator == column.OneOf && c.Field == name && len(c.Texts) == 1 {
		return c.Texts[0]
	}
	if c.Operator != column.And {
		return ""
	}
	for _, part := range c.Parts {
		if literal := required(part, name); literal != "" {
			return literal
		}
	}
	return ""
}
