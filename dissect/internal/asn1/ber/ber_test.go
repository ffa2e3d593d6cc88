package ber

import (
	"fmt"
	"strings"
	"testing"

	"starhash/dissect/internal/decode/field"
	"starhash/internal/synth"
)

// read writes a run of elements as "[tag]{...}" or "[tag]hex", and lists the clauses that it breaks.
func read(b []byte, missing int) (text string, clauses []string) {
	var tree field.Tree
	tree.Want(nil)
	b = tree.Reset(b)
	tree.Missing = missing
	var walk func(e *Element) string
	walk = func(e *Element) (text string) {
		for e.Next() {
			if !e.Constructed {
				text += fmt.Sprintf("%v%x", e.Tag, e.Content())
				continue
			}
			var inner Element
			inner.Enter(e)
			text += e.Tag.String() + "{" + walk(&inner) + "}"
		}
		return text
	}
	var e Element
	e.Begin(&tree, b)
	text = walk(&e)
	tree.SettleFaults()
	for _, fault := range tree.Faults {
		clauses = append(clauses, strings.TrimPrefix(fault.Spec, "X.690 "))
	}
	return text, clauses
}

func TestElements(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("ab", 0x82)
	for name, c := range map[string]struct{ in, want, clause string }{
		"short form":                   {"a1 03 80 01 05 41 00", "[1]{[0]05}[APPLICATION 1]", ""},
		"long form with a spare octet": {"80 82 0001 05", "[0]05", ""},
		"high tag number":              {"df 81 00 01 05", "[PRIVATE 128]05", ""},
		"nested indefinite lengths":    {"a1 80 a2 80 80 02 0000 0000 0000 83 00", "[1]{[2]{[0]0000}}[3]", ""},
		"no end of contents":           {"a1 80 80 01 05", "[1]{[0]05}", "8.1.3.6"},
		"indefinite primitive":         {"80 80 05", "[0]05", "8.1.3.2"},
		"long length in one octet":     {"80 82" + long, "[0]" + long, "8.1.3.5"},
		"cut inside a header":          {"80 00 9f", "[0]", "8.1.2"},
		"cut at three levels":          {"a1 09 a2 07 80 05 01 02", "[1]{[2]{[0]0102}}", "8.1.3"},
		"a length beyond 64 bits":      {"80 89 ffffffffffffffffff", "[0]ffffffffffffffff", "8.1.3"},
		"a tag beyond 30 bits":         {"9f ff ff ff ff ff 7f 00", "", "8.1.2"},
	} {
		if got, clauses := read(synth.Hex(c.in), 0); got != c.want || strings.Join(clauses, " ") != c.clause {
			t.Errorf("%s: got %s breaking %q, want %s breaking %q", name, got, clauses, c.want, c.clause)
		}
	}
}

func TestWhatTheSnapLengthCutIsNoFault(t *testing.T) {
	t.Parallel()
	if got, clauses := read(synth.Hex("a1 09 a2 07 80 05 01 02"), 3); got != "[1]{[2]{[0]0102}}" || clauses != nil {
		t.Errorf("got %s breaking %q", got, clauses)
	}
}

func TestNextIntactStaysBeforeDamage(t *testing.T) {
	t.Parallel()
	var e Element
	if e.Begin(nil, synth.Hex("80 00 81 05 01")); !e.NextIntact() || e.NextIntact() || len(e.Rest()) != 3 {
		t.Errorf("%x is left", e.Rest())
	}
}

func TestPlain(t *testing.T) {
	t.Parallel()
	for in, want := range map[string]bool{
		"": true, "a1 03 80 01 05 41 00": true, "80 81 01 05": true, "80 02 a1 05": true,
		"a1 03 80 02 05": false, "80 00 80": false, "80 81": false, "a1 80 0000": false, "9f 01 00": false,
	} {
		if got := Plain(synth.Hex(in)); got != want {
			t.Errorf("%s: got %v", in, got)
		}
	}
	var nested []byte
	for range MaxDepth + 1 {
		nested = synth.TLV(0x30, nested)
	}
	if Plain(nested) {
		t.Error("nesting beyond the limit counts as plain")
	}
}

func TestIntegersAndObjectIdentifiers(t *testing.T) {
	t.Parallel()
	for in, want := range map[string]int64{"7f": 127, "80": -128, "0080": 128, "ff7f": -129, "7fffffffffffffff": 1<<63 - 1} {
		if got, ok := Int(synth.Hex(in)); got != want || !ok {
			t.Errorf("%s is %d, want %d", in, got, want)
		}
	}
	for _, content := range [][]byte{nil, make([]byte, 9)} {
		if _, ok := Int(content); ok {
			t.Errorf("%d octets are read as an integer", len(content))
		}
	}
	for in, want := range map[string]string{"04000001001302": "0.4.0.0.1.0.19.2", "00118605010101": "0.0.17.773.1.1.1", "883703": "2.999.3"} {
		if got := FormatOID(synth.Hex(in)); got != want {
			t.Errorf("%s is %s, want %s", in, got, want)
		}
	}
}
