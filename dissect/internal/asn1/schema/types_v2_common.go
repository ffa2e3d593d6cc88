package schema

// The types of GSM 09.02 v4.19: MAP-BS-Code, MAP-CommonDataTypes, MAP-TS-Code.

var v2BearerServiceCode = common.octets("BearerServiceCode", within(1, 1), bearerService)

var v2AddressString = common.octets("AddressString", within(1, 20), address)

var v2BasicServiceCode = common.choice("BasicServiceCode",
	alternative("bearerService", 2, v2BearerServiceCode),
	alternative("teleservice", 3, v2TeleserviceCode),
)

var v2BasicServiceGroupList = common.list("BasicServiceGroupList", within(1, 13), v2BasicServiceCode)

var v2BasicServiceList = common.list("BasicServiceList", within(1, 70), v2BasicServiceCode)

var v2BearerServiceList = common.list("BearerServiceList", within(1, 50), v2BearerServiceCode)

var v2Category = common.octets("Category", within(1, 1), category)

var v2ExternalSignalInfo = common.sequence("ExternalSignalInfo",
	required("protocolId", untagged, v2ProtocolID),
	required("signalInfo", untagged, v2SignalInfo),
)

var v2GlobalCellID = common.octets("GlobalCellId", within(5, 7), area)

var v2HLRID = common.octets("HLR-Id", within(3, 8), digits)

var v2HLRList = common.list("HLR-List", within(1, 50), v2HLRID)

var v2IMEI = common.octets("IMEI", within(8, 8), imei)

var v2IMSI = common.octets("IMSI", within(3, 8), imsi)

var v2ISDNAddressString = common.octets("ISDN-AddressString", within(1, 9), address)

var v2ISDNSubaddressString = common.octets("ISDN-SubaddressString", within(1, 21), plain)

var v2LMSI = common.octets("LMSI", within(4, 4), plain)

var v2LocationInfo = common.choice("LocationInfo",
	alternative("roamingNumber", 0, v2ISDNAddressString),
	alternative("msc-Number", 1, v2ISDNAddressString),
)

var v2NetworkResource = common.enumerated("NetworkResource", plain, names{
	0: "plmn",
	1: "hlr",
	2: "vlr",
	3: "pvlr",
	4: "controllingMSC",
	5: "vmsc",
	6: "eir",
	7: "rss",
})

var v2ProtocolID = common.enumerated("ProtocolId", plain, names{
	1: "gsm-0408",
	2: "gsm-0806",
	3: "gsm-BSSMAP",
	4: "ets-300102-1",
})

var v2SignalInfo = common.octets("SignalInfo", within(1, 200), plain)

var v2SubscriberID = common.choice("SubscriberId",
	alternative("imsi", 0, v2IMSI),
	alternative("tmsi", 1, v2TMSI),
)

var v2TMSI = common.octets("TMSI", within(1, 4), tmsi)

var v2TeleserviceList = common.list("TeleserviceList", within(1, 20), v2TeleserviceCode)

var v2TeleserviceCode = common.octets("TeleserviceCode", within(1, 1), teleservice)
