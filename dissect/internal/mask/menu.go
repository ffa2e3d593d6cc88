package mask

import (
	"slices"
	"strings"
	"unicode"

	"starhash/internal/screen"
)

// item is what may be the number of a menu's item: one or two digits before some wording.
type item struct {
	// start and end bound the number with the sign after it.
	start, end         int
	number             int
	startsLine, signed bool
}

// menuItems marks the characters of item numbers. Amounts and dates can look
// like one, so it takes a neighbour in sequence, or a line such as "0. Back".
func menuItems(text []rune) []bool {
	var items []item
	for at := range text {
		if candidate, ok := itemAt(text, at); ok {
			items = append(items, candidate)
		}
	}
	marks := make([]bool, len(text))
	for i, it := range items {
		inSequence := i > 0 && items[i-1].number+1 == it.number || i+1 < len(items) && items[i+1].number-1 == it.number
		navigates := it.number < 10 || it.number >= 98
		if inSequence || it.startsLine && navigates && (it.signed || i > 0 && marks[items[i-1].start]) {
			markAll(marks[it.start:it.end])
		}
	}
	return marks
}

func itemAt(text []rune, start int) (it item, ok bool) {
	const mostDigits = 2
	if !unicode.IsDigit(text[start]) || start > 0 && !unicode.IsSpace(text[start-1]) {
		return it, false
	}
	before := start - 1
	for before >= 0 && text[before] == ' ' {
		before--
	}
	it = item{start: start, end: start, startsLine: before < 0 || isLineEnd(text[before])}
	for ; it.end < len(text) && unicode.IsDigit(text[it.end]); it.end++ {
		if it.end-start == mostDigits {
			return it, false
		}
		it.number = 10*it.number + digitValue(text[it.end])
	}
	if it.signed = it.end < len(text) && strings.ContainsRune(".):->、", text[it.end]); it.signed {
		it.end++
	}
	line := text[it.end:]
	if end := slices.IndexFunc(line, isLineEnd); end >= 0 {
		line = line[:end]
	}
	wording := slices.IndexFunc(line, unicode.IsLetter)
	switch {
	case wording < 0:
		return it, false
	case it.signed && it.startsLine: // as in "1. 500 MB", but not "1.50 EUR"
		return it, !screen.IsDigit(line[0])
	}
	return it, (it.signed || it.startsLine && line[0] == ' ') && !slices.ContainsFunc(line[:wording], screen.IsDigit)
}

func isLineEnd(r rune) bool { return r == '\n' || r == '\r' }

// digitValue relies on Unicode keeping each script's digits in order from zero.
func digitValue(digit rune) int {
	zero := digit
	for unicode.IsDigit(zero - 1) {
		zero--
	}
	return int(digit-zero) % 10
}
