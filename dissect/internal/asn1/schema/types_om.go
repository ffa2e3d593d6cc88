package schema

// The types of TS 29.002 v16.3: MAP-OM-DataTypes.

var omActivateTraceModeArg = om.sequence("ActivateTraceModeArg",
	optional("imsi", 0, commonIMSI),
	required("traceReference", 1, omTraceReference),
	required("traceType", 2, omTraceType),
	optional("omc-Id", 3, commonAddressString),
	optional("extensionContainer", 4, commonExtensionContainer),
	optional("traceReference2", 5, omTraceReference2),
	optional("traceDepthList", 6, omTraceDepthList),
	optional("traceNE-TypeList", 7, omTraceNETypeList),
	optional("traceInterfaceList", 8, omTraceInterfaceList),
	optional("traceEventList", 9, omTraceEventList),
	optional("traceCollectionEntity", 10, commonGSNAddress),
	optional("mdt-Configuration", 11, omMDTConfiguration),
)

var omActivateTraceModeRes = om.sequence("ActivateTraceModeRes",
	optional("extensionContainer", 0, commonExtensionContainer),
	optional("traceSupportIndicator", 1, null),
)

var omAreaScope = om.sequence("AreaScope",
	optional("cgi-List", 0, omCGIList),
	optional("e-utran-cgi-List", 1, omEUTRANCGIList),
	optional("routingAreaId-List", 2, omRoutingAreaIDList),
	optional("locationAreaId-List", 3, omLocationAreaIDList),
	optional("trackingAreaId-List", 4, omTrackingAreaIDList),
	optional("extensionContainer", 5, commonExtensionContainer),
)

var omBMSCEventList = om.bitString("BMSC-EventList", within(1, 8), names{
	0: "mbmsMulticastServiceActivation",
})

var omBMSCInterfaceList = om.bitString("BMSC-InterfaceList", within(1, 8), names{
	0: "gmb",
})

var omCGIList = om.list("CGI-List", within(1, 32), commonGlobalCellID)

var omDeactivateTraceModeArg = om.sequence("DeactivateTraceModeArg",
	optional("imsi", 0, commonIMSI),
	required("traceReference", 1, omTraceReference),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("traceReference2", 3, omTraceReference2),
)

var omDeactivateTraceModeRes = om.sequence("DeactivateTraceModeRes",
	optional("extensionContainer", 0, commonExtensionContainer),
)

var omEUTRANCGIList = om.list("E-UTRAN-CGI-List", within(1, 32), commonEUTRANCGI)

var omENBInterfaceList = om.bitString("ENB-InterfaceList", within(3, 8), names{
	0: "s1-mme",
	1: "x2",
	2: "uu",
})

var omEventThreshold1F = om.integer("EventThreshold1F", within(-120, 165), plain)

var omEventThreshold1I = om.integer("EventThreshold1I", within(-120, -25), plain)

var omEventThresholdRSRP = om.integer("EventThresholdRSRP", within(0, 97), plain)

var omEventThresholdRSRQ = om.integer("EventThresholdRSRQ", within(0, 34), plain)

var omGGSNEventList = om.bitString("GGSN-EventList", within(2, 8), names{
	0: "pdpContext",
	1: "mbmsContext",
})

var omGGSNInterfaceList = om.bitString("GGSN-InterfaceList", within(3, 8), names{
	0: "gn",
	1: "gi",
	2: "gmb",
})

var omJobType = om.enumerated("JobType", plain, names{
	0: "immediate-MDT-only",
	1: "logged-MDT-only",
	2: "trace-only",
	3: "immediate-MDT-and-trace",
})

var omListOfMeasurements = om.octets("ListOfMeasurements", within(4, 4), plain)

var omLocationAreaIDList = om.list("LocationAreaId-List", within(1, 8), commonLAIFixedLength)

var omLoggingDuration = om.enumerated("LoggingDuration", plain, names{
	0: "d600sec",
	1: "d1200sec",
	2: "d2400sec",
	3: "d3600sec",
	4: "d5400sec",
	5: "d7200sec",
})

var omLoggingInterval = om.enumerated("LoggingInterval", plain, names{
	0: "d1dot28",
	1: "d2dot56",
	2: "d5dot12",
	3: "d10dot24",
	4: "d20dot48",
	5: "d30dot72",
	6: "d40dot96",
	7: "d61dot44",
})

var omMDTAllowedPLMNIDList = om.list("MDT-Allowed-PLMNId-List", within(1, 16), commonPLMNID)

var omMDTConfiguration = om.sequence("MDT-Configuration",
	required("jobType", untagged, omJobType),
	optional("areaScope", untagged, omAreaScope),
	optional("listOfMeasurements", untagged, omListOfMeasurements),
	optional("reportingTrigger", 0, omReportingTrigger),
	optional("reportInterval", untagged, omReportInterval),
	optional("reportAmount", 1, omReportAmount),
	optional("eventThresholdRSRP", untagged, omEventThresholdRSRP),
	optional("eventThresholdRSRQ", 2, omEventThresholdRSRQ),
	optional("loggingInterval", 3, omLoggingInterval),
	optional("loggingDuration", 4, omLoggingDuration),
	optional("extensionContainer", 5, commonExtensionContainer),
	optional("measurementPeriodUMTS", 6, omPeriodUMTS),
	optional("measurementPeriodLTE", 7, omPeriodLTE),
	optional("collectionPeriodRRM-UMTS", 8, omPeriodUMTS),
	optional("collectionPeriodRRM-LTE", 9, omPeriodLTE),
	optional("positioningMethod", 10, omPositioningMethod),
	optional("measurementQuantity", 11, omMeasurementQuantity),
	optional("eventThreshold1F", 12, omEventThreshold1F),
	optional("eventThreshold1I", 13, omEventThreshold1I),
	optional("mdt-Allowed-PLMN-List", 14, omMDTAllowedPLMNIDList),
)

var omMGWEventList = om.bitString("MGW-EventList", within(1, 8), names{
	0: "context",
})

var omMGWInterfaceList = om.bitString("MGW-InterfaceList", within(3, 8), names{
	0: "mc",
	1: "nb-up",
	2: "iu-up",
})

var omMMEEventList = om.bitString("MME-EventList", within(6, 8), names{
	0: "ue-initiatedPDNconectivityRequest",
	1: "serviceRequestts",
	2: "initialAttachTrackingAreaUpdateDetach",
	3: "ue-initiatedPDNdisconnection",
	4: "bearerActivationModificationDeletion",
	5: "handover",
})

var omMMEInterfaceList = om.bitString("MME-InterfaceList", within(5, 8), names{
	0: "s1-mme",
	1: "s3",
	2: "s6a",
	3: "s10",
	4: "s11",
})

var omMSCSEventList = om.bitString("MSC-S-EventList", within(5, 16), names{
	0: "mo-mtCall",
	1: "mo-mt-sms",
	2: "lu-imsiAttach-imsiDetach",
	3: "handovers",
	4: "ss",
})

var omMSCSInterfaceList = om.bitString("MSC-S-InterfaceList", within(10, 16), names{
	0: "a",
	1: "iu",
	2: "mc",
	3: "map-g",
	4: "map-b",
	5: "map-e",
	6: "map-f",
	7: "cap",
	8: "map-d",
	9: "map-c",
})

var omMeasurementQuantity = om.octets("MeasurementQuantity", within(1, 1), plain)

var omPGWEventList = om.bitString("PGW-EventList", within(3, 8), names{
	0: "pdn-connectionCreation",
	1: "pdn-connectionTermination",
	2: "bearerActivationModificationDeletion",
})

var omPGWInterfaceList = om.bitString("PGW-InterfaceList", within(8, 16), names{
	0: "s2a",
	1: "s2b",
	2: "s2c",
	3: "s5",
	4: "s6b",
	5: "gx",
	6: "s8b",
	7: "sgi",
})

var omPeriodLTE = om.enumerated("PeriodLTE", plain, names{
	0: "d1024ms",
	1: "d1280ms",
	2: "d2048ms",
	3: "d2560ms",
	4: "d5120ms",
	5: "d10240ms",
	6: "d1min",
})

var omPeriodUMTS = om.enumerated("PeriodUMTS", plain, names{
	0:  "d250ms",
	1:  "d500ms",
	2:  "d1000ms",
	3:  "d2000ms",
	4:  "d3000ms",
	5:  "d4000ms",
	6:  "d6000ms",
	7:  "d8000ms",
	8:  "d12000ms",
	9:  "d16000ms",
	10: "d20000ms",
	11: "d24000ms",
	12: "d28000ms",
	13: "d32000ms",
	14: "d64000ms",
})

var omPositioningMethod = om.octets("PositioningMethod", within(1, 1), plain)

var omRNCInterfaceList = om.bitString("RNC-InterfaceList", within(4, 8), names{
	0: "iu",
	1: "iur",
	2: "iub",
	3: "uu",
})

var omReportAmount = om.enumerated("ReportAmount", plain, names{
	0: "d1",
	1: "d2",
	2: "d4",
	3: "d8",
	4: "d16",
	5: "d32",
	6: "d64",
	7: "infinity",
})

var omReportInterval = om.enumerated("ReportInterval", plain, names{
	0:  "umts250ms",
	1:  "umts500ms",
	2:  "umts1000ms",
	3:  "umts2000ms",
	4:  "umts3000ms",
	5:  "umts4000ms",
	6:  "umts6000ms",
	7:  "umts8000ms",
	8:  "umts12000ms",
	9:  "umts16000ms",
	10: "umts20000ms",
	11: "umts24000ms",
	12: "umts28000ms",
	13: "umts32000ms",
	14: "umts64000ms",
	15: "lte120ms",
	16: "lte240ms",
	17: "lte480ms",
	18: "lte640ms",
	19: "lte1024ms",
	20: "lte2048ms",
	21: "lte5120ms",
	22: "lte10240ms",
	23: "lte1min",
	24: "lte6min",
	25: "lte12min",
	26: "lte30min",
	27: "lte60min",
})

var omReportingTrigger = om.octets("ReportingTrigger", within(1, 1), plain)

var omRoutingAreaIDList = om.list("RoutingAreaId-List", within(1, 8), commonRAIdentity)

var omSGSNEventList = om.bitString("SGSN-EventList", within(4, 16), names{
	0: "pdpContext",
	1: "mo-mt-sms",
	2: "rau-gprsAttach-gprsDetach",
	3: "mbmsContext",
})

var omSGSNInterfaceList = om.bitString("SGSN-InterfaceList", within(8, 16), names{
	0:  "gb",
	1:  "iu",
	2:  "gn",
	3:  "map-gr",
	4:  "map-gd",
	5:  "map-gf",
	6:  "gs",
	7:  "ge",
	8:  "s3",
	9:  "s4",
	10: "s6d",
})

var omSGWEventList = om.bitString("SGW-EventList", within(3, 8), names{
	0: "pdn-connectionCreation",
	1: "pdn-connectionTermination",
	2: "bearerActivationModificationDeletion",
})

var omSGWInterfaceList = om.bitString("SGW-InterfaceList", within(5, 8), names{
	0: "s4",
	1: "s5",
	2: "s8b",
	3: "s11",
	4: "gxc",
})

var omTraceDepth = om.enumerated("TraceDepth", plain, names{
	0: "minimum",
	1: "medium",
	2: "maximum",
})

var omTraceDepthExtension = om.enumerated("TraceDepthExtension", plain, names{
	0: "minimumWithoutVendorSpecificExtension",
	1: "mediumWithoutVendorSpecificExtension",
	2: "maximumWithoutVendorSpecificExtension",
})

var omTraceDepthList = om.sequence("TraceDepthList",
	optional("msc-s-TraceDepth", 0, omTraceDepth),
	optional("mgw-TraceDepth", 1, omTraceDepth),
	optional("sgsn-TraceDepth", 2, omTraceDepth),
	optional("ggsn-TraceDepth", 3, omTraceDepth),
	optional("rnc-TraceDepth", 4, omTraceDepth),
	optional("bmsc-TraceDepth", 5, omTraceDepth),
	optional("mme-TraceDepth", 6, omTraceDepth),
	optional("sgw-TraceDepth", 7, omTraceDepth),
	optional("pgw-TraceDepth", 8, omTraceDepth),
	optional("eNB-TraceDepth", 9, omTraceDepth),
	optional("msc-s-TraceDepthExtension", 10, omTraceDepthExtension),
	optional("mgw-TraceDepthExtension", 11, omTraceDepthExtension),
	optional("sgsn-TraceDepthExtension", 12, omTraceDepthExtension),
	optional("ggsn-TraceDepthExtension", 13, omTraceDepthExtension),
	optional("rnc-TraceDepthExtension", 14, omTraceDepthExtension),
	optional("bmsc-TraceDepthExtension", 15, omTraceDepthExtension),
	optional("mme-TraceDepthExtension", 16, omTraceDepthExtension),
	optional("sgw-TraceDepthExtension", 17, omTraceDepthExtension),
	optional("pgw-TraceDepthExtension", 18, omTraceDepthExtension),
	optional("eNB-TraceDepthExtension", 19, omTraceDepthExtension),
)

var omTraceEventList = om.sequence("TraceEventList",
	optional("msc-s-List", 0, omMSCSEventList),
	optional("mgw-List", 1, omMGWEventList),
	optional("sgsn-List", 2, omSGSNEventList),
	optional("ggsn-List", 3, omGGSNEventList),
	optional("bmsc-List", 4, omBMSCEventList),
	optional("mme-List", 5, omMMEEventList),
	optional("sgw-List", 6, omSGWEventList),
	optional("pgw-List", 7, omPGWEventList),
)

var omTraceInterfaceList = om.sequence("TraceInterfaceList",
	optional("msc-s-List", 0, omMSCSInterfaceList),
	optional("mgw-List", 1, omMGWInterfaceList),
	optional("sgsn-List", 2, omSGSNInterfaceList),
	optional("ggsn-List", 3, omGGSNInterfaceList),
	optional("rnc-List", 4, omRNCInterfaceList),
	optional("bmsc-List", 5, omBMSCInterfaceList),
	optional("mme-List", 6, omMMEInterfaceList),
	optional("sgw-List", 7, omSGWInterfaceList),
	optional("pgw-List", 8, omPGWInterfaceList),
	optional("eNB-List", 9, omENBInterfaceList),
)

var omTraceNETypeList = om.bitString("TraceNE-TypeList", within(6, 16), names{
	0: "msc-s",
	1: "mgw",
	2: "sgsn",
	3: "ggsn",
	4: "rnc",
	5: "bm-sc",
	6: "mme",
	7: "sgw",
	8: "pgw",
	9: "eNB",
})

var omTracePropagationList = om.sequence("TracePropagationList",
	optional("traceReference", 0, omTraceReference),
	optional("traceType", 1, omTraceType),
	optional("traceReference2", 2, omTraceReference2),
	optional("traceRecordingSessionReference", 3, omTraceRecordingSessionReference),
	optional("rnc-TraceDepth", 4, omTraceDepth),
	optional("rnc-InterfaceList", 5, omRNCInterfaceList),
	optional("msc-s-TraceDepth", 6, omTraceDepth),
	optional("msc-s-InterfaceList", 7, omMSCSInterfaceList),
	optional("msc-s-EventList", 8, omMSCSEventList),
	optional("mgw-TraceDepth", 9, omTraceDepth),
	optional("mgw-InterfaceList", 10, omMGWInterfaceList),
	optional("mgw-EventList", 11, omMGWEventList),
	optional("rnc-TraceDepthExtension", 12, omTraceDepthExtension),
	optional("msc-s-TraceDepthExtension", 13, omTraceDepthExtension),
	optional("mgw-TraceDepthExtension", 14, omTraceDepthExtension),
)

var omTraceRecordingSessionReference = om.octets("TraceRecordingSessionReference", within(2, 2), plain)

var omTraceReference = om.octets("TraceReference", within(1, 2), plain)

var omTraceReference2 = om.octets("TraceReference2", within(3, 3), plain)

var omTraceType = om.integer("TraceType", within(0, 255), plain)

var omTrackingAreaIDList = om.list("TrackingAreaId-List", within(1, 8), commonTAID)
