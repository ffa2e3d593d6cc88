package ss7

import (
	"starhash/dissect/internal/asn1/ber"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/reassembly"
	"starhash/internal/capture/capfile"
)

// Register adds the SIGTRAN layers, the SS7 link types, and the users of SCCP.
func Register(r *decode.Registry) {
	d := new(Decoder)
	r.Remember(d.topics)
	d.registerSigtran(r)
	d.registerLinks(r)
	d.registerUsers(r)
	r.Add(decode.Protocol{Name: "tcap", PasteOrder: 40, Resembles: isTCAP, Decode: d.bareTCAP})
	r.Add(decode.Protocol{Name: "sccp", PasteOrder: 70, Resembles: isSCCP, Decode: d.bareSCCP})
	r.Add(decode.Protocol{
		Name: "tcap", Over: decode.Bare, Dissectors: []string{"tcap"}, Detect: decode.CertainIf(isWholeTCAP),
		Decode: func(cx *decode.Context, b []byte) {
			cx.ExportAs(b)
			d.bareTCAP(cx, b)
		},
	})
}

// isWholeTCAP tells whether b is one element with the tag of a message type.
func isWholeTCAP(b []byte) bool {
	var e ber.Element
	e.Begin(nil, b)
	return isTCAP(b) && e.NextIntact() && len(e.Rest()) == 0
}

func (d *Decoder) registerSigtran(r *decode.Registry) {
	const m3uaPort = 2905
	add := func(name string, ppid uint32, port uint16) {
		recognize := func(b []byte) bool { return adaptationOf(b) == ppid }
		r.Add(decode.Protocol{
			Name: name, Over: decode.OverSCTP, Numbers: []uint32{ppid}, Ports: []uint16{port}, PasteOrder: 30,
			Recognize: recognize, Dissectors: []string{name}, Detect: decode.CertainIf(recognize),
			Decode: func(cx *decode.Context, b []byte) { d.userMessage(cx, ppid, b) },
		})
	}
	add("m3ua", m3ua, m3uaPort)
	add("m2pa", m2pa, 3565)
	add("m2ua", m2ua, 2904)
	add("sua", sua, 14001)
	r.Add(decode.Protocol{
		Name: "m3ua", Label: "M3UA", Over: decode.OverTCP, Ports: []uint16{m3uaPort}, Framer: m3uaFramer{},
		Recognize: func(b []byte) bool { return m3uaFramer{}.Fit(b) == reassembly.Exact },
		Decode: func(cx *decode.Context, b []byte) {
			cx.NextUnit()
			d.userMessage(cx, m3ua, b)
		},
	})
}

func (d *Decoder) registerLinks(r *decode.Registry) {
	add := func(p decode.Protocol, link capfile.Link, read func(*decode.Context, []byte)) {
		p.Over, p.Numbers, p.Dissectors = decode.OverLink, []uint32{uint32(link)}, []string{p.Name}
		p.Decode = func(cx *decode.Context, b []byte) {
			cx.BeginPDU(b)
			read(cx, b)
		}
		r.Add(p)
	}
	add(decode.Protocol{Name: "sccp", Detect: detectSCCP}, capfile.LinkSCCP, d.bareSCCP)
	add(decode.Protocol{Name: "mtp3", Detect: detectMTP3, PasteOrder: 80, Resembles: func(b []byte) bool {
		v, shape := bestLabel(b)
		return shape != notSCCP && len(b) > 8 && isSCCP(b[labelSizes[v]:])
	}}, capfile.LinkMTP3, d.mtp3)
	add(decode.Protocol{Name: "mtp2", Detect: detectMTP2}, capfile.LinkMTP2, d.mtp2)
	add(decode.Protocol{Name: "mtp2_with_phdr"}, capfile.LinkMTP2Header, d.mtp2WithHeader)
}

func (d *Decoder) registerUsers(r *decode.Registry) {
	named := func(layer *field.Def) func(*decode.Context, []byte) {
		return func(cx *decode.Context, b []byte) { opaque(cx, layer, b) }
	}
	r.Add(decode.Protocol{Name: "map", Over: decode.OverSCCP, Recognize: isTCAP, Decode: d.decodeTCAP})
	r.Add(decode.Protocol{
		Name: "bssap", Over: decode.OverSCCP, Numbers: []uint32{ssnBSSAP}, Recognize: isBSSAP, Interface: model.A, Connected: d.bssap,
		Decode: func(cx *decode.Context, b []byte) { d.bssap(cx, b).Layer3.Deliver(nil, model.UnknownSide) },
	})
	r.Add(decode.Protocol{Name: "sccpmg", Over: decode.OverSCCP, Numbers: []uint32{ssnManagement}, Decode: named(managementLayer)})
	r.Add(decode.Protocol{Name: "ansi_tcap", Over: decode.OverSCCP, Recognize: isANSITCAP, Decode: named(ansiTCAPLayer)})
}
