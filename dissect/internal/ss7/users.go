package ss7

import (
	"starhash/dissect/internal/component"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
)

func (d *Decoder) dispatch(cx *pass.Context) {
	parts := len(cx.Parts)
	if kind := d.sccp.kind; kind == unitData || kind == unitDataService {
		d.connectionless(cx)
	} else {
		d.connected(cx)
	}
	cx.Parts = cx.Parts[:parts]
}

func (d *Decoder) connectionless(cx *pass.Context) {
	const first, remaining = 0x80, 0x0f
	m := &d.sccp
	data := m.data
	if s := m.segmentation; s != nil && s[0]&(first|remaining) != first && len(data) > 0 {
		cx.Add(pass.Fragment, data)
		var joined *pass.Joined
		if cx.Tracking() && m.kind == unitData {
			key := digest.Mix(digest.Mix(d.hop(cx), uint64(m.calling.title)), uint64(littleEndian24(s[1:])))
			joined = d.segments.Add(cx, key, pass.Segment{
				Position: uint32(remaining - s[0]&remaining), Span: 1, First: s[0]&first != 0, Last: s[0]&remaining == 0, Data: data,
			})
		}
		data = cx.Join("Reassembled SCCP", joined)
	}
	switch forced := d.forced(cx); {
	case len(data) == 0:
	case forced == "none":
		opaque(cx, otherSubsystem, data)
	case forced == "bssap" || forced == "" && (m.called.ssn == ssnBSSAP || m.called.ssn != ssnRANAP && isBSSAP(data)):
		d.bssap(cx, data)
		d.l3.Deliver(nil, pass.UnknownSide)
	case m.called.ssn == ssnManagement:
		opaque(cx, managementLayer, data)
	case m.called.ssn == ssnRANAP:
		opaque(cx, ranapLayer, data)
	case data[0] >= 0xe1 && data[0] <= 0xe6 || data[0] == 0xf6:
		opaque(cx, ansiTCAPLayer, data)
	case forced == "map" || IsTCAP(data):
		d.decodeTCAP(cx, data)
	default:
		opaque(cx, otherSubsystem, data)
	}
}

func (d *Decoder) forced(cx *pass.Context) string {
	return cx.Settings.Forced(pass.SCCPSSN, uint32(d.sccp.called.ssn), uint32(d.sccp.calling.ssn))
}

// opaque names a protocol that is not decoded.
func opaque(cx *pass.Context, layer *field.Def, b []byte) {
	cx.Layer(layer, b)
	cx.Add(field.Data, b)
}

// application is the user of a dialogue.
type application uint8

const (
	unknownApplication application = iota
	currentMAP
	olderMAP
	camel
	otherApplication
)

// guessApplication goes by the context, and else by the subsystems.
func (d *Decoder) guessApplication(cx *pass.Context) application {
	named, called, calling := d.tcap.portion.user, d.sccp.called.ssn, d.sccp.calling.ssn
	mayBeMAP := func(ssn uint8) bool { return ssn == 0 || ssn == 5 || mapRoles[ssn] != pass.SomeNode }
	switch {
	case named == olderMAP || named == currentMAP:
		return named
	case d.forced(cx) == "map":
	case named != unknownApplication:
		return named
	case called == ssnCAP || calling == ssnCAP:
		return camel
	case !mayBeMAP(called) && (calling == 0 || !mayBeMAP(calling)) || called == 0 && !mayBeMAP(calling):
		return otherApplication
	}
	if d.tcap.kind == begin && named == unknownApplication {
		return olderMAP
	}
	return currentMAP
}

func (d *Decoder) application(cx *pass.Context, user application) {
	m, returned := &d.tcap, d.sccp.kind == unitDataService
	switch {
	case len(m.components) == 0:
	case user == camel:
		opaque(cx, camelLayer, m.components)
	case user == otherApplication:
		opaque(cx, otherTCAPUser, m.components)
	default:
		if user == olderMAP {
			m.Syntax = component.Older
		}
		if cx.Layer(component.Layer, m.components); cx.MayDefer() && m.Conn != nil && !m.Again && !returned {
			m.Encoded = m.components
		} else {
			m.Components = cx.Components(m.components, m.Syntax, m.Components)
		}
	}
	if user > olderMAP {
		return
	}
	if cause := d.sccp.cause; returned && cause != nil {
		m.Name, m.Act, m.Components = m.Name+" returned", pass.Aborts, m.Components[:0]
		m.Cause = causeOf("sccp", returnField, int64(cause[0]))
	}
	cx.Deliver(&m.Message)
}
