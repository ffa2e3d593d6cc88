// Package csfb decodes what shows a phone falling back from LTE to 2G or 3G
// (TS 23.272): SGsAP between the MME and the MSC, and LTE NAS in a phone's log.
package csfb

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
)

// Register adds both.
func Register(r *decode.Registry) {
	const sgsPort, gsmtapLTENAS = 29118, 18
	r.Add(decode.Protocol{
		Name: "sgsap", Over: decode.OverSCTP, Ports: []uint16{sgsPort}, Recognize: isSGsAP, Decode: sgsap,
		Dissectors: []string{"sgsap"}, Detect: decode.CertainIf(isSGsAP), PasteOrder: 37,
	})
	r.Add(decode.Protocol{Name: "nas-eps", Over: decode.OverGSMTAP, Numbers: []uint32{gsmtapLTENAS}, Decode: nas, PasteOrder: 65, Resembles: resemblesNAS})
	r.Add(decode.Protocol{Name: "nas-eps", Over: decode.Bare, Dissectors: []string{"nas-eps", "nas-eps_plain"}, Decode: func(cx *decode.Context, b []byte) {
		cx.ExportAs(b)
		nas(cx, b)
	}})
}

// report hands a step up. Damage may have changed its meaning, so then it counts for nothing.
func report(cx *decode.Context, subject model.FallbackSubject, step model.FallbackStep) {
	if cx.Tracking() && cx.State.Listener != nil && len(cx.UnitFaults()) == 0 {
		cx.State.Listener.FellBack(subject, step)
	}
}
