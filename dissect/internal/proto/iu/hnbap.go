package iu

import (
	"starhash/dissect/internal/asn1/per"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// The procedures of HNBAP, and the elements that its messages begin with.
const (
	hnbRegister   = 1
	hnbDeregister = 2
	ueRegister    = 3
	ueDeregister  = 4

	hnbapCauseID   = 1
	hnbIdentityID  = 3
	hnbapContextID = 4
	ueIdentityID   = 5
	rncID          = 14
)

var (
	ueIdentity = field.Uint("hnbap.UE_Identity", "Kind of identity", field.Structural).
			Named(numbered(0, "iMSI", "tMSILAI", "pTMSIRAI", "iMEI", "eSN", "iMSIDS41", "iMSIESN", "tMSIDS41"))
	// otherIdentity is for the kinds whose first bits may share the octet of the index.
	otherIdentity = field.Uint(ueIdentity.Name, ueIdentity.Label, field.Hidden).Named(ueIdentity.Names)
	hnbapIMSI     = imsiField("hnbap.iMSI")
	hnbapTMSI     = tmsiField("hnbap.tMSI", "TMSI")
)

// TS 25.469 9.3.
var hnbap = declare(protocol{
	name: "hnbap", label: "HNBAP", spec: "TS 25.469 9.3", rank: field.RankMessage, private: 6, transfer: -1,
	procedures: map[int]procedure{
		hnbRegister:   answered("HNBRegister", byRadio, "HNBRegisterRequest", "HNBRegisterAccept", "HNBRegisterReject"),
		hnbDeregister: single("HNBDe-Register", byEither),
		ueRegister:    answered("UERegister", byRadio, "UERegisterRequest", "UERegisterAccept", "UERegisterReject"),
		ueDeregister:  single("UEDe-Register", byEither),
		5:             single("ErrorIndication", byEither),
		6:             answered("privateMessage", byEither, "PrivateMessage"),
		7:             single("CSGMembershipUpdate", byCore),
		9:             answered("TNLUpdate", byRadio, "TNLUpdateRequest", "TNLUpdateResponse", "TNLUpdateFailure"),
		10:            answered("HNBConfigTransfer", byRadio, "HNBConfigTransferRequest", "HNBConfigTransferResponse"),
		11:            single("RelocationComplete", byRadio),
	},
	elementNames: numbered(1, "Cause", "CriticalityDiagnostics", "HNB-Identity", "Context-ID", "UE-Identity", "LAC", "RAC",
		"HNB-Location-Information", "PLMNidentity", "SAC", "CellIdentity", "Registration-Cause", "UE-Capabilities", "RNC-ID", "CSG-ID",
		"BackoffTimer", "HNB-Internet-Information", "HNB-Cell-Access-Mode", "MuxPortNumber", "Service-Area-For-Broadcast",
		"CSGMembershipStatus", "RABList", "HNBConfigInfo"),
	readers: map[int]valueReader{
		hnbapCauseID: iuhCause("hnbap", "overload", "unauthorised-Location", "unauthorised-HNB", "hNB-parameter-mismatch", "invalid-UE-identity",
			"uE-not-allowed-on-this-HNB", "uE-unauthorised", "connection-with-UE-lost", "ue-RRC-release", "hNB-not-registered", "unspecified",
			"normal", "uE-relocated", "ue-registered-in-another-HNB"),
		hnbapContextID: contextID("hnbap"),
		ueIdentityID:   readUEIdentity,
		6:              members(code("hnbap.LAC", "Location area code", 2)),
		7:              members(code("hnbap.RAC", "Routing area code", 1)),
		9:              members(plmn("hnbap.PLMNidentity")),
		10:             members(code("hnbap.SAC", "Service area code", 2)),
		12:             enumerated("hnbap.Registration_Cause", "Registration cause", 2, "emergency-call", "normal", "ue-relocation"),
		rncID:          members(code("hnbap.RNC_ID", "RNC", 2)),
	},
})

func (o outline) isHNBAP() bool {
	switch first := o.first.id; o.procedure {
	case hnbRegister:
		return first == hnbIdentityID || first == rncID || first == hnbapCauseID
	case hnbDeregister:
		return first == hnbapCauseID
	case ueRegister:
		return first == ueIdentityID
	case ueDeregister:
		return first == hnbapContextID && len(o.first.value) == 3
	}
	return false
}

func readUEIdentity(cx *decode.Context, value []byte, m *message) bool {
	const imsi, tmsiWithArea = 0, 1
	r := per.NewReader(value)
	switch kind := r.Index(len(ueIdentity.Names)); kind {
	case imsi:
		return readIMSI(cx, &r, ueIdentity, hnbapIMSI, m)
	case tmsiWithArea:
		tmsi := r.Octets(4)
		if r.Failed() {
			return false
		}
		cx.Number(ueIdentity, value[:1], tmsiWithArea)
		cx.Add(hnbapTMSI, tmsi)
		m.identity.TMSI = model.NewTMSI(tmsi)
	default:
		cx.Number(otherIdentity, value[:1], int64(kind))
	}
	cx.AddAny(field.Data, r.Rest())
	return true
}

func (d *decoder) hnbap(cx *decode.Context, b []byte) {
	cx.ExportAs(b)
	m := &d.outer
	hnbap.read(cx, b, m)
	if !cx.Tracking() {
		return
	}
	cx.Traffic(cx.Hop())
	switch {
	case m.context == 0:
	case m.is(ueRegister, successful):
		d.phones.register(cx, m)
	case m.is(ueDeregister, initiating):
		d.phones.deregister(cx, m)
	}
}
