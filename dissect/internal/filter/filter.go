// Package filter compiles Wireshark's display filter language into tests on decoded fields.
package filter

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"starhash/dissect/internal/field"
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
	// Defs holds the fields that must be recorded for Match.
	Defs []*field.Def
}

// Parse compiles a filter, or else a search for what was typed.
func Parse(text string) (*Filter, *Error) {
	runes := []rune(text)
	if len(runes) > maxLength {
		return nil, &Error{Position: maxLength, Message: fmt.Sprintf("the filter has %d characters, and the limit is %d", len(runes), maxLength)}
	}
	compiled, err := compile(runes)
	if search := searchFor(text); err != nil && search != "" {
		return compile([]rune(search))
	}
	return compiled, err
}

var (
	invisible   = regexp.MustCompile(`\p{Cf}`)
	phoneNumber = regexp.MustCompile(`^(tel:)?[(+]*\d[\d\s\p{Zs}\p{Pd}()/.]*$`)
	nonDigits   = regexp.MustCompile(`\D`)
	dialled     = regexp.MustCompile(`^[*#][\d*#+]*$`)
	plainWords  = regexp.MustCompile(`^[\pL\pM\d][\pL\pM\d\s\p{Zs}'’:,?-]*$`)
	quotedWords = regexp.MustCompile(`^["“„'‘«]([^"“”„]+)["”“'’»]$`)
)

// searchFor gives the filter that searches for a bare number, key sequence or word.
func searchFor(text string) string {
	const longest = 200
	if text = strings.TrimSpace(invisible.ReplaceAllString(text, "")); len(text) > longest {
		return ""
	}
	inside := quotedWords.FindStringSubmatch(text)
	if inside != nil {
		text = inside[1]
	}
	anyOf := func(operator, value string, names ...string) string {
		tail := " " + operator + " " + strconv.Quote(value)
		return strings.Join(names, tail+" || ") + tail
	}
	switch {
	case phoneNumber.MatchString(text) && strings.Count(text, ".") != 3:
		digits := nonDigits.ReplaceAllString(strings.Replace(text, "(0)", "", 1), "")
		// A number may be written with a trunk or international prefix.
		number := digits[min(len(digits)-len(strings.TrimLeft(digits, "0")), 2, len(digits)-1):]
		if len(digits) == 15 {
			number = digits
		}
		return anyOf("contains", digits, "tx.imsi", "tx.tmsi", "e212.imsi") + " || " + anyOf("contains", number, "tx.msisdn", "tx.mmi", "tx.text",
			"e164.msisdn", "gsm_map.address.digits", "gsm_a.dtap.cld_party_bcd_num", "gsm_a.dtap.clg_party_bcd_num")
	case phoneNumber.MatchString(text):
		return "ip.addr == " + text
	case dialled.MatchString(text):
		return anyOf("contains", text, "tx.mmi")
	case inside == nil && (!plainWords.MatchString(text) || looksLikeFilter(text)):
		return ""
	}
	return anyOf("matches", regexp.QuoteMeta(text), "tx.text", "tx.op", "tx.error", "tx.outcome", "tx.finding", "tx.interface", "tx.tmsi")
}

// looksLikeFilter tells words such as "tcap and" from words such as "terms and conditions".
func looksLikeFilter(text string) bool {
	hasOperator, hasField := false, false
	for word := range strings.FieldsSeq(text) {
		hasOperator, hasField = hasOperator || spelled[strings.ToLower(word)] != "", hasField || Lookup(word) != nil
	}
	return hasOperator && hasField
}

type parser struct {
	tokens []token
	depth  int
	defs   map[*field.Def]bool
}

func compile(text []rune) (*Filter, *Error) {
	tokens, err := lex(text)
	if err != nil {
		return nil, err
	}
	p := parser{tokens: tokens, defs: map[*field.Def]bool{}}
	compiled := &Filter{Text: string(text)}
	if compiled.Match, err = p.expression(0); err != nil {
		return nil, err
	}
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

// junctions binds tighter from first to last.
var junctions = []struct {
	symbol string
	join   func(a, b test) test
}{
	{"||", func(a, b test) test { return func(items []field.Item) bool { return a(items) || b(items) } }},
	{"^^", func(a, b test) test { return func(items []field.Item) bool { return a(items) != b(items) } }},
	{"&&", func(a, b test) test { return func(items []field.Item) bool { return a(items) && b(items) } }},
}

func negate(inner test) test { return func(items []field.Item) bool { return !inner(items) } }

func (p *parser) expression(level int) (test, *Error) {
	if level == len(junctions) {
		return p.factor()
	}
	left, err := p.expression(level + 1)
	for err == nil && p.accept(junctions[level].symbol) {
		var right test
		right, err = p.expression(level + 1)
		left = junctions[level].join(left, right)
	}
	return left, err
}

func (p *parser) factor() (test, *Error) {
	if p.depth++; p.depth > maxDepth {
		return nil, p.peek().fail("the filter is nested more than %d deep", maxDepth)
	}
	defer func() { p.depth-- }()
	switch {
	case p.accept("!"):
		inner, err := p.factor()
		return negate(inner), err
	case p.accept("("):
		inner, err := p.expression(0)
		if err != nil {
			return nil, err
		}
		return inner, p.expect(")")
	}
	return p.relation()
}
