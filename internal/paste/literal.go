package paste

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"
)

// lazyRegexp compiles a pattern on first use, so that other commands do not pay for it at start-up.
func lazyRegexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

const (
	arrayItem   = `(?:\(byte\)\s*)?(?:0[xX][[:xdigit:]]{1,2}|16#[[:xdigit:]]{1,2}|[-−]?\d{1,3})`
	pythonBytes = `b(?:'(?:[^'\\\n]|\\.)+'|"(?:[^"\\\n]|\\.)+")`
)

var (
	arrayItemPattern   = lazyRegexp(arrayItem)
	pythonBytesPattern = lazyRegexp(pythonBytes)
)

// literalForms are the notations in which programs print bytes. The first group of each pattern is given to its reader.
var literalForms = []struct {
	pattern func() *regexp.Regexp
	read    func(string) ([]byte, *literalError)
}{
	{lazyRegexp(`(?:^|[\s(\[{=:,])((?:` + pythonBytes + `\s*)+)`), readPython},
	{lazyRegexp(`['‘’]([[:xdigit:]\s]+)['‘’][Hh]\b`), readHexRun}, // X.680 12.12
	{lazyRegexp(`<[\pL_][^<>]*>(?:<!\[CDATA\[)?((?:[[:xdigit:]\s:]|0x)+)(?:\]\]>)?</`), readHexRun},
	{lazyRegexp(`<[\pL_][^<>]*\s(?i:value|hex|data)=["']([[:xdigit:]\s:]+)["'][^<>]*>`), readHexRun},
	{lazyRegexp(`((?:<<|[\[{])\s*` + arrayItem + `(?:(?:\s*,\s*|\s+)` + arrayItem + `)+\s*,?\s*(?:>>|[\]}]))`), readArray},
}

// literalError is a fault at a byte offset within a literal.
type literalError struct {
	offset  int
	problem string
}

// longestLiteral reads the longest byte literal in a text. It gives nothing if there
// is none, or if a longer run of hex stands beside it.
func longestLiteral(text string) ([]byte, *Error) {
	var start, end int
	var read func(string) ([]byte, *literalError)
	for _, form := range literalForms {
		for _, at := range form.pattern().FindAllStringSubmatchIndex(text, -1) {
			if at[3]-at[2] > end-start && strings.TrimSpace(text[at[2]:at[3]]) != "" {
				start, end, read = at[2], at[3], form.read
			}
		}
	}
	if read == nil || longestHexRun(text[:start]) > end-start || longestHexRun(text[end:]) > end-start {
		return nil, nil
	}
	data, fault := read(text[start:end])
	if fault != nil {
		before := splitLines(text[:start+fault.offset])
		return nil, &Error{Line: len(before), Column: utf8.RuneCountInString(before[len(before)-1]) + 1, Problem: fault.problem}
	}
	return data, nil
}

// longestHexRun gives the most hex digits that follow each other with nothing but spaces between them.
func longestHexRun(text string) (longest int) {
	run := 0
	for _, r := range text {
		if isDigit(r) {
			run++
		} else if r != ' ' {
			run = 0
		}
		longest = max(longest, run)
	}
	return longest
}

func readHexRun(text string) ([]byte, *literalError) {
	digits := strings.Join(strings.FieldsFunc(strings.ReplaceAll(text, "0x", ""), isSeparator), "")
	data, err := hex.DecodeString(digits)
	if err != nil {
		return nil, &literalError{strings.LastIndexFunc(text, isDigit), oddDigit}
	}
	return data, nil
}

// readPython reads one or more adjacent literals such as b'\x0b{\x1c\r'.
func readPython(text string) (data []byte, _ *literalError) {
	for _, at := range pythonBytesPattern().FindAllStringIndex(text, -1) {
		end := at[1] - len("'")
		for rest := text[at[0]+len("b'") : end]; rest != ""; {
			octet, size := pythonOctet(rest)
			if size == 0 {
				return nil, &literalError{end - len(rest), "a character or escape that Python's bytes cannot have"}
			}
			data, rest = append(data, octet), rest[size:]
		}
	}
	// binascii.hexlify gives hex digits as bytes.
	if decoded, err := hex.DecodeString(string(data)); err == nil {
		return decoded, nil
	}
	return data, nil
}

// pythonOctet reads the first octet of a literal's content, and gives how many characters it took, or 0.
func pythonOctet(text string) (octet byte, size int) {
	switch {
	case text[0] >= utf8.RuneSelf:
		return 0, 0
	case text[0] != '\\':
		return text[0], 1
	case text[1] == '\'' || text[1] == '"':
		return text[1], 2
	case text[1] == 'u' || text[1] == 'U':
		return 0, 0
	}
	// Unlike Go, Python takes octal escapes of one or two digits, such as \0.
	digits := text[1:min(4, len(text))]
	digits = digits[:len(digits)-len(strings.TrimLeft(digits, "01234567"))]
	if value, err := strconv.ParseUint(digits, 8, 8); err == nil {
		return byte(value), 1 + len(digits)
	}
	value, _, rest, err := strconv.UnquoteChar(text, 0)
	if err != nil {
		return 0, 0
	}
	return byte(value), len(text) - len(rest)
}

// readArray reads an array of Java, Python, Go or C, or a binary of Erlang. Java's bytes are signed.
// It gives nothing for what is more likely hex without prefixes, such as [62, 68] or [04 01].
func readArray(text string) (data []byte, _ *literalError) {
	places := arrayItemPattern().FindAllStringIndex(text, -1)
	if !strings.HasPrefix(text, "<<") && !slices.ContainsFunc(places, func(at []int) bool { return !isHexPair(text[at[0]:at[1]]) }) {
		return nil, nil
	}
	tidy := strings.NewReplacer("(byte)", "", "16#", "0x", "−", "-")
	for _, at := range places {
		item := strings.TrimSpace(tidy.Replace(text[at[0]:at[1]]))
		if len(item) == 2 && item[0] == '0' {
			return nil, nil // no program prints a decimal this way
		}
		base := 10
		if len(item) > 2 && strings.EqualFold(item[:2], "0x") {
			base = 0
		}
		value, err := strconv.ParseInt(item, base, 16)
		if err != nil || value < -128 || value > 255 {
			return nil, &literalError{at[0], fmt.Sprintf("%s does not fit in a byte", item)}
		}
		data = append(data, byte(value))
	}
	return data, nil
}

func isHexPair(text string) bool {
	return len(text) == 2 && isDigit(rune(text[0])) && isDigit(rune(text[1]))
}
