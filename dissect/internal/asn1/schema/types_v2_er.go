package schema

// The types of GSM 09.02 v4.19: MAP-ER-DataTypes, MAP-Errors.

var v2CUGRejectCause = er.enumerated("CUG-RejectCause", plain, names{
	0: "incomingCallsBarredWithinCUG",
	1: "subscriberNotMemberOfCUG",
	5: "requestedBasicServiceViolatesCUG-Constraints",
	7: "calledPartySS-InteractionViolation",
})

var v2CallBarringCause = er.enumerated("CallBarringCause", plain, names{
	0: "barringServiceActive",
	1: "operatorBarring",
})

var v2PWRegistrationFailureCause = er.enumerated("PW-RegistrationFailureCause", plain, names{
	0: "undetermined",
	1: "invalidFormat",
	2: "newPasswordsMismatch",
})

var v2RoamingNotAllowedCause = er.enumerated("RoamingNotAllowedCause", plain, names{
	0: "plmnRoamingNotAllowed",
	3: "operatorDeterminedBarring",
})

var v2SMDeliveryFailureCause = er.choice("SM-DeliveryFailureCause",
	alternative("sm-DeliveryFailureCauseWithDiagnostic", untagged, v2SMDeliveryFailureCauseWithDiagnostic),
	alternative("sm-EnumeratedDeliveryFailureCause", untagged, v2SMEnumeratedDeliveryFailureCause),
)

var v2SMDeliveryFailureCauseWithDiagnostic = er.sequence("SM-DeliveryFailureCauseWithDiagnostic",
	required("sm-EnumeratedDeliveryFailureCause", untagged, v2SMEnumeratedDeliveryFailureCause),
	optional("diagnosticInfo", untagged, v2SignalInfo),
)

var v2SMEnumeratedDeliveryFailureCause = er.enumerated("SM-EnumeratedDeliveryFailureCause", plain, names{
	0: "memoryCapacityExceeded",
	1: "equipmentProtocolError",
	2: "equipmentNotSM-Equipped",
	3: "unknownServiceCentre",
	4: "sc-Congestion",
	5: "invalidSME-Address",
	6: "subscriberNotSC-Subscriber",
})

var v2SSIncompatibilityCause = er.sequence("SS-IncompatibilityCause",
	optional("ss-Code", 1, v2SSCode),
	optional("basicService", untagged, v2BasicServiceCode),
	optional("ss-Status", 4, v2SSStatus),
)

var v2MwdSet = er.simple("Mwd-Set", Boolean)
