package schema

// The types of GSM 09.02 v4.19: MAP-SM-DataTypes.

var v2AlertReason = sm.enumerated("AlertReason", plain, names{
	0: "ms-Present",
	1: "memoryAvailable",
})

var v2AlertServiceCentreArg = sm.sequence("AlertServiceCentreArg",
	required("msisdn", untagged, v2ISDNAddressString),
	required("serviceCentreAddress", untagged, v2AddressString),
)

var v2ForwardSMArg = sm.sequence("ForwardSM-Arg",
	required("sm-RP-DA", untagged, v2SMRPDA),
	required("sm-RP-OA", untagged, v2SMRPOA),
	required("sm-RP-UI", untagged, v2SignalInfo),
	optional("moreMessagesToSend", untagged, null),
)

var v2InformServiceCentreArg = sm.sequence("InformServiceCentreArg",
	optional("storedMSISDN", untagged, v2ISDNAddressString),
	optional("mw-Status", untagged, v2MWStatus),
)

var v2LocationInfoWithLMSI = sm.sequence("LocationInfoWithLMSI",
	required("locationInfo", untagged, v2LocationInfo),
	optional("lmsi", untagged, v2LMSI),
)

var v2MWStatus = sm.bitString("MW-Status", within(6, 6), names{
	0: "sc-AddressNotIncluded",
	1: "mnrf-Set",
	2: "mcef-Set",
})

var v2ReadyForSMArg = sm.sequence("ReadyForSM-Arg",
	required("imsi", 0, v2IMSI),
	required("alertReason", untagged, v2AlertReason),
)

var v2ReportSMDeliveryStatusArg = sm.sequence("ReportSM-DeliveryStatusArg",
	required("msisdn", untagged, v2ISDNAddressString),
	required("serviceCentreAddress", untagged, v2AddressString),
	optional("sm-DeliveryOutcome", untagged, v2SMDeliveryOutcome),
)

var v2RoutingInfoForSMArg = sm.sequence("RoutingInfoForSM-Arg",
	required("msisdn", 0, v2ISDNAddressString),
	required("sm-RP-PRI", 1, boolean),
	required("serviceCentreAddress", 2, v2AddressString),
	optional("teleservice", 5, v2TeleserviceCode),
)

var v2RoutingInfoForSMRes = sm.sequence("RoutingInfoForSM-Res",
	required("imsi", untagged, v2IMSI),
	required("locationInfoWithLMSI", 0, v2LocationInfoWithLMSI),
	optional("mwd-Set", 2, boolean),
)

var v2SMDeliveryOutcome = sm.enumerated("SM-DeliveryOutcome", plain, names{
	0: "memoryCapacityExceeded",
	1: "absentSubscriber",
	2: "successfulTransfer",
})

var v2SMRPDA = sm.choice("SM-RP-DA",
	alternative("imsi", 0, v2IMSI),
	alternative("lmsi", 1, v2LMSI),
	alternative("roamingNumber", 3, v2ISDNAddressString),
	alternative("serviceCentreAddressDA", 4, v2AddressString),
	alternative("noSM-RP-DA", 5, null),
)

var v2SMRPOA = sm.choice("SM-RP-OA",
	alternative("msisdn", 2, v2ISDNAddressString),
	alternative("serviceCentreAddressOA", 4, v2AddressString),
	alternative("noSM-RP-OA", 5, null),
)
