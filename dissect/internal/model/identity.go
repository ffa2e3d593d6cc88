package model

import (
	"encoding/binary"
	"encoding/hex"
	"math/bits"
	"slices"
	"strings"
)

// Identity is what is known of a subscriber. What is not known is zero.
type Identity struct {
	IMSI, MSISDN Digits
	TMSI         TMSI
}

// Digits is an IMSI, a phone number or a global title, held without allocating: a leading 1,
// and then four bits for each digit. Of a number longer than 15 digits it keeps the end.
type Digits uint64

const digitCharacters = "0123456789*#abcf"

// ParseDigits reads the digits of a text, and skips its other characters.
func ParseDigits(text string) (d Digits) {
	for _, character := range text {
		if digit := strings.IndexRune(digitCharacters[:10], character); digit >= 0 {
			d = d.Then(byte(digit))
		}
	}
	return d
}

// Then adds a digit.
func (d Digits) Then(digit byte) Digits {
	switch {
	case d == 0:
		d = 1
	case d >= 1<<60:
		d = d&(1<<56-1) | 1<<56
	}
	return d<<4 | Digits(digit)
}

// Len counts the digits.
func (d Digits) Len() int { return max(bits.Len64(uint64(d))-1, 0) / 4 }

// Append appends the digits as text.
func (d Digits) Append(b []byte) []byte {
	b = slices.Grow(b, 16)
	text := b[len(b):][:d.Len()]
	for at := len(text) - 1; at >= 0; at, d = at-1, d>>4 {
		text[at] = digitCharacters[d&0xf]
	}
	return b[:len(b)+len(text)]
}

func (d Digits) String() string { return string(d.Append(make([]byte, 0, 16))) }

// sharedDigits is how many last digits two forms of one number have in common at least.
const sharedDigits = 8

// SameNumber allows for a country code or a prefix that one of two numbers lacks.
func SameNumber(a, b Digits) bool {
	shared := min(a.Len(), b.Len())
	return a == b || shared >= sharedDigits && (a^b)&(1<<(4*shared)-1) == 0
}

// Ending is the same for all forms of a number.
func (d Digits) Ending() uint64 { return uint64(d) & (1<<(4*sharedDigits) - 1) }

// TMSI is a temporary identity with a bit set above it, so that zero means none.
type TMSI uint64

// NewTMSI reads four octets.
func NewTMSI(octets []byte) TMSI { return 1<<32 | TMSI(binary.BigEndian.Uint32(octets)) }

// Append appends eight hex digits, or nothing for none.
func (t TMSI) Append(b []byte) []byte {
	if t == 0 {
		return b
	}
	return hex.AppendEncode(b, []byte{byte(t >> 24), byte(t >> 16), byte(t >> 8), byte(t)})
}

func (t TMSI) String() string { return string(t.Append(nil)) }

// DirectoryEntry is a subscriber's IMSI or number, with the PDUs that it was learnt from.
type DirectoryEntry struct {
	Digits       Digits
	Dependencies *Dependencies
}

// DirectorySize is how many subscribers are remembered at least.
const DirectorySize = 500_000
