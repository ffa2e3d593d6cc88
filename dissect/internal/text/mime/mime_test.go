package mime

import (
	"fmt"
	"strings"
	"testing"
)

func TestAHeadIsReadWhateverItsLineEnds(t *testing.T) {
	t.Parallel()
	const message = "INFO sip:a SIP/2.0\r\nTo : b\r\nSubject: one\r\n\ttwo\r\nEmpty:\r\n\r\nbody"
	for _, text := range []string{message, strings.ReplaceAll(message, "\r", "")} {
		var h Head
		if err := h.Read([]byte(text)); err != nil {
			t.Fatal(err.Text)
		}
		method, target, version := SplitStartLine(h.StartLine)
		got := fmt.Sprintf("%s|%s|%s|%s|%s|%d|%s", method, target, version, h.Get("TO"), strings.Fields(string(h.Get("subject"))), len(h.Headers), h.Body)
		if want := "INFO|sip:a|SIP/2.0|b|[one two]|3|body"; got != want || HeadSize([]byte(text)) != len(text)-len("body") {
			t.Errorf("got %q and the size %d, want %q", got, HeadSize([]byte(text)), want)
		}
	}
}

func TestWhatIsWrongWithAHeadIsNamed(t *testing.T) {
	t.Parallel()
	for want, headers := range map[string]string{
		"a colon":          "no header\r\nTo: b\r\n\r\n",
		"an empty line":    "To: b\r\nFrom: c",
		"256 headers":      "To: b\r\n" + strings.Repeat("a: b\r\n", MaxHeaders) + "\r\n",
		"bytes of headers": "To: b\r\na: " + strings.Repeat("b", MaxHeadSize) + "\r\n\r\n",
	} {
		var h Head
		if err := h.Read([]byte("A b C\r\n" + headers)); err == nil || !strings.Contains(err.Text, want) || string(h.Get("to")) != "b" {
			t.Errorf("%s: got %+v, and To is %q", want, err, h.Get("to"))
		}
	}
}

func TestSeparatorsInQuotesAndBracketsDoNotCount(t *testing.T) {
	t.Parallel()
	if got := Parameter([]byte(`"a;tag=1\"" <sip:b;tag=2> ; TAG = "3;"`), "tag"); string(got) != "3;" {
		t.Errorf("got %q", got)
	}
}

func TestPartsEndBeforeTheLineEndOfTheirDelimiter(t *testing.T) {
	t.Parallel()
	for body, want := range map[string]string{
		"preamble\r\n--b\r\nA: 1\r\n\r\none\r\n\r\n--b \r\n\r\n--bb\r\n--b--\r\nepilogue": `["A: 1\r\n\r\none\r\n" "\r\n--bb"] true`,
		"--b\n\nunclosed": `["\nunclosed"] false`,
	} {
		parts, closing, err := Parts([]byte(body), []byte("b"))
		var contents [][]byte
		for _, part := range parts {
			contents = append(contents, part.Content)
		}
		if got := fmt.Sprintf("%q %v", contents, err == nil); got != want || (closing == nil) == (err == nil) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if parts, _, err := Parts([]byte(strings.Repeat("--b\r\n", 100)), []byte("b")); len(parts) != MaxParts || !strings.Contains(err.Text, "limit") {
		t.Errorf("got %d parts", len(parts))
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("INFO sip:a SIP/2.0\r\nc: multipart/mixed;boundary=\"b\"\r\n x\r\n\r\n--b\r\nA: 1\r\n\r\none\r\n--b--"))
	f.Fuzz(func(t *testing.T, b []byte) {
		inPlace := func(part []byte) {
			if len(part) > 0 && &b[cap(b)-cap(part)] != &part[0] {
				t.Fatalf("%q cannot be located", part)
			}
		}
		var h Head
		if err := h.Read(b); err == nil && len(h.StartLine) > 0 && HeadSize(b) != len(b)-len(h.Body) {
			t.Fatalf("HeadSize gives %d, and Read %d", HeadSize(b), len(b)-len(h.Body))
		}
		for _, header := range h.Headers {
			inPlace(header.Name)
			inPlace(header.Value)
			parts, closing, _ := Parts(h.Body, Parameter(header.Value, "boundary"))
			inPlace(closing)
			for _, part := range parts {
				inPlace(part.Content)
			}
		}
	})
}

func TestAParameterIsKnownByItsWholeName(t *testing.T) {
	t.Parallel()
	for value, want := range map[string]string{
		`<sip:a@b;tag=inner>;tags=no;TAG = "one"`: "one", "a;tag;xtag=no; tag=two ;tag=later": "two", "a;tag x=no;ta=no": "", "tag": "",
	} {
		if got := Parameter([]byte(value), "tag"); string(got) != want {
			t.Errorf("%s gives %q, want %q", value, got, want)
		}
	}
}
