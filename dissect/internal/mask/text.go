package mask

import (
	"unicode"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode/field"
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
	hide, body := make([]bool, len(text)), text
	if coding.EndsInZeroPadding(scheme, v.Raw) {
		body = text[:len(text)-1]
	}
	w.markPrivate(v, body, fitsScheme(scheme, v.Raw), hide)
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

// markPrivate marks the characters to hide. A text is legible if it was read in the alphabet that it was written in.
func (w *writer) markPrivate(v value, body []rune, legible bool, hide []bool) {
	switch {
	case !v.suspect && v.author == field.DialledText:
		for i := service.CodeLength(string(body)); i < len(body); i++ {
			hide[i] = body[i] != '*' && body[i] != '#'
		}
	case !v.suspect && v.author == field.NetworkText && w.FromNetwork && !w.HideText && legible:
		w.Flow.markEchoes(body, hide)
		markPrivateWords(body, hide)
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
			hide[start] = !inItem[start] && (hide[start] || isDigit(text[start]))
			continue
		}
		end, private := start, false
		for ; end < len(text) && !parts(end); end++ {
			private = private || isDigit(text[end]) || isAtSign(text[end]) || text[end] == '*' && end > start && end+1 < len(text) && isWordPart(text[end+1])
		}
		for i := start; i < end && private; i++ {
			hide[i] = hide[i] || isWordPart(text[i])
		}
		start = end - 1
	}
}

// hanDigits are letters to Unicode.
var hanDigits = runeSet("〇零一二三四五六七八九十百千万萬壹贰貳叁參肆伍陆陸柒捌玖拾佰仟两兩")

func runeSet(members string) map[rune]bool {
	set := map[rune]bool{}
	for _, r := range members {
		set[r] = true
	}
	return set
}

func isDigit(r rune) bool { return unicode.IsNumber(r) || hanDigits[r] }

func isAtSign(r rune) bool { return r == '@' || r == '＠' || r == '﹫' }

func isWordPart(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) }

// standsAlone tells a character of a script that puts no spaces between words. There each counts as a word.
func standsAlone(r rune) bool {
	return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
}
