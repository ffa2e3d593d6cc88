package explain

// anyCause stands for the values that have no meaning of their own.
const anyCause = -1

var causeMeanings = map[string]map[int]string{
	"cc": {
		16:  "A side released the transaction normally while an answer was due: the subscriber cancelled, or the sender did not wait.",
		29:  "The network refused the service as a whole, for example because the HLR would not open the dialogue.",
		34:  "No channel or circuit was free.",
		38:  "The network is out of order, probably for some time.",
		41:  "The network had a fault that may pass; the MSC also uses this cause when the HLR fails or does not answer.",
		50:  "The service is not in the subscription.",
		63:  "The service is not available at present.",
		68:  "The accumulated call meter has reached its limit.",
		69:  "The network does not implement the service.",
		102: "A timer ran out while an answer was due.",
	},
	"gsup": {
		2:        "The HLR has no record for this IMSI.",
		17:       "The HLR, or the USSD server behind it, failed or could not be reached.",
		96:       "The HLR could not parse the request or found a mandatory part invalid. OsmoHLR also answers so to SS operations that it does not implement, such as registerSS and eraseSS.",
		anyCause: "The session was ended by a GSUP error rather than by an SS answer, so the phone gets no component.",
	},
	"tcap": {
		1:        "The peer does not know the transaction ID: it has timed the dialogue out or restarted, or the message reached another node.",
		4:        "The peer has no room for another dialogue.",
		anyCause: "The peer's TCAP could not parse the transaction portion.",
	},
	"tcp":      {anyCause: "The server or a proxy failed or timed out, a firewall cut the connection, or the phone gave up. Whether a change took effect cannot be told."},
	"dialogue": {anyCause: "The peer refused or gave up the dialogue, usually because it does not support the application context's version, or because a timer ran out."},
	"sccp":     {anyCause: "SCCP could not deliver the message: check the global title translation, and that the subsystem is in service."},
}

// abortReasons explains those of a MAP abort or refusal (TS 29.002 7.3.4, 17.4), by name.
var abortReasons = map[string]string{
	"userSpecificReason":               "The application gave the dialogue up for a reason of its own, often a timer.",
	"userResourceLimitation":           "The application is congested.",
	"resourceUnavailable":              "The application lacks a resource that the request needs.",
	"shortTermResourceLimitation":      "The application lacks a resource for now; a later try may work.",
	"longTermResourceLimitation":       "The application lacks a resource, and does not expect it back soon.",
	"applicationProcedureCancellation": "The procedure that the dialogue served was cancelled.",
	"handoverCancellation":             "The handover that the dialogue served was cancelled.",
	"radioChannelRelease":              "The radio channel was released: the subscriber cancelled, or the phone lost coverage.",
	"networkPathRelease":               "The path through the network was released.",
	"callRelease":                      "The call that the dialogue served was released.",
	"associatedProcedureFailure":       "Another procedure that this one depends on failed.",
	"tandemDialogueRelease":            "The node passed the request on in a further dialogue, and that one was released.",
	"remoteOperationsFailure":          "An operation of the dialogue was rejected or timed out.",
	"invalidDestinationReference":      "The peer does not accept the subscriber's identity in MAP-open.",
	"invalidOriginatingReference":      "The peer does not accept the sender's number in MAP-open.",
	"abnormalDialogue":                 "The peer's MAP got a message that does not fit the state of the dialogue.",
	"invalidPDU":                       "The peer's MAP could not parse the dialogue portion.",
}

// GSM 09.11 tables 5.6 and 5.2.
var (
	holdCauses = map[int]string{
		63: "systemFailure in the VLR", 100: "dataMissing or unexpectedDataValue from the VLR", 29: "callBarred from the VLR",
		50: "illegalSS-Operation or ss-ErrorStatus from the VLR: call hold is not in the subscription", 69: "ss-NotAvailable: the network does not offer call hold",
	}
	cugDiagnostics = map[string]string{
		"outgoing calls barred within the CUG":          "outgoingCallsBarredWithinCUG: the caller may only receive calls in this closed user group",
		"no CUG selected":                               "noCUG-Selected: the call names no closed user group, and the caller has no preferred one",
		"unknown CUG index":                             "unknownCUG-Index: the subscription has no closed user group under this index",
		"CUG index incompatible with the basic service": "indexIncompatibleWithRequestedBasicService: the closed user group does not cover this basic service",
	}
)
