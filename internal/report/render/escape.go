package render

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// Unicode's isolates keep a right-to-left quotation from reordering the sentence around it.
const (
	firstStrongIsolate    = '\u2068'
	popDirectionalIsolate = '\u2069'
)

// isUnsafe tells whether a character can drive a terminal, break or reorder a line, or is forbidden in XML 1.0.
func isUnsafe(r rune) bool {
	const lineSeparator, paragraphSeparator = '\u2028', '\u2029'
	if r <= unicode.MaxLatin1 {
		return unicode.IsControl(r)
	}
	return unicode.Is(unicode.Bidi_Control, r) || r == lineSeparator || r == paragraphSeparator || r == 0xfffe || r == 0xffff
}

func isIsolate(r rune) bool { return r == firstStrongIsolate || r == popDirectionalIsolate }

// safeLength gives the length of the start of a text that needs no escape. Printable ASCII never does.
func safeLength(text string, unsafe func(rune) bool) int {
	for at := printablePrefix(text); at < len(text); at += printablePrefix(text[at:]) {
		r, size := utf8.DecodeRuneInString(text[at:])
		if r == utf8.RuneError && size == 1 || unsafe(r) {
			return at
		}
		at += size
	}
	return len(text)
}

// escape replaces the characters that unsafe picks with what spell gives, and bytes that are not UTF-8 with \xNN.
func escape(text string, unsafe func(rune) bool, spell func(rune) string) string {
	safe := safeLength(text, unsafe)
	if safe == len(text) {
		return text
	}
	var escaped strings.Builder
	for ; safe < len(text); safe = safeLength(text, unsafe) {
		escaped.WriteString(text[:safe])
		r, size := utf8.DecodeRuneInString(text[safe:])
		if r == utf8.RuneError && size == 1 {
			fmt.Fprintf(&escaped, `\x%02x`, text[safe])
		} else {
			escaped.WriteString(spell(r))
		}
		text = text[safe+size:]
	}
	escaped.WriteString(text)
	return escaped.String()
}

func goEscape(r rune) string { return strings.Trim(strconv.QuoteRuneToASCII(r), "'") }

func jsonEscape(r rune) string { return fmt.Sprintf(`\u%04x`, r) }

// Line makes a text safe for one line of a terminal, and for XML, by writing unsafe characters as escapes such as \n and \x1b.
func Line(text string) string {
	if printablePrefix(text) == len(text) {
		return text
	}
	return escape(text, isUnsafe, goEscape)
}

// Sentence is Line for starhash's own sentences: it keeps the isolates that they put around quotations.
func Sentence(text string) string {
	return escape(text, func(r rune) bool { return isUnsafe(r) && !isIsolate(r) }, goEscape)
}

// WithoutIsolates removes the isolates of a Sentence, which a Terminal would show as escapes.
func WithoutIsolates(text string) string {
	return strings.Map(func(r rune) rune {
		if isIsolate(r) {
			return -1
		}
		return r
	}, text)
}

// Clip gives a text as one safe line of at most width characters.
func Clip(text string, width int) string {
	if strings.Contains(text, "  ") || strings.TrimSpace(text) != text || strings.ContainsFunc(text, isOtherSpace) {
		text = strings.Join(strings.Fields(text), " ")
	}
	if text = Line(text); len(text) > width && utf8.RuneCountInString(text) > width {
		return string([]rune(text)[:width-1]) + "…"
	}
	return text
}

func isOtherSpace(r rune) bool { return r != ' ' && unicode.IsSpace(r) }

// Terminal is a writer that lets nothing but text, tabs and line feeds through. It writes
// other characters as \uXXXX, so JSON keeps its values. It is safe for concurrent use.
type Terminal struct {
	out  io.Writer
	lock sync.Mutex
	// partial holds the first bytes of a character that the last write ended in.
	partial string
}

// NewTerminal returns a Terminal that writes to out.
func NewTerminal(out io.Writer) *Terminal { return &Terminal{out: out} }

// Unescaped gives the underlying writer, for the program's own control sequences.
func (t *Terminal) Unescaped() io.Writer { return t.out }

func (t *Terminal) Write(b []byte) (int, error) {
	t.lock.Lock()
	defer t.lock.Unlock()
	text := t.partial + string(b)
	end := len(text)
	for start := max(end-utf8.UTFMax+1, 0); start < end; start++ {
		if !utf8.FullRuneInString(text[start:]) {
			end = start
		}
	}
	t.partial = text[end:]
	unsafe := func(r rune) bool { return isUnsafe(r) && r != '\n' && r != '\t' }
	if _, err := io.WriteString(t.out, escape(text[:end], unsafe, jsonEscape)); err != nil {
		return 0, err
	}
	return len(b), nil
}
