// Package coding turns the octets of values into what people read: texts,
// digits, service names, key sequences and positions.
package coding

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Alphabet is the character set of a USSD string.
type Alphabet uint8

// The alphabets of TS 23.038 clause 5.
const (
	GSM7 Alphabet = iota
	EightBit
	UCS2
	Compressed
)

// IA5 stands in for a data coding scheme where the text is SS-UserData.
const IA5 = 0x44

const (
	escape         = 0x1b
	carriageReturn = 0x0d
)

// TS 23.038 6.2.1 and 6.2.1.1.
var (
	defaultAlphabet = []rune("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?" +
		"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà")
	extensionTable = map[byte]rune{
		0x0a: '\f', 0x14: '^', 0x28: '{', 0x29: '}', 0x2f: '\\', 0x3c: '[', 0x3d: '~', 0x3e: ']', 0x40: '|', 0x65: '€',
	}
	languages = map[byte]string{
		0x00: "German", 0x01: "English", 0x02: "Italian", 0x03: "French", 0x04: "Spanish", 0x05: "Dutch",
		0x06: "Swedish", 0x07: "Danish", 0x08: "Portuguese", 0x09: "Finnish", 0x0a: "Norwegian", 0x0b: "Greek",
		0x0c: "Turkish", 0x0d: "Hungarian", 0x0e: "Polish", 0x0f: "language unspecified",
		0x10: "language in a prefix", 0x11: "language in a prefix",
		0x20: "Czech", 0x21: "Hebrew", 0x22: "Arabic", 0x23: "Russian", 0x24: "Icelandic",
	}
)

// AlphabetOf reads a cell broadcast data coding scheme. Reserved ones mean GSM7.
func AlphabetOf(scheme byte) Alphabet {
	switch group := scheme >> 4; {
	case scheme == 0x11:
		return UCS2
	case group == 6 || group == 7:
		return Compressed
	case group == 4 || group == 5 || group == 9:
		return [...]Alphabet{GSM7, EightBit, UCS2, GSM7}[scheme>>2&3]
	case group == 0xd || group == 0xe || group == 0xf && scheme&4 != 0:
		return EightBit
	}
	return GSM7
}

// DescribeScheme names a data coding scheme.
func DescribeScheme(scheme byte) string {
	name := [...]string{"GSM 7-bit", "8-bit data", "UCS-2", "compressed"}[AlphabetOf(scheme)]
	if language, ok := languages[scheme]; ok {
		return name + ", " + language
	}
	if scheme>>4 == 9 {
		return name + ", with a user data header"
	}
	return name
}

// USSD decodes a string. Compressed text (TS 23.042) gives nothing.
func USSD(scheme byte, octets []byte) string {
	u := UnitsOf(scheme, octets)
	switch u.Alphabet {
	case GSM7:
		return u.septets()
	case EightBit:
		return Latin(octets[u.First:])
	case UCS2:
		var room [128]uint16
		units := room[:0]
		for i := range u.End {
			units = append(units, u.At(i))
		}
		return string(utf16.Decode(units))
	}
	return ""
}

var sameInASCII = func() (same [256]bool) {
	for septet, character := range defaultAlphabet {
		same[septet] = rune(septet) == character
	}
	return same
}()

func (u *Units) septets() string {
	const longestUSSD = 160
	var room [longestUSSD/7*8 + 8]byte
	septets := room[:0]
	// Seven octets hold eight septets: each step moves them further apart.
	for rest := u.octets; len(rest) > 0; rest = rest[min(7, len(rest)):] {
		var word uint64
		if len(rest) >= 8 {
			word = binary.LittleEndian.Uint64(rest)
		} else {
			word = bits.ReverseBytes64(bigEndian(rest) << (64 - 8*len(rest)))
		}
		word = word&0x000000000fffffff | word<<4&0x0fffffff00000000
		word = word&0x00003fff00003fff | word<<2&0x3fff00003fff0000
		word = word&0x007f007f007f007f | word<<1&0x7f007f007f007f00
		septets = binary.LittleEndian.AppendUint64(septets, word)
	}
	septets = septets[u.First:u.End]
	plain := 0
	for plain < len(septets) && sameInASCII[septets[plain]] {
		plain++
	}
	if plain == len(septets) {
		return string(septets)
	}
	text := append(make([]byte, 0, 2*longestUSSD), septets[:plain]...)
	for i := plain; i < len(septets); i++ {
		character := defaultAlphabet[septets[i]]
		if septets[i] == escape && i+1 < len(septets) {
			i++
			character = cmp.Or(extensionTable[septets[i]], defaultAlphabet[septets[i]])
		}
		text = utf8.AppendRune(text, character)
	}
	return string(text)
}

// Latin reads octets as UTF-8 if they are, and else as ISO 8859-1.
func Latin(octets []byte) string {
	if utf8.Valid(octets) {
		return string(octets)
	}
	var text strings.Builder
	for _, octet := range octets {
		text.WriteRune(rune(octet))
	}
	return text.String()
}
