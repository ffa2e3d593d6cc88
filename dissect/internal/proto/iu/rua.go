package iu

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// The procedures of RUA, and the elements that its messages begin with.
const (
	connect                = 1
	ruaTransfer            = 2
	disconnect             = 3
	connectionlessTransfer = 4

	ranapMessageID = 4
	domainID       = 7
)

// TS 25.468 9.3.
var rua = declare(protocol{
	name: "rua", label: "RUA", spec: "TS 25.468 9.3", rank: field.RankLink, private: 6, transfer: ruaTransfer,
	procedures: map[int]procedure{
		// The gateway too sends a Connect, for a relocation.
		connect: single("Connect", byEither), ruaTransfer: single("DirectTransfer", byEither), disconnect: single("Disconnect", byEither),
		connectionlessTransfer: single("ConnectionlessTransfer", byEither), 5: single("ErrorIndication", byEither),
		6: answered("privateMessage", byEither, "PrivateMessage"),
	},
	elementNames: field.Names{
		1: "Cause", 2: "CriticalityDiagnostics", 3: "Context-ID", ranapMessageID: "RANAP-Message", 5: "IntraDomainNasNodeSelector",
		6: "Establishment-Cause", domainID: "CN-DomainIndicator", 9: "CSGMembershipStatus",
	},
	readers: map[int]valueReader{
		1:              iuhCause("rua", "normal", "connect-failed", "network-release", "unspecified"),
		3:              contextID("rua"),
		ranapMessageID: payload("rua.RANAP_Message", "RANAP message"),
		6:              enumerated("rua.Establishment_Cause", "Establishment cause", 2, "emergency-call", "normal-call"),
		domainID:       domain("rua"),
	},
})

func (o outline) isRUA() bool {
	if o.procedure == connectionlessTransfer {
		return o.first.id == ranapMessageID && len(o.first.value) > headerSize+1
	}
	return o.procedure >= connect && o.procedure <= disconnect && o.first.id == domainID
}

func (d *decoder) rua(cx *decode.Context, b []byte) {
	cx.ExportAs(b)
	m := &d.outer
	rua.read(cx, b, m)
	var signal decode.Signal
	if len(m.payload) > 0 {
		signal = d.ranap(cx, m.payload, m.packetSwitched)
	}
	var conn *model.Conn
	side := model.UnknownSide
	if cx.Tracking() {
		cx.Traffic(cx.Hop())
		if m.context != 0 && !m.packetSwitched {
			conn, side = d.phones.follow(cx, m, signal)
		}
	}
	if signal.Layer3 != nil {
		cx.Apply(conn, side, signal)
	}
	if conn != nil && m.is(disconnect, initiating) {
		cx.Apply(conn, side, decode.Signal{Releases: true, Cause: abnormal(m.cause)})
	}
}
