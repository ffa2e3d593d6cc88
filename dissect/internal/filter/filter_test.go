package filter

import (
	"slices"
	"strings"
	"testing"
	"time"

	"starhash/dissect/internal/decode/field"
)

// The tests use fields of their own, so that they depend on no protocol.
func declare(kind field.Kind, name string) *field.Def {
	return field.New(kind, name, name, field.NoValue).Valued(func(item *field.Item) string { return string(item.Raw) })
}

var (
	layer   = declare(field.KindProtocol, "toy")
	port    = declare(field.KindNumber, "toy.port")
	code    = declare(field.KindNumber, "toy.code").Named(field.Names{1: "busy", 2: "barred", 9: "busy"})
	text    = declare(field.KindText, "toy.text").Also("toy.words")
	data    = declare(field.KindBytes, "toy.data")
	delay   = declare(field.KindSeconds, "toy.delay")
	address = declare(field.KindAddress, "ip.addr")
	_       = declare(field.KindNumber, "toy.absent")
	_       = declare(field.KindText, "tx.mmi")
)

var frame = []field.Item{
	{Def: layer},
	{Def: port, Number: 80},
	{Def: port, Number: 2905},
	{Def: code, Number: 9},
	{Def: text, Raw: []byte(`Balance "5" €`)},
	{Def: data, Raw: []byte{0x0a, 0x1b, 0xff}},
	{Def: delay, Number: int64(1500 * time.Millisecond)},
	{Def: address, Raw: []byte{192, 0, 2, 4}},
}

func TestOperators(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ matches, misses string }{
		{"toy", "toy.absent"},
		{"toy_element", "!toy"},
		{"toy.port == 0x50", "toy.port === 80"},
		{"toy.port != 81", "toy.port != 80"},
		{"toy.port !== 80", "toy.absent != 80"},
		{"any toy.port > 1000", "all toy.port > 1000"},
		{"79 < toy.port", "2905 lt toy.port"},
		{"toy.port in {1, 2900..2910}", "toy.port in {81 2906..3000}"},
		{"toy.code not in {1..8}", "toy.code not in {9}"},
		{"toy.code & 8", "toy.code & 6"},
		{"toy.code == BUSY", "toy.code == barred"},
		{"count(toy.port) == 2", "count(toy.absent) == 0"},
		{"toy.code < toy.port", "toy.code == toy.port"},
		{`toy.text contains "\"5\" \u20ac"`, `toy.text contains "balance"`},
		{`toy.words matches r"^balance\s"`, `toy.words ~ "^5"`},
		{"toy.text contains “Balance”", "toy.text == ‘Balance’"},
		{`lower(toy.text) contains "bal"`, `upper(toy.text) contains "Bal"`},
		{"len(toy.data) == 3", "len(toy.data) > 3"},
		{"toy.data == 0a:1b:ff", "toy.data == 0a1b"},
		{"toy.data[1-2] == 1b:ff", "toy.data[1:3] == 1b:ff"},
		{"toy.data[-1] == ff", "toy.data[-4]"},
		{"toy.data[0] & 2", "toy.data[0] & 1"},
		{"toy.delay == 1.5", "toy.delay > 1500ms"},
		{"ip.addr == 192.0.2.0/24", "ip.addr == 192.0.2.5"},
		{"toy or toy and toy.absent", "(toy or toy) and toy.absent"},
		{"toy xor toy && toy.absent", "toy ^^ toy || toy.absent"},
	} {
		for expression, want := range map[string]bool{c.matches: true, c.misses: false} {
			if f, err := compile([]rune(expression), nil); err != nil {
				t.Errorf("%s: %v", expression, err)
			} else if f.Match(frame) != want {
				t.Errorf("%s is %v", expression, !want)
			}
		}
	}
}

func TestErrorsMarkTheFault(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ filter, marked, says, suggestion string }{
		{"toy.prot == 1", "toy.prot", "no field is named", "toy.port"},
		{`toy.text == "é" && mmi`, "mmi", "no field is named", "tx.mmi"},
		{"toy.code == bared", "bared", "is not a value", `"barred"`},
		{"toy.port = 1", "=", `write "=="`, ""},
		{"toy.port == many", "many", "takes a number", ""},
		{"toy.port contains 1", "1", "only text and bytes", ""},
		{"toy.port[0] == 1", "toy.port", "cannot be sliced", ""},
		{"toy.port == toy.text", "toy.text", "not of one type", ""},
		{`toy.text == "open`, `"open`, "no closing quote", ""},
		{`toy.text == "\q"`, `\q`, "unknown escape", ""},
		{`toy.text ~ "("`, `"("`, "bad regular expression", ""},
		{"ip.addr == ::1", "::1", "not an address", ""},
		{"toy.port toy.code", "toy.code", `expected "and"`, ""},
		{"(toy.port", "", `expected ")"`, ""},
		{strings.Repeat("!", maxDepth) + "toy", "toy", "nested", ""},
		{strings.Repeat(" ", maxLength) + "toy", "", "the limit is", ""},
	} {
		_, err := Parse(c.filter)
		if err == nil {
			t.Errorf("%s compiles", c.filter)
			continue
		}
		marked := string([]rune(c.filter)[err.Position:][:err.Length])
		if marked != c.marked || !strings.Contains(err.Message, c.says) || err.Suggestion != c.suggestion {
			t.Errorf("%.40s: marks %q in %+v", c.filter, marked, *err)
		}
	}
}

func TestAFilterNamesTheFieldsThatItReads(t *testing.T) {
	t.Parallel()
	f, err := Parse("toy.words || toy.port == 1 || toy.port == 2")
	if err != nil || len(f.Defs) != 2 || !slices.Contains(f.Defs, text) || !slices.Contains(f.Defs, port) {
		t.Errorf("%+v, %v", f, err)
	}
}

func TestBareTextBecomesASearch(t *testing.T) {
	t.Parallel()
	for typed, want := range map[string]string{
		"*100#":                `tx.service == "*100#"`,
		"\u202a+49 (0)30 12-3": `flow.number contains "4930123"`,
		"0049 30 123":          `flow.number contains "4930123"`,
		"001010000000101":      `flow.number matches "001010000000101$"`,
		"192.0.2.4":            "ip.addr == 192.0.2.4",
		"terms and conditions": `tx.text matches "terms and conditions"`,
		"“5.00 (EUR)”":         `tx.text matches "5\\.00 \\(EUR\\)"`,
	} {
		if got := searchFor(typed).Expression; !strings.Contains(got, want) {
			t.Errorf("%q becomes %s, which lacks %s", typed, got, want)
		}
	}
	for _, brokenFilter := range []string{"toy and", "toy.port ==", "toy.prot"} {
		if got := searchFor(brokenFilter); got != nil {
			t.Errorf("%q becomes %v", brokenFilter, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{`toy.data[1-2] == 1b:ff || !(toy.port in {1..2})`, `1 < toy.port && len(toy.text) & 1`, `toy.text ~ r"\d"`, "+49 30"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, expression string) {
		compiled, err := compile([]rune(expression), nil)
		if err == nil {
			compiled.Match(frame)
		} else if err.Position < 0 || err.Position+err.Length > len([]rune(expression)) {
			t.Fatalf("the error lies outside the filter: %+v", *err)
		}
	})
}
