package schema

// The types of TS 29.002 v16.3: MAP-SM-DataTypes.

var smAdditionalNumber = sm.choice("Additional-Number",
	alternative("msc-Number", 0, commonISDNAddressString),
	alternative("sgsn-Number", 1, commonISDNAddressString),
)

var smAdditionalDispatcherList = sm.list("AdditionalDispatcherList", within(1, 15), commonISDNAddressString)

var smAlertReason = sm.enumerated("AlertReason", plain, names{
	0: "ms-Present",
	1: "memoryAvailable",
})

var smAlertServiceCentreArg = sm.sequence("AlertServiceCentreArg",
	required("msisdn", untagged, commonISDNAddressString),
	required("serviceCentreAddress", untagged, commonAddressString),
	optional("imsi", untagged, commonIMSI),
	optional("correlationID", untagged, smCorrelationID),
	optional("maximumUeAvailabilityTime", 0, commonTime),
	optional("smsGmscAlertEvent", 1, smSmsGmscAlertEvent),
	optional("smsGmscDiameterAddress", 2, commonNetworkNodeDiameterAddress),
	optional("newSGSNNumber", 3, commonISDNAddressString),
	optional("newSGSNDiameterAddress", 4, commonNetworkNodeDiameterAddress),
	optional("newMMENumber", 5, commonISDNAddressString),
	optional("newMMEDiameterAddress", 6, commonNetworkNodeDiameterAddress),
	optional("newMSCNumber", 7, commonISDNAddressString),
)

var smCorrelationID = sm.sequence("CorrelationID",
	optional("hlr-id", 0, commonHLRID),
	optional("sip-uri-A", 1, smSIPURI),
	required("sip-uri-B", 2, smSIPURI),
)

var smDispatcherList = sm.list("DispatcherList", within(1, 5), commonISDNAddressString)

var smIPSMGWGuidance = sm.sequence("IP-SM-GW-Guidance",
	required("minimumDeliveryTimeValue", untagged, smSMDeliveryTimerValue),
	required("recommendedDeliveryTimeValue", untagged, smSMDeliveryTimerValue),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var smInformServiceCentreArg = sm.sequence("InformServiceCentreArg",
	optional("storedMSISDN", untagged, commonISDNAddressString),
	optional("mw-Status", untagged, smMWStatus),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("absentSubscriberDiagnosticSM", untagged, erAbsentSubscriberDiagnosticSM),
	optional("additionalAbsentSubscriberDiagnosticSM", 0, erAbsentSubscriberDiagnosticSM),
	optional("smsf3gppAbsentSubscriberDiagnosticSM", 1, erAbsentSubscriberDiagnosticSM),
	optional("smsfNon3gppAbsentSubscriberDiagnosticSM", 2, erAbsentSubscriberDiagnosticSM),
)

var smLocationInfoWithLMSI = sm.sequence("LocationInfoWithLMSI",
	required("networkNode-Number", 1, commonISDNAddressString),
	optional("lmsi", untagged, commonLMSI),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("gprsNodeIndicator", 5, null),
	optional("additional-Number", 6, smAdditionalNumber),
	optional("networkNodeDiameterAddress", 7, commonNetworkNodeDiameterAddress),
	optional("additionalNetworkNodeDiameterAddress", 8, commonNetworkNodeDiameterAddress),
	optional("thirdNumber", 9, smAdditionalNumber),
	optional("thirdNetworkNodeDiameterAddress", 10, commonNetworkNodeDiameterAddress),
	optional("imsNodeIndicator", 11, null),
	optional("smsf-3gpp-Number", 12, commonISDNAddressString),
	optional("smsf-3gpp-DiameterAddress", 13, commonNetworkNodeDiameterAddress),
	optional("smsf-non-3gpp-Number", 14, commonISDNAddressString),
	optional("smsf-non-3gpp-DiameterAddress", 15, commonNetworkNodeDiameterAddress),
	optional("smsf-3gpp-address-indicator", 16, null),
	optional("smsf-non-3gpp-address-indicator", 17, null),
)

var smMOForwardSMArg = sm.sequence("MO-ForwardSM-Arg",
	required("sm-RP-DA", untagged, smSMRPDA),
	required("sm-RP-OA", untagged, smSMRPOA),
	required("sm-RP-UI", untagged, commonSignalInfo),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("imsi", untagged, commonIMSI),
	optional("correlationID", 0, smCorrelationID),
	optional("sm-DeliveryOutcome", 1, smSMDeliveryOutcome),
)

var smMOForwardSMRes = sm.sequence("MO-ForwardSM-Res",
	optional("sm-RP-UI", untagged, commonSignalInfo),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var smMTForwardSMArg = sm.sequence("MT-ForwardSM-Arg",
	required("sm-RP-DA", untagged, smSMRPDA),
	required("sm-RP-OA", untagged, smSMRPOA),
	required("sm-RP-UI", untagged, commonSignalInfo),
	optional("moreMessagesToSend", untagged, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("smDeliveryTimer", untagged, smSMDeliveryTimerValue),
	optional("smDeliveryStartTime", untagged, commonTime),
	optional("smsOverIP-OnlyIndicator", 0, null),
	optional("correlationID", 1, smCorrelationID),
	optional("maximumRetransmissionTime", 2, commonTime),
	optional("smsGmscAddress", 3, commonISDNAddressString),
	optional("smsGmscDiameterAddress", 4, commonNetworkNodeDiameterAddress),
)

var smMTForwardSMRes = sm.sequence("MT-ForwardSM-Res",
	optional("sm-RP-UI", untagged, commonSignalInfo),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var smMTForwardSMVGCSArg = sm.sequence("MT-ForwardSM-VGCS-Arg",
	required("asciCallReference", untagged, commonASCICallReference),
	required("sm-RP-OA", untagged, smSMRPOA),
	required("sm-RP-UI", untagged, commonSignalInfo),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var smMTForwardSMVGCSRes = sm.sequence("MT-ForwardSM-VGCS-Res",
	optional("sm-RP-UI", 0, commonSignalInfo),
	optional("dispatcherList", 1, smDispatcherList),
	optional("ongoingCall", untagged, null),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("additionalDispatcherList", 3, smAdditionalDispatcherList),
)

var smMWStatus = sm.bitString("MW-Status", within(6, 16), names{
	0: "sc-AddressNotIncluded",
	1: "mnrf-Set",
	2: "mcef-Set",
	3: "mnrg-Set",
	4: "mnr5g-Set",
	5: "mnr5gn3g-Set",
})

var smReadyForSMArg = sm.sequence("ReadyForSM-Arg",
	required("imsi", 0, commonIMSI),
	required("alertReason", untagged, smAlertReason),
	optional("alertReasonIndicator", untagged, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("additionalAlertReasonIndicator", 1, null),
	optional("maximumUeAvailabilityTime", untagged, commonTime),
)

var smReadyForSMRes = sm.sequence("ReadyForSM-Res",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var smReportSMDeliveryStatusArg = sm.sequence("ReportSM-DeliveryStatusArg",
	required("msisdn", untagged, commonISDNAddressString),
	required("serviceCentreAddress", untagged, commonAddressString),
	required("sm-DeliveryOutcome", untagged, smSMDeliveryOutcome),
	optional("absentSubscriberDiagnosticSM", 0, erAbsentSubscriberDiagnosticSM),
	optional("extensionContainer", 1, commonExtensionContainer),
	optional("gprsSupportIndicator", 2, null),
	optional("deliveryOutcomeIndicator", 3, null),
	optional("additionalSM-DeliveryOutcome", 4, smSMDeliveryOutcome),
	optional("additionalAbsentSubscriberDiagnosticSM", 5, erAbsentSubscriberDiagnosticSM),
	optional("ip-sm-gw-Indicator", 6, null),
	optional("ip-sm-gw-sm-deliveryOutcome", 7, smSMDeliveryOutcome),
	optional("ip-sm-gw-absentSubscriberDiagnosticSM", 8, erAbsentSubscriberDiagnosticSM),
	optional("imsi", 9, commonIMSI),
	optional("singleAttemptDelivery", 10, null),
	optional("correlationID", 11, smCorrelationID),
	optional("smsf-3gpp-deliveryOutcomeIndicator", 12, null),
	optional("smsf-3gpp-deliveryOutcome", 13, smSMDeliveryOutcome),
	optional("smsf-3gpp-absentSubscriberDiagSM", 14, erAbsentSubscriberDiagnosticSM),
	optional("smsf-non-3gpp-deliveryOutcomeIndicator", 15, null),
	optional("smsf-non-3gpp-deliveryOutcome", 16, smSMDeliveryOutcome),
	optional("smsf-non-3gpp-absentSubscriberDiagSM", 17, erAbsentSubscriberDiagnosticSM),
)

var smReportSMDeliveryStatusRes = sm.sequence("ReportSM-DeliveryStatusRes",
	optional("storedMSISDN", untagged, commonISDNAddressString),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var smRoutingInfoForSMArg = sm.sequence("RoutingInfoForSM-Arg",
	required("msisdn", 0, commonISDNAddressString),
	required("sm-RP-PRI", 1, boolean),
	required("serviceCentreAddress", 2, commonAddressString),
	optional("extensionContainer", 6, commonExtensionContainer),
	optional("gprsSupportIndicator", 7, null),
	optional("sm-RP-MTI", 8, smSMRPMTI),
	optional("sm-RP-SMEA", 9, smSMRPSMEA),
	optional("sm-deliveryNotIntended", 10, smSMDeliveryNotIntended),
	optional("ip-sm-gwGuidanceIndicator", 11, null),
	optional("imsi", 12, commonIMSI),
	optional("t4-Trigger-Indicator", 14, null),
	optional("singleAttemptDelivery", 13, null),
	optional("correlationID", 15, smCorrelationID),
	optional("smsf-supportIndicator", 16, null),
)

var smRoutingInfoForSMRes = sm.sequence("RoutingInfoForSM-Res",
	required("imsi", untagged, commonIMSI),
	required("locationInfoWithLMSI", 0, smLocationInfoWithLMSI),
	optional("extensionContainer", 4, commonExtensionContainer),
	optional("ip-sm-gwGuidance", 5, smIPSMGWGuidance),
)

var smSIPURI = sm.octets("SIP-URI", unlimited, plainText)

var smSMDeliveryNotIntended = sm.enumerated("SM-DeliveryNotIntended", plain, names{
	0: "onlyIMSI-requested",
	1: "onlyMCC-MNC-requested",
})

var smSMDeliveryOutcome = sm.enumerated("SM-DeliveryOutcome", plain, names{
	0: "memoryCapacityExceeded",
	1: "absentSubscriber",
	2: "successfulTransfer",
})

var smSMDeliveryTimerValue = sm.integer("SM-DeliveryTimerValue", within(30, 600), plain)

var smSMRPDA = sm.choice("SM-RP-DA",
	alternative("imsi", 0, commonIMSI),
	alternative("lmsi", 1, commonLMSI),
	alternative("serviceCentreAddressDA", 4, commonAddressString),
	alternative("noSM-RP-DA", 5, null),
)

var smSMRPMTI = sm.integer("SM-RP-MTI", within(0, 10), plain)

var smSMRPOA = sm.choice("SM-RP-OA",
	alternative("msisdn", 2, commonISDNAddressString),
	alternative("serviceCentreAddressOA", 4, commonAddressString),
	alternative("noSM-RP-OA", 5, null),
)

var smSMRPSMEA = sm.octets("SM-RP-SMEA", within(1, 12), plain)

var smSmsGmscAlertEvent = sm.enumerated("SmsGmsc-Alert-Event", plain, names{
	0: "msAvailableForMtSms",
	1: "msUnderNewServingNode",
})
