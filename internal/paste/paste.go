// Package paste reads hex as people have it: from logs, source code, and the
// dumps of Wireshark, tcpdump, xxd and hexdump.
package paste

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

// MaxLength bounds a pasted text: room for the longest packet as a dump.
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

// Text decodes UTF-8 or UTF-16, with or without a byte-order mark.
func Text(raw []byte) string {
	var order binary.ByteOrder
	switch {
	case !isUTF16(raw):
		return strings.TrimPrefix(string(raw), "\ufeff")
	case raw[0] == 0xfe || raw[0] == 0:
		order = binary.BigEndian
	default:
		order = binary.LittleEndian
	}
	units := make([]uint16, len(raw)/2)
	for i := range units {
		units[i] = order.Uint16(raw[2*i:])
	}
	return strings.TrimPrefix(string(utf16.Decode(units)), "\ufeff")
}

// isUTF16 tells by the first two bytes.
func isUTF16(head []byte) bool {
	return len(head) >= 2 && (head[0] == 0 || head[1] == 0 || bytes.HasPrefix(head, []byte{0xff, 0xfe}) || bytes.HasPrefix(head, []byte{0xfe, 0xff}))
}

var lineBreaks = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u0085", "\n")

// splitLines splits at any kind of line break.
func splitLines(text string) []string { return strings.Split(lineBreaks.Replace(text), "\n") }

// Hex reads one message, which may span several lines.
func Hex(text string) ([]byte, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf("the text has %d bytes, and the limit is %d", len(text), MaxLength)
	}
	lines := splitLines(text)
	if data, ok := dump(lines); ok {
		return data, nil
	}
	var data []byte
	var odd *Error
	for number, line := range lines {
		var err *Error
		if data, err = appendLine(data, line); err == nil {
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

var (
	dumpLine = regexp.MustCompile(`^[\s>]*(?:0x)?([[:xdigit:]]{4,8})(:?)(?:(\s+)(.*))?$`)
	// hexColumn takes groups of one or two bytes, and the wider gap that some tools leave after eight bytes.
	hexColumn = regexp.MustCompile(`^(?:(?:[[:xdigit:]]{2} ){8} (?:[[:xdigit:]]{2}(?: |$)){1,8}|(?:(?:[[:xdigit:]]{2}){1,2}(?: |$))+)`)
	spaces    = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\ufeff", "", "\u200b", "")
)

func parseDumpLine(line string) (offset int, data []byte, ok bool) {
	parts := dumpLine.FindStringSubmatch(strings.TrimRight(spaces.Replace(line), " \t"))
	if parts == nil {
		return 0, nil, false
	}
	position, _ := strconv.ParseUint(parts[1], 16, 32)
	column := hexColumn.FindString(parts[4])
	data, _ = hex.DecodeString(strings.ReplaceAll(column, " ", ""))
	// Without a colon or a wide gap, "0000 1234" is just hex in groups.
	plainHex := parts[2] == "" && len(parts[3]) == 1 && len(column) > 2 && column[2] != ' '
	isEnd := parts[4] == "" && position > 0 && strings.HasPrefix(parts[1], "000") // hexdump closes with the length
	return int(position), data, !plainHex && (len(data) > 0 || isEnd)
}

// dump reads lines that begin with offsets. Each offset says where the line before it ends, and so what was its text column.
func dump(lines []string) (data []byte, ok bool) {
	for _, line := range lines {
		offset, row, isDump := parseDumpLine(line)
		switch {
		case !isDump && (strings.TrimSpace(line) == "" || data == nil && !isHexLine(line)):
			continue // tcpdump prints a summary first
		case !isDump || offset > len(data) || (data == nil) != (offset == 0):
			return nil, false
		}
		data = append(data[:offset], row...)
	}
	return data, len(data) > 0
}

func isHexLine(line string) bool {
	_, err := appendLine(nil, line)
	return err == nil
}
