package coding

import (
	"cmp"
	"unicode/utf16"
	"unicode/utf8"
)

// Units is a USSD string seen as its code units: septets, octets or UTF-16 units.
type Units struct {
	Alphabet Alphabet
	// First and End bound the text, without language prefix, header and padding.
	First, End           int
	octets               []byte
	scheme, headerLength byte
}

// UnitsOf aliases octets.
func UnitsOf(scheme byte, octets []byte) Units {
	u := Units{Alphabet: AlphabetOf(scheme), octets: octets, scheme: scheme}
	header := 0
	switch {
	case scheme == 0x11:
		header = 2
	case scheme>>4 == 9 && len(octets) > 0:
		header, u.headerLength = 1+int(octets[0]), octets[0]
	}
	header = min(header, len(octets))
	switch u.Alphabet {
	case GSM7:
		u.First, u.End = (header*8+6)/7, len(octets)*8/7
		if scheme == 0x10 {
			u.First = 3
		}
		// TS 23.038 6.1.2.3.1: seven spare bits are filled with a CR.
		if u.End > 0 && len(octets)%7 == 0 && u.At(u.End-1) == carriageReturn {
			u.End--
		}
	case EightBit:
		u.First, u.End = header, len(octets)
	case UCS2:
		u.octets = octets[header:]
		u.End = len(u.octets) / 2
	}
	u.First = min(u.First, u.End)
	return u
}

// At gives a code unit. In every alphabet digits, '*', '#' and Latin letters are ASCII.
func (u *Units) At(i int) uint16 {
	switch u.Alphabet {
	case GSM7:
		at, shift := i*7/8, i*7%8
		pair := uint16(u.octets[at])
		if shift > 1 {
			pair |= uint16(u.octets[at+1]) << 8
		}
		return pair >> shift & 0x7f
	case UCS2:
		return uint16(u.octets[2*i])<<8 | uint16(u.octets[2*i+1])
	}
	return uint16(u.octets[i])
}

// Characters gives the text, and the code unit at which each character starts, followed by End.
func (u *Units) Characters() (text []rune, starts []int) {
	isUTF8 := u.Alphabet == EightBit && utf8.Valid(u.octets[u.First:u.End])
	for at := u.First; at < u.End; {
		unit, size := u.At(at), 1
		character, more := rune(unit), at+1 < u.End
		switch {
		case isUTF8:
			character, size = utf8.DecodeRune(u.octets[at:u.End])
		case u.Alphabet == GSM7 && unit == escape && more:
			character, size = cmp.Or(extensionTable[byte(u.At(at+1))], defaultAlphabet[u.At(at+1)]), 2
		case u.Alphabet == GSM7:
			character = defaultAlphabet[unit]
		case utf16.IsSurrogate(character) && more:
			character, size = utf16.DecodeRune(character, rune(u.At(at+1))), 2
		}
		text, starts, at = append(text, character), append(starts, at), at+size
	}
	return text, append(starts, u.End)
}

// CopyFrame gives the units of a string of the same length in out, which must be zeros. It
// writes what surrounds the text there: the header's length, a neutral language prefix and the padding.
func (u *Units) CopyFrame(out []byte) Units {
	frame := *u
	frame.octets = out[len(out)-len(u.octets):]
	switch {
	case u.scheme>>4 == 9:
		out[0] = u.headerLength
	case u.scheme == 0x11:
		copy(out, "\x78\x3c") // "xx" in septets
	case u.scheme == 0x10:
		for i := range u.First {
			frame.Set(i, uint16("xx\r"[i]))
		}
	}
	if u.Alphabet == GSM7 && u.End < len(out)*8/7 {
		frame.Set(u.End, carriageReturn)
	}
	return frame
}

// EndsInZeroPadding tells whether a 7-bit text ends in an @ that may be seven spare zero bits (TS 23.038 6.1.2.3.1).
func EndsInZeroPadding(scheme byte, octets []byte) bool {
	if len(octets) == 0 || len(octets)%7 != 0 || octets[len(octets)-1]>>1 != 0 || AlphabetOf(scheme) != GSM7 {
		return false
	}
	u := UnitsOf(scheme, octets)
	return u.End > u.First && (u.End-u.First == 1 || u.At(u.End-2) != escape)
}

// Set overwrites a code unit in place.
func (u *Units) Set(i int, unit uint16) {
	switch u.Alphabet {
	case GSM7:
		at, shift := i*7/8, i*7%8
		u.octets[at] = u.octets[at]&^(0x7f<<shift) | byte(unit<<shift)
		if shift > 1 {
			u.octets[at+1] = u.octets[at+1]&^(0x7f>>(8-shift)) | byte(unit>>(8-shift))
		}
	case UCS2:
		u.octets[2*i], u.octets[2*i+1] = byte(unit>>8), byte(unit)
	default:
		u.octets[i] = byte(unit)
	}
}
