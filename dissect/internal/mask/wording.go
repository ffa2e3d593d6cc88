package mask

import (
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/text/xml"
	"starhash/internal/screen"
)

// Wording is a text of the network that Masker.Screens can keep.
type Wording struct {
	Screen screen.Screen
	// Masked is how the text then reads.
	Masked string
}

// Wordings lists those of a message. Flow.Learn must have seen all messages of the flow.
func Wordings(message Message) (all []Wording) {
	eachValue(message.Tree, func(v value) {
		if !message.hasWording(v) {
			return
		}
		text := charactersOf(v)
		if len(text) == 0 {
			return
		}
		hide := make([]bool, len(text))
		message.Flow.markInWording(text, hide)
		wording := Wording{Screen: screen.Of(string(text))}
		for i := range text {
			if hide[i] {
				text[i] = hidden
			}
		}
		wording.Masked = string(text)
		all = append(all, wording)
	})
	return all
}

// hasWording tells a sound text that the network is known to have sent, and that was read in the right alphabet.
func (m Message) hasWording(v value) bool {
	switch {
	case v.suspect || v.author != field.NetworkText || !m.FromNetwork:
		return false
	case v.Def.Privacy == field.CodedText:
		scheme := byte(v.Number)
		return coding.AlphabetOf(scheme) != coding.Compressed && fitsScheme(scheme, v.Raw)
	}
	return v.Def.Privacy == field.XMLText && isPlainText(v.Raw)
}

// charactersOf reads a CodedText or an XMLText.
func charactersOf(v value) []rune {
	if v.Def.Privacy == field.XMLText {
		text, _ := splitWritten(xml.Characters(v.Raw))
		return text
	}
	units := coding.UnitsOf(byte(v.Number), v.Raw)
	text, _ := units.Characters()
	return withoutPadding(v, text)
}

func withoutPadding(v value, text []rune) []rune {
	if coding.EndsInZeroPadding(byte(v.Number), v.Raw) {
		return text[:len(text)-1]
	}
	return text
}

// markInWording marks what is hidden even in a text that keeps its wording.
func (f *Flow) markInWording(text []rune, hide []bool) {
	f.markEchoes(text, hide)
	markPrivateWords(text, hide)
}
