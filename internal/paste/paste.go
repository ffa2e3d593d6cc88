// Package paste reads messages in the forms that people have them: hex from logs and source code,
// the dumps of Wireshark, tcpdump, xxd and hexdump, byte literals, and the USSD lines of modems.
package paste

import (
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxLength limits a pasted text. It leaves room for a dump of the longest packet.
const MaxLength = 4 << 20

// Error names what is wrong and where. Line and Column count characters from 1.
type Error struct {
	Line, Column int
	Problem      string
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s at line %d, column %d", e.Problem, e.Line, e.Column)
}

// ErrEmpty is the error for a text without hex.
var ErrEmpty = errors.New("there are no hex digits to decode")

var lineBreaks = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u0085", "\n")

// splitLines splits at any kind of line break.
func splitLines(text string) []string { return strings.Split(lineBreaks.Replace(text), "\n") }

// Hex reads the bytes of one message, which may span several lines. Of several byte literals it takes the longest.
func Hex(text string) ([]byte, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf("the text has %d bytes, and the limit is %d", len(text), MaxLength)
	}
	lines := splitLines(text)
	if data, ok := dump(lines); ok {
		return data, nil
	}
	// Plain hex has none of these, and need not be searched.
	if strings.ContainsAny(text, `'"‘’<[{`) {
		if data, err := longestLiteral(text); err != nil {
			return nil, err
		} else if len(data) > 0 && !hasMorePlainHex(lines, len(data)) {
			return data, nil
		}
	}
	return plainHex(lines)
}

// hasMorePlainHex tells whether what looks like a literal is only a part of the hex, as in "{0x0b, 0x7b}, {0x1c, 0x00}".
func hasMorePlainHex(lines []string, size int) bool {
	data, err := plainHex(lines)
	return err == nil && len(data) > size
}

// plainHex reads pairs of digits between separators.
func plainHex(lines []string) ([]byte, error) {
	var data []byte
	var odd *Error
	for number, line := range lines {
		var err *Error
		if data, err = appendLine(data, withoutLabel(line)); err == nil {
			continue
		}
		if err.Line = number + 1; err.Problem != oddDigit {
			return nil, err
		}
		if odd == nil {
			odd = err
		}
	}
	if odd != nil {
		// A mail program may have wrapped an unbroken run in the middle of a byte.
		if joined, err := hex.DecodeString(strings.TrimSpace(strings.Join(lines, ""))); err == nil {
			return joined, nil
		}
		return nil, odd
	}
	if len(data) == 0 {
		return nil, ErrEmpty
	}
	return data, nil
}

// label matches what a log puts before its hex: words, up to the last "=" or ": ".
var label = regexp.MustCompile(`(?i)^.*(?:\pL[g-z]|[g-wyz]\pL).*(?:=|:[\s\p{Zs}])`)

// withoutLabel blanks out a label, so that the columns of any fault stay right.
func withoutLabel(line string) string {
	words := label.FindString(line)
	if rest := line[len(words):]; strings.ContainsFunc(rest, isDigit) {
		return strings.Repeat(" ", utf8.RuneCountInString(words)) + rest
	}
	return line
}

const oddDigit = "a hex digit without its pair"

func isSeparator(r rune) bool {
	return unicode.IsSpace(r) || unicode.In(r, unicode.Cf, unicode.Pd, unicode.Quotation_Mark) || strings.ContainsRune(":,;.{}[]()`", r)
}

func isDigit(r rune) bool { return unicode.Is(unicode.ASCII_Hex_Digit, r) }

func appendLine(data []byte, line string) ([]byte, *Error) {
	text := []rune(line)
	for at := 0; at < len(text); {
		if isSeparator(text[at]) {
			at++
			continue
		}
		prefixAt := func(i int) bool {
			return i+2 < len(text) && (text[i] == '0' || text[i] == '\\') && unicode.ToLower(text[i+1]) == 'x' && isDigit(text[i+2])
		}
		prefixed := prefixAt(at)
		if prefixed {
			at += 2
		}
		start := at
		for at < len(text) && isDigit(text[at]) && !prefixAt(at) {
			at++
		}
		digits := string(text[start:at])
		switch {
		case at < len(text) && !isSeparator(text[at]) && !prefixAt(at):
			return data, &Error{Column: at + 1, Problem: fmt.Sprintf("%q is no hex digit", text[at])}
		case prefixed && len(digits) == 1:
			digits = "0" + digits
		case len(digits)%2 == 1:
			return data, &Error{Column: at, Problem: oddDigit}
		}
		data, _ = hex.AppendDecode(data, []byte(digits)) // checked above
	}
	return data, nil
}
