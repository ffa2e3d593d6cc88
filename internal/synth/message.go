// Package synth writes synthetic captures: the samples, the large ones for
// benchmarks, and those of the tests. All identities are of test network 001/01.
package synth

import (
	"encoding/hex"
	"slices"
	"strings"
	"unicode/utf16"
)

// Hex reads digits with any spaces, and panics on others: it is for constants.
func Hex(text string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		panic(err)
	}
	return b
}

// TLV encodes a BER element with a one-octet tag.
func TLV(tag byte, content ...[]byte) []byte {
	body := slices.Concat(content...)
	switch size := len(body); {
	case size > 0xff:
		return append([]byte{tag, 0x82, byte(size >> 8), byte(size)}, body...)
	case size > 0x7f:
		return append([]byte{tag, 0x81, byte(size)}, body...)
	}
	return append([]byte{tag, byte(len(body))}, body...)
}

// Octet encodes an element of one content octet.
func Octet(tag, value byte) []byte { return []byte{tag, 1, value} }

// Sequence encodes a SEQUENCE.
func Sequence(content ...[]byte) []byte { return TLV(0x30, content...) }

func lv(content ...[]byte) []byte {
	body := slices.Concat(content...)
	return append([]byte{byte(len(body))}, body...)
}

// TBCD packs decimal digits.
func TBCD(digits string) []byte {
	packed := make([]byte, (len(digits)+1)/2)
	for i := range packed {
		high := byte(0xf)
		if 2*i+1 < len(digits) {
			high = digits[2*i+1] - '0'
		}
		packed[i] = high<<4 | (digits[2*i] - '0')
	}
	return packed
}

// Number packs an international number.
func Number(digits string) []byte { return append([]byte{0x91}, TBCD(digits)...) }

// USSD encodes a USSD-Arg or USSD-Res: in the 7-bit alphabet if the text keeps to its ASCII part, and else in UCS-2.
func USSD(text string) []byte {
	var packed []byte
	if strings.ContainsFunc(text, func(r rune) bool { return r > 'z' || strings.ContainsRune("$@[\\]^_`", r) }) {
		for _, unit := range utf16.Encode([]rune(text)) {
			packed = append(packed, byte(unit>>8), byte(unit))
		}
		return Sequence(Octet(4, 0x48), TLV(4, packed))
	}
	if len(text)%8 == 7 {
		text += "\r"
	}
	packed = make([]byte, (7*len(text)+7)/8)
	for bit := range 7 * len(text) {
		packed[bit/8] |= text[bit/7] >> (bit % 7) & 1 << (bit % 8)
	}
	return Sequence(Octet(4, 0x0f), TLV(4, packed))
}

// Invoke encodes an invoke.
func Invoke(id, code byte, argument ...[]byte) []byte {
	return TLV(0xa1, Octet(2, id), Octet(2, code), slices.Concat(argument...))
}

// Linked encodes an invoke with a linked ID.
func Linked(id, linked, code byte, argument []byte) []byte {
	return TLV(0xa1, Octet(2, id), Octet(0x80, linked), Octet(2, code), argument)
}

// Result encodes a result, which names its operation only if it has a parameter.
func Result(id, code byte, parameter ...[]byte) []byte {
	if parameter == nil {
		return TLV(0xa2, Octet(2, id))
	}
	return TLV(0xa2, Octet(2, id), Sequence(Octet(2, code), slices.Concat(parameter...)))
}

// Error encodes an error.
func Error(id, code byte, parameter ...[]byte) []byte {
	return TLV(0xa3, Octet(2, id), Octet(2, code), slices.Concat(parameter...))
}

// Reject encodes the reject of an invoke.
func Reject(id, problem byte) []byte { return TLV(0xa4, Octet(2, id), Octet(0x81, problem)) }

// Facility encodes the element, or nothing without components.
func Facility(components ...[]byte) []byte {
	if len(slices.Concat(components...)) == 0 {
		return nil
	}
	return append([]byte{0x1c}, lv(components...)...)
}

// Cause encodes the length and value of a cause, with any diagnostic.
func Cause(value byte, diagnostic ...byte) []byte { return lv([]byte{0xe2, 0x80 | value}, diagnostic) }

// The message types that SS and call control share, and REGISTER.
const (
	ReleaseComplete = 0x2a
	FacilityMessage = 0x3a
	Register        = 0x3b
)

func header(protocol, ti byte, fromOriginator bool, kind byte, elements [][]byte) []byte {
	first := ti<<4 | protocol
	if !fromOriginator {
		first |= 0x80
	}
	if kind == FacilityMessage { // its element is mandatory, so it has no identifier
		elements = append([][]byte{elements[0][1:]}, elements[1:]...)
	}
	return append([]byte{first, kind}, slices.Concat(elements...)...)
}

// SS encodes a call-independent message with transaction identifier 0.
func SS(fromOriginator bool, kind byte, elements ...[]byte) []byte {
	return header(0xb, 0, fromOriginator, kind, elements)
}

// CC encodes a call control message.
func CC(ti byte, fromOriginator bool, kind byte, elements ...[]byte) []byte {
	return header(3, ti, fromOriginator, kind, elements)
}

// Phone is a subscriber.
type Phone struct{ IMSI, MSISDN string }

func (p Phone) identity() []byte {
	return append([]byte{(p.IMSI[0]-'0')<<4 | 9}, TBCD(p.IMSI[1:])...)
}

func (p Phone) serviceRequest() []byte {
	return slices.Concat(Hex("05 24 78 03 53 58 02"), lv(p.identity()))
}
