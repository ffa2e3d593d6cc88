package field

import (
	"encoding/hex"
	"math/bits"
	"net/netip"
	"strconv"

	"starhash/dissect/internal/model"
)

// Item is one occurrence of a field. Raw aliases the decoded buffer.
type Item struct {
	Def    *Def
	Raw    []byte
	Number int64
	model.Place
	Depth uint16
	// Unit is the PDU within the frame that the item belongs to; 0 is what all share.
	Unit uint16
	// Primitive tells a value from a node that holds others.
	Primitive bool
}

// usualText is room for most values, so that they are written on the stack.
const usualText = 64

// As gives the item's value under one of its names, as tshark prints it.
func (item *Item) As(alias Alias) string {
	if alias.Kind == KindText {
		return alias.Value(item)
	}
	return string(item.appendAs(make([]byte, 0, usualText), alias.Kind, alias.Value))
}

func (item *Item) appendAs(b []byte, kind Kind, format Format) []byte {
	switch {
	case kind == KindNumber && item.Def.HexDigits > 0:
		return appendHex(append(b, "0x"...), item.Number, item.Def.HexDigits)
	case kind == KindNumber:
		return strconv.AppendInt(b, item.Number, 10)
	case kind == KindAddress:
		if address, ok := netip.AddrFromSlice(item.Raw); ok {
			return address.AppendTo(b)
		}
		return append(b, "invalid IP"...)
	case kind == KindProtocol || kind == KindGroup:
		return b
	case format != nil:
		return append(b, format(item)...)
	case kind == KindSeconds:
		return appendSeconds(b, item.Number)
	}
	return hex.AppendEncode(b, item.Raw)
}

// appendHex writes at least so many digits.
func appendHex(b []byte, n int64, digits int) []byte {
	size := uint64(n)
	if n < 0 {
		b, size, digits = append(b, '-'), -size, digits-1
	}
	for at := max(digits, (bits.Len64(size)+3)/4) - 1; at >= 0; at-- {
		b = append(b, "0123456789abcdef"[size>>(4*at)&0xf])
	}
	return b
}

// Value gives the bare value.
func (item *Item) Value() string { return item.As(item.Def.Self()) }

// AppendValue appends what Value gives.
func (item *Item) AppendValue(b []byte) []byte {
	return item.appendAs(b, item.Def.Kind, item.Def.value)
}

// AppendBrief appends the value as a summary shows it.
func (item *Item) AppendBrief(b []byte) []byte {
	if name, ok := item.Def.Names[item.Number]; ok {
		return append(b, name...)
	}
	if item.Def.Kind == KindNumber && item.Def.describe == nil {
		return item.AppendValue(append(append(b, item.Def.Label...), ' '))
	}
	return item.AppendText(b)
}

// Text gives the value in words.
func (item *Item) Text() string { return string(item.AppendText(make([]byte, 0, usualText))) }

// AppendText appends what Text gives.
func (item *Item) AppendText(b []byte) []byte {
	const longest = 48
	def := item.Def
	if def.describe != nil {
		return append(b, def.describe(item)...)
	}
	if name, ok := def.Names[item.Number]; ok {
		return append(item.AppendValue(append(append(b, name...), " ("...)), ')')
	}
	if def.Kind == KindBytes && len(item.Raw) > longest {
		b = append(hex.AppendEncode(b, item.Raw[:longest]), "… ("...)
		return append(strconv.AppendInt(b, int64(len(item.Raw)), 10), " bytes)"...)
	}
	return item.AppendValue(b)
}

// Seconds prints nanoseconds as seconds with nine decimals.
func Seconds(nanoseconds int64) string {
	return string(appendSeconds(make([]byte, 0, usualText), nanoseconds))
}

func appendSeconds(b []byte, nanoseconds int64) []byte {
	size := uint64(nanoseconds)
	if nanoseconds < 0 {
		b, size = append(b, '-'), -size
	}
	b = strconv.AppendUint(b, size/1e9, 10)
	// A leading 1 keeps the zeros of the fraction, and the point takes its place.
	point := len(b)
	b = strconv.AppendUint(b, 1e9+size%1e9, 10)
	b[point] = '.'
	return b
}
