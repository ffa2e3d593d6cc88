package coding

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"net/netip"
	"slices"
	"strings"
)

const tbcdDigits = "0123456789*#abcf"

// AppendTBCD appends the digits of a TBCD string, up to its filler.
func AppendTBCD(text, octets []byte) []byte {
	for _, octet := range octets {
		for _, digit := range [2]byte{octet & 0xf, octet >> 4} {
			if digit == 0xf {
				return text
			}
			text = append(text, tbcdDigits[digit])
		}
	}
	return text
}

// TBCD gives the digits of a TBCD string.
func TBCD(octets []byte) string { return string(AppendTBCD(nil, octets)) }

// Digits holds up to 15 digits without allocating: a leading 1, then a
// semi-octet each. Of a longer number it keeps the end. Zero means none.
type Digits uint64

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

// ThenTBCD adds the digits of a TBCD string.
func (d Digits) ThenTBCD(octets []byte) Digits {
	for _, octet := range octets {
		if octet&0xf == 0xf {
			break
		}
		if d = d.Then(octet & 0xf); octet >= 0xf0 {
			break
		}
		d = d.Then(octet >> 4)
	}
	return d
}

// Pack reads a TBCD string.
func Pack(octets []byte) Digits {
	const low, ones = 0x0f0f0f0f0f0f0f0f, 0x1111111111111111
	if len(octets) < 4 || len(octets) > 8 {
		return Digits(0).ThenTBCD(octets)
	}
	// The usual number fits a word, in which the first semi-octet of all ones is the filler.
	word := uint64(binary.LittleEndian.Uint32(octets)) | uint64(binary.LittleEndian.Uint32(octets[len(octets)-4:]))<<(8*(len(octets)-4)&63)
	size := min(bits.TrailingZeros64(word&(word>>1)&(word>>2)&(word>>3)&ones), 8*len(octets))
	if size == 0 || size == 64 {
		return Digits(0).ThenTBCD(octets)
	}
	return Digits(1<<size | bits.ReverseBytes64(word&low<<4|word>>4&low)>>(64-size))
}

// Len counts the digits.
func (d Digits) Len() int { return max(bits.Len64(uint64(d))-1, 0) / 4 }

// Append appends the digits as text.
func (d Digits) Append(b []byte) []byte {
	b = slices.Grow(b, 16)
	text := b[len(b):][:d.Len()]
	for at := len(text) - 1; at >= 0; at, d = at-1, d>>4 {
		text[at] = tbcdDigits[d&0xf]
	}
	return b[:len(b)+len(text)]
}

func (d Digits) String() string { return string(d.Append(make([]byte, 0, 16))) }

// Numbering plans of an AddressString.
const (
	PlanISDN       = 1
	PlanLandMobile = 6
)

// International tells whether the first octet of a number asks for a '+'.
func International(kind byte) bool { return kind>>4&7 == 1 && kind&0xf != PlanLandMobile }

// Address gives an AddressString (TS 29.002 17.7.8) as it is dialled.
func Address(octets []byte) string {
	if len(octets) == 0 {
		return ""
	}
	if International(octets[0]) {
		return "+" + TBCD(octets[1:])
	}
	return TBCD(octets[1:])
}

// DescribeNumberKind names the type of number and the numbering plan.
func DescribeNumberKind(kind byte) string {
	nature := [...]string{"unknown type", "international", "national", "network specific", "subscriber", "reserved type", "abbreviated", "reserved type"}[kind>>4&7]
	plan, ok := map[byte]string{0: "unknown plan", 1: "E.164", 3: "X.121", 4: "F.69", 6: "E.212", 8: "national plan", 9: "private plan"}[kind&0xf]
	if !ok {
		plan = fmt.Sprintf("plan %d", kind&0xf)
	}
	return nature + ", " + plan
}

// PLMN gives the three octets of TS 24.008 10.5.1.3 as MCC-MNC.
func PLMN(octets []byte) string {
	mnc := fmt.Sprintf("%x%x", octets[2]&0xf, octets[2]>>4)
	if octets[1] < 0xf0 {
		mnc += fmt.Sprintf("%x", octets[1]>>4)
	}
	return fmt.Sprintf("%x%x%x-%s", octets[0]&0xf, octets[0]>>4, octets[1]&0xf, mnc)
}

// Area describes a PLMN, or a location area, routing area or cell within one, by its length.
func Area(octets []byte) string {
	if len(octets) < 3 {
		return fmt.Sprintf("%x", octets)
	}
	text := "network " + PLMN(octets)
	if len(octets) >= 5 {
		text += fmt.Sprintf(", LAC %d", bigEndian(octets[3:5]))
	}
	switch len(octets) {
	case 6:
		text += fmt.Sprintf(", RAC %d", octets[5])
	case 7:
		text += fmt.Sprintf(", cell %d", bigEndian(octets[5:]))
	}
	return text
}

// WithinPLMN describes a PLMN followed by one code, such as a tracking area's.
func WithinPLMN(octets []byte, code string) string {
	if len(octets) < 4 {
		return Area(octets)
	}
	return fmt.Sprintf("network %s, %s %d", PLMN(octets), code, bigEndian(octets[3:]))
}

func bigEndian(octets []byte) (n uint64) {
	for _, octet := range octets {
		n = n<<8 | uint64(octet)
	}
	return n
}

// APN joins the labels of an access point name (TS 23.003 9.1). Other text is read as it is.
func APN(octets []byte) string {
	var labels []string
	for rest := octets; len(rest) > 0; rest = rest[1+int(rest[0]):] {
		if int(rest[0]) >= len(rest) {
			return Latin(octets)
		}
		labels = append(labels, Latin(rest[1:1+int(rest[0])]))
	}
	return strings.Join(labels, ".")
}

// IP gives an IPv4 or IPv6 address, with or without the type octet of TS 23.003 5.1.
func IP(octets []byte) string {
	if len(octets) == 5 || len(octets) == 17 {
		octets = octets[1:]
	}
	if address, ok := netip.AddrFromSlice(octets); ok {
		return address.String()
	}
	return fmt.Sprintf("%x", octets)
}
