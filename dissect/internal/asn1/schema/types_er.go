package schema

// The types of TS 29.002 v16.3: MAP-ER-DataTypes.

var erATINotAllowedParam = er.sequence("ATI-NotAllowedParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erATMNotAllowedParam = er.sequence("ATM-NotAllowedParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erATSINotAllowedParam = er.sequence("ATSI-NotAllowedParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erAbsentSubscriberDiagnosticSM = er.integer("AbsentSubscriberDiagnosticSM", within(0, 255), plain)

var erAbsentSubscriberParam = er.sequence("AbsentSubscriberParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("absentSubscriberReason", 0, erAbsentSubscriberReason),
)

var erAbsentSubscriberReason = er.enumerated("AbsentSubscriberReason", plain, names{
	0: "imsiDetach",
	1: "restrictedArea",
	2: "noPageResponse",
	3: "purgedMS",
	4: "mtRoamingRetry",
	5: "busySubscriber",
})

var erAbsentSubscriberSMParam = er.sequence("AbsentSubscriberSM-Param",
	optional("absentSubscriberDiagnosticSM", untagged, erAbsentSubscriberDiagnosticSM),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("additionalAbsentSubscriberDiagnosticSM", 0, erAbsentSubscriberDiagnosticSM),
	optional("imsi", 1, commonIMSI),
	optional("requestedRetransmissionTime", 2, commonTime),
	optional("userIdentifierAlert", 3, commonIMSI),
)

var erAdditionalRoamingNotAllowedCause = er.enumerated("AdditionalRoamingNotAllowedCause", plain, names{
	0: "supportedRAT-TypesNotAllowed",
})

var erBearerServNotProvParam = er.sequence("BearerServNotProvParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erBusySubscriberParam = er.sequence("BusySubscriberParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("ccbs-Possible", 0, null),
	optional("ccbs-Busy", 1, null),
)

var erCUGRejectCause = er.enumerated("CUG-RejectCause", plain, names{
	0: "incomingCallsBarredWithinCUG",
	1: "subscriberNotMemberOfCUG",
	5: "requestedBasicServiceViolatesCUG-Constraints",
	7: "calledPartySS-InteractionViolation",
})

var erCUGRejectParam = er.sequence("CUG-RejectParam",
	optional("cug-RejectCause", untagged, erCUGRejectCause),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erCallBarredParam = er.choice("CallBarredParam",
	alternative("callBarringCause", untagged, erCallBarringCause),
	alternative("extensibleCallBarredParam", untagged, erExtensibleCallBarredParam),
)

var erCallBarringCause = er.enumerated("CallBarringCause", plain, names{
	0: "barringServiceActive",
	1: "operatorBarring",
})

var erDataMissingParam = er.sequence("DataMissingParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erExtensibleCallBarredParam = er.sequence("ExtensibleCallBarredParam",
	optional("callBarringCause", untagged, erCallBarringCause),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("unauthorisedMessageOriginator", 1, null),
	optional("anonymousCallRejection", 2, null),
)

var erExtensibleSystemFailureParam = er.sequence("ExtensibleSystemFailureParam",
	optional("networkResource", untagged, commonNetworkResource),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("additionalNetworkResource", 0, commonAdditionalNetworkResource),
	optional("failureCauseParam", 1, erFailureCauseParam),
)

var erFacilityNotSupParam = er.sequence("FacilityNotSupParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("shapeOfLocationEstimateNotSupported", 0, null),
	optional("neededLcsCapabilityNotSupportedInServingNode", 1, null),
)

var erFailureCauseParam = er.enumerated("FailureCauseParam", plain, names{
	0: "limitReachedOnNumberOfConcurrentLocationRequests",
})

var erForwardingFailedParam = er.sequence("ForwardingFailedParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erForwardingViolationParam = er.sequence("ForwardingViolationParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erIllegalEquipmentParam = er.sequence("IllegalEquipmentParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erIllegalSSOperationParam = er.sequence("IllegalSS-OperationParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erIllegalSubscriberParam = er.sequence("IllegalSubscriberParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erIncompatibleTerminalParam = er.sequence("IncompatibleTerminalParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erInformationNotAvailableParam = er.sequence("InformationNotAvailableParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erLongTermDenialParam = er.sequence("LongTermDenialParam")

var erMMEventNotSupportedParam = er.sequence("MM-EventNotSupported-Param",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erMessageWaitListFullParam = er.sequence("MessageWaitListFullParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erNoGroupCallNbParam = er.sequence("NoGroupCallNbParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erNoRoamingNbParam = er.sequence("NoRoamingNbParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erNoSubscriberReplyParam = er.sequence("NoSubscriberReplyParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erNumberChangedParam = er.sequence("NumberChangedParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erORNotAllowedParam = er.sequence("OR-NotAllowedParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erOngoingGroupCallParam = er.sequence("OngoingGroupCallParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erPWRegistrationFailureCause = er.enumerated("PW-RegistrationFailureCause", plain, names{
	0: "undetermined",
	1: "invalidFormat",
	2: "newPasswordsMismatch",
})

var erPositionMethodFailureDiagnostic = er.enumerated("PositionMethodFailure-Diagnostic", plain, names{
	0: "congestion",
	1: "insufficientResources",
	2: "insufficientMeasurementData",
	3: "inconsistentMeasurementData",
	4: "locationProcedureNotCompleted",
	5: "locationProcedureNotSupportedByTargetMS",
	6: "qoSNotAttainable",
	7: "positionMethodNotAvailableInNetwork",
	8: "positionMethodNotAvailableInLocationArea",
})

var erPositionMethodFailureParam = er.sequence("PositionMethodFailure-Param",
	optional("positionMethodFailure-Diagnostic", 0, erPositionMethodFailureDiagnostic),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var erResourceLimitationParam = er.sequence("ResourceLimitationParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erRoamingNotAllowedCause = er.enumerated("RoamingNotAllowedCause", plain, names{
	0: "plmnRoamingNotAllowed",
	3: "operatorDeterminedBarring",
})

var erRoamingNotAllowedParam = er.sequence("RoamingNotAllowedParam",
	required("roamingNotAllowedCause", untagged, erRoamingNotAllowedCause),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("additionalRoamingNotAllowedCause", 0, erAdditionalRoamingNotAllowedCause),
)

var erSMDeliveryFailureCause = er.sequence("SM-DeliveryFailureCause",
	required("sm-EnumeratedDeliveryFailureCause", untagged, erSMEnumeratedDeliveryFailureCause),
	optional("diagnosticInfo", untagged, commonSignalInfo),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erSMEnumeratedDeliveryFailureCause = er.enumerated("SM-EnumeratedDeliveryFailureCause", plain, names{
	0: "memoryCapacityExceeded",
	1: "equipmentProtocolError",
	2: "equipmentNotSM-Equipped",
	3: "unknownServiceCentre",
	4: "sc-Congestion",
	5: "invalidSME-Address",
	6: "subscriberNotSC-Subscriber",
})

var erSSIncompatibilityCause = er.sequence("SS-IncompatibilityCause",
	optional("ss-Code", 1, ssSSCode),
	optional("basicService", untagged, commonBasicServiceCode),
	optional("ss-Status", 4, ssSSStatus),
)

var erSSNotAvailableParam = er.sequence("SS-NotAvailableParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erSSSubscriptionViolationParam = er.sequence("SS-SubscriptionViolationParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erShortTermDenialParam = er.sequence("ShortTermDenialParam")

var erSubBusyForMTSMSParam = er.sequence("SubBusyForMT-SMS-Param",
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("gprsConnectionSuspended", untagged, null),
)

var erSystemFailureParam = er.choice("SystemFailureParam",
	alternative("networkResource", untagged, commonNetworkResource),
	alternative("extensibleSystemFailureParam", untagged, erExtensibleSystemFailureParam),
)

var erTargetCellOutsideGCAParam = er.sequence("TargetCellOutsideGCA-Param",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erTeleservNotProvParam = er.sequence("TeleservNotProvParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erTracingBufferFullParam = er.sequence("TracingBufferFullParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erUnauthorizedLCSClientDiagnostic = er.enumerated("UnauthorizedLCSClient-Diagnostic", plain, names{
	0: "noAdditionalInformation",
	1: "clientNotInMSPrivacyExceptionList",
	2: "callToClientNotSetup",
	3: "privacyOverrideNotApplicable",
	4: "disallowedByLocalRegulatoryRequirements",
	5: "unauthorizedPrivacyClass",
	6: "unauthorizedCallSessionUnrelatedExternalClient",
	7: "unauthorizedCallSessionRelatedExternalClient",
})

var erUnauthorizedLCSClientParam = er.sequence("UnauthorizedLCSClient-Param",
	optional("unauthorizedLCSClient-Diagnostic", 0, erUnauthorizedLCSClientDiagnostic),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var erUnauthorizedRequestingNetworkParam = er.sequence("UnauthorizedRequestingNetwork-Param",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erUnexpectedDataParam = er.sequence("UnexpectedDataParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("unexpectedSubscriber", 0, null),
)

var erUnidentifiedSubParam = er.sequence("UnidentifiedSubParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erUnknownOrUnreachableLCSClientParam = er.sequence("UnknownOrUnreachableLCSClient-Param",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var erUnknownSubscriberDiagnostic = er.enumerated("UnknownSubscriberDiagnostic", plain, names{
	0: "imsiUnknown",
	1: "gprs-eps-SubscriptionUnknown",
	2: "npdbMismatch",
})

var erUnknownSubscriberParam = er.sequence("UnknownSubscriberParam",
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("unknownSubscriberDiagnostic", untagged, erUnknownSubscriberDiagnostic),
)
