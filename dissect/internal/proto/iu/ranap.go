package iu

import (
	"starhash/dissect/internal/asn1/per"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

var (
	// packetLayer stands for the messages between a phone and an SGSN.
	packetLayer = field.Protocol("iu_ps", "Iu-PS")

	permanentIdentity = field.Uint("ranap.PermanentNAS_UE_ID", "Permanent identity", field.Structural).Named(numbered(0, "iMSI"))
	temporaryIdentity = field.Uint("ranap.TemporaryUE_ID", "Temporary identity", field.Structural).Named(numbered(0, "tMSI", "p-TMSI"))
	ranapIMSI         = imsiField("ranap.iMSI")
	ranapTMSIs        = [...]*field.Def{tmsiField("ranap.tMSI", "TMSI"), tmsiField("ranap.p_TMSI", "P-TMSI")}
	sapi              = enumerated("ranap.SAPI", "SAPI", 2, "sapi-0", "sapi-3")

	ranapPLMN, ranapLAC = plmn("ranap.pLMNidentity"), code("ranap.lAC", "Location area code", 2)
	preamble            = member{size: 1}
)

// TS 25.413 9.3.
var ranap = declare(protocol{
	name: "ranap", label: "RANAP", spec: "TS 25.413 9.3", rank: field.RankMessage,
	procedures: ranapProcedures, private: 25, transfer: directTransfer, elementNames: ranapElements,
	readers: map[int]valueReader{
		3:  domain("ranap"),
		4:  ranapCause,
		15: members(preamble, ranapPLMN, ranapLAC),
		16: payload("ranap.NAS_PDU", "NAS message"),
		22: enumerated("ranap.PagingCause", "Paging cause", 5, "terminating-conversational-call", "terminating-streaming-call",
			"terminating-interactive-call", "terminating-background-call", "terminating-low-priority-signalling", "terminating-high-priority-signalling"),
		23: readPermanentIdentity,
		55: members(code("ranap.RAC", "Routing area code", 1)),
		58: members(preamble, ranapPLMN, ranapLAC, code("ranap.sAC", "Service area code", 2)),
		59: func(cx *decode.Context, value []byte, m *message) bool {
			m.hasSAPI = true
			return sapi(cx, value, m)
		},
		64: readTemporaryIdentity,
		75: enumerated("ranap.KeyStatus", "Key status", 2, "old", "new"),
		79: members(member{field.Bytes("ranap.IuSignallingConnectionIdentifier", "Signalling connection", field.Hidden), 3}),
		86: members(ranapPLMN, code("ranap.rNC_ID", "RNC", 2)),
	},
})

func readPermanentIdentity(cx *decode.Context, value []byte, m *message) bool {
	r := per.NewReader(value)
	if r.Index(1) != 0 { // of a later release
		cx.Add(field.Data, value)
		return true
	}
	return readIMSI(cx, &r, permanentIdentity, ranapIMSI, m)
}

func readTemporaryIdentity(cx *decode.Context, value []byte, m *message) bool {
	r := per.NewReader(value)
	index := r.Index(len(ranapTMSIs))
	if index >= len(ranapTMSIs) { // of a later release
		cx.Add(field.Data, value)
		return true
	}
	tmsi := r.Octets(4)
	if !r.Done() {
		return false
	}
	cx.Number(temporaryIdentity, value[:1], int64(index))
	cx.Add(ranapTMSIs[index], tmsi)
	if index == 0 {
		m.identity.TMSI = model.NewTMSI(tmsi)
	}
	return true
}

// isPacketNAS tells the messages of GPRS mobility and session management (TS 24.007 11.2.3.1.1).
func isPacketNAS(nas []byte) bool { return len(nas) > 0 && (nas[0]&0xf == 8 || nas[0]&0xf == 10) }

// ranap reads a message, with any layer 3 that it carries. If it belongs to the
// packet domain, as the caller may already know, the signal has no Layer3.
func (d *decoder) ranap(cx *decode.Context, b []byte, packetSwitched bool) decode.Signal {
	m := &d.inner
	ranap.read(cx, b, m)
	if packetSwitched || m.packetSwitched || isPacketNAS(m.payload) {
		if len(m.payload) > 0 {
			cx.Layer(packetLayer, m.payload)
			cx.Add(field.Data, m.payload)
		}
		return decode.Signal{}
	}
	d.l3.Decode(cx, m.payload)
	if m.hasSAPI && d.l3.Likely == model.UnknownSide {
		d.l3.Likely = model.Downlink
	}
	signal := decode.Signal{Sender: m.sender, Layer3: &d.l3}
	switch {
	case m.is(commonID, initiating), m.is(relocationResourceAllocation, initiating):
		signal.Identity = m.identity
	case m.is(iuRelease, initiating):
		signal.Releases, signal.HandedOver, signal.Cause = true, m.cause.Value == successfulRelocation, abnormal(m.cause)
	case m.is(iuReleaseRequest, initiating):
		signal.Cause = abnormal(m.cause)
	case m.is(paging, initiating) && m.identity.IMSI != 0 && cx.Tracking():
		cx.LearnTMSI(m.identity.TMSI, m.identity.IMSI, nil)
	}
	return signal
}
