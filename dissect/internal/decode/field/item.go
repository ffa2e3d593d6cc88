package field

import (
	"encoding/hex"
	"fmt"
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

// As gives the item's value under one of its names, as tshark prints it.
func (item *Item) As(alias Alias) string {
	switch alias.Kind {
	case KindNumber:
		if digits := item.Def.HexDigits; digits > 0 {
			return fmt.Sprintf("0x%0*x", digits, item.Number)
		}
		return strconv.FormatInt(item.Number, 10)
	case KindSeconds:
		if alias.Value != nil {
			return alias.Value(item)
		}
		return Seconds(item.Number)
	case KindText:
		return alias.Value(item)
	case KindBytes:
		if alias.Value != nil {
			return alias.Value(item)
		}
		return hex.EncodeToString(item.Raw)
	case KindAddress:
		address, _ := netip.AddrFromSlice(item.Raw)
		return address.String()
	}
	return ""
}

// Value gives the bare value.
func (item *Item) Value() string { return item.As(item.Def.Self()) }

// Brief gives the value as a summary shows it.
func (item *Item) Brief() string {
	if name, ok := item.Def.Names[item.Number]; ok {
		return name
	}
	if item.Def.Kind == KindNumber && item.Def.describe == nil {
		return item.Def.Label + " " + item.Value()
	}
	return item.Text()
}

// Text gives the value in words.
func (item *Item) Text() string {
	if item.Def.describe != nil {
		return item.Def.describe(item)
	}
	if name, ok := item.Def.Names[item.Number]; ok {
		return name + " (" + item.Value() + ")"
	}
	const longest = 48
	if item.Def.Kind == KindBytes && len(item.Raw) > longest {
		return fmt.Sprintf("%x… (%d bytes)", item.Raw[:longest], len(item.Raw))
	}
	return item.Value()
}

// Seconds prints nanoseconds as seconds with nine decimals.
func Seconds(nanoseconds int64) string {
	sign, size := "", uint64(nanoseconds)
	if nanoseconds < 0 {
		sign, size = "-", -size
	}
	return fmt.Sprintf("%s%d.%09d", sign, size/1e9, size%1e9)
}
