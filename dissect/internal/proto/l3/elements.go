package l3

import (
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/component"
)

// element is an information element of TS 24.007 11.2.1.1.
type element struct {
	def *field.Def
	// size is that of the value of a V or TV element; 0 means that a length comes first.
	size   int
	layout field.Layout
	decode func(d *Decoder, value []byte)
}

func hidden(name, label string, size int) *element {
	return &element{def: field.Bytes("gsm_a.dtap."+name, label, field.Hidden), size: size}
}

// publicOctet declares an element of one octet, with no length before it.
func publicOctet(name, label string) *element {
	return octet(field.Bytes("gsm_a.dtap."+name, label, field.Public))
}

// public declares an element with a length, whose value has at most so many octets.
func public(name, label string, longest int, layout ...field.Slot) *element {
	return &element{def: field.Bytes("gsm_a.dtap."+name, label, field.Public).Sized(1, longest), layout: layout}
}

// capability declares an element that is long enough to be a phone number under a wrong identifier.
func capability(name, label string, layout ...field.Slot) *element {
	return &element{def: field.Bytes("gsm_a.dtap."+name, label, field.HiddenAfterFirst), layout: layout}
}

func octet(def *field.Def) *element { return &element{def: def, size: 1} }

var unknownElement = &element{def: field.Bytes("gsm_a.dtap.unknown_element", "unknown", field.Unknown)}

func (d *Decoder) elements(p *protocol, m *message, b []byte) {
	ok := true
	for _, e := range m.mandatory {
		if b, ok = d.element(e, b, 0); !ok {
			return
		}
	}
	if p.optional == nil || m.rest != nil {
		def := m.rest
		if def == nil {
			def = field.Data
		}
		d.cx.AddAny(def, b)
		return
	}
	for inRun := false; ok && !isFill(b); {
		if b[0] >= 0x80 { // TS 24.007 11.2.4: one octet in all
			d.cx.Add(field.UnknownStructure, b[:1])
			if d.cx.Add(singleOctet(p, b[0]), b[:1]); inRun {
				d.cx.Add(furtherIndicator, b[:1])
			}
			b, inRun = b[1:], true
			continue
		}
		inRun = false
		e := p.optional[b[0]]
		if e == nil {
			e = unknownElement
		}
		b, ok = d.element(e, b, 1)
	}
	if ok {
		d.cx.AddAny(field.Padding, b)
	}
}

// element reads one whose identifier takes up start octets, and gives what follows it.
func (d *Decoder) element(e *element, b []byte, start int) (rest []byte, ok bool) {
	size, identifier := e.size, start
	if size == 0 {
		if !d.cx.Need(b, start+1, e.def.Label, formats) {
			return nil, false
		}
		size, start = int(b[start]), start+1
	}
	if ok = start+size <= len(b); !ok {
		misfit := field.Misfit{Header: b[:start], Length: b[identifier:start], Excess: start + size - len(b)}
		d.cx.WrongLength(formats, field.Malformed, misfit, "Expected %d bytes of %s, but only %d are left.", size, e.def.Label, len(b)-start)
		size = len(b) - start
	}
	whole, value := b[:start+size], b[start:start+size]
	if e.def.Kind == field.KindGroup {
		d.cx.Add(field.Structure, b[:start])
		d.cx.Open(e.def, whole)
	} else {
		d.cx.OpenValue(e.def, whole, value, e.def.NumberOf(value))
	}
	d.cx.Lay(value, e.layout)
	if e.decode != nil {
		e.decode(d, value)
	}
	d.cx.Close()
	return b[len(whole):], ok
}

var (
	clirSuppression = field.Group("gsm_a.dtap.clir_suppression", "CLIR suppression").
			Described(func(*field.Item) string { return "show the caller's number for this call" })
	clirInvocation = field.Group("gsm_a.dtap.clir_invocation", "CLIR invocation").
			Described(func(*field.Item) string { return "hide the caller's number for this call" })
	repeatIndicator = field.Uint("gsm_a.dtap.repeat_indicator", "Repeat indicator", field.Public).Bits(0x0f)
	priority        = field.Uint("gsm_a.dtap.priority", "Priority", field.Public).Bits(0x07)
	otherIndicator  = field.Uint("gsm_a.dtap.indicator", "Indicator", field.Public).Hex(2)
	// After a length that is too short, half of all octets of a secret read as indicators. So the mask keeps only the first of a run.
	furtherIndicator = field.ForMaskOnly("further indicator", field.Raised)
)

func singleOctet(p *protocol, b byte) *field.Def {
	switch {
	case !p.transacts:
	case b == 0xa1:
		return clirSuppression
	case b == 0xa2:
		return clirInvocation
	case b>>4 == 0xd:
		return repeatIndicator
	case b>>4 == 0x8:
		return priority
	}
	return otherIndicator
}

var facility = &element{def: field.Group("gsm_a.dtap.facility", "Facility"), decode: func(d *Decoder, value []byte) {
	d.Components = component.Decode(d.cx, value, component.Current, d.Components)
}}

// GSM 04.80 3.7.2. Only an MS sends it.
var ssVersion = &element{
	def: field.Group("gsm_a.dtap.ss_version", "SS version"),
	layout: field.Layout{field.At(0, 1, field.Uint("gsm_a.dtap.ss_version_indicator", "SS version indicator", field.Public).
		Named(field.Names{0: "phase 2", 1: "SS protocol version 3"}))},
	decode: func(d *Decoder, _ []byte) { d.Versioned, d.Likely = true, model.Uplink },
}
