package field

// Privacy says how the mask treats a field's value. Every declaration must give one.
// The mask starts from zeros, so octets that no field claims stay hidden.
type Privacy uint8

// The treatments. A tag and a length before a value are kept, unless the field is Unknown.
const (
	// Undeclared is the zero value, which no field may have.
	Undeclared Privacy = iota
	// NoValue is for layers, groups, marks and computed fields, which own no octets.
	NoValue
	// Structural is kept if it has the expected size: message types, codes and IDs, without which the rest cannot be read.
	Structural
	// Public is kept if it has the expected size and lies before any damage.
	Public
	// Hidden becomes zeros.
	Hidden
	// Unknown is Hidden for an element that no table knows. Its tag and length may be misread data.
	Unknown
	// HiddenAfterFirst keeps the first octet, which gives the form of the rest.
	HiddenAfterFirst
	// Filler is padding, which may hold stale memory.
	Filler
	// Password becomes asterisks.
	Password
	// CodedText is USSD or a name. Item.Number is its coding scheme.
	CodedText

	// Digits is a TBCD string. It and the identities below get a pseudonym, so that distinct ones stay distinct.
	Digits
	// GlobalTitle is Digits whose Item.Number is 1 if the last semi-octet is filler.
	GlobalTitle
	// Address is an octet with the kind of number, then Digits.
	Address
	// AddressOrIMSI is an Address that is an IMSI if it has the length of one, whatever it says.
	AddressOrIMSI
	// IMSI is Digits that keep the country and network code.
	IMSI
	// MobileIdentity is an IMSI or IMEI in the form of TS 24.008 10.5.1.4.
	MobileIdentity
	// TMSI is a temporary identity in binary.
	TMSI
)

// Sized sets how many octets a Public or Structural value is expected to have. Without it, that is one.
func (d *Def) Sized(least, most int) *Def { d.leastSize, d.mostSize = least, most; return d }

// HasSize tells whether a value of so many octets is what the field expects.
func (d *Def) HasSize(size int) bool { return size >= d.leastSize && size <= d.mostSize }

// Blanked sets the number that stands in for a hidden one, where zero would be out of range.
func (d *Def) Blanked(blank byte) *Def { d.Blank = blank; return d }

// Decoders add these marks for the mask alone. They are in no tree, and no filter knows them.
var (
	// Structure claims the tags, lengths and pointers that no field spans.
	Structure = mark("structure")
	// UnknownStructure claims the tag and length of an element that no table knows.
	UnknownStructure = mark("unknown structure")
	// DialledText says that the next CodedText is a dialled string, and NetworkText that it is the network's.
	// A text with neither mark is hidden whole.
	DialledText = mark("dialled text")
	NetworkText = mark("network's text")
)

var marks []*Def

func mark(label string) *Def {
	def := &Def{ID: nextID(), Label: label, Kind: KindBytes, Privacy: NoValue}
	marks = append(marks, def)
	return def
}

// ForMask gives the set of all fields and marks.
func ForMask() Set {
	all := Everything()
	for _, def := range marks {
		all[def.ID] = true
	}
	return all
}
