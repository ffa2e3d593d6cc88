// Package screen decides whose wording may be shown to people who must not read a subscriber's messages.
//
// A USSD text without its digits is a screen. A screen is public once three
// different subscribers were sent it. Anything rarer may be personal.
package screen

import (
	"strings"
	"unicode"
)

// Screen is the wording of a text.
type Screen string

// Of gives the screen of a text. What pads a text's end differs between interfaces, and is no part of it.
func Of(text string) Screen {
	wording := strings.Map(func(r rune) rune {
		if IsDigit(r) {
			return -1
		}
		return r
	}, text)
	return Screen(strings.TrimRightFunc(wording, isPadding))
}

// isPadding includes the @ that seven spare zero bits spell (TS 23.038 6.1.2.3.1).
func isPadding(r rune) bool { return r == 0 || r == '@' || unicode.IsSpace(r) }

// hanDigits are letters to Unicode.
const hanDigits = "〇零一二三四五六七八九十百千万萬壹贰貳叁參肆伍陆陸柒捌玖拾佰仟两兩"

// IsDigit tells a digit of any script.
func IsDigit(r rune) bool {
	return unicode.IsNumber(r) || r >= '〇' && strings.ContainsRune(hanDigits, r)
}

// Sent gives the text that the network sent in an operation of that name, if any. The other is what the subscriber typed.
func Sent(operation, text, answerText string) string {
	switch operation {
	case "processUnstructuredSS-Request", "processUnstructuredSS-Data":
		return answerText
	case "unstructuredSS-Request", "unstructuredSS-Notify":
		return text
	}
	return ""
}
