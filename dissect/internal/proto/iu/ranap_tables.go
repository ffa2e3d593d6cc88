package iu

import (
	"starhash/dissect/internal/asn1/per"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// The procedures that matter to a connection, and one cause.
const (
	iuRelease                    = 1
	relocationResourceAllocation = 3
	iuReleaseRequest             = 11
	paging                       = 14
	commonID                     = 15
	directTransfer               = 20

	successfulRelocation = 11
)

const (
	byRadio  = model.Uplink
	byCore   = model.Downlink
	byEither = model.UnknownSide
)

// single is a procedure of one message, which has its name.
func single(name string, initiator model.Side) procedure {
	return procedure{name, initiator, [4]string{name}}
}

// answered is a procedure with its request, its success and its failure, as far as it has them.
func answered(name string, initiator model.Side, messages ...string) procedure {
	p := procedure{name: name, initiator: initiator}
	copy(p.messages[:], messages)
	return p
}

// TS 25.413 9.3.2 and 9.3.6.
var ranapProcedures = map[int]procedure{
	0:  answered("RAB-Assignment", byCore, "RAB-AssignmentRequest", "", "", "RAB-AssignmentResponse"),
	1:  answered("Iu-Release", byCore, "Iu-ReleaseCommand", "Iu-ReleaseComplete"),
	2:  answered("RelocationPreparation", byRadio, "RelocationRequired", "RelocationCommand", "RelocationPreparationFailure"),
	3:  answered("RelocationResourceAllocation", byCore, "RelocationRequest", "RelocationRequestAcknowledge", "RelocationFailure"),
	4:  answered("RelocationCancel", byRadio, "RelocationCancel", "RelocationCancelAcknowledge"),
	5:  answered("SRNS-ContextTransfer", byCore, "SRNS-ContextRequest", "SRNS-ContextResponse"),
	6:  answered("SecurityModeControl", byCore, "SecurityModeCommand", "SecurityModeComplete", "SecurityModeReject"),
	7:  answered("DataVolumeReport", byCore, "DataVolumeReportRequest", "DataVolumeReport"),
	9:  answered("Reset", byEither, "Reset", "ResetAcknowledge"),
	10: single("RAB-ReleaseRequest", byRadio),
	11: single("Iu-ReleaseRequest", byRadio),
	12: single("RelocationDetect", byRadio),
	13: single("RelocationComplete", byRadio),
	14: single("Paging", byCore),
	15: single("CommonID", byCore),
	16: single("CN-InvokeTrace", byCore),
	17: single("LocationReportingControl", byCore),
	18: single("LocationReport", byRadio),
	19: single("InitialUE-Message", byRadio),
	20: single("DirectTransfer", byEither),
	21: answered("OverloadControl", byEither, "Overload"),
	22: single("ErrorIndication", byEither),
	23: answered("SRNS-DataForward", byCore, "SRNS-DataForwardCommand"),
	24: single("ForwardSRNS-Context", byEither),
	25: answered("privateMessage", byEither, "PrivateMessage"),
	26: single("CN-DeactivateTrace", byCore),
	27: answered("ResetResource", byEither, "ResetResource", "ResetResourceAcknowledge"),
	28: answered("RANAP-Relocation", byEither, "RANAP-RelocationInformation"),
	29: single("RAB-ModifyRequest", byRadio),
	30: answered("LocationRelatedData", byCore, "LocationRelatedDataRequest", "LocationRelatedDataResponse", "LocationRelatedDataFailure"),
	31: answered("InformationTransfer", byCore, "InformationTransferIndication", "InformationTransferConfirmation", "InformationTransferFailure"),
	32: answered("UESpecificInformation", byCore, "UESpecificInformationIndication"),
	33: answered("UplinkInformationExchange", byRadio,
		"UplinkInformationExchangeRequest", "UplinkInformationExchangeResponse", "UplinkInformationExchangeFailure"),
	34: single("DirectInformationTransfer", byEither),
	35: answered("MBMSSessionStart", byCore, "MBMSSessionStart", "MBMSSessionStartResponse", "MBMSSessionStartFailure"),
	36: answered("MBMSSessionUpdate", byCore, "MBMSSessionUpdate", "MBMSSessionUpdateResponse", "MBMSSessionUpdateFailure"),
	37: answered("MBMSSessionStop", byCore, "MBMSSessionStop", "MBMSSessionStopResponse"),
	38: answered("MBMSUELinking", byCore, "MBMSUELinkingRequest", "", "", "MBMSUELinkingResponse"),
	39: answered("MBMSRegistration", byRadio, "MBMSRegistrationRequest", "MBMSRegistrationResponse", "MBMSRegistrationFailure"),
	40: answered("MBMSCNDe-Registration", byCore, "MBMSCNDe-RegistrationRequest", "MBMSCNDe-RegistrationResponse"),
	41: single("MBMSRABEstablishmentIndication", byRadio),
	42: answered("MBMSRABRelease", byRadio, "MBMSRABReleaseRequest", "MBMSRABRelease", "MBMSRABReleaseFailure"),
	43: answered("enhancedRelocationComplete", byRadio,
		"EnhancedRelocationCompleteRequest", "EnhancedRelocationCompleteResponse", "EnhancedRelocationCompleteFailure"),
	44: answered("enhancedRelocationCompleteConfirm", byRadio, "EnhancedRelocationCompleteConfirm"),
	45: answered("RANAPenhancedRelocation", byEither, "RANAP-EnhancedRelocationInformationRequest", "RANAP-EnhancedRelocationInformationResponse"),
	46: answered("SRVCCPreparation", byRadio, "SRVCC-CSKeysRequest", "", "", "SRVCC-CSKeysResponse"),
	47: answered("UeRadioCapabilityMatch", byCore, "UeRadioCapabilityMatchRequest", "", "", "UeRadioCapabilityMatchResponse"),
	48: answered("UeRegistrationQuery", byRadio, "UeRegistrationQueryRequest", "", "", "UeRegistrationQueryResponse"),
	49: single("RerouteNASRequest", byCore),
}

// ranapElements names those that stand directly in the messages of Iu-CS and in the usual ones of Iu-PS.
var ranapElements = field.Names{
	0: "AreaIdentity", 3: "CN-DomainIndicator", 4: "Cause", 5: "ChosenEncryptionAlgorithm", 6: "ChosenIntegrityProtectionAlgorithm",
	7: "ClassmarkInformation2", 8: "ClassmarkInformation3", 9: "CriticalityDiagnostics", 11: "EncryptionInformation",
	12: "IntegrityProtectionInformation", 14: "L3-Information", 15: "LAI", 16: "NAS-PDU", 17: "NonSearchingIndication", 18: "NumberOfSteps",
	19: "OMC-ID", 20: "OldBSS-ToNewBSS-Information", 21: "PagingAreaID", 22: "PagingCause", 23: "PermanentNAS-UE-ID", 25: "RAB-ContextList",
	28: "RAB-DataForwardingList", 31: "RAB-DataVolumeReportList", 35: "RAB-FailedList", 38: "RAB-QueuedList", 39: "RAB-ReleaseFailedList",
	41: "RAB-ReleaseList", 43: "RAB-ReleasedList", 44: "RAB-ReleasedList-IuRelComp", 46: "RAB-RelocationReleaseList",
	49: "RAB-SetupList-RelocReq", 50: "RAB-SetupList-RelocReqAck", 52: "RAB-SetupOrModifiedList", 54: "RAB-SetupOrModifyList", 55: "RAC",
	56: "RelocationType", 57: "RequestType", 58: "SAI", 59: "SAPI", 60: "SourceID", 61: "Source-ToTarget-TransparentContainer", 62: "TargetID",
	63: "Target-ToSource-TransparentContainer", 64: "TemporaryUE-ID", 65: "TraceReference", 66: "TraceType", 68: "TriggerID", 69: "UE-ID",
	75: "KeyStatus", 76: "DRX-CycleLengthCoefficient", 77: "IuSigConIdList", 79: "IuSigConId", 86: "GlobalRNC-ID", 91: "RAB-ModifyList",
	95: "LocationRelatedDataRequestType", 96: "GlobalCN-ID", 97: "LastKnownServiceArea", 99: "InterSystemInformation-TransparentContainer",
	100: "NewBSS-To-OldBSS-Information", 104: "InformationTransferID", 105: "SNA-Access-Information", 106: "ProvidedData",
	108: "GERAN-Classmark", 118: "UESBI-Iu", 119: "PositionData", 127: "SelectedPLMN-ID", 128: "RedirectionCompleted",
	129: "RedirectionIndication", 130: "NAS-SequenceNumber", 166: "RedirectAttemptFlag", 171: "ExtendedRNC-ID",
	202: "SubscriberProfileIDforRFP", 203: "CSG-Id", 228: "SRVCC-Operation-Possible", 229: "CSG-Id-List", 233: "UE-AggregateMaximumBitRate",
	234: "CSG-Membership-Status", 235: "Cell-Access-Mode", 237: "CSFB-Information", 239: "MSISDN", 250: "HigherBitratesThan16MbpsFlag",
	252: "End-Of-CSFB", 254: "Out-Of-UTRAN", 277: "LastE-UTRANPLMNIdentity",
}

// rangeOfCauses is a group as RANAP has them.
func rangeOfCauses(name string, least, most int, names field.Names) causeGroup {
	return causeGroup{causeField("ranap."+name, names), func(r *per.Reader) int { return r.Integer(least, most) }}
}

// TS 25.413 9.2.1.4, without the causes that concern only multicast, positioning or a bearer's parameters.
var ranapCause = cause("ranap", 6,
	rangeOfCauses("radioNetwork", 1, 64, field.Names{
		1: "rab-pre-empted", 2: "trelocoverall-expiry", 3: "trelocprep-expiry", 4: "treloccomplete-expiry", 5: "tqueing-expiry",
		6: "relocation-triggered", 7: "trellocalloc-expiry", 8: "unable-to-establish-during-relocation", 9: "unknown-target-rnc",
		10: "relocation-cancelled", successfulRelocation: "successful-relocation",
		12: "requested-ciphering-and-or-integrity-protection-algorithms-not-supported",
		13: "conflict-with-already-existing-integrity-protection-and-or-ciphering-information",
		14: "failure-in-the-radio-interface-procedure", 15: "release-due-to-utran-generated-reason", 16: "user-inactivity",
		17: "time-critical-relocation", 27: "user-plane-versions-not-supported", 28: "iu-up-failure",
		29: "relocation-failure-in-target-CN-RNC-or-target-system", 30: "invalid-RAB-ID", 31: "no-remaining-rab",
		32: "interaction-with-other-procedure", 37: "repeated-integrity-checking-failure", 39: "request-superseded",
		40: "release-due-to-UE-generated-signalling-connection-release", 41: "resource-optimisation-relocation",
		43: "relocation-desirable-for-radio-reasons", 44: "relocation-not-supported-in-target-RNC-or-target-system", 45: "directed-retry",
		46: "radio-connection-with-UE-Lost", 50: "relocation-target-not-allowed", 52: "reduce-load-in-serving-cell",
		53: "no-radio-resources-available-in-target-cell", 55: "access-restricted-due-to-shared-networks",
	}),
	rangeOfCauses("transmissionNetwork", 65, 80, numbered(65, "signalling-transport-resource-failure", "iu-transport-connection-failed-to-establish")),
	rangeOfCauses("nAS", 81, 96,
		numbered(81, "user-restriction-start-indication", "user-restriction-end-indication", "normal-release", "csg-subscription-expiry")),
	rangeOfCauses("protocol", 97, 112, numbered(97, "transfer-syntax-error", "semantic-error", "message-not-compatible-with-receiver-state",
		"abstract-syntax-error-reject", "abstract-syntax-error-ignore-and-notify", "abstract-syntax-error-falsely-constructed-message")),
	rangeOfCauses("misc", 113, 128, numbered(113, "om-intervention", "no-resource-available", "unspecified-failure", "network-optimisation")),
	rangeOfCauses("non_Standard", 129, 256, nil),
	rangeOfCauses("radioNetworkExtension", 257, 512, field.Names{266: "no-Iu-CS-UP-relocation", 268: "cS-fallback-triggered", 269: "invalid-CSG-Id"}))
