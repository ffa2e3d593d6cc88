// Package iu decodes the signalling of 3G: RANAP on Iu, and RUA and HNBAP
// between a femtocell and its gateway on Iuh.
package iu

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/l3"
)

type decoder struct {
	// outer is the last message of RUA or HNBAP, and inner the last of RANAP.
	outer, inner message
	l3           l3.Decoder
	phones       phones
}

// Register adds RANAP, RUA and HNBAP. It must come before BSSAP, whose only mark
// is a length that the procedure code of a RANAP message can happen to match.
func Register(r *decode.Registry) {
	d := new(decoder)
	r.Remember(func() []memory.Topic {
		return []memory.Topic{memory.Of("iuh context", &d.phones.table, codePhone)}
	})
	d.registerIuh(r, "rua", 19, outline.isRUA, d.rua)
	d.registerIuh(r, "hnbap", 20, outline.isHNBAP, d.hnbap)
	d.registerRANAP(r)
}

// recognizer tests for a whole PDU, and resembler also for one that is damaged or cut short.
func recognizer(test func(outline) bool) func([]byte) bool {
	return resembler(func(o outline) bool { return o.whole && test(o) })
}

func resembler(test func(outline) bool) func([]byte) bool {
	return func(b []byte) bool {
		var o outline
		return o.read(b) && test(o)
	}
}

func (d *decoder) registerIuh(r *decode.Registry, name string, ppid uint32, test func(outline) bool, read func(*decode.Context, []byte)) {
	r.Add(decode.Protocol{
		Name: name, Over: decode.OverSCTP, Numbers: []uint32{ppid}, Recognize: recognizer(test), Decode: read,
		Dissectors: []string{name}, Detect: decode.CertainIf(recognizer(test)), PasteOrder: 35, Resembles: resembler(test),
	})
}

func (o outline) isRANAP() bool {
	_, known := ranapProcedures[o.procedure]
	return known && !o.isRUA() && !o.isHNBAP()
}

func (d *decoder) registerRANAP(r *decode.Registry) {
	const subsystem, packetDomain = 142, "iu-ps"
	alone := func(cx *decode.Context, b []byte) {
		if signal := d.ranap(cx, b, false); signal.Layer3 != nil {
			signal.Layer3.Deliver(nil, model.UnknownSide)
		}
	}
	r.Add(decode.Protocol{
		Name: "ranap", Over: decode.OverSCCP, Numbers: []uint32{subsystem}, Recognize: recognizer(outline.isRANAP), Decode: alone,
		PasteOrder: 36, Resembles: resembler(outline.isRANAP), Interface: model.Iu,
		Connected: func(cx *decode.Context, b []byte) decode.Signal {
			signal := d.ranap(cx, b, false)
			if d.inner.packetSwitched {
				signal.NextUser = r.Named(decode.OverSCCP, packetDomain)
			}
			return signal
		},
	})
	// Only the first message of a connection names its domain.
	r.Add(decode.Protocol{
		Name: packetDomain, Over: decode.OverSCCP,
		Decode:    func(cx *decode.Context, b []byte) { d.ranap(cx, b, true) },
		Connected: func(cx *decode.Context, b []byte) decode.Signal { return d.ranap(cx, b, true) },
	})
	r.Add(decode.Protocol{
		Name: "ranap", Over: decode.Bare, Dissectors: []string{"ranap"}, Detect: decode.CertainIf(recognizer(outline.isRANAP)),
		Decode: func(cx *decode.Context, b []byte) {
			cx.ExportAs(b)
			alone(cx, b)
		},
	})
}
