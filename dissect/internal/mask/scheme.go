package mask

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"starhash/dissect/internal/coding"
)

// fitsScheme tells whether a text is what its coding scheme says. Read in the
// wrong alphabet, digits turn into letters, which the mask would let through.
func fitsScheme(scheme byte, octets []byte) bool {
	// Below this many octets, any text also looks like another alphabet's by chance.
	const shortestTelling = 4
	claimed, text := coding.AlphabetOf(scheme), coding.USSD(scheme, octets)
	if oddShare(text) > 0.2 || claimed != coding.GSM7 && strings.ContainsFunc(text, isBinary) {
		return false
	}
	if len(octets) < shortestTelling {
		return true
	}
	if len(octets) >= 2*shortestTelling && !isPlainText(octets) &&
		(claimed != coding.GSM7 && readsAsSeptets(octets) || claimed != coding.UCS2 && readsAsUCS2(octets)) {
		return false
	}
	if claimed != coding.EightBit && (isPlainText(octets) || hasDigitRun(octets)) {
		return false
	}
	bigEndian, littleEndian := isAlphabeticUCS2(octets), isAlphabeticUCS2(octets[1:])
	if claimed == coding.UCS2 {
		return scheme>>4 == 9 || len(octets)%2 == 0 && (bigEndian || !littleEndian)
	}
	return !bigEndian && !littleEndian
}

// oddShare gives the share of characters that are unlikely in writing: rare
// signs, and letters that change script or turn to upper case within a word.
func oddShare(text string) float64 {
	odd, count, before := 0, 0, ' '
	for _, r := range text {
		switch {
		case unicode.IsLetter(r):
			if unicode.IsLower(before) && (unicode.IsUpper(r) || r > unicode.MaxASCII && before > unicode.MaxASCII && r < 0x100) ||
				unicode.IsLetter(before) && scriptOf(before) != scriptOf(r) {
				odd++
			}
		case isBinary(r), strings.ContainsRune("¤§¥¡¿_<>;\"&", r) && !unicode.IsSpace(before) && r != before:
			odd++
		}
		count, before = count+1, r
	}
	return float64(odd) / float64(max(count, 1))
}

// scriptOf groups letters coarsely. Greek counts as Latin, since the 7-bit alphabet spells it with both.
func scriptOf(letter rune) rune {
	switch {
	case unicode.In(letter, unicode.Latin, unicode.Greek):
		return 'a'
	case unicode.In(letter, unicode.Han, unicode.Hiragana, unicode.Katakana) && letter >= 0x3040 && (letter < 0x3400 || letter >= 0x4e00):
		return '文'
	case unicode.Is(unicode.Hangul, letter):
		return '한'
	}
	return letter >> 9
}

func isBinary(r rune) bool {
	return r == utf8.RuneError || !unicode.IsGraphic(r) && !unicode.Is(unicode.Cf, r) && !strings.ContainsRune("\r\n\t\f", r)
}

func readsAsSeptets(octets []byte) bool {
	const defaultAlphabet = 0x0f
	text := coding.USSD(defaultAlphabet, octets)
	characters := utf8.RuneCountInString(text)
	beyondASCII := len(text) - characters
	return oddShare(text) < 0.1 && 10*beyondASCII < characters
}

func readsAsUCS2(octets []byte) bool {
	const ucs2 = 0x48
	return len(octets)%2 == 0 && oddShare(coding.USSD(ucs2, octets)) < 0.1
}

func isPlainText(octets []byte) bool {
	return utf8.Valid(octets) && !strings.ContainsFunc(string(octets), isBinary)
}

// hasDigitRun finds four ASCII digits in a row.
func hasDigitRun(octets []byte) bool {
	for at := 0; at+4 <= len(octets); at++ {
		if !slices.ContainsFunc(octets[at:at+4], func(octet byte) bool { return octet < '0' || octet > '9' }) {
			return true
		}
	}
	return false
}

// isAlphabeticUCS2 tells whether nearly every other octet is small, as the high octets of most scripts are.
func isAlphabeticUCS2(octets []byte) bool {
	small, count := 0, 0
	for at := 0; at < len(octets); at += 2 {
		if count++; octets[at] < 0x10 {
			small++
		}
	}
	return 4*small >= 3*count
}
