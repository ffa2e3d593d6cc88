package schema

// The types of TS 29.002 v16.3: MAP-LCS-DataTypes.

var lcsAccuracyFulfilmentIndicator = lcs.enumerated("AccuracyFulfilmentIndicator", plain, names{
	0: "requestedAccuracyFulfilled",
	1: "requestedAccuracyNotFulfilled",
})

var lcsAddGeographicalInformation = lcs.octets("Add-GeographicalInformation", within(1, 91), position)

var lcsArea = lcs.sequence("Area",
	required("areaType", 0, lcsAreaType),
	required("areaIdentification", 1, lcsAreaIdentification),
)

var lcsAreaDefinition = lcs.sequence("AreaDefinition",
	required("areaList", 0, lcsAreaList),
)

var lcsAreaEventInfo = lcs.sequence("AreaEventInfo",
	required("areaDefinition", 0, lcsAreaDefinition),
	optional("occurrenceInfo", 1, lcsOccurrenceInfo),
	optional("intervalTime", 2, lcsIntervalTime),
)

var lcsAreaIdentification = lcs.octets("AreaIdentification", within(2, 7), plain)

var lcsAreaList = lcs.list("AreaList", within(1, 10), lcsArea)

var lcsAreaType = lcs.enumerated("AreaType", plain, names{
	0: "countryCode",
	1: "plmnId",
	2: "locationAreaId",
	3: "routingAreaId",
	4: "cellGlobalId",
	5: "utranCellId",
})

var lcsDeferredLocationEventType = lcs.bitString("DeferredLocationEventType", within(1, 16), names{
	0: "msAvailable",
	1: "enteringIntoArea",
	2: "leavingFromArea",
	3: "beingInsideArea",
	4: "periodicLDR",
})

var lcsDeferredmtLrData = lcs.sequence("Deferredmt-lrData",
	required("deferredLocationEventType", untagged, lcsDeferredLocationEventType),
	optional("terminationCause", 0, lcsTerminationCause),
	optional("lcsLocationInfo", 1, lcsLCSLocationInfo),
)

var lcsExtGeographicalInformation = lcs.octets("Ext-GeographicalInformation", within(1, 20), position)

var lcsGeranGANSSpositioningData = lcs.octets("GeranGANSSpositioningData", within(2, 10), plain)

var lcsHorizontalAccuracy = lcs.octets("Horizontal-Accuracy", within(1, 1), setting)

var lcsIntervalTime = lcs.integer("IntervalTime", within(1, 32767), plain)

var lcsLCSClientID = lcs.sequence("LCS-ClientID",
	required("lcsClientType", 0, lcsLCSClientType),
	optional("lcsClientExternalID", 1, commonLCSClientExternalID),
	optional("lcsClientDialedByMS", 2, commonAddressString),
	optional("lcsClientInternalID", 3, commonLCSClientInternalID),
	optional("lcsClientName", 4, lcsLCSClientName),
	optional("lcsAPN", 5, msAPN),
	optional("lcsRequestorID", 6, lcsLCSRequestorID),
)

var lcsLCSEvent = lcs.enumerated("LCS-Event", plain, names{
	0: "emergencyCallOrigination",
	1: "emergencyCallRelease",
	2: "mo-lr",
	3: "deferredmt-lrResponse",
	4: "deferredmo-lrTTTPInitiation",
	5: "emergencyCallHandover",
})

var lcsLCSFormatIndicator = lcs.enumerated("LCS-FormatIndicator", plain, names{
	0: "logicalName",
	1: "e-mailAddress",
	2: "msisdn",
	3: "url",
	4: "sipUrl",
})

var lcsLCSPriority = lcs.octets("LCS-Priority", within(1, 1), setting)

var lcsLCSPrivacyCheck = lcs.sequence("LCS-PrivacyCheck",
	required("callSessionUnrelated", 0, lcsPrivacyCheckRelatedAction),
	optional("callSessionRelated", 1, lcsPrivacyCheckRelatedAction),
)

var lcsLCSQoS = lcs.sequence("LCS-QoS",
	optional("horizontal-accuracy", 0, lcsHorizontalAccuracy),
	optional("verticalCoordinateRequest", 1, null),
	optional("vertical-accuracy", 2, lcsVerticalAccuracy),
	optional("responseTime", 3, lcsResponseTime),
	optional("extensionContainer", 4, commonExtensionContainer),
	optional("velocityRequest", 5, null),
)

var lcsLCSReferenceNumber = lcs.octets("LCS-ReferenceNumber", within(1, 1), plain)

var lcsLCSClientName = lcs.sequence("LCSClientName",
	required("dataCodingScheme", 0, ssUSSDDataCodingScheme),
	required("nameString", 2, lcsNameString),
	optional("lcs-FormatIndicator", 3, lcsLCSFormatIndicator),
)

var lcsLCSClientType = lcs.enumerated("LCSClientType", plain, names{
	0: "emergencyServices",
	1: "valueAddedServices",
	2: "plmnOperatorServices",
	3: "lawfulInterceptServices",
})

var lcsLCSCodeword = lcs.sequence("LCSCodeword",
	required("dataCodingScheme", 0, ssUSSDDataCodingScheme),
	required("lcsCodewordString", 1, lcsLCSCodewordString),
)

var lcsLCSCodewordString = lcs.octets("LCSCodewordString", within(1, 20), codedName)

var lcsLCSLocationInfo = lcs.sequence("LCSLocationInfo",
	required("networkNode-Number", untagged, commonISDNAddressString),
	optional("lmsi", 0, commonLMSI),
	optional("extensionContainer", 1, commonExtensionContainer),
	optional("gprsNodeIndicator", 2, null),
	optional("additional-Number", 3, smAdditionalNumber),
	optional("supportedLCS-CapabilitySets", 4, msSupportedLCSCapabilitySets),
	optional("additional-LCS-CapabilitySets", 5, msSupportedLCSCapabilitySets),
	optional("mme-Name", 6, commonDiameterIdentity),
	optional("aaa-Server-Name", 8, commonDiameterIdentity),
	optional("sgsn-Name", 9, commonDiameterIdentity),
	optional("sgsn-Realm", 10, commonDiameterIdentity),
)

var lcsLCSRequestorID = lcs.sequence("LCSRequestorID",
	required("dataCodingScheme", 0, ssUSSDDataCodingScheme),
	required("requestorIDString", 1, lcsRequestorIDString),
	optional("lcs-FormatIndicator", 2, lcsLCSFormatIndicator),
)

var lcsLocationEstimateType = lcs.enumerated("LocationEstimateType", plain, names{
	0: "currentLocation",
	1: "currentOrLastKnownLocation",
	2: "initialLocation",
	3: "activateDeferredLocation",
	4: "cancelDeferredLocation",
	5: "notificationVerificationOnly",
})

var lcsLocationType = lcs.sequence("LocationType",
	required("locationEstimateType", 0, lcsLocationEstimateType),
	optional("deferredLocationEventType", 1, lcsDeferredLocationEventType),
)

var lcsNameString = lcs.octets("NameString", within(1, 63), codedName)

var lcsOccurrenceInfo = lcs.enumerated("OccurrenceInfo", plain, names{
	0: "oneTimeEvent",
	1: "multipleTimeEvent",
})

var lcsPLMNList = lcs.list("PLMNList", within(1, 20), lcsReportingPLMN)

var lcsPeriodicLDRInfo = lcs.sequence("PeriodicLDRInfo",
	required("reportingAmount", untagged, lcsReportingAmount),
	required("reportingInterval", untagged, lcsReportingInterval),
)

var lcsPositioningDataInformation = lcs.octets("PositioningDataInformation", within(2, 10), plain)

var lcsPrivacyCheckRelatedAction = lcs.enumerated("PrivacyCheckRelatedAction", plain, names{
	0: "allowedWithoutNotification",
	1: "allowedWithNotification",
	2: "allowedIfNoResponse",
	3: "restrictedIfNoResponse",
	4: "notAllowed",
})

var lcsProvideSubscriberLocationArg = lcs.sequence("ProvideSubscriberLocation-Arg",
	required("locationType", untagged, lcsLocationType),
	required("mlc-Number", untagged, commonISDNAddressString),
	optional("lcs-ClientID", 0, lcsLCSClientID),
	optional("privacyOverride", 1, null),
	optional("imsi", 2, commonIMSI),
	optional("msisdn", 3, commonISDNAddressString),
	optional("lmsi", 4, commonLMSI),
	optional("imei", 5, commonIMEI),
	optional("lcs-Priority", 6, lcsLCSPriority),
	optional("lcs-QoS", 7, lcsLCSQoS),
	optional("extensionContainer", 8, commonExtensionContainer),
	optional("supportedGADShapes", 9, lcsSupportedGADShapes),
	optional("lcs-ReferenceNumber", 10, lcsLCSReferenceNumber),
	optional("lcsServiceTypeID", 11, commonLCSServiceTypeID),
	optional("lcsCodeword", 12, lcsLCSCodeword),
	optional("lcs-PrivacyCheck", 13, lcsLCSPrivacyCheck),
	optional("areaEventInfo", 14, lcsAreaEventInfo),
	optional("h-gmlc-Address", 15, commonGSNAddress),
	optional("mo-lrShortCircuitIndicator", 16, null),
	optional("periodicLDRInfo", 17, lcsPeriodicLDRInfo),
	optional("reportingPLMNList", 18, lcsReportingPLMNList),
)

var lcsProvideSubscriberLocationRes = lcs.sequence("ProvideSubscriberLocation-Res",
	required("locationEstimate", untagged, lcsExtGeographicalInformation),
	optional("ageOfLocationEstimate", 0, commonAgeOfLocationInformation),
	optional("extensionContainer", 1, commonExtensionContainer),
	optional("add-LocationEstimate", 2, lcsAddGeographicalInformation),
	optional("deferredmt-lrResponseIndicator", 3, null),
	optional("geranPositioningData", 4, lcsPositioningDataInformation),
	optional("utranPositioningData", 5, lcsUtranPositioningDataInfo),
	optional("cellIdOrSai", 6, commonCellGlobalIDOrServiceAreaIDOrLAI),
	optional("sai-Present", 7, null),
	optional("accuracyFulfilmentIndicator", 8, lcsAccuracyFulfilmentIndicator),
	optional("velocityEstimate", 9, lcsVelocityEstimate),
	optional("mo-lrShortCircuitIndicator", 10, null),
	optional("geranGANSSpositioningData", 11, lcsGeranGANSSpositioningData),
	optional("utranGANSSpositioningData", 12, lcsUtranGANSSpositioningData),
	optional("targetServingNodeForHandover", 13, lcsServingNodeAddress),
	optional("utranAdditionalPositioningData", 14, lcsUtranAdditionalPositioningData),
	optional("utranBaroPressureMeas", 15, lcsUtranBaroPressureMeas),
	optional("utranCivicAddress", 16, lcsUtranCivicAddress),
)

var lcsRANTechnology = lcs.enumerated("RAN-Technology", plain, names{
	0: "gsm",
	1: "umts",
})

var lcsReportingAmount = lcs.integer("ReportingAmount", within(1, 8639999), plain)

var lcsReportingInterval = lcs.integer("ReportingInterval", within(1, 8639999), plain)

var lcsReportingPLMN = lcs.sequence("ReportingPLMN",
	required("plmn-Id", 0, commonPLMNID),
	optional("ran-Technology", 1, lcsRANTechnology),
	optional("ran-PeriodicLocationSupport", 2, null),
)

var lcsReportingPLMNList = lcs.sequence("ReportingPLMNList",
	optional("plmn-ListPrioritized", 0, null),
	required("plmn-List", 1, lcsPLMNList),
)

var lcsRequestorIDString = lcs.octets("RequestorIDString", within(1, 63), codedName)

var lcsResponseTime = lcs.sequence("ResponseTime",
	required("responseTimeCategory", untagged, lcsResponseTimeCategory),
)

var lcsResponseTimeCategory = lcs.enumerated("ResponseTimeCategory", plain, names{
	0: "lowdelay",
	1: "delaytolerant",
})

var lcsRoutingInfoForLCSArg = lcs.sequence("RoutingInfoForLCS-Arg",
	required("mlcNumber", 0, commonISDNAddressString),
	required("targetMS", 1, commonSubscriberIdentity),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var lcsRoutingInfoForLCSRes = lcs.sequence("RoutingInfoForLCS-Res",
	required("targetMS", 0, commonSubscriberIdentity),
	required("lcsLocationInfo", 1, lcsLCSLocationInfo),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("v-gmlc-Address", 3, commonGSNAddress),
	optional("h-gmlc-Address", 4, commonGSNAddress),
	optional("ppr-Address", 5, commonGSNAddress),
	optional("additional-v-gmlc-Address", 6, commonGSNAddress),
)

var lcsSequenceNumber = lcs.integer("SequenceNumber", within(1, 8639999), plain)

var lcsServingNodeAddress = lcs.choice("ServingNodeAddress",
	alternative("msc-Number", 0, commonISDNAddressString),
	alternative("sgsn-Number", 1, commonISDNAddressString),
	alternative("mme-Number", 2, commonDiameterIdentity),
)

var lcsSubscriberLocationReportArg = lcs.sequence("SubscriberLocationReport-Arg",
	required("lcs-Event", untagged, lcsLCSEvent),
	required("lcs-ClientID", untagged, lcsLCSClientID),
	required("lcsLocationInfo", untagged, lcsLCSLocationInfo),
	optional("msisdn", 0, commonISDNAddressString),
	optional("imsi", 1, commonIMSI),
	optional("imei", 2, commonIMEI),
	optional("na-ESRD", 3, commonISDNAddressString),
	optional("na-ESRK", 4, commonISDNAddressString),
	optional("locationEstimate", 5, lcsExtGeographicalInformation),
	optional("ageOfLocationEstimate", 6, commonAgeOfLocationInformation),
	optional("slr-ArgExtensionContainer", 7, commonSLRArgExtensionContainer),
	optional("add-LocationEstimate", 8, lcsAddGeographicalInformation),
	optional("deferredmt-lrData", 9, lcsDeferredmtLrData),
	optional("lcs-ReferenceNumber", 10, lcsLCSReferenceNumber),
	optional("geranPositioningData", 11, lcsPositioningDataInformation),
	optional("utranPositioningData", 12, lcsUtranPositioningDataInfo),
	optional("cellIdOrSai", 13, commonCellGlobalIDOrServiceAreaIDOrLAI),
	optional("h-gmlc-Address", 14, commonGSNAddress),
	optional("lcsServiceTypeID", 15, commonLCSServiceTypeID),
	optional("sai-Present", 17, null),
	optional("pseudonymIndicator", 18, null),
	optional("accuracyFulfilmentIndicator", 19, lcsAccuracyFulfilmentIndicator),
	optional("velocityEstimate", 20, lcsVelocityEstimate),
	optional("sequenceNumber", 21, lcsSequenceNumber),
	optional("periodicLDRInfo", 22, lcsPeriodicLDRInfo),
	optional("mo-lrShortCircuitIndicator", 23, null),
	optional("geranGANSSpositioningData", 24, lcsGeranGANSSpositioningData),
	optional("utranGANSSpositioningData", 25, lcsUtranGANSSpositioningData),
	optional("targetServingNodeForHandover", 26, lcsServingNodeAddress),
	optional("utranAdditionalPositioningData", 27, lcsUtranAdditionalPositioningData),
	optional("utranBaroPressureMeas", 28, lcsUtranBaroPressureMeas),
	optional("utranCivicAddress", 29, lcsUtranCivicAddress),
)

var lcsSubscriberLocationReportRes = lcs.sequence("SubscriberLocationReport-Res",
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("na-ESRK", 0, commonISDNAddressString),
	optional("na-ESRD", 1, commonISDNAddressString),
	optional("h-gmlc-Address", 2, commonGSNAddress),
	optional("mo-lrShortCircuitIndicator", 3, null),
	optional("reportingPLMNList", 4, lcsReportingPLMNList),
	optional("lcs-ReferenceNumber", 5, lcsLCSReferenceNumber),
)

var lcsSupportedGADShapes = lcs.bitString("SupportedGADShapes", within(7, 16), names{
	0: "ellipsoidPoint",
	1: "ellipsoidPointWithUncertaintyCircle",
	2: "ellipsoidPointWithUncertaintyEllipse",
	3: "polygon",
	4: "ellipsoidPointWithAltitude",
	5: "ellipsoidPointWithAltitudeAndUncertaintyElipsoid",
	6: "ellipsoidArc",
})

var lcsTerminationCause = lcs.enumerated("TerminationCause", plain, names{
	0: "normal",
	1: "errorundefined",
	2: "internalTimeout",
	3: "congestion",
	4: "mt-lrRestart",
	5: "privacyViolation",
	6: "shapeOfLocationEstimateNotSupported",
	7: "subscriberTermination",
	8: "uETermination",
	9: "networkTermination",
})

var lcsUtranAdditionalPositioningData = lcs.octets("UtranAdditionalPositioningData", within(1, 8), plain)

var lcsUtranBaroPressureMeas = lcs.integer("UtranBaroPressureMeas", within(30000, 115000), plain)

var lcsUtranCivicAddress = lcs.octets("UtranCivicAddress", unlimited, plain)

var lcsUtranGANSSpositioningData = lcs.octets("UtranGANSSpositioningData", within(1, 9), plain)

var lcsUtranPositioningDataInfo = lcs.octets("UtranPositioningDataInfo", within(3, 11), plain)

var lcsVelocityEstimate = lcs.octets("VelocityEstimate", within(4, 7), plain)

var lcsVerticalAccuracy = lcs.octets("Vertical-Accuracy", within(1, 1), setting)
