package render

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestLineEscapesWhatIsNotText(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"a\x1b[2J\n\t\x00\x7f":       `a\x1b[2J\n\t\x00\x7f`,
		"\u009b2J\u0085":             `\u009b2J\u0085`,
		"\x9b2J\xc3":                 `\x9b2J\xc3`,
		"\u202eé\u2068\u061c\u2028":  `\u202eé\u2068\u061c\u2028`,
		"\ufffe\uffff":               `\ufffe\uffff`,
		"رصيدك 15 € 👩\u200d💻 \ufffd": "رصيدك 15 € 👩\u200d💻 \ufffd",
	} {
		if got := Line(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestASentenceKeepsOnlyItsIsolates(t *testing.T) {
	t.Parallel()
	got := Sentence("“\u2068رصيدك\u2069” \u202e\x1b")
	if want := "“\u2068رصيدك\u2069” " + `\u202e\x1b`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := WithoutIsolates(got), `“رصيدك” \u202e\x1b`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestATerminalEscapesHoweverTheWritesAreSplit(t *testing.T) {
	t.Parallel()
	const text, want = "é\t😀\u202e\u009b\x9b\r\x1b[2J\xe2\n", "é\t😀" + `\u202e\u009b\x9b\u000d\u001b[2J\xe2` + "\n"
	for size := 1; size <= len(text); size++ {
		var screen strings.Builder
		terminal := NewTerminal(&screen)
		for at := 0; at < len(text); at += size {
			part := text[at:min(at+size, len(text))]
			if n, err := terminal.Write([]byte(part)); n != len(part) || err != nil {
				t.Fatal(n, err)
			}
		}
		if screen.String() != want {
			t.Errorf("in writes of %d bytes: got %q, want %q", size, screen.String(), want)
		}
	}
}

func TestJSONKeepsItsValuesOnATerminal(t *testing.T) {
	t.Parallel()
	const text = "\\\u202e\u009b\x7f\x1b\ufffe"
	var screen strings.Builder
	if err := JSONLines(NewTerminal(&screen)).Encode(text); err != nil {
		t.Fatal(err)
	}
	var got string
	if err := json.Unmarshal([]byte(screen.String()), &got); err != nil || got != text {
		t.Errorf("%s reads as %q, %v", screen.String(), got, err)
	}
}
