package menus

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// hidden stands for a number, or for something that the subscriber typed.
const hidden = "…"

// The first group of each pattern is the key of an option.
var (
	// "1. Balance", "2) Help", "# Next" or "a) Yes", at the start of a line.
	listedOption = regexp.MustCompile(`(?m)^[ \t]*(?:(\p{Nd}{1,2}|[*#]{1,2})[ \t]*(?:[.):>=-]|[ \t])|([A-Za-z])[.)])[ \t]*[^\s]`)
	// "Choose 1. Yes 2. No", within a line.
	inlineOption = regexp.MustCompile(`[ \t,;](\p{Nd}{1,2})[.):>-][ \t]*\pL`)
	// "Press 1 to confirm", or "2 for English".
	spokenOption = regexp.MustCompile(`(?i)\b(?:press|reply|reply with|dial|enter|type) (\d{1,2}|[*#]) (?:to|for)\b|(?:^|[,;:.] |\bor )(\d) (?:for|to)\b`)
	// An amount, a date, or a reference that mixes letters and digits.
	number = regexp.MustCompile(`\b[A-Z]+\d[A-Z\d]{3,}\b|\b\d+[A-Z]+\d[A-Z\d]*\b|\p{Nd}+(?:[.,:/ \x{a0}-]\p{Nd}+)*`)
)

// span is a range of a text's bytes.
type span struct{ from, to int }

func keysOf(pattern *regexp.Regexp, text string) (keys []span) {
	for _, match := range pattern.FindAllStringSubmatchIndex(text, -1) {
		for group := 2; group < len(match); group += 2 {
			if match[group] >= 0 {
				keys = append(keys, span{match[group], match[group+1]})
			}
		}
	}
	return keys
}

// optionKeys finds the keys that a prompt offers. A single number before a stop
// or a space proves little, as in "12.50 EUR sent", so a list needs two.
func optionKeys(text string) []span {
	keys := slices.DeleteFunc(keysOf(listedOption, text), func(key span) bool { return beginsAmount(text[key.from:]) })
	if keys = append(keys, keysOf(inlineOption, text)...); len(keys) == 1 && !loneOption.MatchString(text[keys[0].from:]) {
		keys = nil
	}
	keys = append(keys, keysOf(spokenOption, text)...)
	slices.SortFunc(keys, func(a, b span) int { return a.from - b.from })
	return slices.Compact(keys)
}

var (
	loneOption = regexp.MustCompile(`^([01*#]|00)[.)] ?\pL`)
	amount     = regexp.MustCompile(`^\d+[.,:-]\d+(\s|[.,:-]|$)`)
)

// beginsAmount tells "12.50 EUR" and "10:30" from an option such as "1.500MB".
func beginsAmount(text string) bool { return amount.MatchString(text) }

// prompt is a text of the network, without what differs from one subscriber to the next.
type prompt struct {
	// shown keeps the keys of the options, and pattern hides those too.
	shown, pattern string
	options        []string
}

func readPrompt(text string) prompt {
	var p prompt
	at := 0
	for _, key := range optionKeys(text) {
		p.shown += number.ReplaceAllString(text[at:key.from], hidden) + text[key.from:key.to]
		p.options, at = append(p.options, asciiDigits(text[key.from:key.to])), key.to
	}
	p.shown = strings.TrimSpace(p.shown + number.ReplaceAllString(text[at:], hidden))
	p.pattern = strings.Join(strings.Fields(number.ReplaceAllString(p.shown, hidden)), " ")
	return p
}

// choice returns the option that a reply chose, or nothing if the reply is free text.
func (p prompt) choice(reply string) string {
	reply = asciiDigits(strings.TrimSpace(reply))
	if at := slices.IndexFunc(p.options, func(option string) bool { return strings.EqualFold(option, reply) }); at >= 0 {
		return p.options[at]
	}
	return ""
}

// asciiDigits rewrites the digits of Arabic and Persian, which menus show although the keypad sends 0 to 9.
func asciiDigits(text string) string {
	return strings.Map(func(r rune) rune {
		for _, zero := range []rune{'٠', '۰'} {
			if r >= zero && r <= zero+9 {
				return '0' + r - zero
			}
		}
		return r
	}, text)
}

// hideEchoes hides where a text repeats words that the subscriber typed. Numbers are hidden in any case.
func hideEchoes(text string, typed []string) string {
	for _, words := range typed {
		if words = strings.TrimSpace(words); utf8.RuneCountInString(words) < 2 || !strings.ContainsFunc(words, unicode.IsLetter) {
			continue
		}
		if echo, err := regexp.Compile(`(?i)(^|[^\pL\d])` + regexp.QuoteMeta(words) + `($|[^\pL\d])`); err == nil {
			for range 2 { // two echoes in a row share the character between them
				text = echo.ReplaceAllString(text, "${1}"+hidden+"${2}")
			}
		}
	}
	return text
}
