package ss7

import (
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

// isANSI tells the address format of T1.112 from that of Q.713 3.4 by what fits.
func (d *Decoder) isANSI(cx *decode.Context, b []byte) bool {
	if standard := cx.Protocols.Standard(); standard != "" || b[0] < 0x80 {
		return standard == "ansi"
	}
	kind, ituSize := b[0]>>2&0xf, 1+2*int(b[0]&1)+int(b[0]>>1&1)
	return kind <= 2 && (d.label.variant == ansi || kind > 0 || ituSize != len(b))
}

func (d *Decoder) address(cx *decode.Context, f *addressFields, b []byte) (a address) {
	if len(b) == 0 {
		return a
	}
	standard := cx.Protocols.Standard()
	cx.Open(f.group, b)
	cx.Add(f.routing, b[:1])
	cx.Add(f.titleKind, b[:1])
	kind, codeAt, codeSize, ssnAt, ssnSize := b[0]>>2&0xf, 1, 2*int(b[0]&1), 1+2*int(b[0]&1), int(b[0]>>1&1)
	if d.isANSI(cx, b) {
		ssnAt, ssnSize, codeAt, codeSize = 1, int(b[0]&1), 1+int(b[0]&1), 3*int(b[0]>>1&1)
		if kind == 1 {
			kind = 3
		}
	} else if codeSize > 0 && (standard == "china" || standard == "" && d.label.variant == ansi && kind == 0 && len(b) == 4+ssnSize) {
		codeSize, ssnAt = 3, 4 // China has the ITU form with point codes of three octets
	}
	if size := 1 + codeSize + ssnSize; cx.Need(b, size, "address", addressSpec) {
		switch code := b[codeAt : codeAt+codeSize]; codeSize {
		case 2:
			if a.pointCode = uint32(code[0]) | uint32(code[1])<<8; d.label.variant != japan && standard != "japan" {
				a.pointCode &= 0x3fff
			}
			cx.Number(f.pointCode, code, int64(a.pointCode))
		case 3:
			a.pointCode = littleEndian24(code)
			cx.Number(f.pointCode, code, int64(a.pointCode))
		}
		if ssnSize > 0 {
			a.ssn = b[ssnAt]
			cx.Add(f.ssn, b[ssnAt:ssnAt+1])
		}
		a.title = globalTitle(cx, f, kind, b[size:])
	}
	cx.Close()
	return a
}

// globalTitle reads the octets that the kind of title puts before the digits (Q.713 3.4.2.3), and then those.
func globalTitle(cx *decode.Context, f *addressFields, kind byte, b []byte) model.Digits {
	const oddBCD = 1
	size, odd := [16]int{1: 1, 2: 1, 3: 2, 4: 3}[kind&0xf], false
	if !cx.Need(b, size, "global title", addressSpec) {
		return 0
	}
	if kind == 1 {
		cx.Add(f.nature, b[:1])
		odd = b[0] >= 0x80
	} else if size > 0 {
		cx.Add(f.translation, b[:1])
	}
	if size > 1 {
		cx.Add(f.plan, b[1:2])
		odd = b[1]&0xf == oddBCD
	}
	if size > 2 {
		cx.Add(f.nature, b[2:3])
	}
	if len(b) == size {
		return 0
	}
	return title(cx, f, b[size:], odd)
}

func title(cx *decode.Context, f *addressFields, octets []byte, odd bool) model.Digits {
	digits, filler := coding.Pack(octets[:len(octets)-1]), int64(0)
	last := octets[len(octets)-1]
	if digits = digits.Then(last & 0xf); odd || last >= 0xf0 {
		filler = 1
	} else {
		digits = digits.Then(last >> 4)
	}
	cx.Number(f.digits, octets, filler)
	return digits
}
