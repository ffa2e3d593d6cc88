package ss7

import (
	"encoding/binary"
	"strings"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

const addressSpec = "Q.713 3.4"

const (
	ssnManagement = 1
	ssnRANAP      = 142
	ssnCAP        = 146
	ssnBSSAP      = 254
)

var (
	subsystems = field.Names{
		0: "not known", ssnManagement: "SCCP management", 5: "MAP", 6: "HLR", 7: "VLR", 8: "MSC", 9: "EIR", 10: "AuC", ssnRANAP: "RANAP",
		145: "GMLC", ssnCAP: "CAP", 147: "gsmSCF", 148: "SIWF", 149: "SGSN", 150: "GGSN", 241: "INAP", ssnBSSAP: "BSSAP",
	}
	mapRoles = [256]model.Role{6: model.HLR, 7: model.MSC, 8: model.MSC, 9: model.EIR, 10: model.HLR, 145: model.GMLC, 147: model.GsmSCF, 149: model.SGSN, 150: model.GGSN}
)

// address is a called or calling party. What it lacks is zero.
type address struct {
	title     model.Digits
	pointCode uint32
	ssn       uint8
}

type addressFields struct {
	group, routing, titleKind, pointCode, ssn, translation, plan, nature, digits *field.Def
}

// titleDigits reads an item whose Number is 1 if the last semi-octet is filler.
func titleDigits(item *field.Item) string {
	digits := coding.TBCD(item.Raw)
	return digits[:max(min(len(digits), 2*len(item.Raw)-int(item.Number)), 0)]
}

func declareAddress(party string) *addressFields {
	number := func(name, label string) *field.Def {
		return field.Uint("sccp."+party+"."+name, label, field.Public).Also("sccp." + name)
	}
	return &addressFields{
		group:       field.Group("sccp."+party, strings.ToUpper(party[:1])+party[1:]+" party"),
		routing:     number("ri", "Routing").Bits(0x40).Hex(2).Named(field.Names{0: "on global title", 1: "on subsystem"}),
		titleKind:   number("gti", "Global title indicator").Bits(0x3c).Hex(2),
		pointCode:   number("pc", "Point code").Sized(2, 4),
		ssn:         number("ssn", "Subsystem").Named(subsystems),
		translation: number("tt", "Translation type").Hex(2),
		plan:        number("np", "Numbering plan").Bits(0xf0).Hex(2).Named(field.Names{1: "E.164", 6: "E.212", 7: "E.214"}),
		nature:      number("nai", "Nature of address").Bits(0x7f).Hex(2).Named(field.Names{1: "subscriber", 3: "national", 4: "international"}),
		digits:      field.Text("sccp."+party+".digits", "Global title", field.GlobalTitle, titleDigits).Also("sccp.digits"),
	}
}

var (
	calledFields  = declareAddress("called")
	callingFields = declareAddress("calling")
)

var addressFamily = field.FamilyWhere(func(def *field.Def) bool { return strings.HasPrefix(def.Name, "sccp.call") })

// addressForm says where the parts of an address lie. The point code and the subsystem may be absent, and have size 0.
type addressForm struct {
	codeAt, codeSize, ssnAt, ssnSize uint8
	// titleAt is where the global title begins, and digitsAt where the octets before its digits end.
	titleAt, digitsAt uint8
	// titleKind is the global title indicator of Q.713 3.4.1.
	titleKind uint8
}

// These hold the forms of each standard, by the low six bits of the address indicator.
var ituForms, chinaForms, ansiForms = func() (itu, china, ansi [64]addressForm) {
	form := func(kind, codeAt, codeSize, ssnAt, ssnSize uint8) addressForm {
		titleAt := 1 + codeSize + ssnSize
		return addressForm{codeAt, codeSize, ssnAt, ssnSize, titleAt, titleAt + [16]uint8{1: 1, 2: 1, 3: 2, 4: 3}[kind], kind}
	}
	for indicator := range uint8(64) {
		kind, first, second := indicator>>2, indicator&1, indicator>>1&1
		itu[indicator] = form(kind, 1, 2*first, 1+2*first, second)
		china[indicator] = form(kind, 1, 3*first, 1+3*first, second) // the ITU form with point codes of three octets
		if kind == 1 {
			kind = 3
		}
		ansi[indicator] = form(kind, 1+first, 3*second, 1, first)
	}
	return itu, china, ansi
}()

// formOf tells the address formats of Q.713 3.4, China and T1.112 apart by a rule, or else by what fits.
func (d *Decoder) formOf(cx *decode.Context, b []byte) *addressForm {
	indicator, national := b[0]&0x3f, b[0] >= 0x80
	itu, china, longCodes := &ituForms[indicator], &chinaForms[indicator], d.label.variant == ansi
	switch standard := cx.Protocols.Standard(); {
	case standard == "ansi", standard == "" && national && itu.titleKind <= 2 && (longCodes || itu.titleKind > 0 || int(itu.titleAt) != len(b)):
		return &ansiForms[indicator]
	case standard == "china", standard == "" && longCodes && itu.titleKind == 0 && int(china.titleAt) == len(b):
		return china
	}
	return itu
}

func (d *Decoder) address(cx *decode.Context, f *addressFields, b []byte) (a address) {
	if len(b) == 0 {
		return a
	}
	form := d.formOf(cx, b)
	if len(b) >= int(form.titleAt) {
		a.pointCode = d.pointCode(cx, form, b)
		if form.ssnSize > 0 {
			a.ssn = b[form.ssnAt]
		}
	}
	if len(b) > int(form.digitsAt) {
		a.title = titleOf(b[form.digitsAt:], form.isOdd(b))
	}
	if len(b) < int(form.digitsAt) || cx.WantsAny(addressFamily) {
		cx.Open(f.group, b)
		f.show(cx, form, b, a)
		cx.Close()
	}
	return a
}

func (d *Decoder) pointCode(cx *decode.Context, form *addressForm, b []byte) uint32 {
	switch form.codeSize {
	case 0:
		return 0
	case 3:
		return littleEndian24(b[form.codeAt:])
	}
	code := uint32(binary.LittleEndian.Uint16(b[form.codeAt:]))
	if d.label.variant != japan && cx.Protocols.Standard() != "japan" {
		code &= 0x3fff
	}
	return code
}

// isOdd tells whether the title in the address b says that it has an odd count of digits (Q.713 3.4.2.3).
func (form *addressForm) isOdd(b []byte) bool {
	const oddBCD = 1
	if form.titleKind == 1 {
		return b[form.titleAt] >= 0x80
	}
	return form.digitsAt > form.titleAt+1 && b[form.titleAt+1]&0xf == oddBCD
}

// show adds the fields of the address b, and reports one that is too short.
func (f *addressFields) show(cx *decode.Context, form *addressForm, b []byte, a address) {
	cx.Add(f.routing, b[:1])
	cx.Add(f.titleKind, b[:1])
	if !cx.Need(b, int(form.titleAt), "address", addressSpec) {
		return
	}
	if form.codeSize > 0 {
		cx.Number(f.pointCode, b[form.codeAt:][:form.codeSize], int64(a.pointCode))
	}
	cx.AddAny(f.ssn, b[form.ssnAt:][:form.ssnSize])
	title, size := b[form.titleAt:], int(form.digitsAt-form.titleAt)
	if !cx.Need(title, size, "global title", addressSpec) {
		return
	}
	before := []*field.Def{f.translation, f.plan, f.nature}
	if form.titleKind == 1 {
		before[0] = f.nature
	}
	for i, def := range before[:size] {
		cx.Add(def, title[i:i+1])
	}
	if len(title) > size {
		f.showDigits(cx, title[size:], form.isOdd(b))
	}
}

func (f *addressFields) showDigits(cx *decode.Context, octets []byte, odd bool) {
	filler := int64(0)
	if endsInFiller(octets, odd) {
		filler = 1
	}
	cx.Number(f.digits, octets, filler)
}

func endsInFiller(octets []byte, odd bool) bool { return odd || octets[len(octets)-1] >= 0xf0 }

func titleOf(octets []byte, odd bool) model.Digits {
	last := octets[len(octets)-1]
	digits := coding.Pack(octets[:len(octets)-1]).Then(last & 0xf)
	if endsInFiller(octets, odd) {
		return digits
	}
	return digits.Then(last >> 4)
}
