package ss7

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/component"
	"starhash/dissect/internal/reassembly"
)

var unitDataJoined = decode.NewDecision("the SCCP segment completes a connectionless message")

func (d *Decoder) dispatch(cx *decode.Context) {
	parts := len(cx.Parts)
	if kind := d.sccp.kind; kind == unitData || kind == unitDataService {
		d.connectionless(cx)
	} else {
		d.connected(cx)
	}
	cx.Parts = cx.Parts[:parts]
}

func (d *Decoder) connectionless(cx *decode.Context) {
	m := &d.sccp
	data := m.data
	// Of a segmented message only the first segment comes back (Q.714 4.1.1.2), which still names its dialogue.
	if s := m.segmentation; s != nil && s[0]&(firstSegment|remainingSegments) != firstSegment && len(data) > 0 &&
		(m.kind == unitData || s[0]&firstSegment == 0) {
		cx.Add(decode.Fragment, data)
		var joined *reassembly.Joined
		if cx.Tracking() && m.kind == unitData {
			joined = d.addSegment(cx)
		}
		data = cx.Join(unitDataJoined, "SCCP", joined)
	}
	if len(data) == 0 {
		return
	}
	if user := d.suggestedUser(cx, data); user != nil {
		user.Decode(cx, data)
	} else {
		opaque(cx, otherSubsystem, data)
	}
}

// suggestedUser goes by a rule, the called subsystem and the content, in that order. It gives nil if none fits.
func (d *Decoder) suggestedUser(cx *decode.Context, data []byte) *decode.Protocol {
	if user, ruled := d.userByRule(cx); ruled {
		return user
	}
	user := cx.Protocols.ByNumber(decode.OverSCCP, uint32(d.sccp.called.ssn))
	if user == nil && len(data) > 0 {
		user = cx.Protocols.ByContent(decode.OverSCCP, data)
	}
	return user
}

func (d *Decoder) userByRule(cx *decode.Context) (user *decode.Protocol, ruled bool) {
	return cx.Protocols.ByRule(decode.SCCPSSN, uint32(d.sccp.called.ssn), uint32(d.sccp.calling.ssn))
}

func (d *Decoder) ruledMAP(cx *decode.Context) bool {
	user, _ := d.userByRule(cx)
	return user != nil && user.Name == "map"
}

// opaque names a protocol that is not decoded.
func opaque(cx *decode.Context, layer *field.Def, b []byte) {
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
func (d *Decoder) guessApplication(cx *decode.Context) application {
	named, called, calling := d.tcap.portion.user, d.sccp.called.ssn, d.sccp.calling.ssn
	mayBeMAP := func(ssn uint8) bool { return ssn == 0 || ssn == 5 || mapRoles[ssn] != model.SomeNode }
	switch {
	case named == olderMAP || named == currentMAP:
		return named
	case d.ruledMAP(cx):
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

func (d *Decoder) mapComponents(cx *decode.Context, user application) {
	m, syntax := &d.tcap, component.Current
	if user == olderMAP {
		syntax = component.Older
	}
	cx.Layer(component.Layer, m.components)
	if m.Relayed && cx.Skims && !cx.On() && !m.dialogue.damaged {
		return // they were read on the first hop, and have nothing to add
	}
	if m.Components = component.Decode(cx, m.components, syntax, m.Components); m.dialogue != nil && len(cx.UnitFaults()) > 0 {
		m.dialogue.damaged = true
	}
}

func (d *Decoder) application(cx *decode.Context, user application) {
	m, returned := &d.tcap, d.sccp.kind == unitDataService
	switch {
	case len(m.components) == 0:
	case user == camel:
		opaque(cx, camelLayer, m.components)
	case user == otherApplication:
		opaque(cx, otherTCAPUser, m.components)
	default:
		d.mapComponents(cx, user)
	}
	if user > olderMAP {
		return
	}
	if returned {
		m.Name, m.Act, m.Components, m.Cause = m.Name+" returned", model.Aborts, m.Components[:0], model.Cause{Protocol: "sccp"}
		if cause := d.sccp.cause; cause != nil {
			m.Cause = causeOf("sccp", returnField, int64(cause[0]))
		}
		m.Cause.Undelivered, m.Refused = true, false
	}
	cx.Deliver(&m.Message)
}
