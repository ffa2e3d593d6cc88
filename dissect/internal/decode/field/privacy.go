package field

import "strings"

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
	// Raised keeps only the top bit of each octet, and sets the others. It is for structure that may be misread data:
	// a length that reaches too far still does, and an element of one octet stays one.
	Raised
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

	// HiddenText becomes x, but for its line ends. It and those below are for protocols that are written
	// in characters, within a span that Printable marks. All but XMLText allow for percent-encoding.
	HiddenText
	// Words keeps separators, and the words that the field is Knowing. Another word becomes x, or 0 if it is all digits.
	Words
	// Count is a length, a status, a port or the like. It is kept if it is at most five digits, and is else a Token.
	Count
	// Token is opaque, as a Call-ID is. Distinct ones stay distinct, and one of digits stays digits.
	Token
	// NumberText and IMSIText get the pseudonyms of Digits and IMSI. A plus sign and visual separators stay.
	NumberText
	IMSIText
	// XMLText is CodedText as the content or an attribute of an XML element, and URIText as a part of a URI.
	XMLText
	URIText
)

// Knowing adds to the words that a field of Words keeps, in any case. Each list is divided by spaces.
func (d *Def) Knowing(lists ...string) *Def {
	if d.words == nil {
		d.words = map[string]bool{}
	}
	for _, list := range lists {
		for _, word := range strings.Fields(strings.ToLower(list)) {
			d.words[word] = true
		}
	}
	return d
}

// Knows tells whether the field keeps a word.
func (d *Def) Knows(word string) bool { return d.words[strings.ToLower(word)] }

// Sized sets how many octets a Public or Structural value is expected to have. Without it, that is one.
func (d *Def) Sized(least, most int) *Def { d.leastSize, d.mostSize = least, most; return d }

// HasSize tells whether a value of so many octets is what the field expects.
func (d *Def) HasSize(size int) bool { return size >= d.leastSize && size <= d.mostSize }

// Blanked sets the number that stands in for a hidden one, where zero would be out of range, or the character of HiddenText.
func (d *Def) Blanked(blank byte) *Def { d.Blank = blank; return d }

// Decoders add these marks for the mask alone. They are in no tree, and no filter knows them.
var (
	// Structure claims the tags, lengths and pointers that no field spans.
	Structure = mark("structure")
	// UnknownStructure claims the tag and length of an element that no table knows.
	UnknownStructure = mark("unknown structure")
	// doubtfulLength is what Tree.WrongLength adds.
	doubtfulLength = ForMaskOnly("doubtful length", Raised)
	// DialledText says that the next CodedText, XMLText or URIText is a dialled string, and NetworkText that it is the network's.
	// A text with neither mark is hidden whole.
	DialledText = mark("dialled text")
	NetworkText = mark("network's text")

	// Printable marks a message that is written in characters. What no field claims of it is HiddenText, and not zeros.
	Printable = mark("printable")
	// Syntax is kept whatever its length. It is for characters that the decoder has matched against fixed ones.
	Syntax = mark("syntax")
	// Secret is HiddenText within a field of Words, which would keep its separators.
	Secret = ForMaskOnly("secret", HiddenText)
	// Opaque is a Token that has no field of its own.
	Opaque = ForMaskOnly("opaque", Token)
)

var marks []*Def

func mark(label string) *Def { return ForMaskOnly(label, NoValue) }

// ForMaskOnly declares a mark that has the mask treat its octets like those of a field.
func ForMaskOnly(label string, privacy Privacy) *Def {
	def := &Def{ID: nextID(), Label: label, Kind: KindBytes, Privacy: privacy}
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
