package smpp

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"starhash/dissect/internal/coding"
)

// packedScheme is the USSD coding scheme of packed septets.
const packedScheme = unspecifiedLanguage

// mayBePacked tells the values of data_coding that stand for the GSM alphabet. SMPP does not say whether that is packed.
func mayBePacked(dataCoding byte) bool {
	return dataCoding == 0 || dataCoding == unspecifiedLanguage || dataCoding&^3 == withMessageClass
}

// isPacked tells that a message is nonsense as a character an octet, and text as septets. In doubt it is not packed.
// About half the octets of packed text are no ASCII characters, and a quarter of the septets of other text are none.
func isPacked(b []byte) bool {
	const mostOctetsForOneOdd, leastGain = 4, 5
	spareBits := len(b) * 8 % 7
	if spareBits > 0 && b[len(b)-1]>>(8-spareBits) != 0 {
		return false
	}
	octets := bytes.TrimSuffix(b, []byte{0})
	isUTF8, odd := utf8.Valid(octets), 0
	for _, octet := range octets {
		if !isPlain(rune(octet)) && (octet < utf8.RuneSelf || !isUTF8) {
			odd++
		}
	}
	if odd == 0 || odd*mostOctetsForOneOdd < len(octets) {
		return false
	}
	oddSeptets := 0
	for _, character := range strings.TrimSuffix(coding.USSD(packedScheme, b), "@") { // that may be seven spare bits
		if !isPlain(character) {
			oddSeptets++
		}
	}
	return oddSeptets*leastGain < odd
}

func isPlain(r rune) bool { return r >= ' ' && r <= '~' || r == '\n' || r == '\r' || r == '\t' }
