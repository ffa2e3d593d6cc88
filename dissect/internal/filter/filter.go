// Package filter compiles Wireshark's display filter language into tests on decoded fields.
package filter

import (
	"fmt"

	"starhash/dissect/internal/decode/field"
	"starhash/internal/column"
)

// The limits of a filter.
const (
	maxLength = 8192
	maxDepth  = 64
)

// test tells whether the items of a frame or a transaction pass.
type test func(items []field.Item) bool

// Filter is a compiled filter. It may be used by many goroutines at once.
type Filter struct {
	Match test
	Text  string
	// Condition is what Match does, as a tree.
	Condition *column.Condition
	// Defs holds the fields that must be recorded for Match.
	Defs []*field.Def
	// Search is nil unless the text was one.
	Search *Search
	// OfFrames, if not nil, takes the place of a search in a list of frames.
	OfFrames *Filter
}

// Parse compiles a filter. Text that is no filter but a number, key sequence or words becomes a search.
func Parse(text string) (*Filter, *Error) {
	runes := []rune(text)
	if len(runes) > maxLength {
		return nil, &Error{Position: maxLength, Message: fmt.Sprintf("the filter has %d characters, and the limit is %d", len(runes), maxLength)}
	}
	compiled, err := compile(runes, nil)
	if err == nil {
		return compiled, nil
	}
	if search := searchFor(text); search != nil {
		return compileSearch(search)
	}
	return nil, err
}

func compileSearch(search *Search) (*Filter, *Error) {
	ofFrames, err := compile([]rune(search.Expression), nil)
	if err != nil {
		return nil, err
	}
	dropped := map[string]bool{}
	for _, name := range numbersOfFrames {
		dropped[name] = true
	}
	ofFlows, err := compile([]rune(ofFrames.Condition.Without(dropped).String()), nil)
	if err != nil {
		return nil, err
	}
	ofFrames.Search, ofFlows.Search, ofFlows.OfFrames = search, search, ofFrames
	return ofFlows, nil
}

// parsed is a part of a filter.
type parsed struct {
	passes    test
	condition *column.Condition
}

// Given returns a filter that matches as if these items were among those that it gets. It tests them only once.
func (f *Filter) Given(items []field.Item) *Filter {
	narrowed, _ := compile([]rune(f.Text), items) // the text has compiled before
	return narrowed
}

type parser struct {
	text   []rune
	tokens []token
	depth  int
	defs   map[*field.Def]bool
	// given holds the items of Filter.Given.
	given []field.Item
	// patternSize is that of all regular expressions so far.
	patternSize int
}

func compile(text []rune, given []field.Item) (*Filter, *Error) {
	tokens, err := lex(text)
	if err != nil {
		return nil, err
	}
	p := parser{text: text, tokens: tokens, defs: map[*field.Def]bool{}, given: given}
	whole, err := p.expression(0)
	if err != nil {
		return nil, err
	}
	compiled := &Filter{Match: whole.passes, Text: string(text), Condition: whole.condition}
	if rest := p.peek(); rest.kind != endToken {
		return nil, rest.fail("expected \"and\", \"or\" or the end, but found %v", rest)
	}
	for def := range p.defs {
		compiled.Defs = append(compiled.Defs, def)
	}
	return compiled, nil
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) take() token {
	t := p.tokens[0]
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(symbol string) bool {
	if t := p.peek(); t.kind != symbolToken || t.text != symbol {
		return false
	}
	p.take()
	return true
}

func (p *parser) expect(symbol string) *Error {
	if p.accept(symbol) {
		return nil
	}
	return p.peek().fail("expected %q, but found %v", symbol, p.peek())
}

// logicalOperators is ordered by precedence, lowest first.
var logicalOperators = []struct {
	symbol string
	join   func(a, b test) test
}{
	{"||", func(a, b test) test { return func(items []field.Item) bool { return a(items) || b(items) } }},
	{"^^", func(a, b test) test { return func(items []field.Item) bool { return a(items) != b(items) } }},
	{"&&", func(a, b test) test { return func(items []field.Item) bool { return a(items) && b(items) } }},
}

func negate(inner test) test { return func(items []field.Item) bool { return !inner(items) } }

func (p *parser) expression(level int) (parsed, *Error) {
	if level == len(logicalOperators) {
		return p.factor()
	}
	first, err := p.expression(level + 1)
	operator := logicalOperators[level]
	if err != nil || !p.peek().isSymbol(operator.symbol) {
		return first, err
	}
	joined := &column.Condition{Operator: column.Operator(operator.symbol), Parts: []*column.Condition{first.condition}}
	passes := first.passes
	for p.accept(operator.symbol) {
		next, err := p.expression(level + 1)
		if err != nil {
			return parsed{}, err
		}
		passes = operator.join(passes, next.passes)
		joined.Parts = append(joined.Parts, next.condition)
	}
	return parsed{passes, joined}, nil
}

func (p *parser) factor() (parsed, *Error) {
	if p.depth++; p.depth > maxDepth {
		return parsed{}, p.peek().fail("the filter is nested more than %d deep", maxDepth)
	}
	defer func() { p.depth-- }()
	switch {
	case p.accept("!"):
		inner, err := p.factor()
		negated := &column.Condition{Operator: column.Not, Parts: []*column.Condition{inner.condition}}
		return parsed{negate(inner.passes), negated}, err
	case p.accept("("):
		inner, err := p.expression(0)
		if err != nil {
			return parsed{}, err
		}
		return inner, p.expect(")")
	}
	tokens := p.tokens
	passes, err := p.relation()
	if err != nil {
		return parsed{}, err
	}
	return parsed{passes, p.conditionOf(tokens[:len(tokens)-len(p.tokens)], passes)}, nil
}
