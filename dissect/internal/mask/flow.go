package mask

import (
	"slices"
	"strings"
	"unicode"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/text/xml"
)

// Flow is what the mask remembers of one action on all its legs. The zero value is ready.
type Flow struct {
	// KeepDifferences masks values that differ to values that differ. A flow
	// needs it if one of its findings is that a value changed between two legs.
	KeepDifferences bool
	// typed holds each word that the subscriber entered, in lower case, and typedLengths their lengths in characters.
	typed        map[string]bool
	typedLengths []int
	// variants holds the originals that each masked value stands for.
	variants map[string][]string
}

// Learn notes what the subscriber typed in a message, which the network may repeat in any other.
func (f *Flow) Learn(message Message) {
	eachValue(message.Tree, func(v value) {
		typed := v.author != field.NetworkText || !message.FromNetwork
		switch {
		case v.Def.Privacy == field.Password:
			f.remember(coding.Latin(v.Raw))
		case v.Def.Privacy == field.CodedText && typed:
			f.remember(coding.USSD(byte(v.Number), v.Raw))
			f.remember(coding.Latin(v.Raw)) // in case the coding scheme is wrong
		case v.Def.Privacy == field.XMLText && typed:
			f.remember(xml.Text(v.Raw))
		}
	})
}

func (f *Flow) remember(text string) {
	if f.typed == nil {
		f.typed = map[string]bool{}
	}
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return !isWordPart(r) }) {
		f.typed[strings.Map(unicode.ToLower, word)] = true
		if length := len([]rune(word)); !slices.Contains(f.typedLengths, length) {
			f.typedLengths = append(f.typedLengths, length)
		}
	}
}

// markEchoes marks whatever repeats a typed word. A short word counts only where it stands alone.
func (f *Flow) markEchoes(text []rune, hide []bool) {
	const shortestInside = 3
	lower := []rune(strings.Map(unicode.ToLower, string(text)))
	bounds := func(at int) bool { return at < 0 || at >= len(text) || !isWordPart(text[at]) || standsAlone(text[at]) }
	for _, length := range f.typedLengths {
		for at := 0; at+length <= len(text); at++ {
			if (length >= shortestInside || bounds(at-1) && bounds(at+length)) && f.typed[string(lower[at:at+length])] {
				markAll(hide[at : at+length])
			}
		}
	}
}

// variant numbers the originals that mask to the same value. It is 0 unless KeepDifferences is set.
func (f *Flow) variant(masked, original []byte) int {
	const most = 64
	if !f.KeepDifferences {
		return 0
	}
	if f.variants == nil {
		f.variants = map[string][]string{}
	}
	known := f.variants[string(masked)]
	if at := slices.Index(known, string(original)); at >= 0 {
		return at
	}
	if len(known) < most {
		f.variants[string(masked)] = append(known, string(original))
	}
	return len(known)
}

func markAll(flags []bool) {
	for i := range flags {
		flags[i] = true
	}
}
