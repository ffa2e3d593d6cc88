// Package schema holds the ASN.1 of TS 24.080 and MAP as tables: a file a
// module and a line a field. Package component walks them.
package schema

import (
	"fmt"
	"math"
	"math/bits"
	"strings"

	"starhash/dissect/internal/asn1/ber"
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode/field"
)

// Kind is the built-in type that a type derives from.
type Kind uint8

// The kinds. The character strings count as Octets.
const (
	Sequence Kind = iota
	List
	Choice
	Any
	Null
	Boolean
	Integer
	Enumerated
	BitString
	Octets
	OID
)

// Limit bounds an integer's value, or the size of a string or list.
type Limit struct{ Min, Max int64 }

var unlimited = Limit{math.MinInt64, math.MaxInt64}

func within(least, most int64) Limit { return Limit{least, most} }

// Type is an ASN.1 type.
type Type struct {
	Name  string
	Kind  Kind
	Tag   ber.Tag
	Limit Limit
	// Fields holds the members of a Sequence or Choice, or the element of a List.
	Fields []Field
	// tags holds the Tag of each of Fields, or anyTag, close together for searching.
	tags []ber.Tag
	// Required has a bit for each of Fields that must be present.
	Required uint64
	// Names gives the values of an Enumerated or the bits of a BitString.
	Names field.Names
	// Bits explains the first content octet bit by bit.
	Bits field.Layout
	// Self stands for the type as a parameter or a list's element.
	Self    Field
	meaning *meaning
}

// Field is a use of a type.
type Field struct {
	Type *Type
	Def  *field.Def
	// Tag is that on the wire, unless Open.
	Tag ber.Tag
	// Open marks an untagged Choice or Any, which has no element of its own.
	Open     bool
	Fact     Fact
	name     string
	required bool
}

// Accepts tells whether an element with the tag can be this field.
func (f *Field) Accepts(tag ber.Tag) bool {
	if !f.Open {
		return f.Tag == tag
	}
	return f.Type.Kind == Any || f.Type.Member(tag, 0) >= 0
}

// Segment shows the contents of a string in the constructed form.
var Segment = field.Bytes("ber.segment", "segment", field.NoValue)

// anyTag stands for the tag of an Open field.
const anyTag = ^ber.Tag(0)

// Member gives the index of the first of Fields, from an index on, that accepts the tag; or -1.
func (t *Type) Member(tag ber.Tag, from int) int {
	for i, own := range t.tags[min(from, len(t.tags)):] {
		if own == tag || own == anyTag && t.Fields[from+i].Accepts(tag) {
			return from + i
		}
	}
	return -1
}

// Alternative finds the member of a Choice that has the tag.
func (t *Type) Alternative(tag ber.Tag) *Field {
	if i := t.Member(tag, 0); i >= 0 {
		return &t.Fields[i]
	}
	return nil
}

type names = field.Names

// module is the prefix that Wireshark gives the fields of an ASN.1 module.
type module string

const (
	common module = "gsm_map."
	ss     module = "gsm_map.ss."
	ms     module = "gsm_map.ms."
	ch     module = "gsm_map.ch."
	er     module = "gsm_map.er."
	sm     module = "gsm_map.sm."
	om     module = "gsm_map.om."
	gr     module = "gsm_map.gr."
	lcs    module = "gsm_map.lcs."
	radio  module = "gsm_ss."
)

// OfMAP tells a field of MAP's modules from one that GSM 04.80 defines itself.
func OfMAP(def *field.Def) bool { return strings.HasPrefix(def.Name, string(common)) }

// untagged stands where a field has no context tag. All tags are implicit but those of a Choice.
const untagged = -1

var (
	null             = common.simple("NULL", Null)
	boolean          = common.simple("BOOLEAN", Boolean)
	anything         = common.simple("ANY", Any)
	objectIdentifier = common.simple("OBJECT IDENTIFIER", OID)
	utf8String       = common.characters("UTF8String", ber.UTF8String, unlimited, plainText)
)

func optional(name string, tag int, t *Type) Field {
	f := Field{name: name, Type: t, Tag: t.Tag, Fact: t.meaning.fact}
	if tag != untagged {
		f.Tag = ber.Context | ber.Tag(tag)
	}
	f.Open = tag == untagged && (t.Kind == Choice || t.Kind == Any)
	if fact, ok := factsByIdentifier[name]; ok {
		f.Fact = fact
	}
	return f
}

func required(name string, tag int, t *Type) Field {
	f := optional(name, tag, t)
	f.required = true
	return f
}

func alternative(name string, tag int, t *Type) Field { return optional(name, tag, t) }

func (m module) define(t *Type) *Type {
	if t.meaning == nil {
		t.meaning = plain
	}
	t.Bits = t.meaning.bits
	t.Self = optional(t.Name, untagged, t)
	m.declare(&t.Self)
	t.Self.Def.Also(t.meaning.asParameter...)
	t.tags = make([]ber.Tag, len(t.Fields))
	for i := range t.Fields {
		if t.tags[i] = t.Fields[i].Tag; t.Fields[i].Open {
			t.tags[i] = anyTag
		}
		if t.Fields[i].Def == nil {
			m.declare(&t.Fields[i])
		}
		if t.Fields[i].required {
			t.Required |= 1 << i
		}
	}
	return t
}

func (m module) sequence(name string, fields ...Field) *Type {
	return m.define(&Type{Name: name, Kind: Sequence, Tag: ber.Sequence, Fields: fields})
}

func (m module) choice(name string, alternatives ...Field) *Type {
	return m.define(&Type{Name: name, Kind: Choice, Fields: alternatives})
}

func (m module) list(name string, size Limit, element *Type) *Type {
	return m.define(&Type{Name: name, Kind: List, Tag: ber.Sequence, Limit: size, Fields: []Field{element.Self}})
}

func (m module) integer(name string, values Limit, means *meaning) *Type {
	return m.define(&Type{Name: name, Kind: Integer, Tag: ber.Integer, Limit: values, meaning: means})
}

func (m module) enumerated(name string, means *meaning, values names) *Type {
	return m.define(&Type{Name: name, Kind: Enumerated, Tag: ber.Enumerated, Limit: unlimited, Names: values, meaning: means})
}

func (m module) bitString(name string, size Limit, flags names) *Type {
	return m.define(&Type{Name: name, Kind: BitString, Tag: ber.BitString, Limit: size, Names: flags})
}

func (m module) octets(name string, size Limit, means *meaning) *Type {
	return m.characters(name, ber.OctetString, size, means)
}

func (m module) characters(name string, tag ber.Tag, size Limit, means *meaning) *Type {
	return m.define(&Type{Name: name, Kind: Octets, Tag: tag, Limit: size, meaning: means})
}

func (m module) simple(name string, kind Kind) *Type {
	tag := map[Kind]ber.Tag{Null: ber.Null, Boolean: ber.Boolean, OID: ber.OID}[kind]
	return m.define(&Type{Name: name, Kind: kind, Tag: tag, Limit: unlimited})
}

// inVersion3 gives a type the tag [3], by which MAP tells it from its older form.
func (t *Type) inVersion3() *Type {
	t.Tag = ber.Context | 3
	t.Self.Tag = t.Tag
	return t
}

func (m module) declare(f *Field) {
	t, name := f.Type, string(m)+strings.ReplaceAll(strings.ReplaceAll(f.name, "-", "_"), " ", "_")
	switch t.Kind {
	case Sequence, List, Choice, Null:
		f.Def = field.Group(name, f.name)
	case Boolean:
		f.Def = field.Uint(name, f.name, field.Public).Named(names{0: "false", 1: "true"})
	case Enumerated:
		f.Def = field.Uint(name, f.name, field.Public).Named(t.Names)
	case Integer:
		f.Def = field.Uint(name, f.name, field.Public).Sized(1, t.Limit.integerSize()).Blanked(byte(min(max(t.Limit.Min, 0), 127)))
	case BitString:
		f.Def = field.Bytes(name, f.name, field.HiddenAfterFirst).Described(t.describeBits)
		if t.Names != nil {
			f.Def.Sized(1, 1+longestPublic).Privacy = field.Public
		}
	case OID:
		f.Def = field.Text(name, f.name, field.Hidden, func(item *field.Item) string { return ber.FormatOID(item.Raw) })
	case Any:
		f.Def = field.Bytes(name, f.name, field.Hidden)
	case Octets:
		f.Def = field.Bytes(name, f.name, t.meaning.privacy).Sized(int(max(t.Limit.Min, 1)), int(min(t.Limit.Max, longestPublic)))
	}
	if t.meaning.declare != nil {
		t.meaning.declare(f.Def)
	}
}

// longestPublic bounds the octets of a value that the mask keeps: under a wrong tag, a longer one could be a phone number.
const longestPublic = 3

// integerSize gives the octets that the largest value takes, up to longestPublic.
func (l Limit) integerSize() int {
	return min(bits.Len64(uint64(max(l.Max, ^l.Min)))/8+1, longestPublic)
}

func (t *Type) describeBits(item *field.Item) string {
	if t.Names == nil || len(item.Raw) == 0 {
		return fmt.Sprintf("%x", item.Raw)
	}
	var set []string
	for bit := range 8*(len(item.Raw)-1) - int(item.Raw[0]&7) {
		if item.Raw[1+bit/8]&(0x80>>(bit%8)) == 0 {
			continue
		}
		if name, ok := t.Names[int64(bit)]; ok {
			set = append(set, name)
		} else {
			set = append(set, fmt.Sprintf("bit %d", bit))
		}
	}
	if set == nil {
		return "none"
	}
	return strings.Join(set, ", ")
}

func ofRaw(read func([]byte) string) field.Format {
	return func(item *field.Item) string { return read(item.Raw) }
}

func codedText(item *field.Item) string { return coding.USSD(byte(item.Number), item.Raw) }
