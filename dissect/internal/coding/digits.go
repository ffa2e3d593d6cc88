package coding

import (
	"encoding/binary"
	"fmt"
	"math/bits"

	"starhash/dissect/internal/model"
)

const tbcdDigits = "0123456789*#abcf"

// TBCD gives the digits of a TBCD string, up to its filler.
func TBCD(octets []byte) string {
	text := make([]byte, 0, 32)
	for _, octet := range octets {
		for _, digit := range [2]byte{octet & 0xf, octet >> 4} {
			if digit == 0xf {
				return string(text)
			}
			text = append(text, tbcdDigits[digit])
		}
	}
	return string(text)
}

// AppendTBCD adds the digits of a TBCD string to d.
func AppendTBCD(d model.Digits, octets []byte) model.Digits {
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
func Pack(octets []byte) model.Digits {
	const low, ones = 0x0f0f0f0f0f0f0f0f, 0x1111111111111111
	if len(octets) < 4 || len(octets) > 8 {
		return AppendTBCD(0, octets)
	}
	// The usual number fits a word, in which the first semi-octet of all ones is the filler.
	word := uint64(binary.LittleEndian.Uint32(octets)) | uint64(binary.LittleEndian.Uint32(octets[len(octets)-4:]))<<(8*(len(octets)-4)&63)
	size := min(bits.TrailingZeros64(word&(word>>1)&(word>>2)&(word>>3)&ones), 8*len(octets))
	if size == 0 || size == 64 {
		return AppendTBCD(0, octets)
	}
	return model.Digits(1<<size | bits.ReverseBytes64(word&low<<4|word>>4&low)>>(64-size))
}

// IMSIDigits is the usual length of an IMSI, and the greatest.
const IMSIDigits = 15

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
