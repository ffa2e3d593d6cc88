// Package field declares fields once, for the tree, the filter and the mask,
// and holds the sink that decoders write them to.
package field

import (
	"math/bits"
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

// Rank orders what a frame's summary shows: only the fields of the highest rank.
type Rank uint8

// The ranks, from the bottom of the stack.
const (
	RankPorts Rank = iota + 1
	RankTransport
	RankAdaptation
	RankLink
	RankMessage
	// RankRemark is shown after the others, whatever their rank.
	RankRemark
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
	// Value gives the text of a KindText alias; empty means that the alias does not apply. It may also say how bytes or seconds are printed.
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
	Ordinal bool
	// Derived marks a field that no decoder records. It is worked out only when asked for, and is in no tree.
	Derived bool
	// Blank is what the mask writes for a number that it hides.
	Blank               byte
	leastSize, mostSize int
	words               map[string]bool
	layer               int
	mask                uint64
	value               Format
	describe            Format
}

// declared holds every field, protocols the layers among them, and laidOut those in a Layout.
var declared, protocols, laidOut []*Def

// All lists every declared field.
func All() []*Def { return declared }

var idsUsed int

func nextID() int {
	idsUsed++
	return idsUsed - 1
}

// New declares a field of any kind.
func New(kind Kind, name, label string, privacy Privacy) *Def {
	def := &Def{ID: nextID(), Name: name, Label: label, Kind: kind, Privacy: privacy, leastSize: 1, mostSize: 1}
	if kind == KindProtocol {
		def.layer, protocols = len(protocols), append(protocols, def)
	}
	declared = append(declared, def)
	return def
}

// Protocol declares a layer.
func Protocol(name, label string) *Def { return New(KindProtocol, name, label, NoValue) }

// Group declares a node that only holds others.
func Group(name, label string) *Def { return New(KindGroup, name, label, NoValue) }

// Uint declares a big-endian number.
func Uint(name, label string, privacy Privacy) *Def { return New(KindNumber, name, label, privacy) }

// Bytes declares octets that are shown in hex.
func Bytes(name, label string, privacy Privacy) *Def { return New(KindBytes, name, label, privacy) }

// Text declares a field whose value is a string.
func Text(name, label string, privacy Privacy, value Format) *Def {
	return New(KindText, name, label, privacy).Valued(value)
}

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

// Derive marks the field as Derived.
func (d *Def) Derive() *Def { d.Derived = true; return d }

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

// YesNo names the values of a flag.
var YesNo = Names{0: "no", 1: "yes"}

// Fields that any layer may add.
var (
	Data      = Bytes("data.data", "Data", Hidden).AlsoAs(Alias{Name: "data"})
	Padding   = Bytes("padding", "Padding", Filler)
	Malformed = Bytes("_ws.malformed", "malformed", NoValue).Headline(RankMessage).
			Described(func(*Item) string { return "[malformed]" })
	// BadLength is Malformed for a length of BER.
	BadLength = Bytes("ber.bad_length", "malformed", NoValue).Headline(RankMessage).Also(Malformed.Name).
			Described(func(*Item) string { return "[bad length]" })
)
