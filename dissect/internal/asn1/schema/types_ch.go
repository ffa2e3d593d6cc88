package schema

// The types of TS 29.002 v16.3: MAP-CH-DataTypes.

var chAllowedServices = ch.bitString("AllowedServices", within(2, 8), names{
	0: "firstServiceAllowed",
	1: "secondServiceAllowed",
})

var chCCBSIndicators = ch.sequence("CCBS-Indicators",
	optional("ccbs-Possible", 0, null),
	optional("keepCCBS-CallIndicator", 1, null),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var chCCBSSubscriberStatus = ch.enumerated("CCBS-SubscriberStatus", plain, names{
	0: "ccbsNotIdle",
	1: "ccbsIdle",
	2: "ccbsNotReachable",
})

var chCUGCheckInfo = ch.sequence("CUG-CheckInfo",
	required("cug-Interlock", untagged, msCUGInterlock),
	optional("cug-OutgoingAccess", untagged, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var chCallDiversionTreatmentIndicator = ch.octets("CallDiversionTreatmentIndicator", within(1, 1), plain)

var chCallOutcome = ch.enumerated("CallOutcome", plain, names{
	0: "success",
	1: "failure",
	2: "busy",
})

var chCallReferenceNumber = ch.octets("CallReferenceNumber", within(1, 8), plain)

var chCallReportData = ch.sequence("CallReportData",
	optional("monitoringMode", 0, chMonitoringMode),
	optional("callOutcome", 1, chCallOutcome),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var chCallTerminationIndicator = ch.enumerated("CallTerminationIndicator", plain, names{
	0: "terminateCallActivityReferred",
	1: "terminateAllCallActivities",
})

var chCamelInfo = ch.sequence("CamelInfo",
	required("supportedCamelPhases", untagged, msSupportedCamelPhases),
	optional("suppress-T-CSI", untagged, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("offeredCamel4CSIs", 0, msOfferedCamel4CSIs),
)

var chCamelRoutingInfo = ch.sequence("CamelRoutingInfo",
	optional("forwardingData", untagged, chForwardingData),
	required("gmscCamelSubscriptionInfo", 0, chGmscCamelSubscriptionInfo),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var chEventReportData = ch.sequence("EventReportData",
	optional("ccbs-SubscriberStatus", 0, chCCBSSubscriberStatus),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var chExtendedRoutingInfo = ch.choice("ExtendedRoutingInfo",
	alternative("routingInfo", untagged, chRoutingInfo),
	alternative("camelRoutingInfo", 8, chCamelRoutingInfo),
)

var chForwardingData = ch.sequence("ForwardingData",
	optional("forwardedToNumber", 5, commonISDNAddressString),
	optional("forwardedToSubaddress", 4, commonISDNSubaddressString),
	optional("forwardingOptions", 6, ssForwardingOptions),
	optional("extensionContainer", 7, commonExtensionContainer),
	optional("longForwardedToNumber", 8, commonFTNAddressString),
)

var chForwardingReason = ch.enumerated("ForwardingReason", plain, names{
	0: "notReachable",
	1: "busy",
	2: "noReply",
})

var chGmscCamelSubscriptionInfo = ch.sequence("GmscCamelSubscriptionInfo",
	optional("t-CSI", 0, msTCSI),
	optional("o-CSI", 1, msOCSI),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("o-BcsmCamelTDP-CriteriaList", 3, msOBcsmCamelTDPCriteriaList),
	optional("t-BCSM-CAMEL-TDP-CriteriaList", 4, msTBCSMCAMELTDPCriteriaList),
	optional("d-csi", 5, msDCSI),
)

var chISTAlertArg = ch.sequence("IST-AlertArg",
	required("imsi", 0, commonIMSI),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var chISTAlertRes = ch.sequence("IST-AlertRes",
	optional("istAlertTimer", 0, msISTAlertTimerValue),
	optional("istInformationWithdraw", 1, null),
	optional("callTerminationIndicator", 2, chCallTerminationIndicator),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var chISTCommandArg = ch.sequence("IST-CommandArg",
	required("imsi", 0, commonIMSI),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var chISTCommandRes = ch.sequence("IST-CommandRes",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var chInterrogationType = ch.enumerated("InterrogationType", plain, names{
	0: "basicCall",
	1: "forwarding",
})

var chMonitoringMode = ch.enumerated("MonitoringMode", plain, names{
	0: "a-side",
	1: "b-side",
})

var chNumberOfForwarding = ch.integer("NumberOfForwarding", within(1, 5), plain)

var chORPhase = ch.integer("OR-Phase", within(1, 127), plain)

var chProvideRoamingNumberArg = ch.sequence("ProvideRoamingNumberArg",
	required("imsi", 0, commonIMSI),
	required("msc-Number", 1, commonISDNAddressString),
	optional("msisdn", 2, commonISDNAddressString),
	optional("lmsi", 4, commonLMSI),
	optional("gsm-BearerCapability", 5, commonExternalSignalInfo),
	optional("networkSignalInfo", 6, commonExternalSignalInfo),
	optional("suppressionOfAnnouncement", 7, chSuppressionOfAnnouncement),
	optional("gmsc-Address", 8, commonISDNAddressString),
	optional("callReferenceNumber", 9, chCallReferenceNumber),
	optional("or-Interrogation", 10, null),
	optional("extensionContainer", 11, commonExtensionContainer),
	optional("alertingPattern", 12, commonAlertingPattern),
	optional("ccbs-Call", 13, null),
	optional("supportedCamelPhasesInInterrogatingNode", 15, msSupportedCamelPhases),
	optional("additionalSignalInfo", 14, commonExtExternalSignalInfo),
	optional("orNotSupportedInGMSC", 16, null),
	optional("pre-pagingSupported", 17, null),
	optional("longFTN-Supported", 18, null),
	optional("suppress-VT-CSI", 19, null),
	optional("offeredCamel4CSIsInInterrogatingNode", 20, msOfferedCamel4CSIs),
	optional("mtRoamingRetrySupported", 21, null),
	optional("pagingArea", 22, msPagingArea),
	optional("callPriority", 23, commonEMLPPPriority),
	optional("mtrf-Indicator", 24, null),
	optional("oldMSC-Number", 25, commonISDNAddressString),
	optional("lastUsedLtePLMN-Id", 26, commonPLMNID),
)

var chProvideRoamingNumberRes = ch.sequence("ProvideRoamingNumberRes",
	required("roamingNumber", untagged, commonISDNAddressString),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("releaseResourcesSupported", untagged, null),
	optional("vmsc-Address", untagged, commonISDNAddressString),
)

var chRUFOutcome = ch.enumerated("RUF-Outcome", plain, names{
	0: "accepted",
	1: "rejected",
	2: "noResponseFromFreeMS",
	3: "noResponseFromBusyMS",
	4: "udubFromFreeMS",
	5: "udubFromBusyMS",
})

var chReleaseResourcesArg = ch.sequence("ReleaseResourcesArg",
	required("msrn", untagged, commonISDNAddressString),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var chReleaseResourcesRes = ch.sequence("ReleaseResourcesRes",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var chRemoteUserFreeArg = ch.sequence("RemoteUserFreeArg",
	required("imsi", 0, commonIMSI),
	required("callInfo", 1, commonExternalSignalInfo),
	required("ccbs-Feature", 2, ssCCBSFeature),
	required("translatedB-Number", 3, commonISDNAddressString),
	optional("replaceB-Number", 4, null),
	optional("alertingPattern", 5, commonAlertingPattern),
	optional("extensionContainer", 6, commonExtensionContainer),
)

var chRemoteUserFreeRes = ch.sequence("RemoteUserFreeRes",
	required("ruf-Outcome", 0, chRUFOutcome),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var chReportingState = ch.enumerated("ReportingState", plain, names{
	0: "stopMonitoring",
	1: "startMonitoring",
})

var chResumeCallHandlingArg = ch.sequence("ResumeCallHandlingArg",
	optional("callReferenceNumber", 0, chCallReferenceNumber),
	optional("basicServiceGroup", 1, commonExtBasicServiceCode),
	optional("forwardingData", 2, chForwardingData),
	optional("imsi", 3, commonIMSI),
	optional("cug-CheckInfo", 4, chCUGCheckInfo),
	optional("o-CSI", 5, msOCSI),
	optional("extensionContainer", 7, commonExtensionContainer),
	optional("ccbs-Possible", 8, null),
	optional("msisdn", 9, commonISDNAddressString),
	optional("uu-Data", 10, chUUData),
	optional("allInformationSent", 11, null),
	optional("d-csi", 12, msDCSI),
	optional("o-BcsmCamelTDPCriteriaList", 13, msOBcsmCamelTDPCriteriaList),
	optional("basicServiceGroup2", 14, commonExtBasicServiceCode),
	optional("mtRoamingRetry", 15, null),
)

var chResumeCallHandlingRes = ch.sequence("ResumeCallHandlingRes",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var chRoutingInfo = ch.choice("RoutingInfo",
	alternative("roamingNumber", untagged, commonISDNAddressString),
	alternative("forwardingData", untagged, chForwardingData),
)

var chSendRoutingInfoArg = ch.sequence("SendRoutingInfoArg",
	required("msisdn", 0, commonISDNAddressString),
	optional("cug-CheckInfo", 1, chCUGCheckInfo),
	optional("numberOfForwarding", 2, chNumberOfForwarding),
	required("interrogationType", 3, chInterrogationType),
	optional("or-Interrogation", 4, null),
	optional("or-Capability", 5, chORPhase),
	required("gmsc-OrGsmSCF-Address", 6, commonISDNAddressString),
	optional("callReferenceNumber", 7, chCallReferenceNumber),
	optional("forwardingReason", 8, chForwardingReason),
	optional("basicServiceGroup", 9, commonExtBasicServiceCode),
	optional("networkSignalInfo", 10, commonExternalSignalInfo),
	optional("camelInfo", 11, chCamelInfo),
	optional("suppressionOfAnnouncement", 12, chSuppressionOfAnnouncement),
	optional("extensionContainer", 13, commonExtensionContainer),
	optional("alertingPattern", 14, commonAlertingPattern),
	optional("ccbs-Call", 15, null),
	optional("supportedCCBS-Phase", 16, chSupportedCCBSPhase),
	optional("additionalSignalInfo", 17, commonExtExternalSignalInfo),
	optional("istSupportIndicator", 18, msISTSupportIndicator),
	optional("pre-pagingSupported", 19, null),
	optional("callDiversionTreatmentIndicator", 20, chCallDiversionTreatmentIndicator),
	optional("longFTN-Supported", 21, null),
	optional("suppress-VT-CSI", 22, null),
	optional("suppressIncomingCallBarring", 23, null),
	optional("gsmSCF-InitiatedCall", 24, null),
	optional("basicServiceGroup2", 25, commonExtBasicServiceCode),
	optional("networkSignalInfo2", 26, commonExternalSignalInfo),
	optional("suppressMTSS", 27, chSuppressMTSS),
	optional("mtRoamingRetrySupported", 28, null),
	optional("callPriority", 29, commonEMLPPPriority),
)

var chSendRoutingInfoRes = ch.sequence("SendRoutingInfoRes",
	optional("imsi", 9, commonIMSI),
	optional("extendedRoutingInfo", untagged, chExtendedRoutingInfo),
	optional("cug-CheckInfo", 3, chCUGCheckInfo),
	optional("cugSubscriptionFlag", 6, null),
	optional("subscriberInfo", 7, msSubscriberInfo),
	optional("ss-List", 1, ssSSList),
	optional("basicService", 5, commonExtBasicServiceCode),
	optional("forwardingInterrogationRequired", 4, null),
	optional("vmsc-Address", 2, commonISDNAddressString),
	optional("extensionContainer", 0, commonExtensionContainer),
	optional("naea-PreferredCI", 10, commonNAEAPreferredCI),
	optional("ccbs-Indicators", 11, chCCBSIndicators),
	optional("msisdn", 12, commonISDNAddressString),
	optional("numberPortabilityStatus", 13, msNumberPortabilityStatus),
	optional("istAlertTimer", 14, msISTAlertTimerValue),
	optional("supportedCamelPhasesInVMSC", 15, msSupportedCamelPhases),
	optional("offeredCamel4CSIsInVMSC", 16, msOfferedCamel4CSIs),
	optional("routingInfo2", 17, chRoutingInfo),
	optional("ss-List2", 18, ssSSList),
	optional("basicService2", 19, commonExtBasicServiceCode),
	optional("allowedServices", 20, chAllowedServices),
	optional("unavailabilityCause", 21, chUnavailabilityCause),
	optional("releaseResourcesSupported", 22, null),
	optional("gsm-BearerCapability", 23, commonExternalSignalInfo),
).inVersion3()

var chSetReportingStateArg = ch.sequence("SetReportingStateArg",
	optional("imsi", 0, commonIMSI),
	optional("lmsi", 1, commonLMSI),
	optional("ccbs-Monitoring", 2, chReportingState),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var chSetReportingStateRes = ch.sequence("SetReportingStateRes",
	optional("ccbs-SubscriberStatus", 0, chCCBSSubscriberStatus),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var chStatusReportArg = ch.sequence("StatusReportArg",
	required("imsi", 0, commonIMSI),
	optional("eventReportData", 1, chEventReportData),
	optional("callReportdata", 2, chCallReportData),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var chStatusReportRes = ch.sequence("StatusReportRes",
	optional("extensionContainer", 0, commonExtensionContainer),
)

var chSupportedCCBSPhase = ch.integer("SupportedCCBS-Phase", within(1, 127), plain)

var chSuppressMTSS = ch.bitString("SuppressMTSS", within(2, 16), names{
	0: "suppressCUG",
	1: "suppressCCBS",
})

var chSuppressionOfAnnouncement = ch.simple("SuppressionOfAnnouncement", Null)

var chUUData = ch.sequence("UU-Data",
	optional("uuIndicator", 0, chUUIndicator),
	optional("uui", 1, chUUI),
	optional("uusCFInteraction", 2, null),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var chUUI = ch.octets("UUI", within(1, 131), plain)

var chUUIndicator = ch.octets("UUIndicator", within(1, 1), plain)

var chUnavailabilityCause = ch.enumerated("UnavailabilityCause", plain, names{
	1: "bearerServiceNotProvisioned",
	2: "teleserviceNotProvisioned",
	3: "absentSubscriber",
	4: "busySubscriber",
	5: "callBarred",
	6: "cug-Reject",
})
