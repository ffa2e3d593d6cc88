package iu

import (
	"strings"

	"starhash/dissect/internal/asn1/per"
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// valueReader decodes an element's value. If that does not fit its type, it adds nothing and gives false.
type valueReader func(cx *decode.Context, value []byte, m *message) bool

// numbered gives names to the values from first on.
func numbered(first int, names ...string) field.Names {
	all := field.Names{}
	for i, name := range names {
		all[int64(first+i)] = name
	}
	return all
}

// enumerated reads an extensible ENUMERATED that has so many values in its root.
func enumerated(name, label string, root int, names ...string) valueReader {
	def := field.Uint(name, label, field.Public).Named(numbered(0, names...))
	return func(cx *decode.Context, value []byte, _ *message) bool {
		r := per.NewReader(value)
		index := r.Index(root)
		if r.Done() {
			cx.Number(def, value, int64(index))
		}
		return r.Done()
	}
}

func domain(protocol string) valueReader {
	def := field.Uint(protocol+".CN_DomainIndicator", "Core network domain", field.Structural).Bits(0x80).Named(numbered(0, "cs-domain", "ps-domain"))
	return func(cx *decode.Context, value []byte, m *message) bool {
		if len(value) != 1 {
			return false
		}
		cx.Add(def, value)
		m.packetSwitched = def.NumberOf(value) == 1
		return true
	}
}

func contextID(protocol string) valueReader {
	def := field.Bytes(protocol+".Context_ID", "Context", field.Structural).Sized(3, 3)
	return func(cx *decode.Context, value []byte, m *message) bool {
		if len(value) != 3 {
			return false
		}
		cx.Add(def, value)
		m.context = 1<<24 | uint32(value[0])<<16 | uint32(value[1])<<8 | uint32(value[2])
		return true
	}
}

// payload reads an OCTET STRING that holds the next protocol, whose own fields say how it is masked.
func payload(name, label string) valueReader {
	def := field.Bytes(name, label, field.NoValue)
	return func(cx *decode.Context, value []byte, m *message) bool {
		r := per.NewReader(value)
		length := r.Length()
		if r.Failed() || m.payload != nil {
			return false
		}
		lengthOctets := r.Consumed()
		cx.Add(field.Structure, lengthOctets)
		if left := len(r.Rest()); length != left {
			cx.Overrun("X.691 11.9", field.BareLength(lengthOctets, length-left), "Expected a length of %d, but it is %d.", left, length)
		}
		m.payload = r.Octets(length)
		cx.AddAny(def, m.payload)
		return true
	}
}

// member is a part of a value that lies on octet boundaries. Without a field, it is a preamble.
type member struct {
	def  *field.Def
	size int
}

// members reads those that every release has. Extensions may follow them.
func members(list ...member) valueReader {
	size := 0
	for _, member := range list {
		size += member.size
	}
	return func(cx *decode.Context, value []byte, _ *message) bool {
		if len(value) < size {
			return false
		}
		for _, member := range list {
			if member.def != nil {
				cx.Add(member.def, value[:member.size])
			}
			value = value[member.size:]
		}
		cx.AddAny(field.Data, value)
		return true
	}
}

func plmn(name string) member {
	return member{field.Bytes(name, "Network", field.Hidden).Described(func(item *field.Item) string { return coding.PLMN(item.Raw) }), 3}
}

func code(name, label string, size int) member {
	return member{field.Uint(name, label, field.Hidden), size}
}

func imsiField(name string) *field.Def {
	return field.Text("e212.imsi", "IMSI", field.IMSI, func(item *field.Item) string { return coding.TBCD(item.Raw) }).
		AlsoAs(field.Alias{Name: name, Kind: field.KindBytes})
}

func tmsiField(name, label string) *field.Def {
	return field.Uint("3gpp.tmsi", label, field.TMSI).AlsoAs(field.Alias{Name: name, Kind: field.KindBytes}).
		Described(func(item *field.Item) string { return "0x" + model.NewTMSI(item.Raw).String() })
}

// readIMSI reads the rest of a CHOICE whose alternative is an IMSI.
func readIMSI(cx *decode.Context, r *per.Reader, choice, def *field.Def, m *message) bool {
	size := r.Integer(3, 8)
	preamble := r.Consumed()
	digits := r.Octets(size)
	if !r.Done() {
		return false
	}
	cx.Number(choice, preamble, 0)
	cx.Add(def, digits)
	m.identity.IMSI = coding.Pack(digits)
	return true
}

// causeGroup is an alternative of a Cause.
type causeGroup struct {
	def  *field.Def
	read func(*per.Reader) int
}

func causeField(name string, names field.Names) *field.Def {
	return field.Uint(name, "Cause", field.Public).Sized(1, 3).Named(names).Headline(field.RankMessage)
}

// enumeratedCauses is a group as RUA and HNBAP have them.
func enumeratedCauses(name string, names ...string) causeGroup {
	return causeGroup{causeField(name, numbered(0, names...)), func(r *per.Reader) int { return r.Index(len(names)) }}
}

// cause reads a CHOICE of groups, of which so many are in its root.
func cause(protocol string, root int, groups ...causeGroup) valueReader {
	names := field.Names{}
	for i, group := range groups {
		names[int64(i)] = strings.TrimPrefix(group.def.Name, protocol+".")
	}
	choice := field.Uint(protocol+".Cause", "Group of causes", field.Public).Named(names)
	return func(cx *decode.Context, value []byte, m *message) bool {
		r := per.NewReader(value)
		index := r.Index(root)
		if index >= len(groups) { // of a later release
			cx.Number(choice, value[:1], int64(index))
			cx.AddAny(field.Data, value[1:])
			return true
		}
		if index >= root {
			r.Length()
		}
		group := groups[index]
		number := group.read(&r)
		if !r.Done() {
			return false
		}
		cx.Number(choice, value[:1], int64(index))
		cx.Number(group.def, value, int64(number))
		name := group.def.Names[int64(number)]
		m.cause = model.Cause{Protocol: protocol, Value: number, Name: name, Routine: name == "normal" || name == "normal-release"}
		return true
	}
}

// iuhCause reads a Cause of RUA or HNBAP, which differ only in those of the radio network.
func iuhCause(protocol string, radioNetwork ...string) valueReader {
	return cause(protocol, 4,
		enumeratedCauses(protocol+".radioNetwork", radioNetwork...),
		enumeratedCauses(protocol+".transport", "transport-resource-unavailable", "unspecified"),
		enumeratedCauses(protocol+".protocol", "transfer-syntax-error", "abstract-syntax-error-reject", "abstract-syntax-error-ignore-and-notify",
			"message-not-compatible-with-receiver-state", "semantic-error", "unspecified", "abstract-syntax-error-falsely-constructed-message"),
		enumeratedCauses(protocol+".misc", "processing-overload", "hardware-failure", "o-and-m-intervention", "unspecified"))
}

// abnormal gives a cause in words that fit into a sentence, or nil if it tells of no failure.
func abnormal(given model.Cause) *model.Cause {
	if given.Protocol == "" || given.Routine {
		return nil
	}
	words := strings.Split(given.Name, "-")
	for i, word := range words {
		if word != strings.ToUpper(word) {
			words[i] = strings.ToLower(word)
		}
	}
	worded := given
	worded.Name = strings.Join(words, " ")
	return &worded
}
