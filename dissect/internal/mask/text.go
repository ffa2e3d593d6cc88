package mask

import (
	"unicode"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode/field"
	"starhash/internal/screen"
	"starhash/internal/service"
)

// standIns replace hidden characters. All but the first serve Flow.KeepDifferences.
const standIns = "xyzwvu"

// replaceText writes a text anew, so that no header or spare bit of the original comes along.
func (w *writer) replaceText(v value, out []byte) {
	scheme := byte(v.Number)
	clear(out)
	if coding.AlphabetOf(scheme) == coding.Compressed {
		return
	}
	original := coding.UnitsOf(scheme, v.Raw)
	text, starts := original.Characters()
	hide := make([]bool, len(text))
	w.markPrivate(v, withoutPadding(v, text), hide)
	write := func(standIn byte) {
		masked := original.CopyFrame(out)
		for i := range text {
			for at := starts[i]; at < starts[i+1]; at++ {
				if hide[i] {
					masked.Set(at, uint16(standIn))
				} else {
					masked.Set(at, original.At(at))
				}
			}
		}
	}
	write(standIns[0])
	write(standIns[w.Flow.variant(out, v.Raw)%len(standIns)])
}

// markPrivate marks the characters to hide.
func (w *writer) markPrivate(v value, body []rune, hide []bool) {
	switch {
	case !v.suspect && v.author == field.DialledText:
		for i := service.CodeLength(string(body)); i < len(body); i++ {
			hide[i] = body[i] != '*' && body[i] != '#'
		}
	case w.hasWording(v) && w.Screens[screen.Of(string(body))]:
		w.Flow.markInWording(body, hide)
	default:
		markAll(hide[:len(body)])
	}
}

// markPrivateWords marks the letters and digits of each word that has a digit
// or an @, or that is a key sequence. A menu's item numbers stay.
func markPrivateWords(text []rune, hide []bool) {
	inItem := menuItems(text)
	parts := func(i int) bool { return inItem[i] || unicode.IsSpace(text[i]) || standsAlone(text[i]) }
	for start := 0; start < len(text); start++ {
		if parts(start) {
			hide[start] = !inItem[start] && (hide[start] || screen.IsDigit(text[start]))
			continue
		}
		end, private := start, false
		for ; end < len(text) && !parts(end); end++ {
			private = private || screen.IsDigit(text[end]) || isAtSign(text[end]) || text[end] == '*' && end > start && end+1 < len(text) && isWordPart(text[end+1])
		}
		for i := start; i < end && private; i++ {
			hide[i] = hide[i] || isWordPart(text[i])
		}
		start = end - 1
	}
}

func isAtSign(r rune) bool { return r == '@' || r == '＠' || r == '﹫' }

func isWordPart(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) }

// standsAlone tells a character of a script that puts no spaces between words. There each counts as a word.
func standsAlone(r rune) bool {
	return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
}
