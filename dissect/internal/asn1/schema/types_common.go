package schema

// The types of TS 29.002 v16.3: MAP-BS-Code, MAP-CommonDataTypes, MAP-ExtensionDataTypes, MAP-TS-Code.

var commonBearerServiceCode = common.octets("BearerServiceCode", within(1, 1), bearerService)

var commonExtBearerServiceCode = common.octets("Ext-BearerServiceCode", within(1, 5), bearerService)

var commonASCICallReference = common.octets("ASCI-CallReference", within(1, 8), digits)

var commonAccessNetworkProtocolID = common.enumerated("AccessNetworkProtocolId", plain, names{
	1: "ts3G-48006",
	2: "ts3G-25413",
})

var commonAccessNetworkSignalInfo = common.sequence("AccessNetworkSignalInfo",
	required("accessNetworkProtocolId", untagged, commonAccessNetworkProtocolID),
	required("signalInfo", untagged, commonLongSignalInfo),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var commonAdditionalNetworkResource = common.enumerated("AdditionalNetworkResource", plain, names{
	0: "sgsn",
	1: "ggsn",
	2: "gmlc",
	3: "gsmSCF",
	4: "nplr",
	5: "auc",
	6: "ue",
	7: "mme",
})

var commonAddressString = common.octets("AddressString", within(1, 20), address)

var commonAgeOfLocationInformation = common.integer("AgeOfLocationInformation", within(0, 32767), minutes)

var commonAlertingPattern = common.octets("AlertingPattern", within(1, 1), alertingPattern)

var commonBasicServiceCode = common.choice("BasicServiceCode",
	alternative("bearerService", 2, commonBearerServiceCode),
	alternative("teleservice", 3, commonTeleserviceCode),
)

var commonCellGlobalIDOrServiceAreaIDFixedLength = common.octets("CellGlobalIdOrServiceAreaIdFixedLength", within(7, 7), area)

var commonCellGlobalIDOrServiceAreaIDOrLAI = common.choice("CellGlobalIdOrServiceAreaIdOrLAI",
	alternative("cellGlobalIdOrServiceAreaIdFixedLength", 0, commonCellGlobalIDOrServiceAreaIDFixedLength),
	alternative("laiFixedLength", 1, commonLAIFixedLength),
)

var commonDiameterIdentity = common.octets("DiameterIdentity", within(9, 255), plainText)

var commonEUTRANCGI = common.octets("E-UTRAN-CGI", within(7, 7), radioCell)

var commonEMLPPInfo = common.sequence("EMLPP-Info",
	required("maximumentitledPriority", untagged, commonEMLPPPriority),
	required("defaultPriority", untagged, commonEMLPPPriority),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var commonEMLPPPriority = common.integer("EMLPP-Priority", within(0, 15), plain)

var commonExtBasicServiceCode = common.choice("Ext-BasicServiceCode",
	alternative("ext-BearerService", 2, commonExtBearerServiceCode),
	alternative("ext-Teleservice", 3, commonExtTeleserviceCode),
)

var commonExtExternalSignalInfo = common.sequence("Ext-ExternalSignalInfo",
	required("ext-ProtocolId", untagged, commonExtProtocolID),
	required("signalInfo", untagged, commonSignalInfo),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var commonExtProtocolID = common.enumerated("Ext-ProtocolId", plain, names{
	1: "ets-300356",
})

var commonExtSSStatus = common.octets("Ext-SS-Status", within(1, 5), ssStatus)

var commonExternalSignalInfo = common.sequence("ExternalSignalInfo",
	required("protocolId", untagged, commonProtocolID),
	required("signalInfo", untagged, commonSignalInfo),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var commonFTNAddressString = common.octets("FTN-AddressString", within(1, 15), address)

var commonGSNAddress = common.octets("GSN-Address", within(5, 17), ipAddress)

var commonGlobalCellID = common.octets("GlobalCellId", within(5, 7), area)

var commonHLRID = common.octets("HLR-Id", within(3, 8), digits)

var commonHLRList = common.list("HLR-List", within(1, 50), commonHLRID)

var commonIMEI = common.octets("IMEI", within(8, 8), imei)

var commonIMSI = common.octets("IMSI", within(3, 8), imsi)

var commonIMSIWithLMSI = common.sequence("IMSI-WithLMSI",
	required("imsi", untagged, commonIMSI),
	required("lmsi", untagged, commonLMSI),
)

var commonISDNAddressString = common.octets("ISDN-AddressString", within(1, 9), address)

var commonISDNSubaddressString = common.octets("ISDN-SubaddressString", within(1, 21), plain)

var commonIdentity = common.choice("Identity",
	alternative("imsi", untagged, commonIMSI),
	alternative("imsi-WithLMSI", untagged, commonIMSIWithLMSI),
)

var commonLAIFixedLength = common.octets("LAIFixedLength", within(5, 5), area)

var commonLCSClientExternalID = common.sequence("LCSClientExternalID",
	optional("externalAddress", 0, commonISDNAddressString),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var commonLCSClientInternalID = common.enumerated("LCSClientInternalID", plain, names{
	0: "broadcastService",
	1: "o-andM-HPLMN",
	2: "o-andM-VPLMN",
	3: "anonymousLocation",
	4: "targetMSsubscribedService",
})

var commonLCSServiceTypeID = common.integer("LCSServiceTypeID", within(0, 127), plain)

var commonLMSI = common.octets("LMSI", within(4, 4), plain)

var commonLongSignalInfo = common.octets("LongSignalInfo", within(1, 2560), plain)

var commonMCBearers = common.integer("MC-Bearers", within(1, 7), plain)

var commonMCSSInfo = common.sequence("MC-SS-Info",
	required("ss-Code", 0, ssSSCode),
	required("ss-Status", 1, commonExtSSStatus),
	required("nbrSB", 2, commonMaxMCBearers),
	required("nbrUser", 3, commonMCBearers),
	optional("extensionContainer", 4, commonExtensionContainer),
)

var commonMaxMCBearers = common.integer("MaxMC-Bearers", within(2, 7), plain)

var commonNAEACIC = common.octets("NAEA-CIC", within(3, 3), plain)

var commonNAEAPreferredCI = common.sequence("NAEA-PreferredCI",
	required("naea-PreferredCIC", 0, commonNAEACIC),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var commonNRCGI = common.octets("NR-CGI", within(8, 8), radioCell)

var commonNRTAID = common.octets("NR-TA-Id", within(6, 6), trackingArea)

var commonNetworkNodeDiameterAddress = common.sequence("NetworkNodeDiameterAddress",
	required("diameter-Name", 0, commonDiameterIdentity),
	required("diameter-Realm", 1, commonDiameterIdentity),
)

var commonNetworkResource = common.enumerated("NetworkResource", plain, names{
	0: "plmn",
	1: "hlr",
	2: "vlr",
	3: "pvlr",
	4: "controllingMSC",
	5: "vmsc",
	6: "eir",
	7: "rss",
})

var commonPLMNID = common.octets("PLMN-Id", within(3, 3), area)

var commonProtocolID = common.enumerated("ProtocolId", plain, names{
	1: "gsm-0408",
	2: "gsm-0806",
	3: "gsm-BSSMAP",
	4: "ets-300102-1",
})

var commonRAIdentity = common.octets("RAIdentity", within(6, 6), area)

var commonSignalInfo = common.octets("SignalInfo", within(1, 200), plain)

var commonSubscriberIdentity = common.choice("SubscriberIdentity",
	alternative("imsi", 0, commonIMSI),
	alternative("msisdn", 1, commonISDNAddressString),
)

var commonTAID = common.octets("TA-Id", within(5, 5), trackingArea)

var commonTMSI = common.octets("TMSI", within(1, 4), tmsi)

var commonTime = common.octets("Time", within(4, 4), plain)

var commonExtensionContainer = common.sequence("ExtensionContainer",
	optional("privateExtensionList", 0, commonPrivateExtensionList),
	optional("pcs-Extensions", 1, commonPCSExtensions),
)

var commonPCSExtensions = common.sequence("PCS-Extensions")

var commonPrivateExtension = common.sequence("PrivateExtension",
	required("extId", untagged, objectIdentifier),
	optional("extType", untagged, anything),
)

var commonPrivateExtensionList = common.list("PrivateExtensionList", within(1, 10), commonPrivateExtension)

var commonSLRArgPCSExtensions = common.sequence("SLR-Arg-PCS-Extensions",
	optional("na-ESRK-Request", 0, null),
)

var commonSLRArgExtensionContainer = common.sequence("SLR-ArgExtensionContainer",
	optional("privateExtensionList", 0, commonPrivateExtensionList),
	optional("slr-Arg-PCS-Extensions", 1, commonSLRArgPCSExtensions),
)

var commonExtTeleserviceCode = common.octets("Ext-TeleserviceCode", within(1, 5), teleservice)

var commonTeleserviceCode = common.octets("TeleserviceCode", within(1, 1), teleservice)
