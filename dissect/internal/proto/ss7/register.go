package ss7

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/internal/capture/capfile"
)

// Register adds the SIGTRAN layers, the SS7 link types, and the users of SCCP.
func Register(r *decode.Registry) {
	d := new(Decoder)
	d.registerSigtran(r)
	d.registerLinks(r)
	d.registerUsers(r)
	r.Add(decode.Protocol{Name: "tcap", PasteOrder: 40, Resembles: isTCAP, Decode: d.bareTCAP})
	r.Add(decode.Protocol{Name: "sccp", PasteOrder: 70, Resembles: isSCCP, Decode: d.bareSCCP})
}

func (d *Decoder) registerSigtran(r *decode.Registry) {
	add := func(name string, ppid uint32, port uint16) {
		r.Add(decode.Protocol{
			Name: name, Over: decode.OverSCTP, Numbers: []uint32{ppid}, Ports: []uint16{port}, PasteOrder: 30,
			Recognize: func(b []byte) bool { return adaptationOf(b) == ppid },
			Decode:    func(cx *decode.Context, b []byte) { d.userMessage(cx, ppid, b) },
		})
	}
	add("m3ua", m3ua, 2905)
	add("m2pa", m2pa, 3565)
	add("m2ua", m2ua, 2904)
	add("sua", sua, 14001)
}

func (d *Decoder) registerLinks(r *decode.Registry) {
	onLink := func(name string, link capfile.Link, read func(*decode.Context, []byte)) decode.Protocol {
		return decode.Protocol{Name: name, Over: decode.OverLink, Numbers: []uint32{uint32(link)}, Decode: func(cx *decode.Context, b []byte) {
			cx.BeginPDU(b)
			read(cx, b)
		}}
	}
	r.Add(onLink("mtp2_with_header", capfile.LinkMTP2Header, d.mtp2WithHeader))
	r.Add(onLink("mtp2", capfile.LinkMTP2, d.mtp2))
	r.Add(onLink("sccp", capfile.LinkSCCP, d.bareSCCP))
	mtp3 := onLink("mtp3", capfile.LinkMTP3, d.mtp3)
	mtp3.PasteOrder, mtp3.Resembles = 80, func(b []byte) bool {
		return b[0]&0xf == serviceSCCP && len(b) > 8 && (isSCCP(b[5:]) || isSCCP(b[8:]))
	}
	r.Add(mtp3)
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
	r.Add(decode.Protocol{
		Name: "ranap", Over: decode.OverSCCP, Numbers: []uint32{ssnRANAP}, Decode: named(ranapLayer),
		Connected: func(cx *decode.Context, b []byte) decode.Signal {
			opaque(cx, ranapLayer, b)
			return decode.Signal{}
		},
	})
	r.Add(decode.Protocol{Name: "sccpmg", Over: decode.OverSCCP, Numbers: []uint32{ssnManagement}, Decode: named(managementLayer)})
	r.Add(decode.Protocol{Name: "ansi_tcap", Over: decode.OverSCCP, Recognize: isANSITCAP, Decode: named(ansiTCAPLayer)})
}
