// Package mask overwrites what is private in decoded bytes, keeping every
// length and every tag, so that the message still decodes.
package mask

import (
	"slices"
	"unicode"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/component"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/schema"
	"starhash/internal/service"
)

const (
	// networkDigits is how many digits of an IMSI name the country and the network.
	networkDigits = 5
	// longRun is the least count of digits that is masked in a network's text, and shortestEcho that of characters typed.
	longRun      = 4
	shortestEcho = 3
	mostEchoes   = 256
	hidden       = 'x'
)

// Masker masks the frames of one transaction or flow, in order. The zero value is ready.
type Masker struct {
	// ordinals keeps different numbers different, which dialogues rely on.
	ordinals map[string]int
	// typed holds what the subscriber has entered, which the network may repeat.
	typed [][]rune
}

// Apply overwrites the private bytes of a frame's items, which must be complete.
func (m *Masker) Apply(items []field.Item) {
	isInvoke, operation := false, int64(-1)
	for i := range items {
		item := &items[i]
		if kind := slices.Index(component.TypeFields[:], item.Def); kind >= 0 {
			isInvoke, operation = component.Type(kind) == component.Invoke, -1
		} else if item.Def == component.OperationField {
			operation = item.Number
		}
		if item.Unit == 0 || len(item.Raw) == 0 {
			continue
		}
		if item.Def.Privacy == field.Typed {
			m.text(item, isInvoke, operation)
		} else {
			m.octets(item.Def.Privacy, item.Raw)
		}
	}
}

func (m *Masker) octets(privacy field.Privacy, b []byte) {
	switch privacy {
	case field.Public, field.Typed:
	case field.Opaque:
		clear(b)
	case field.AfterFirst:
		clear(b[1:])
	case field.Filler:
		fill(b, 0x2b)
	case field.Secret:
		m.remember([]rune(coding.Latin(b)))
		fill(b, '*')
	case field.IMSI:
		clearDigits(b, networkDigits)
	case field.MobileIdentity:
		const imsi = 1
		if b[0]&7 == imsi {
			clearDigits(b, 1+networkDigits)
		} else {
			clearDigits(b, 1)
		}
	case field.Number:
		if b[0] >= 0x80 && b[0]&0xf == coding.PlanLandMobile {
			clearDigits(b[1:], networkDigits)
		} else {
			m.number(b[1:])
		}
	case field.Digits:
		m.number(b)
	}
}

func fill(b []byte, octet byte) {
	for i := range b {
		b[i] = octet
	}
}

// clearDigits zeroes the decimal semi-octets after the first few. Fillers, * and # stay.
func clearDigits(b []byte, kept int) {
	for i := kept; i < 2*len(b); i++ {
		if shift := 4 * (i % 2); b[i/2]>>shift&0xf <= 9 {
			b[i/2] &^= 0xf << shift
		}
	}
}

func (m *Masker) number(b []byte) {
	if m.ordinals == nil {
		m.ordinals = map[string]int{}
	}
	digits := coding.TBCD(b)
	if m.ordinals[digits] == 0 {
		m.ordinals[digits] = len(m.ordinals) + 1
	}
	clearDigits(b, 0)
	// The last octet may end in a filler.
	if ordinal := m.ordinals[digits] % 100; len(b) > 2 {
		b[len(b)-2] = byte(ordinal%10<<4 | ordinal/10)
	}
}

func (m *Masker) remember(typed []rune) {
	if len(typed) >= shortestEcho && len(m.typed) < mostEchoes && !slices.ContainsFunc(m.typed, func(known []rune) bool { return slices.Equal(known, typed) }) {
		m.typed = append(m.typed, typed)
	}
}

func (m *Masker) text(item *field.Item, isInvoke bool, operation int64) {
	units := coding.UnitsOf(byte(item.Number), item.Raw)
	if units.Alphabet == coding.Compressed {
		clear(item.Raw)
		return
	}
	text := make([]rune, units.End-units.First)
	for i := range text {
		text[i] = unicode.ToLower(units.Rune(units.First + i))
	}
	dials := operation == schema.ProcessUSSRequest || operation == schema.ProcessUSSData
	prompts := operation == schema.USSRequest || operation == schema.USSNotify
	var private []bool
	switch {
	case dials && !isInvoke, prompts && isInvoke:
		private = m.inNetworkText(text)
	case dials:
		private = m.inTyped(text, service.CodeLength(string(text)))
	default:
		private = m.inTyped(text, 0)
	}
	for i, hide := range private {
		if hide {
			units.Set(units.First+i, hidden)
		}
	}
}

// inTyped marks all but the service code and the separators.
func (m *Masker) inTyped(text []rune, kept int) []bool {
	private, word := make([]bool, len(text)), kept
	for i := kept; i <= len(text); i++ {
		separates := i == len(text) || text[i] == '*' || text[i] == '#'
		if i < len(text) {
			private[i] = !separates
		}
		if separates || text[i] == ' ' {
			m.remember(text[word:i])
			word = i + 1
		}
	}
	return private
}

// inNetworkText marks long runs of digits, also in groups, and whatever repeats what was typed.
func (m *Masker) inNetworkText(text []rune) []bool {
	private := make([]bool, len(text))
	for start := 0; start < len(text); start++ {
		end, digits := start, 0
		for ; end < len(text); end++ {
			groups := digits > 0 && end+1 < len(text) && unicode.IsDigit(text[end+1]) && slices.Contains([]rune(" -.,/\u00a0"), text[end])
			if unicode.IsDigit(text[end]) {
				digits++
			} else if !groups {
				break
			}
		}
		for i := start; i < end && digits >= longRun; i++ {
			private[i] = unicode.IsDigit(text[i])
		}
		start = end
	}
	for _, typed := range m.typed {
		for at := 0; at+len(typed) <= len(text); at++ {
			if slices.Equal(text[at:at+len(typed)], typed) {
				for i := range typed {
					private[at+i] = true
				}
			}
		}
	}
	return private
}
