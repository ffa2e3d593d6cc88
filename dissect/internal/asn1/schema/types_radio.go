package schema

import "starhash/dissect/internal/asn1/ber"

// The types of TS 24.080 v16.5: SS-DataTypes.

var radioAccessRegisterCCEntryArg = radio.sequence("AccessRegisterCCEntryArg")

var radioArea = radio.sequence("Area",
	required("areaType", 0, radioAreaType),
	required("areaIdentification", 1, radioAreaIdentification),
	optional("areaIdentificationExt", 2, radioAreaIdentificationExt),
)

var radioAreaEventReporting = radio.sequence("AreaEventReporting",
	required("deferredLocationEventType", 0, lcsDeferredLocationEventType),
	required("areaList", 1, radioAreaList),
	optional("occurrenceInfo", 2, radioOccurrenceInfo),
	optional("intervalTime", 3, lcsIntervalTime),
	optional("maximumInterval", 4, radioMaximumInterval),
	optional("samplingInterval", 5, radioSamplingInterval),
	optional("duration", 6, radioDuration),
	optional("locationInfo", 7, radioLocationInfo),
)

var radioAreaIdentification = radio.octets("AreaIdentification", within(5, 7), plain)

var radioAreaIdentificationExt = radio.octets("AreaIdentificationExt", within(1, 1), plain)

var radioAreaList = radio.list("AreaList", within(1, 250), radioArea)

var radioAreaType = radio.enumerated("AreaType", plain, names{
	0: "trackingArea",
	1: "ecgi",
	2: "trackingArea5GS",
	3: "ncgi",
})

var radioCallDeflectionArg = radio.sequence("CallDeflectionArg",
	required("deflectedToNumber", 0, commonAddressString),
	optional("deflectedToSubaddress", 1, commonISDNSubaddressString),
)

var radioCallOnHoldIndicator = radio.enumerated("CallOnHold-Indicator", plain, names{
	0: "callRetrieved",
	1: "callOnHold",
})

var radioChargingInformation = radio.sequence("ChargingInformation",
	optional("e1", 1, radioE1),
	optional("e2", 2, radioE2),
	optional("e3", 3, radioE3),
	optional("e4", 4, radioE4),
	optional("e5", 5, radioE5),
	optional("e6", 6, radioE6),
	optional("e7", 7, radioE7),
)

var radioControlPlaneCIoT5GSOptimisation = radio.sequence("ControlPlane-CIoT-5GS-Optimisation",
	optional("maximumDuration", 0, radioMaximumDuration),
	optional("maximumConsecutiveEventReports", 1, radioMaximumConsecutiveEventReports),
)

var radioDateTime = radio.octets("DateTime", within(30, 30), plain)

var radioDecipheringKeys = radio.octets("DecipheringKeys", within(15, 15), plain)

var radioDeferredLocationExt = radio.bitString("DeferredLocationExt", within(1, 16), names{
	0: "motionEvent",
})

var radioDuration = radio.integer("Duration", within(1, 8640000), plain)

var radioE1 = radio.integer("E1", within(0, 8191), e1)

var radioE2 = radio.integer("E2", within(0, 8191), e2)

var radioE3 = radio.integer("E3", within(0, 8191), e3)

var radioE4 = radio.integer("E4", within(0, 8191), e4)

var radioE5 = radio.integer("E5", within(0, 8191), e5)

var radioE6 = radio.integer("E6", within(0, 8191), e6)

var radioE7 = radio.integer("E7", within(0, 8191), e7)

var radioECTCallState = radio.enumerated("ECT-CallState", plain, names{
	0: "alerting",
	1: "active",
})

var radioECTIndicator = radio.sequence("ECT-Indicator",
	required("ect-CallState", 0, radioECTCallState),
	optional("rdn", 1, radioRDN),
)

var radioEventType = radio.enumerated("EventType", plain, names{
	0: "periodicEvent",
	1: "enteringAreaEvent",
	2: "leavingAreaEvent",
	3: "beingInsideAreaEvent",
	4: "motionEvent",
	5: "maximumIntervalExpirationEvent",
	6: "locationCancellationEvent",
})

var radioForwardCUGInfoArg = radio.sequence("ForwardCUG-InfoArg",
	optional("cug-Index", 0, msCUGIndex),
	optional("suppressPrefCUG", 1, null),
	optional("suppressOA", 2, null),
)

var radioForwardChargeAdviceArg = radio.sequence("ForwardChargeAdviceArg",
	required("ss-Code", 0, ssSSCode),
	required("chargingInformation", 1, radioChargingInformation),
)

var radioGANSSAssistanceData = radio.octets("GANSSAssistanceData", within(1, 40), plain)

var radioGPSAssistanceData = radio.octets("GPSAssistanceData", within(1, 38), plain)

var radioLCSAreaEventCancellationArg = radio.sequence("LCS-AreaEventCancellationArg",
	required("referenceNumber", 0, lcsLCSReferenceNumber),
	required("h-gmlc-address", 1, commonGSNAddress),
)

var radioLCSAreaEventReportArg = radio.sequence("LCS-AreaEventReportArg",
	required("referenceNumber", 0, lcsLCSReferenceNumber),
	required("h-gmlc-address", 1, commonGSNAddress),
)

var radioLCSAreaEventRequestArg = radio.sequence("LCS-AreaEventRequestArg",
	required("referenceNumber", 0, lcsLCSReferenceNumber),
	required("h-gmlc-address", 1, commonGSNAddress),
	required("deferredLocationEventType", 3, lcsDeferredLocationEventType),
	required("areaEventInfo", 4, lcsAreaEventInfo),
)

var radioLCSCancelDeferredLocationArg = radio.sequence("LCS-CancelDeferredLocationArg",
	required("referenceNumberExt", 0, radioLCSReferenceNumberExt),
	required("h-gmlc-callBackUri", 2, utf8String),
)

var radioLCSEventReportArg = radio.sequence("LCS-EventReportArg",
	required("eventType", 0, radioEventType),
	required("referenceNumberExt", 1, radioLCSReferenceNumberExt),
	required("h-gmlc-callBackUri", 2, utf8String),
	optional("locationInfo", 3, radioLocationInfo),
	optional("supportedGADShapes", 4, lcsSupportedGADShapes),
	optional("lcs-QoS", 5, lcsLCSQoS),
	optional("multiplePositioningProtocolPDUs", 6, radioMultiplePositioningProtocolPDUs),
	optional("terminationCause", 7, radioTerminationCause),
)

var radioLCSEventReportRes = radio.sequence("LCS-EventReportRes",
	optional("deferredRoutingIdentifier", 0, common.octets("OCTET STRING", unlimited, plain)),
	optional("terminationCause", 1, radioTerminationCause),
)

var radioLCSLocationPrivacyIndication = radio.enumerated("LCS-LocationPrivacyIndication", plain, names{
	0: "locationDisallowed",
	1: "locationAllowed",
})

var radioLCSLocationPrivacySettingArg = radio.sequence("LCS-LocationPrivacySettingArg",
	required("locationPrivacyIndication", 0, radioLCSLocationPrivacyIndication),
	optional("validTimePeriod", 1, radioLCSValidTimePeriod),
)

var radioLCSLocationUpdateArg = radio.sequence("LCS-LocationUpdateArg",
	optional("referenceNumber", 0, lcsLCSReferenceNumber),
	optional("add-LocationEstimate", 1, lcsAddGeographicalInformation),
	optional("velocityEstimate", 2, lcsVelocityEstimate),
	optional("sequenceNumber", 3, lcsSequenceNumber),
)

var radioLCSLocationUpdateRes = radio.sequence("LCS-LocationUpdateRes",
	optional("terminationCause", 0, radioTerminationCause),
)

var radioLCSMOLRArg = radio.sequence("LCS-MOLRArg",
	required("molr-Type", 0, radioMOLRType),
	optional("locationMethod", 1, radioLocationMethod),
	optional("lcs-QoS", 2, lcsLCSQoS),
	optional("lcsClientExternalID", 3, commonLCSClientExternalID),
	optional("mlc-Number", 4, commonISDNAddressString),
	optional("gpsAssistanceData", 5, radioGPSAssistanceData),
	optional("supportedGADShapes", 6, lcsSupportedGADShapes),
	optional("lcsServiceTypeID", 7, commonLCSServiceTypeID),
	optional("ageOfLocationInfo", 8, commonAgeOfLocationInformation),
	optional("locationType", 9, lcsLocationType),
	optional("pseudonymIndicator", 10, null),
	optional("h-gmlc-address", 11, commonGSNAddress),
	optional("locationEstimate", 12, lcsExtGeographicalInformation),
	optional("velocityEstimate", 13, lcsVelocityEstimate),
	optional("referenceNumber", 14, lcsLCSReferenceNumber),
	optional("periodicLDRInfo", 15, lcsPeriodicLDRInfo),
	optional("locationUpdateRequest", 16, null),
	optional("sequenceNumber", 17, lcsSequenceNumber),
	optional("terminationCause", 18, radioTerminationCause),
	optional("mo-lrShortCircuit", 19, null),
	optional("ganssAssistanceData", 20, radioGANSSAssistanceData),
	optional("multiplePositioningProtocolPDUs", 21, radioMultiplePositioningProtocolPDUs),
	optional("locationInfo", 22, radioLocationInfo),
)

var radioLCSMOLRRes = radio.sequence("LCS-MOLRRes",
	optional("locationEstimate", 0, lcsExtGeographicalInformation),
	optional("decipheringKeys", 1, radioDecipheringKeys),
	optional("add-LocationEstimate", 2, lcsAddGeographicalInformation),
	optional("velocityEstimate", 3, lcsVelocityEstimate),
	optional("referenceNumber", 4, lcsLCSReferenceNumber),
	optional("h-gmlc-address", 5, commonGSNAddress),
	optional("mo-lrShortCircuit", 6, null),
	optional("reportingPLMNList", 7, lcsReportingPLMNList),
)

var radioLCSPeriodicLocationCancellationArg = radio.sequence("LCS-PeriodicLocationCancellationArg",
	required("referenceNumber", 0, lcsLCSReferenceNumber),
	optional("h-gmlc-address", 1, commonGSNAddress),
)

var radioLCSPeriodicLocationRequestArg = radio.sequence("LCS-PeriodicLocationRequestArg",
	required("referenceNumber", 0, lcsLCSReferenceNumber),
	required("periodicLDRInfo", 1, lcsPeriodicLDRInfo),
	required("lcsClientExternalID", 2, commonLCSClientExternalID),
	optional("qoS", 3, lcsLCSQoS),
	optional("h-gmlc-address", 4, commonGSNAddress),
	optional("mo-lrShortCircuit", 5, null),
	optional("reportingPLMNList", 6, lcsReportingPLMNList),
)

var radioLCSPeriodicLocationRequestRes = radio.sequence("LCS-PeriodicLocationRequestRes",
	optional("mo-lrShortCircuit", 0, null),
)

var radioLCSPeriodicTriggeredInvokeArg = radio.sequence("LCS-PeriodicTriggeredInvokeArg",
	required("referenceNumber", 0, lcsLCSReferenceNumber),
	required("h-gmlc-address", 1, commonGSNAddress),
	optional("qoS", 2, lcsLCSQoS),
	optional("reportingPLMNList", 3, lcsReportingPLMNList),
	optional("periodicLocation", 4, radioPeriodicLocation),
	optional("areaEventReporting", 5, radioAreaEventReporting),
	optional("motionEventReporting", 6, radioMotionEventReporting),
	optional("referenceNumberExt", 7, radioLCSReferenceNumberExt),
	optional("h-gmlc-callBackUri", 8, utf8String),
	optional("supportedGADShapes", 9, lcsSupportedGADShapes),
	optional("deferredRoutingIdentifier", 10, common.octets("OCTET STRING", unlimited, plain)),
	optional("reportingAccessTypes", 11, radioReportingAccessTypes),
	optional("multiplePositioningProtocolPDUs", 12, radioMultiplePositioningProtocolPDUs),
	optional("controlPlane-CIoT-5GS-Optimisation", 13, radioControlPlaneCIoT5GSOptimisation),
)

var radioLCSPeriodicTriggeredInvokeRes = radio.sequence("LCS-PeriodicTriggeredInvokeRes")

var radioLCSReferenceNumberExt = radio.octets("LCS-ReferenceNumberExt", within(1, 255), plain)

var radioLCSValidTimePeriod = radio.sequence("LCS-ValidTimePeriod",
	optional("startTime", 0, radioDateTime),
	optional("endTime", 1, radioDateTime),
)

var radioLinearDistance = radio.integer("LinearDistance", within(1, 10000), plain)

var radioLocationInfo = radio.bitString("LocationInfo", within(1, 32), names{
	0: "locationEstimate",
})

var radioLocationMethod = radio.enumerated("LocationMethod", plain, names{
	0: "msBasedEOTD",
	1: "msAssistedEOTD",
	2: "assistedGPS",
	3: "msBasedOTDOA",
	4: "assistedGANSS",
	5: "assistedGPSandGANSS",
})

var radioLocationNotificationArg = radio.sequence("LocationNotificationArg",
	required("notificationType", 0, msNotificationToMSUser),
	required("locationType", 1, lcsLocationType),
	optional("lcsClientExternalID", 2, commonLCSClientExternalID),
	optional("lcsClientName", 3, lcsLCSClientName),
	optional("lcsRequestorID", 4, lcsLCSRequestorID),
	optional("lcsCodeword", 5, lcsLCSCodeword),
	optional("lcsServiceTypeID", 6, commonLCSServiceTypeID),
	optional("deferredLocationExt", 7, radioDeferredLocationExt),
)

var radioLocationNotificationRes = radio.sequence("LocationNotificationRes",
	optional("verificationResponse", 0, radioVerificationResponse),
	optional("locationPrivacyIndication", 1, radioLCSLocationPrivacyIndication),
	optional("validTimePeriod", 2, radioLCSValidTimePeriod),
)

var radioMOLRType = radio.enumerated("MOLR-Type", plain, names{
	0:  "locationEstimate",
	1:  "assistanceData",
	2:  "deCipheringKeys",
	3:  "deferredMo-lrTTTPInitiation",
	4:  "deferredMo-lrSelfLocationInitiation",
	5:  "deferredMt-lrOrmo-lrTTTPLocationEstimate",
	6:  "deferredMt-lrOrmo-lrCancellation",
	7:  "periodicEvent",
	8:  "enteringAreaEvent",
	9:  "leavingAreaEvent",
	10: "beingInsideAreaEvent",
	11: "motionEvent",
	12: "maximumIntervalExpirationEvent",
})

var radioMaximumConsecutiveEventReports = radio.integer("MaximumConsecutiveEventReports", within(1, 1023), plain)

var radioMaximumDuration = radio.integer("MaximumDuration", within(1, 10080), plain)

var radioMaximumInterval = radio.integer("MaximumInterval", within(1, 86400), plain)

var radioMotionEventReporting = radio.sequence("MotionEventReporting",
	required("linearDistance", 0, radioLinearDistance),
	optional("occurrenceInfo", 1, radioOccurrenceInfo),
	optional("intervalTime", 2, lcsIntervalTime),
	optional("maximumInterval", 3, radioMaximumInterval),
	optional("samplingInterval", 4, radioSamplingInterval),
	optional("duration", 5, radioDuration),
	optional("locationInfo", 6, radioLocationInfo),
)

var radioMulticallIndicator = radio.enumerated("Multicall-Indicator", plain, names{
	0: "nbr-SNexceeded",
	1: "nbr-Userexceeded",
})

var radioMultiplePositioningProtocolPDUs = radio.list("MultiplePositioningProtocolPDUs", within(1, 3), radioPositioningProtocolPDU)

var radioName = radio.choice("Name",
	alternative("namePresentationAllowed", 0, radioNameSet),
	alternative("presentationRestricted", 1, null).as(FactNameWithheld),
	alternative("nameUnavailable", 2, null),
	alternative("namePresentationRestricted", 3, radioNameSet),
)

var radioNameIndicator = radio.sequence("NameIndicator",
	optional("callingName", 0, radioName),
)

var radioNameSet = radio.sequence("NameSet",
	required("dataCodingScheme", 0, ssUSSDDataCodingScheme),
	required("lengthInCharacters", 1, common.integer("INTEGER", unlimited, plain)),
	required("nameString", 2, ssUSSDString),
)

var radioNotifySSArg = radio.sequence("NotifySS-Arg",
	optional("ss-Code", 1, ssSSCode),
	optional("ss-Status", 4, ssSSStatus),
	optional("ss-Notification", 5, radioSSNotification),
	optional("callIsWaiting-Indicator", 14, null),
	optional("callOnHold-Indicator", 15, radioCallOnHoldIndicator),
	optional("mpty-Indicator", 16, null),
	optional("cug-Index", 17, msCUGIndex),
	optional("clirSuppressionRejected", 18, null),
	optional("ect-Indicator", 19, radioECTIndicator),
	optional("nameIndicator", 20, radioNameIndicator),
	optional("ccbs-Feature", 21, ssCCBSFeature),
	optional("alertingPattern", 22, commonAlertingPattern),
	optional("multicall-Indicator", 23, radioMulticallIndicator),
)

var radioOccurrenceInfo = radio.enumerated("OccurrenceInfo", plain, names{
	0: "oneTimeEvent",
	1: "multipleTimeEvent",
})

var radioPeriodicLocation = radio.sequence("PeriodicLocation",
	required("periodicLDRInfo", 0, lcsPeriodicLDRInfo),
)

var radioPositioningProtocolPDU = radio.octets("PositioningProtocolPDU", unlimited, plain)

var radioRDN = radio.choice("RDN",
	alternative("presentationAllowedAddress", 0, radioRemotePartyNumber),
	alternative("presentationRestricted", 1, null),
	alternative("numberNotAvailableDueToInterworking", 2, null),
	alternative("presentationRestrictedAddress", 3, radioRemotePartyNumber),
)

var radioRemotePartyNumber = radio.sequence("RemotePartyNumber",
	required("partyNumber", 0, commonISDNAddressString),
	optional("partyNumberSubaddress", 1, commonISDNSubaddressString),
)

var radioReportingAccessTypes = radio.bitString("ReportingAccessTypes", within(1, 16), names{
	0: "nR",
	1: "eUTRAConnectedTo5GC",
	2: "non3GPPConnectedTo5GC",
})

var radioSSNotification = radio.octets("SS-Notification", within(1, 1), notification)

var radioSSUserData = radio.characters("SS-UserData", ber.IA5String, within(1, 200), userData)

var radioSamplingInterval = radio.integer("SamplingInterval", within(1, 3600), plain)

var radioTerminationCause = radio.enumerated("TerminationCause", plain, names{
	0: "subscriberTermination",
	1: "uETermination",
	2: "normalTermination",
	3: "networkTermination",
})

var radioUUSService = radio.enumerated("UUS-Service", plain, names{
	1: "uUS1",
	2: "uUS2",
	3: "uUS3",
})

var radioUserUserServiceArg = radio.sequence("UserUserServiceArg",
	required("uUS-Service", 0, radioUUSService),
	required("uUS-Required", 1, boolean),
)

var radioVerificationResponse = radio.enumerated("VerificationResponse", plain, names{
	0: "permissionDenied",
	1: "permissionGranted",
})
