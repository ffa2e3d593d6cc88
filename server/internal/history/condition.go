package history

import (
	"net/netip"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"

	"starhash/dissect"
	"starhash/internal/column"
	"starhash/internal/report/nodes"
)

// clause is a piece of SQL with its arguments. Its value is never NULL.
type clause struct {
	text string
	args []any
}

var always, never = clause{text: "TRUE"}, clause{text: "FALSE"}

func joined(operator string, parts ...clause) clause {
	var whole clause
	texts := make([]string, len(parts))
	for i, part := range parts {
		texts[i], whole.args = part.text, append(whole.args, part.args...)
	}
	whole.text = "(" + strings.Join(texts, " "+operator+" ") + ")"
	return whole
}

func (c clause) negated() clause { return clause{"NOT " + c.text, c.args} }

// bounds is a filter in SQL, on the row "l" of leg_columns. Each leg that passes the filter meets "may",
// and each that meets "must" passes it. Unless the two are exactly the same, the records decide in between.
type bounds struct {
	may, must clause
	exact     bool
}

var unknown = bounds{always, never, false}

func exactBounds(c clause) bounds { return bounds{c, c, true} }

// compiler turns conditions into SQL.
type compiler struct {
	dialect Dialect
	names   []nodes.Entry
	// borrowers holds, for a test of a number, the IMSIs whose flows may pass it without showing the number.
	borrowers map[*column.Condition][]string
}

// compileAll leaves the longest filters to the records, because a database limits the depth of a statement.
func (c compiler) compileAll(condition *column.Condition) bounds {
	const mostTests = 200
	tests := 0
	for _, test := range condition.Tests() {
		tests += max(len(test.Texts), 1) + len(c.borrowers[test])
	}
	if tests > mostTests {
		return unknown
	}
	return c.compile(condition)
}

func (c compiler) compile(condition *column.Condition) bounds {
	switch condition.Operator {
	case column.Xor:
		return unknown
	case column.Not:
		inner := c.compile(condition.Parts[0])
		return bounds{inner.must.negated(), inner.may.negated(), inner.exact}
	case column.And:
		return c.join("AND", condition.Parts)
	case column.Or:
		return c.join("OR", condition.Parts)
	default:
		return c.test(condition)
	}
}

func (c compiler) join(operator string, parts []*column.Condition) bounds {
	var may, must []clause
	exact := true
	for _, part := range parts {
		own := c.compile(part)
		may, must, exact = append(may, own.may), append(must, own.must), exact && own.exact
	}
	return bounds{joined(operator, may...), joined(operator, must...), exact}
}

func (c compiler) test(test *column.Condition) bounds {
	tested := dissect.FlowColumns().ByField(test.Field)
	if tested == nil || !isStored(tested) || test.Operator == column.Other {
		return unknown
	}
	own := c.onRow("l", tested, test)
	if test.Field == tested.Field() {
		return own
	}
	if test.Operator == column.Unequal && tested.Scope == column.AnyLeg {
		return unknown // it must hold for every leg
	}
	other := c.onRow("o", tested, test)
	return bounds{inFlow(tested, own.may, other.may), inFlow(tested, own.must, other.must), own.exact}
}

// inFlow tests the flow's legs, which are looked up only if it has several.
func inFlow(tested *flowColumn, own, other clause) clause {
	legs := "o.start = l.start AND o.capture = l.capture AND o.tx = l.tx"
	if tested.Scope == column.FirstLeg {
		legs += " AND o.leg = 0"
	}
	exists := "EXISTS (SELECT 1 FROM leg_columns o WHERE " + legs + " AND " + other.text + ")"
	return clause{"(CASE WHEN l.legs = 1 THEN " + own.text + " ELSE " + exists + " END)", slices.Concat(own.args, other.args)}
}

func (c compiler) onRow(row string, tested *flowColumn, test *column.Condition) bounds {
	name := row + "." + sqlName(tested)
	present := clause{text: "(" + name + " IS NOT NULL)"}
	if test.Operator == column.Present {
		return exactBounds(present)
	}
	var b bounds
	if tested.IsText() {
		b = textColumn{c.dialect, name, tested.IsList()}.test(test)
	} else {
		b = spanTest(name, test)
	}
	if tested.Nodes {
		b = c.withNames(b, textColumn{c.dialect, name, true}, test)
	}
	b.may, b.must = joined("AND", present, b.may), joined("AND", present, b.must)
	for _, imsi := range c.borrowers[test] {
		b.may, b.exact = joined("OR", b.may, clause{"((" + row + ".tx_imsi = ?) IS TRUE)", []any{imsi}}), false
	}
	return b
}

// withNames widens a test of nodes by those whose names pass it. Names are not stored, because they change.
func (c compiler) withNames(b bounds, stored textColumn, test *column.Condition) bounds {
	const mostNames = 32
	if test.Operator == column.Unequal && len(c.names) > 0 {
		return unknown
	}
	may := []clause{b.may}
	for _, entry := range c.names {
		if !test.Passes(entry.Name) {
			continue
		}
		address := strings.TrimSuffix(entry.Address, "*")
		if _, err := netip.ParseAddr(address); len(may) > mostNames || err != nil && !column.IsDigits(address) {
			return bounds{always, b.must, false}
		}
		may = append(may, stored.contains(address))
	}
	return bounds{joined("OR", may...), b.must, b.exact && len(may) == 1}
}

func spanTest(name string, test *column.Condition) bounds {
	var tests []clause
	operator := string(test.Operator)
	if test.Operator == column.OneOf {
		operator = "="
	}
	for _, span := range test.Spans {
		tests = append(tests, clause{name + " " + operator + " ?", []any{int64(span)}})
	}
	return exactBounds(joined("OR", tests...))
}

// textColumn makes tests of a stored text that is not NULL.
type textColumn struct {
	dialect Dialect
	name    string
	isList  bool
}

func (t textColumn) test(test *column.Condition) bounds {
	// Such characters are changed when they are stored.
	isChanged := func(text string) bool {
		return text == "" || strings.ContainsRune(text, utf8.RuneError) || storable(text) != text
	}
	if slices.ContainsFunc(test.Texts, isChanged) {
		return unknown
	}
	switch test.Operator {
	case column.OneOf:
		return exactBounds(t.oneOf(test.Texts))
	case column.Unequal:
		return exactBounds(t.oneOf(test.Texts).negated())
	case column.Contains:
		return exactBounds(t.contains(test.Texts[0]))
	case column.Matches:
		return t.matches(test.Texts[0])
	default:
		return unknown // the databases order texts in their own ways
	}
}

func (t textColumn) contains(part string) clause {
	return clause{t.dialect.position + "(" + t.name + ", ?) > 0", []any{part}}
}

func (t textColumn) oneOf(texts []string) clause {
	tests := make([]clause, len(texts))
	for i, text := range texts {
		if t.isList {
			tests[i] = t.contains(separator + text + separator)
		} else {
			tests[i] = clause{t.name + " = ?", []any{text}}
		}
	}
	return joined("OR", tests...)
}

// matches is exact for plain text with or without anchors. Of any other pattern it tests the longest plain part.
func (t textColumn) matches(pattern string) bounds {
	tree, err := syntax.Parse(pattern, syntax.Perl|syntax.FoldCase)
	if err != nil {
		return unknown
	}
	parts := []*syntax.Regexp{tree}
	if tree.Op == syntax.OpConcat {
		parts = tree.Sub
	}
	before, after := "%", "%"
	if parts[0].Op == syntax.OpBeginText {
		before, parts = t.edge("%"+separator), parts[1:]
	}
	if last := len(parts) - 1; last >= 0 && parts[last].Op == syntax.OpEndText {
		after, parts = t.edge(separator+"%"), parts[:last]
	}
	longest := ""
	for _, part := range parts {
		if text := plainText(part); len(text) > len(longest) {
			longest = text
		}
	}
	switch {
	case longest == "":
		return unknown
	case len(parts) == 1 && parts[0].Flags&syntax.FoldCase != 0:
		return exactBounds(t.like(before, longest, after))
	}
	return bounds{t.like("%", longest, "%"), never, false}
}

// edge returns the pattern for the start or the end of a value.
func (t textColumn) edge(inList string) string {
	if t.isList {
		return inList
	}
	return ""
}

// plainText returns a literal of printable ASCII, whose case both databases ignore in the same way.
func plainText(part *syntax.Regexp) string {
	if part.Op != syntax.OpLiteral || slices.ContainsFunc(part.Rune, func(r rune) bool { return r < ' ' || r > '~' }) {
		return ""
	}
	return string(part.Rune)
}

var likeEscaper = strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`)

func (t textColumn) like(before, text, after string) clause {
	return clause{t.name + " " + t.dialect.like + ` ? ESCAPE '\'`, []any{before + likeEscaper.Replace(text) + after}}
}
