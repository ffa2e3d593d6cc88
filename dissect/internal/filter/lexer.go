package filter

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Error is a fault in a filter. Position and Length count characters from 0.
type Error struct {
	Position, Length int
	Message          string
	// Suggestion is the nearest name, if an unknown one was used.
	Suggestion string
}

func (e *Error) Error() string { return e.Message }

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	stringToken
	symbolToken
)

type token struct {
	kind       tokenKind
	text       string
	start, end int
}

func (t token) fail(format string, args ...any) *Error {
	return &Error{Position: t.start, Length: t.end - t.start, Message: fmt.Sprintf(format, args...)}
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end"
	}
	return strconv.Quote(t.text)
}

// symbols lists longer symbols first, so that "===" is not read as "==".
var symbols = []string{"===", "!==", "==", "!=", "~=", "<=", ">=", "&&", "||", "^^", "..", "<", ">", "!", "~", "&", "(", ")", "{", "}", "[", "]", ","}

// symbolFor gives the symbol that each spelling of an operator stands for.
var symbolFor = map[string]string{
	"eq": "==", "any_eq": "==", "ne": "!=", "all_ne": "!=", "all_eq": "===", "any_ne": "!==", "~=": "!==", "lt": "<", "le": "<=", "gt": ">", "ge": ">=",
	"and": "&&", "or": "||", "xor": "^^", "not": "!", "matches": "~", "contains": "contains", "in": "in", "bitwise_and": "&",
}

// closingQuotes gives the closing quotes for each opening quote. Chat and mail programs turn straight quotes into curly ones.
var closingQuotes = map[rune]string{
	'"': `"`, '\'': `'`, '“': `”“"`, '”': `”"`, '„': `“”"`, '‘': `’'`, '’': `’'`, '‚': `‘’'`, '«': "»", '»': "«»",
}

func isSpace(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

func isWord(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("._-:/*#+", r)
}

func lex(text []rune) ([]token, *Error) {
	var tokens []token
	for at := 0; at < len(text); {
		if isSpace(text[at]) {
			at++
			continue
		}
		t, err := next(text, at)
		if err != nil {
			return nil, err
		}
		tokens, at = append(tokens, t), t.end
	}
	return append(tokens, token{start: len(text), end: len(text)}), nil
}

func next(text []rune, start int) (token, *Error) {
	ahead := string(text[start:min(start+3, len(text))])
	if closingQuotes[text[start]] != "" || strings.HasPrefix(ahead, `r"`) {
		return quoted(text, start)
	}
	if i := slices.IndexFunc(symbols, func(symbol string) bool { return strings.HasPrefix(ahead, symbol) }); i >= 0 {
		t := token{symbolToken, symbols[i], start, start + len(symbols[i])}
		if other, ok := symbolFor[t.text]; ok {
			t.text = other
		}
		return t, nil
	}
	end := start
	for end < len(text) && isWord(text[end]) && string(text[end:min(end+2, len(text))]) != ".." {
		end++
	}
	t := token{wordToken, string(text[start:end]), start, max(end, start+1)}
	switch symbol, ok := symbolFor[strings.ToLower(t.text)]; {
	case text[start] == '=':
		return t, t.fail(`write "==" to compare`)
	case end == start:
		return t, t.fail("unexpected %q", text[start])
	case ok:
		t.kind, t.text = symbolToken, symbol
	}
	return t, nil
}

func quoted(text []rune, start int) (token, *Error) {
	at, raw := start+1, text[start] == 'r'
	if raw {
		at++
	}
	closing := closingQuotes[text[at-1]]
	var value []byte
	for at < len(text) {
		switch r := text[at]; {
		case strings.ContainsRune(closing, r) || r == '”' && closing == `"` && !slices.Contains(text[at:], '"'):
			return token{stringToken, string(value), start, at + 1}, nil
		case r == '\\' && !raw:
			ahead := string(text[at:min(at+10, len(text))])
			if strings.HasPrefix(ahead, `\'`) {
				value, at = append(value, '\''), at+2
				continue
			}
			character, multibyte, rest, err := strconv.UnquoteChar(ahead, '"')
			if err != nil {
				return token{}, token{start: at, end: min(at+2, len(text))}.fail(`unknown escape; write a backslash as \\`)
			}
			if at += len(ahead) - len(rest); multibyte {
				value = append(value, string(character)...)
			} else {
				value = append(value, byte(character))
			}
		default:
			value, at = append(value, string(r)...), at+1
		}
	}
	return token{}, token{start: start, end: len(text)}.fail("this string has no closing quote")
}
