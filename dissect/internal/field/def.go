// Package field declares fields once, for the tree, the filter and the mask,
// and holds the sink that decoders write them to.
package field

import (
	"encoding/hex"
	"fmt"
	"math/bits"
	"net/netip"
	"strconv"
)

// Kind says how a field's values compare.
type Kind uint8

// The kinds of field.
const (
	KindProtocol Kind = iota
	KindGroup
	KindNumber
	KindSeconds // Item.Number counts nanoseconds
	KindText
	KindBytes
	KindAddress
)

func (k Kind) String() string {
	return [...]string{"protocol", "group", "number", "seconds", "text", "bytes", "address"}[k]
}

// Privacy says how the mask treats a field's octets.
type Privacy uint8

// The treatments. Bytes are Opaque unless declared otherwise.
const (
	Public         Privacy = iota
	Opaque                 // every octet is cleared
	AfterFirst             // the first octet stays: it gives the form of the rest
	Digits                 // semi-octets of a number
	Number                 // an octet with the type of number, then Digits
	IMSI                   // Digits whose network code stays
	MobileIdentity         // TS 24.008 10.5.1.4
	Secret                 // characters such as a password
	Typed                  // USSD; Item.Number is the coding scheme
	Filler                 // padding, which may hold stale memory
)

// Rank orders what a frame's summary shows: only the fields of the highest rank.
type Rank uint8

// The ranks, from the bottom of the stack.
const (
	RankTransport Rank = iota + 1
	RankAdaptation
	RankLink
	RankMessage
)

// Names gives words for the values of a number.
type Names map[int64]string

// Of gives the word for n, or else n in decimal.
func (names Names) Of(n int64) string {
	if name, ok := names[n]; ok {
		return name
	}
	return strconv.FormatInt(n, 10)
}

// Format renders an item.
type Format func(*Item) string

// Alias is a further filter name, which may compare the field in another way.
type Alias struct {
	Name string
	Kind Kind
	// Value gives the text of a KindText alias; empty means that the alias does not apply.
	Value Format
}

// Def declares a field. Defs are made during package initialisation and never change after it.
type Def struct {
	ID          int
	Name, Label string
	Kind        Kind
	Aliases     []Alias
	Names       Names
	Privacy     Privacy
	Rank        Rank
	// HexDigits, if not 0, is the width in which tshark prints the number in hex.
	HexDigits int
	// Ordinal marks a text that is ordered as the number it begins with.
	Ordinal  bool
	layer    uint8
	mask     uint64
	value    Format
	describe Format
}

// Sets and counts are arrays, which are faster to index.
const mostFields, mostLayers = 4096, 256

// declared holds every field, protocols the layers among them, and laidOut those in a Layout.
var declared, protocols, laidOut []*Def

// All lists every declared field by ID.
func All() []*Def { return declared }

// New declares a field of any kind.
func New(kind Kind, name, label string) *Def {
	def := &Def{ID: len(declared), Name: name, Label: label, Kind: kind}
	switch kind {
	case KindBytes:
		def.Privacy = Opaque
	case KindProtocol:
		def.layer, protocols = uint8(len(protocols)), append(protocols, def)
	}
	if declared = append(declared, def); len(declared) > mostFields || len(protocols) > mostLayers {
		panic("field: raise mostFields or mostLayers to declare " + name)
	}
	return def
}

// Protocol declares a layer.
func Protocol(name, label string) *Def { return New(KindProtocol, name, label) }

// Group declares a node that only holds others.
func Group(name, label string) *Def { return New(KindGroup, name, label) }

// Uint declares a big-endian number.
func Uint(name, label string) *Def { return New(KindNumber, name, label) }

// Bytes declares octets that are shown in hex.
func Bytes(name, label string) *Def { return New(KindBytes, name, label) }

// Text declares a field whose value is a string.
func Text(name, label string, value Format) *Def { return New(KindText, name, label).Valued(value) }

// Valued sets how the value of a text is read, or how bytes are printed.
func (d *Def) Valued(value Format) *Def { d.value = value; return d }

// Bits narrows a number to a mask.
func (d *Def) Bits(mask uint64) *Def { d.mask = mask; return d }

// Named gives words for the values.
func (d *Def) Named(names Names) *Def { d.Names = names; return d }

// Hex prints a number with so many hex digits.
func (d *Def) Hex(digits int) *Def { d.HexDigits = digits; return d }

// Described replaces the words that the tree shows.
func (d *Def) Described(describe Format) *Def { d.describe = describe; return d }

// Masked sets the mask's treatment.
func (d *Def) Masked(privacy Privacy) *Def { d.Privacy = privacy; return d }

// Headline puts the field into summaries.
func (d *Def) Headline(rank Rank) *Def { d.Rank = rank; return d }

// Also adds filter names that compare as the field's own does.
func (d *Def) Also(names ...string) *Def {
	for _, name := range names {
		d.AlsoAs(Alias{name, d.Kind, d.value})
	}
	return d
}

// AlsoAs adds a filter name that compares in its own way.
func (d *Def) AlsoAs(alias Alias) *Def { d.Aliases = append(d.Aliases, alias); return d }

// Self gives the field's own name in the form of an alias.
func (d *Def) Self() Alias { return Alias{d.Name, d.Kind, d.value} }

// NumberOf reads the value of a number from its octets.
func (d *Def) NumberOf(raw []byte) int64 {
	if d.Kind != KindNumber {
		return 0
	}
	var n uint64
	for _, octet := range raw {
		n = n<<8 | uint64(octet)
	}
	if d.mask != 0 {
		n = n & d.mask >> bits.TrailingZeros64(d.mask)
	}
	return int64(n)
}

// Place locates bytes: Source 0 is the frame, later ones are reassembled.
type Place struct {
	Source         uint16
	Offset, Length int32
}

// Item is one occurrence of a field. Raw aliases the decoded buffer.
type Item struct {
	Def    *Def
	Raw    []byte
	Number int64
	Place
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

// YesNo names the values of a flag.
var YesNo = Names{0: "no", 1: "yes"}

// Fields that any layer may add.
var (
	Data      = Bytes("data.data", "Data").AlsoAs(Alias{Name: "data"})
	Padding   = Bytes("padding", "Padding").Masked(Filler)
	Malformed = Bytes("_ws.malformed", "malformed").Headline(RankMessage).
			Described(func(*Item) string { return "[malformed]" })
)
