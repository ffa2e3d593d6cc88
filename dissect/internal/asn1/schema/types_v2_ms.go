package schema

// The types of GSM 09.02 v4.19: MAP-MS-DataTypes.

var v2AuthenticationSet = ms.sequence("AuthenticationSet",
	required("rand", untagged, v2RAND),
	required("sres", untagged, v2SRES),
	required("kc", untagged, v2Kc),
)

var v2AuthenticationSetList = ms.list("AuthenticationSetList", within(1, 5), v2AuthenticationSet)

var v2CancelLocationArg = ms.choice("CancelLocationArg",
	alternative("imsi", untagged, v2IMSI),
	alternative("imsi-WithLMSI", untagged, v2IMSIWithLMSI),
)

var v2ChannelType = ms.octets("ChannelType", within(1, 10), plain)

var v2ClassmarkInfo = ms.octets("ClassmarkInfo", within(1, 2), plain)

var v2DeleteSubscriberDataArg = ms.sequence("DeleteSubscriberDataArg",
	required("imsi", 0, v2IMSI),
	optional("basicServiceList", 1, v2BasicServiceList),
	optional("ss-List", 2, v2SSList),
	optional("roamingRestrictionDueToUnsupportedFeature", 4, null),
	optional("regionalSubscriptionIdentifier", 5, v2ZoneCode),
)

var v2DeleteSubscriberDataRes = ms.sequence("DeleteSubscriberDataRes",
	optional("regionalSubscriptionResponse", 0, v2RegionalSubscriptionResponse),
)

var v2EquipmentStatus = ms.enumerated("EquipmentStatus", plain, names{
	0: "whiteListed",
	1: "blackListed",
	2: "greyListed",
})

var v2ExtensibleUpdateLocationRes = ms.sequence("ExtensibleUpdateLocationRes",
	required("hlr-Number", untagged, v2ISDNAddressString),
)

var v2HandoverPriority = ms.octets("HandoverPriority", within(1, 1), plain)

var v2IMSIWithLMSI = ms.sequence("IMSI-WithLMSI",
	required("imsi", untagged, v2IMSI),
	required("lmsi", untagged, v2LMSI),
)

var v2InsertSubscriberDataArg = ms.sequence("InsertSubscriberDataArg",
	optional("imsi", 0, v2IMSI),
	optional("msisdn", 1, v2ISDNAddressString),
	optional("category", 2, v2Category),
	optional("subscriberStatus", 3, v2SubscriberStatus),
	optional("bearerServiceList", 4, v2BearerServiceList),
	optional("teleserviceList", 6, v2TeleserviceList),
	optional("provisionedSS", 7, v2SSInfoList),
	optional("odb-Data", 8, v2ODBData),
	optional("roamingRestrictionDueToUnsupportedFeature", 9, null),
	optional("regionalSubscriptionData", 10, v2ZoneCodeList),
)

var v2InsertSubscriberDataRes = ms.sequence("InsertSubscriberDataRes",
	optional("teleserviceList", 1, v2TeleserviceList),
	optional("bearerServiceList", 2, v2BearerServiceList),
	optional("ss-List", 3, v2SSList),
	optional("odb-GeneralData", 4, v2ODBGeneralData),
	optional("regionalSubscriptionResponse", 5, v2RegionalSubscriptionResponse),
)

var v2Kc = ms.octets("Kc", within(8, 8), plain)

var v2Ki = ms.octets("Ki", within(16, 16), plain)

var v2ODBData = ms.sequence("ODB-Data",
	required("odb-GeneralData", untagged, v2ODBGeneralData),
	optional("odb-HPLMN-Data", untagged, v2ODBHPLMNData),
)

var v2ODBGeneralData = ms.bitString("ODB-GeneralData", within(6, 6), names{
	0: "allOG-CallsBarred",
	1: "internationalOGCallsBarred",
	2: "internationalOGCallsNotToHPLMN-CountryBarred",
	3: "premiumRateInformationOGCallsBarred",
	4: "premiumRateEntertainementOGCallsBarred",
	5: "ss-AccessBarred",
})

var v2ODBHPLMNData = ms.bitString("ODB-HPLMN-Data", within(4, 4), names{
	0: "plmn-SpecificBarringType1",
	1: "plmn-SpecificBarringType2",
	2: "plmn-SpecificBarringType3",
	3: "plmn-SpecificBarringType4",
})

var v2PerformHOArg = ms.sequence("PerformHO-Arg",
	required("targetCellId", untagged, v2GlobalCellID),
	required("servingCellId", untagged, v2GlobalCellID),
	required("channelType", untagged, v2ChannelType),
	required("classmarkInfo", untagged, v2ClassmarkInfo),
	optional("handoverPriority", 11, v2HandoverPriority),
	optional("kc", 12, v2Kc),
)

var v2PerformHORes = ms.sequence("PerformHO-Res",
	required("handoverNumber", untagged, v2ISDNAddressString),
	required("accessSignalInfo", untagged, v2ExternalSignalInfo),
)

var v2PerformSubsequentHOArg = ms.sequence("PerformSubsequentHO-Arg",
	required("targetCellId", untagged, v2GlobalCellID),
	required("servingCellId", untagged, v2GlobalCellID),
	required("targetMSC-Number", untagged, v2ISDNAddressString),
	optional("classmarkInfo", 10, v2ClassmarkInfo),
)

var v2PrepareHOArg = ms.sequence("PrepareHO-Arg",
	optional("targetCellId", untagged, v2GlobalCellID),
	optional("ho-NumberNotRequired", untagged, null),
	optional("bss-APDU", untagged, v2ExternalSignalInfo),
)

var v2PrepareHORes = ms.sequence("PrepareHO-Res",
	optional("handoverNumber", untagged, v2ISDNAddressString),
	optional("bss-APDU", untagged, v2ExternalSignalInfo),
)

var v2PrepareSubsequentHOArg = ms.sequence("PrepareSubsequentHO-Arg",
	required("targetCellId", untagged, v2GlobalCellID),
	required("targetMSC-Number", untagged, v2ISDNAddressString),
	required("bss-APDU", untagged, v2ExternalSignalInfo),
)

var v2PurgeMSArg = ms.sequence("PurgeMS-Arg",
	required("imsi", untagged, v2IMSI),
	required("vlr-Number", untagged, v2ISDNAddressString),
)

var v2RAND = ms.octets("RAND", within(16, 16), plain)

var v2RegionalSubscriptionResponse = ms.enumerated("RegionalSubscriptionResponse", plain, names{
	0: "msc-AreaRestricted",
	1: "tooManyZoneCodes",
	2: "zoneCodesConflict",
	3: "regionalSubscNotSupported",
})

var v2RequestParameter = ms.enumerated("RequestParameter", plain, names{
	0: "requestIMSI",
	1: "requestAuthenticationSet",
	2: "requestSubscriberData",
	4: "requestKi",
})

var v2RequestParameterList = ms.list("RequestParameterList", within(1, 2), v2RequestParameter)

var v2ResetArg = ms.sequence("ResetArg",
	optional("networkResource", untagged, v2NetworkResource),
	required("hlr-Number", untagged, v2ISDNAddressString),
	optional("hlr-List", untagged, v2HLRList),
)

var v2RestoreDataArg = ms.sequence("RestoreDataArg",
	required("imsi", untagged, v2IMSI),
	optional("lmsi", untagged, v2LMSI),
)

var v2RestoreDataRes = ms.sequence("RestoreDataRes",
	required("hlr-Number", untagged, v2ISDNAddressString),
	optional("msNotReachable", untagged, null),
)

var v2SRES = ms.octets("SRES", within(4, 4), plain)

var v2SendAuthenticationInfoArg = ms.octets("SendAuthenticationInfoArg", within(3, 8), imsi)

var v2SendAuthenticationInfoRes = ms.list("SendAuthenticationInfoRes", within(1, 5), v2AuthenticationSet)

var v2SendIdentificationRes = ms.sequence("SendIdentificationRes",
	required("imsi", untagged, v2IMSI),
	optional("authenticationSetList", untagged, v2AuthenticationSetList),
)

var v2SendParametersArg = ms.sequence("SendParametersArg",
	required("subscriberId", untagged, v2SubscriberID),
	required("requestParameterList", untagged, v2RequestParameterList),
)

var v2SentParameter = ms.choice("SentParameter",
	alternative("imsi", 0, v2IMSI),
	alternative("authenticationSet", 1, v2AuthenticationSet),
	alternative("subscriberData", 2, v2SubscriberData),
	alternative("ki", 4, v2Ki),
)

var v2SentParameterList = ms.list("SentParameterList", within(1, 6), v2SentParameter)

var v2SubscriberData = ms.sequence("SubscriberData",
	optional("msisdn", 1, v2ISDNAddressString),
	optional("category", 2, v2Category),
	optional("subscriberStatus", 3, v2SubscriberStatus),
	optional("bearerServiceList", 4, v2BearerServiceList),
	optional("teleserviceList", 6, v2TeleserviceList),
	optional("provisionedSS", 7, v2SSInfoList),
	optional("odb-Data", 8, v2ODBData),
	optional("roamingRestrictionDueToUnsupportedFeature", 9, null),
	optional("regionalSubscriptionData", 10, v2ZoneCodeList),
)

var v2SubscriberStatus = ms.enumerated("SubscriberStatus", plain, names{
	0: "serviceGranted",
	1: "operatorDeterminedBarring",
})

var v2UpdateLocationArg = ms.sequence("UpdateLocationArg",
	required("imsi", untagged, v2IMSI),
	required("locationInfo", untagged, v2LocationInfo),
	required("vlr-Number", untagged, v2ISDNAddressString),
	optional("lmsi", 10, v2LMSI),
)

var v2UpdateLocationRes = ms.choice("UpdateLocationRes",
	alternative("hlr-Number", untagged, v2ISDNAddressString),
	alternative("extensibleUpdateLocationRes", untagged, v2ExtensibleUpdateLocationRes),
)

var v2ZoneCode = ms.octets("ZoneCode", within(2, 2), plain)

var v2ZoneCodeList = ms.list("ZoneCodeList", within(1, 10), v2ZoneCode)
