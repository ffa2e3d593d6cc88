package filter

import (
	"cmp"
	"encoding/hex"
	"maps"
	"math"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"starhash/dissect/internal/decode/field"
)

// orders says which results of a comparison each operator accepts: less, equal, greater.
var orders = map[string][3]bool{
	"==": {false, true, false}, "===": {false, true, false}, "!=": {true, false, true}, "!==": {true, false, true},
	"<": {true, false, false}, "<=": {true, true, false}, ">": {false, false, true}, ">=": {false, true, true},
}

var mirrored = map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<="}

// relation reads a test of one field. As in Wireshark 4, "!=" and "===" must hold for every
// occurrence of the field, and the other operators for at least one.
func (p *parser) relation() (test, *Error) {
	quantifier := ""
	if t := p.peek(); t.kind == wordToken && (t.text == "any" || t.text == "all") && p.tokens[1].kind == wordToken {
		quantifier = p.take().text
	}
	p.putFieldFirst()
	o, err := p.operand()
	if err != nil {
		return nil, err
	}
	negated := p.peek().kind == symbolToken && p.peek().text == "!" && p.tokens[1].text == "in" && p.accept("!")
	operator := p.peek()
	_, ordered := orders[operator.text]
	var build func(source) (check, *Error)
	switch {
	case operator.kind != symbolToken || !ordered && operator.text != "in" && operator.text != "contains" && operator.text != "~":
		build = func(source) (check, *Error) { return func(v value) bool { return !o.masked || v.number != 0 }, nil }
		if o.counted {
			return nil, operator.fail("expected a comparison after count, but found %v", operator)
		}
	case p.accept("in"):
		if build, err = p.set(); err != nil {
			return nil, err
		}
	default:
		p.take()
		if t := p.peek(); ordered && t.kind == wordToken && strings.Contains(t.text, ".") && Lookup(t.text) != nil {
			return p.twoFields(o, operator.text)
		}
		literal, err := p.literal()
		if err != nil {
			return nil, err
		}
		build = p.comparison(operator.text, literal)
	}
	passes, err := o.compile(build, quantifier == "all" || quantifier == "" && (operator.text == "!=" || operator.text == "==="))
	if negated {
		passes = negate(passes)
	}
	return passes, err
}

// putFieldFirst turns `5 < field` into `field > 5`.
func (p *parser) putFieldFirst() {
	if len(p.tokens) < 4 || p.tokens[0].kind == symbolToken || p.tokens[0].kind == wordToken && Lookup(p.tokens[0].text) != nil {
		return
	}
	if _, ordered := orders[p.tokens[1].text]; ordered && p.tokens[2].kind == wordToken && Lookup(p.tokens[2].text) != nil {
		p.tokens[0], p.tokens[2] = p.tokens[2], p.tokens[0]
		p.tokens[1].text = cmp.Or(mirrored[p.tokens[1].text], p.tokens[1].text)
	}
}

// compile builds a check for each field that has the operand's name. It fails only if the literal fits the type of none.
func (o *operand) compile(build func(source) (check, *Error), every bool) (test, *Error) {
	if o.counted {
		passes, err := build(source{def: &field.Def{Name: "count"}, kind: field.KindNumber})
		given := len(o.values(o.given))
		return func(items []field.Item) bool {
			count := given + len(o.values(items))
			return count > 0 && passes(value{number: int64(count)})
		}, err
	}
	checks := make([]check, len(o.sources))
	var firstError *Error
	for i, s := range o.sources {
		passes, err := build(s)
		if err == nil {
			checks[i] = passes
		} else if firstError == nil || firstError.Suggestion == "" && err.Suggestion != "" {
			firstError = err
		}
	}
	if !slices.ContainsFunc(checks, func(c check) bool { return c != nil }) {
		return nil, firstError
	}
	return o.quantify(checks, every), nil
}

func (p *parser) literal() (token, *Error) {
	t := p.take()
	if t.kind != wordToken && t.kind != stringToken {
		return t, t.fail("expected a value, but found %v", t)
	}
	return t, nil
}

// set reads {a, b..c}.
func (p *parser) set() (func(source) (check, *Error), *Error) {
	if err := p.expect("{"); err != nil {
		return nil, err
	}
	var ranges [][2]token
	for len(ranges) == 0 || !p.accept("}") {
		if len(ranges) > 0 && !p.accept(",") && p.peek().kind != wordToken && p.peek().kind != stringToken {
			return nil, p.expect("}")
		}
		low, err := p.literal()
		high := low
		if err == nil && p.accept("..") {
			high, err = p.literal()
		}
		if err != nil {
			return nil, err
		}
		ranges = append(ranges, [2]token{low, high})
	}
	return func(s source) (check, *Error) {
		bounds := make([][2]func(value) int, len(ranges))
		for i, ends := range ranges {
			for j, end := range ends {
				var err *Error
				if bounds[i][j], err = comparer(s, end); err != nil {
					return nil, err
				}
			}
		}
		return func(v value) bool {
			return slices.ContainsFunc(bounds, func(b [2]func(value) int) bool { return b[0](v) >= 0 && b[1](v) <= 0 })
		}, nil
	}, nil
}

func (p *parser) comparison(operator string, literal token) func(source) (check, *Error) {
	var pattern *regexp.Regexp
	return func(s source) (check, *Error) {
		if order, ordered := orders[operator]; ordered {
			compare, err := comparer(s, literal)
			return func(v value) bool { return order[1+compare(v)] }, err
		}
		if isNumeric(s.kind) || s.kind == field.KindAddress {
			return nil, literal.fail("%s is a %v; only text and bytes can be searched", s.def.Name, s.kind)
		}
		if operator == "contains" {
			part, err := octets(s, literal)
			return func(v value) bool { return strings.Contains(v.text, part) }, err
		}
		if pattern == nil {
			var err *Error
			pattern, err = p.pattern(literal)
			if err != nil {
				return nil, err
			}
		}
		return func(v value) bool { return pattern.MatchString(v.text) }, nil
	}
}

// comparer reads a literal as the source's type, and gives a function that compares a value with it.
func comparer(s source, literal token) (func(value) int, *Error) {
	switch s.kind {
	case field.KindNumber:
		numbers, err := numbersFor(s.def, literal)
		return func(v value) int {
			if slices.Contains(numbers, v.number) {
				return 0
			}
			return cmp.Compare(v.number, numbers[0])
		}, err
	case field.KindSeconds:
		nanoseconds, err := seconds(literal)
		return func(v value) int { return cmp.Compare(v.number, nanoseconds) }, err
	case field.KindAddress:
		return addressComparer(s.def, literal)
	}
	text, err := octets(s, literal)
	if s.def.Ordinal {
		return func(v value) int {
			return cmp.Or(cmp.Compare(wholePart(v.text), wholePart(text)), cmp.Compare(v.text, text))
		}, err
	}
	return func(v value) int { return cmp.Compare(v.text, text) }, err
}

func wholePart(id string) int {
	whole, _, _ := strings.Cut(id, ".")
	n, _ := strconv.Atoi(whole)
	return n
}

// numbersFor reads a number, or the name of a value. Several values may share a name.
func numbersFor(def *field.Def, literal token) ([]int64, *Error) {
	if n, err := strconv.ParseInt(literal.text, 0, 64); err == nil {
		return []int64{n}, nil
	}
	var numbers []int64
	for n, name := range def.Names {
		if strings.EqualFold(name, literal.text) {
			numbers = append(numbers, n)
		}
	}
	if slices.Sort(numbers); numbers != nil {
		return numbers, nil
	}
	if truth := slices.Index([]string{"false", "true"}, strings.ToLower(literal.text)); truth >= 0 {
		return []int64{int64(truth)}, nil
	}
	if def.Names == nil {
		return nil, literal.fail("%s takes a number, not %v", def.Name, literal)
	}
	return nil, notAValue(def, literal, slices.Sorted(maps.Values(def.Names)))
}

func notAValue(def *field.Def, literal token, values []string) *Error {
	err := literal.fail("%v is not a value of %s", literal, def.Name)
	if nearest := Nearest(literal.text, values); nearest != "" {
		err.Suggestion = strconv.Quote(nearest)
		err.Message += "; did you mean " + err.Suggestion + "?"
	}
	return err
}

func seconds(literal token) (int64, *Error) {
	if span, err := time.ParseDuration(literal.text + "s"); err == nil && !strings.HasSuffix(literal.text, "m") {
		return int64(span), nil
	}
	if span, err := time.ParseDuration(literal.text); err == nil {
		return int64(span), nil
	}
	for _, layout := range []string{time.RFC3339Nano, time.DateTime, time.DateOnly, "2006-01-02T15:04:05", "Jan _2, 2006 15:04:05", "Jan _2, 2006 15:04:05 UTC"} {
		if moment, err := time.Parse(layout, literal.text); err == nil && math.Abs(float64(moment.Year()-1970)) < 290 {
			return moment.UnixNano(), nil
		}
	}
	return 0, literal.fail("expected seconds such as 0.5, or a UTC time such as \"2026-01-31 12:00:00\", but found %v", literal)
}

func addressComparer(def *field.Def, literal token) (func(value) int, *Error) {
	text, isIPv4 := literal.text, strings.HasPrefix(def.Name, "ip.")
	if address, err := netip.ParseAddr(text); err == nil {
		text += "/" + strconv.Itoa(address.BitLen())
	}
	network, err := netip.ParsePrefix(text)
	if err != nil || network.Addr().Is4() != isIPv4 {
		return nil, literal.fail("%v is not an address of the kind that this field holds", literal)
	}
	return func(v value) int {
		address, _ := netip.AddrFromSlice([]byte(v.text))
		if network.Contains(address) {
			return 0
		}
		return address.Compare(network.Addr())
	}, nil
}

// octets reads a string, or for a field that is not text, bytes such as 0a:1b.
func octets(s source, literal token) (string, *Error) {
	if s.kind == field.KindText || literal.kind == stringToken {
		return literal.text, nil
	}
	var digits strings.Builder
	for part := range strings.FieldsFuncSeq(strings.TrimPrefix(literal.text, "0x"), func(r rune) bool { return strings.ContainsRune(":-.", r) }) {
		digits.WriteString(strings.Repeat("0", len(part)%2) + part)
	}
	decoded, err := hex.DecodeString(digits.String())
	if err != nil || len(decoded) == 0 {
		return "", literal.fail("%s takes bytes such as 0a:1b or a quoted string, not %v", s.def.Name, literal)
	}
	return string(decoded), nil
}
