package paste

import (
	"strings"
	"unicode"
)

// A rough model of USSD texts in any language, to choose between the readings of a string. A character costs
// the bits that it takes to name it after the one before: few for what is usual, such as a letter after a letter.

type charClass uint8

const (
	classSpace charClass = iota
	classLower
	classUpper
	classDigit
	classKey // * and #
	classPunctuation
	classOther
)

// followCost[a][b] is the cost of a character of class b after one of class a.
var followCost = [...][classOther + 1]float64{
	classSpace:       {5, 1.5, 2, 2, 3, 5, 3},
	classLower:       {2.5, 0.5, 8, 7, 9, 4, 7},
	classUpper:       {3, 1.3, 1.3, 6, 9, 4, 7},
	classDigit:       {3, 7, 5, 1, 2.5, 3, 7},
	classKey:         {4, 7, 7, 0.5, 3, 6, 9},
	classPunctuation: {1, 4, 4, 2, 7, 4, 6},
	classOther:       {2.5, 4, 6, 5, 9, 4, 0.5},
}

// classify gives the class of a character, and the cost of picking it from its class.
func classify(r rune) (charClass, float64) {
	const commonLetters = "etaoinsrlu"
	letterCost := 5.5
	if strings.ContainsRune(commonLetters, unicode.ToLower(r)) {
		letterCost = 4
	}
	switch {
	case r == ' ':
		return classSpace, 0.2
	case r == '\n' || r == '\r':
		return classSpace, 3
	case r >= 'a' && r <= 'z':
		return classLower, letterCost
	case r >= 'A' && r <= 'Z':
		return classUpper, letterCost
	case r >= '0' && r <= '9':
		return classDigit, 3.3
	case r == '*' || r == '#':
		return classKey, 1
	case strings.ContainsRune(".,:", r):
		return classPunctuation, 2.3
	case strings.ContainsRune("!?-+/()'%", r):
		return classPunctuation, 5
	case r < unicode.MaxASCII && unicode.IsPrint(r), strings.ContainsRune("€£", r):
		return classPunctuation, 8
	case unicode.Is(unicode.Latin, r) && r < 0x250:
		if unicode.IsUpper(r) {
			return classUpper, 11
		}
		return classLower, 9
	}
	return classOther, 0
}

// otherCost gives the cost of picking a character of classOther. A text keeps to one script, so it depends on the last such character.
func otherCost(r, last rune) float64 {
	isHan := func(r rune) bool { return r >= 0x4e00 && r <= 0x9fff }
	isHangul := func(r rune) bool { return r >= 0xac00 && r <= 0xd7a3 }
	const otherScript = 4
	switch {
	case !isPrintable(string(r)):
		return 30
	case isHan(r) && isHan(last), isHangul(r) && isHangul(last):
		return 14
	case isHan(r), isHangul(r):
		return 14 + otherScript
	case r>>7 == last>>7: // most alphabets lie in one block of 128
		return 6
	case last == 0, r>>8 == 0x20, r>>8 == 0x30, r>>8 == 0xff: // the first script, and blocks of punctuation
		return 12
	}
	return 14 + otherScript
}

// textCost gives the bits that a text takes under the model. The lower it is, the more the text looks like language or keys.
func textCost(text string) (bits float64) {
	previous, lastOther := classSpace, rune(0)
	for _, r := range text {
		class, cost := classify(r)
		if class == classOther {
			if cost = otherCost(r, lastOther); unicode.IsLetter(r) {
				lastOther = r
			}
		}
		bits, previous = bits+followCost[previous][class]+cost, class
	}
	return bits
}

func isPrintable(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool {
		return r == unicode.ReplacementChar || !unicode.IsGraphic(r) && !unicode.Is(unicode.Cf, r) && !strings.ContainsRune("\n\r\t", r)
	})
}
