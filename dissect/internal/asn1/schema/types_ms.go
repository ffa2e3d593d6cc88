package schema

// The types of TS 29.002 v16.3: MAP-MS-DataTypes.

var msADDInfo = ms.sequence("ADD-Info",
	required("imeisv", 0, commonIMEI),
	optional("skipSubscriberDataUpdate", 1, null),
)

var msAMBR = ms.sequence("AMBR",
	required("max-RequestedBandwidth-UL", 0, msBandwidth),
	required("max-RequestedBandwidth-DL", 1, msBandwidth),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("extended-Max-RequestedBandwidth-UL", 3, msBandwidthExt),
	optional("extended-Max-RequestedBandwidth-DL", 4, msBandwidthExt),
)

var msAPN = ms.octets("APN", within(2, 63), apn)

var msAPNConfiguration = ms.sequence("APN-Configuration",
	required("contextId", 0, msContextID),
	required("pdn-Type", 1, msPDNType),
	optional("servedPartyIP-IPv4-Address", 2, msPDPAddress),
	required("apn", 3, msAPN),
	required("eps-qos-Subscribed", 4, msEPSQoSSubscribed),
	optional("pdn-gw-Identity", 5, msPDNGWIdentity),
	optional("pdn-gw-AllocationType", 6, msPDNGWAllocationType),
	optional("vplmnAddressAllowed", 7, null),
	optional("chargingCharacteristics", 8, msChargingCharacteristics),
	optional("ambr", 9, msAMBR),
	optional("specificAPNInfoList", 10, msSpecificAPNInfoList),
	optional("extensionContainer", 11, commonExtensionContainer),
	optional("servedPartyIP-IPv6-Address", 12, msPDPAddress),
	optional("apn-oi-Replacement", 13, msAPNOIReplacement),
	optional("sipto-Permission", 14, msSIPTOPermission),
	optional("lipa-Permission", 15, msLIPAPermission),
	optional("restoration-Priority", 16, msRestorationPriority),
	optional("sipto-local-network-Permission", 17, msSIPTOLocalNetworkPermission),
	optional("wlan-offloadability", 18, msWLANOffloadability),
	optional("non-IP-PDN-Type-Indicator", 19, null),
	optional("nIDD-Mechanism", 20, msNIDDMechanism),
	optional("sCEF-ID", 21, msFQDN),
	optional("pdn-ConnectionContinuity", 22, msPDNConnectionContinuity),
)

var msAPNConfigurationProfile = ms.sequence("APN-ConfigurationProfile",
	required("defaultContext", untagged, msContextID),
	optional("completeDataListIncluded", untagged, null),
	required("epsDataList", 1, msEPSDataList),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("additionalDefaultContext", 3, msContextID),
)

var msAPNOIReplacement = ms.octets("APN-OI-Replacement", within(9, 100), apn)

var msAUTN = ms.octets("AUTN", within(16, 16), plain)

var msAUTS = ms.octets("AUTS", within(14, 14), plain)

var msAccessRestrictionData = ms.bitString("AccessRestrictionData", within(2, 8), names{
	0: "utranNotAllowed",
	1: "geranNotAllowed",
	2: "ganNotAllowed",
	3: "i-hspa-evolutionNotAllowed",
	4: "wb-e-utranNotAllowed",
	5: "ho-toNon3GPP-AccessNotAllowed",
	6: "nb-iotNotAllowed",
	7: "enhancedCoverageNotAllowed",
})

var msAccessType = ms.enumerated("AccessType", plain, names{
	0:  "call",
	1:  "emergencyCall",
	2:  "locationUpdating",
	3:  "supplementaryService",
	4:  "shortMessage",
	5:  "gprsAttach",
	6:  "routingAreaUpdating",
	7:  "serviceRequest",
	8:  "pdpContextActivation",
	9:  "pdpContextDeactivation",
	10: "gprsDetach",
})

var msAdditionalInfo = ms.bitString("AdditionalInfo", within(1, 136), nil)

var msAdditionalRequestedCAMELSubscriptionInfo = ms.enumerated("AdditionalRequestedCAMEL-SubscriptionInfo", plain, names{
	0: "mt-sms-CSI",
	1: "mg-csi",
	2: "o-IM-CSI",
	3: "d-IM-CSI",
	4: "vt-IM-CSI",
})

var msAdditionalSubscriptions = ms.bitString("AdditionalSubscriptions", within(3, 8), names{
	0: "privilegedUplinkRequest",
	1: "emergencyUplinkRequest",
	2: "emergencyReset",
})

var msAdjacentAccessRestrictionData = ms.sequence("AdjacentAccessRestrictionData",
	required("plmnId", 0, commonPLMNID),
	required("accessRestrictionData", 1, msAccessRestrictionData),
	optional("ext-AccessRestrictionData", 2, msExtAccessRestrictionData),
)

var msAdjacentAccessRestrictionDataList = ms.list("AdjacentAccessRestrictionDataList", within(1, 50), msAdjacentAccessRestrictionData)

var msAdjacentPLMNList = ms.list("AdjacentPLMN-List", within(1, 50), commonPLMNID)

var msAgeIndicator = ms.octets("AgeIndicator", within(1, 6), plain)

var msAllocationRetentionPriority = ms.sequence("Allocation-Retention-Priority",
	required("priority-level", 0, common.integer("INTEGER", unlimited, plain)),
	optional("pre-emption-capability", 1, boolean),
	optional("pre-emption-vulnerability", 2, boolean),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msAllowedGSMAlgorithms = ms.octets("AllowedGSM-Algorithms", within(1, 1), plain)

var msAllowedUMTSAlgorithms = ms.sequence("AllowedUMTS-Algorithms",
	optional("integrityProtectionAlgorithms", 0, msPermittedIntegrityProtectionAlgorithms),
	optional("encryptionAlgorithms", 1, msPermittedEncryptionAlgorithms),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msAnyTimeInterrogationArg = ms.sequence("AnyTimeInterrogationArg",
	required("subscriberIdentity", 0, commonSubscriberIdentity),
	required("requestedInfo", 1, msRequestedInfo),
	required("gsmSCF-Address", 3, commonISDNAddressString),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msAnyTimeInterrogationRes = ms.sequence("AnyTimeInterrogationRes",
	required("subscriberInfo", untagged, msSubscriberInfo),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msAnyTimeModificationArg = ms.sequence("AnyTimeModificationArg",
	required("subscriberIdentity", 0, commonSubscriberIdentity),
	required("gsmSCF-Address", 1, commonISDNAddressString),
	optional("modificationRequestFor-CF-Info", 2, msModificationRequestForCFInfo),
	optional("modificationRequestFor-CB-Info", 3, msModificationRequestForCBInfo),
	optional("modificationRequestFor-CSI", 4, msModificationRequestForCSI),
	optional("extensionContainer", 5, commonExtensionContainer),
	optional("longFTN-Supported", 6, null),
	optional("modificationRequestFor-ODB-data", 7, msModificationRequestForODBData),
	optional("modificationRequestFor-IP-SM-GW-Data", 8, msModificationRequestForIPSMGWData),
	optional("activationRequestForUE-reachability", 9, msRequestedServingNode),
	optional("modificationRequestFor-CSG", 10, msModificationRequestForCSG),
	optional("modificationRequestFor-CW-Data", 11, msModificationRequestForCWInfo),
	optional("modificationRequestFor-CLIP-Data", 12, msModificationRequestForCLIPInfo),
	optional("modificationRequestFor-CLIR-Data", 13, msModificationRequestForCLIRInfo),
	optional("modificationRequestFor-HOLD-Data", 14, msModificationRequestForCHInfo),
	optional("modificationRequestFor-ECT-Data", 15, msModificationRequestForECTInfo),
)

var msAnyTimeModificationRes = ms.sequence("AnyTimeModificationRes",
	optional("ss-InfoFor-CSE", 0, msExtSSInfoForCSE),
	optional("camel-SubscriptionInfo", 1, msCAMELSubscriptionInfo),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("odb-Info", 3, msODBInfo),
	optional("cw-Data", 4, msCallWaitingData),
	optional("ch-Data", 5, msCallHoldData),
	optional("clip-Data", 6, msClipData),
	optional("clir-Data", 7, msClirData),
	optional("ect-data", 8, msEctData),
	optional("serviceCentreAddress", 9, commonAddressString),
)

var msAnyTimeSubscriptionInterrogationArg = ms.sequence("AnyTimeSubscriptionInterrogationArg",
	required("subscriberIdentity", 0, commonSubscriberIdentity),
	required("requestedSubscriptionInfo", 1, msRequestedSubscriptionInfo),
	required("gsmSCF-Address", 2, commonISDNAddressString),
	optional("extensionContainer", 3, commonExtensionContainer),
	optional("longFTN-Supported", 4, null),
)

var msAnyTimeSubscriptionInterrogationRes = ms.sequence("AnyTimeSubscriptionInterrogationRes",
	optional("callForwardingData", 1, msCallForwardingData),
	optional("callBarringData", 2, msCallBarringData),
	optional("odb-Info", 3, msODBInfo),
	optional("camel-SubscriptionInfo", 4, msCAMELSubscriptionInfo),
	optional("supportedVLR-CAMEL-Phases", 5, msSupportedCamelPhases),
	optional("supportedSGSN-CAMEL-Phases", 6, msSupportedCamelPhases),
	optional("extensionContainer", 7, commonExtensionContainer),
	optional("offeredCamel4CSIsInVLR", 8, msOfferedCamel4CSIs),
	optional("offeredCamel4CSIsInSGSN", 9, msOfferedCamel4CSIs),
	optional("msisdn-BS-List", 10, msMSISDNBSList),
	optional("csg-SubscriptionDataList", 11, msCSGSubscriptionDataList),
	optional("cw-Data", 12, msCallWaitingData),
	optional("ch-Data", 13, msCallHoldData),
	optional("clip-Data", 14, msClipData),
	optional("clir-Data", 15, msClirData),
	optional("ect-data", 16, msEctData),
)

var msAoIPCodec = ms.octets("AoIPCodec", within(1, 3), plain)

var msAoIPCodecsList = ms.sequence("AoIPCodecsList",
	required("codec1", 1, msAoIPCodec),
	optional("codec2", 2, msAoIPCodec),
	optional("codec3", 3, msAoIPCodec),
	optional("codec4", 4, msAoIPCodec),
	optional("codec5", 5, msAoIPCodec),
	optional("codec6", 6, msAoIPCodec),
	optional("codec7", 7, msAoIPCodec),
	optional("codec8", 8, msAoIPCodec),
	optional("extensionContainer", 9, commonExtensionContainer),
)

var msAuthenticationFailureReportArg = ms.sequence("AuthenticationFailureReportArg",
	required("imsi", untagged, commonIMSI),
	required("failureCause", untagged, msFailureCause),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("re-attempt", untagged, boolean),
	optional("accessType", untagged, msAccessType),
	optional("rand", untagged, msRAND),
	optional("vlr-Number", 0, commonISDNAddressString),
	optional("sgsn-Number", 1, commonISDNAddressString),
)

var msAuthenticationFailureReportRes = ms.sequence("AuthenticationFailureReportRes",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msAuthenticationQuintuplet = ms.sequence("AuthenticationQuintuplet",
	required("rand", untagged, msRAND),
	required("xres", untagged, msXRES),
	required("ck", untagged, msCK),
	required("ik", untagged, msIK),
	required("autn", untagged, msAUTN),
)

var msAuthenticationSetList = ms.choice("AuthenticationSetList",
	alternative("tripletList", 0, msTripletList),
	alternative("quintupletList", 1, msQuintupletList),
)

var msAuthenticationTriplet = ms.sequence("AuthenticationTriplet",
	required("rand", untagged, msRAND),
	required("sres", untagged, msSRES),
	required("kc", untagged, msKc),
)

var msBSSMAPServiceHandover = ms.octets("BSSMAP-ServiceHandover", within(1, 1), plain)

var msBSSMAPServiceHandoverInfo = ms.sequence("BSSMAP-ServiceHandoverInfo",
	required("bssmap-ServiceHandover", untagged, msBSSMAPServiceHandover),
	required("rab-Id", untagged, msRABID),
)

var msBSSMAPServiceHandoverList = ms.list("BSSMAP-ServiceHandoverList", within(1, 7), msBSSMAPServiceHandoverInfo)

var msBandwidth = ms.integer("Bandwidth", unlimited, plain)

var msBandwidthExt = ms.integer("BandwidthExt", unlimited, plain)

var msBasicServiceCriteria = ms.list("BasicServiceCriteria", within(1, 5), commonExtBasicServiceCode)

var msBasicServiceList = ms.list("BasicServiceList", within(1, 70), commonExtBasicServiceCode)

var msBearerServiceList = ms.list("BearerServiceList", within(1, 50), commonExtBearerServiceCode)

var msCAMELSubscriptionInfo = ms.sequence("CAMEL-SubscriptionInfo",
	optional("o-CSI", 0, msOCSI),
	optional("o-BcsmCamelTDP-CriteriaList", 1, msOBcsmCamelTDPCriteriaList),
	optional("d-CSI", 2, msDCSI),
	optional("t-CSI", 3, msTCSI),
	optional("t-BCSM-CAMEL-TDP-CriteriaList", 4, msTBCSMCAMELTDPCriteriaList),
	optional("vt-CSI", 5, msTCSI),
	optional("vt-BCSM-CAMEL-TDP-CriteriaList", 6, msTBCSMCAMELTDPCriteriaList),
	optional("tif-CSI", 7, null),
	optional("tif-CSI-NotificationToCSE", 8, null),
	optional("gprs-CSI", 9, msGPRSCSI),
	optional("mo-sms-CSI", 10, msSMSCSI),
	optional("ss-CSI", 11, msSSCSI),
	optional("m-CSI", 12, msMCSI),
	optional("extensionContainer", 13, commonExtensionContainer),
	optional("specificCSIDeletedList", 14, msSpecificCSIWithdraw),
	optional("mt-sms-CSI", 15, msSMSCSI),
	optional("mt-smsCAMELTDP-CriteriaList", 16, msMTSmsCAMELTDPCriteriaList),
	optional("mg-csi", 17, msMGCSI),
	optional("o-IM-CSI", 18, msOCSI),
	optional("o-IM-BcsmCamelTDP-CriteriaList", 19, msOBcsmCamelTDPCriteriaList),
	optional("d-IM-CSI", 20, msDCSI),
	optional("vt-IM-CSI", 21, msTCSI),
	optional("vt-IM-BCSM-CAMEL-TDP-CriteriaList", 22, msTBCSMCAMELTDPCriteriaList),
)

var msCK = ms.octets("CK", within(16, 16), plain)

var msCSAllocationRetentionPriority = ms.octets("CS-AllocationRetentionPriority", within(1, 1), setting)

var msCSGID = ms.bitString("CSG-Id", within(27, 27), nil)

var msCSGSubscriptionData = ms.sequence("CSG-SubscriptionData",
	required("csg-Id", untagged, msCSGID),
	optional("expirationDate", untagged, commonTime),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("lipa-AllowedAPNList", 0, msLIPAAllowedAPNList),
	optional("plmn-Id", 1, commonPLMNID),
)

var msCSGSubscriptionDataList = ms.list("CSG-SubscriptionDataList", within(1, 50), msCSGSubscriptionData)

var msCUGFeature = ms.sequence("CUG-Feature",
	optional("basicService", untagged, commonExtBasicServiceCode),
	optional("preferentialCUG-Indicator", untagged, msCUGIndex),
	required("interCUG-Restrictions", untagged, msInterCUGRestrictions),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msCUGFeatureList = ms.list("CUG-FeatureList", within(1, 32), msCUGFeature)

var msCUGIndex = ms.integer("CUG-Index", within(0, 32767), plain)

var msCUGInfo = ms.sequence("CUG-Info",
	required("cug-SubscriptionList", untagged, msCUGSubscriptionList),
	optional("cug-FeatureList", untagged, msCUGFeatureList),
	optional("extensionContainer", 0, commonExtensionContainer),
)

var msCUGInterlock = ms.octets("CUG-Interlock", within(4, 4), plain)

var msCUGSubscription = ms.sequence("CUG-Subscription",
	required("cug-Index", untagged, msCUGIndex),
	required("cug-Interlock", untagged, msCUGInterlock),
	required("intraCUG-Options", untagged, msIntraCUGOptions),
	optional("basicServiceGroupList", untagged, msExtBasicServiceGroupList),
	optional("extensionContainer", 0, commonExtensionContainer),
)

var msCUGSubscriptionList = ms.list("CUG-SubscriptionList", within(0, 10), msCUGSubscription)

var msCallBarringData = ms.sequence("CallBarringData",
	required("callBarringFeatureList", untagged, msExtCallBarFeatureList),
	optional("password", untagged, ssPassword),
	optional("wrongPasswordAttemptsCounter", untagged, msWrongPasswordAttemptsCounter),
	optional("notificationToCSE", untagged, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msCallForwardingData = ms.sequence("CallForwardingData",
	required("forwardingFeatureList", untagged, msExtForwFeatureList),
	optional("notificationToCSE", untagged, null),
	optional("extensionContainer", 0, commonExtensionContainer),
)

var msCallHoldData = ms.sequence("CallHoldData",
	required("ss-Status", 1, commonExtSSStatus),
	optional("notificationToCSE", 2, null),
)

var msCallTypeCriteria = ms.enumerated("CallTypeCriteria", plain, names{
	0: "forwarded",
	1: "notForwarded",
})

var msCallWaitingData = ms.sequence("CallWaitingData",
	required("cwFeatureList", 1, msExtCwFeatureList),
	optional("notificationToCSE", 2, null),
)

var msCamelCapabilityHandling = ms.integer("CamelCapabilityHandling", within(1, 16), plain)

var msCancelLocationArg = ms.sequence("CancelLocationArg",
	required("identity", untagged, commonIdentity),
	optional("cancellationType", untagged, msCancellationType),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("typeOfUpdate", 0, msTypeOfUpdate),
	optional("mtrf-SupportedAndAuthorized", 1, null),
	optional("mtrf-SupportedAndNotAuthorized", 2, null),
	optional("newMSC-Number", 3, commonISDNAddressString),
	optional("newVLR-Number", 4, commonISDNAddressString),
	optional("new-lmsi", 5, commonLMSI),
	optional("reattach-Required", 6, null),
).inVersion3()

var msCancelLocationRes = ms.sequence("CancelLocationRes",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msCancelVcsgLocationArg = ms.sequence("CancelVcsgLocationArg",
	required("identity", untagged, commonIdentity),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msCancelVcsgLocationRes = ms.sequence("CancelVcsgLocationRes",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msCancellationType = ms.enumerated("CancellationType", plain, names{
	0: "updateProcedure",
	1: "subscriptionWithdraw",
	2: "initialAttachProcedure",
})

var msCategory = ms.octets("Category", within(1, 1), category)

var msCauseValue = ms.octets("CauseValue", within(1, 1), setting)

var msChargingCharacteristics = ms.octets("ChargingCharacteristics", within(2, 2), setting)

var msCheckIMEIArg = ms.sequence("CheckIMEI-Arg",
	required("imei", untagged, commonIMEI),
	required("requestedEquipmentInfo", untagged, msRequestedEquipmentInfo),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msCheckIMEIRes = ms.sequence("CheckIMEI-Res",
	optional("equipmentStatus", untagged, msEquipmentStatus),
	optional("bmuef", untagged, msUESBIIu),
	optional("extensionContainer", 0, commonExtensionContainer),
)

var msChosenChannelInfo = ms.octets("ChosenChannelInfo", within(1, 1), plain)

var msChosenEncryptionAlgorithm = ms.octets("ChosenEncryptionAlgorithm", within(1, 1), plain)

var msChosenIntegrityProtectionAlgorithm = ms.octets("ChosenIntegrityProtectionAlgorithm", within(1, 1), plain)

var msChosenRadioResourceInformation = ms.sequence("ChosenRadioResourceInformation",
	optional("chosenChannelInfo", 0, msChosenChannelInfo),
	optional("chosenSpeechVersion", 1, msChosenSpeechVersion),
)

var msChosenSpeechVersion = ms.octets("ChosenSpeechVersion", within(1, 1), plain)

var msCksn = ms.octets("Cksn", within(1, 1), setting)

var msClipData = ms.sequence("ClipData",
	required("ss-Status", 1, commonExtSSStatus),
	required("overrideCategory", 2, ssOverrideCategory),
	optional("notificationToCSE", 3, null),
)

var msClirData = ms.sequence("ClirData",
	required("ss-Status", 1, commonExtSSStatus),
	optional("cliRestrictionOption", 2, ssCliRestrictionOption),
	optional("notificationToCSE", 3, null),
)

var msCodec = ms.octets("Codec", within(1, 4), setting)

var msCodecList = ms.sequence("CodecList",
	required("codec1", 1, msCodec),
	optional("codec2", 2, msCodec),
	optional("codec3", 3, msCodec),
	optional("codec4", 4, msCodec),
	optional("codec5", 5, msCodec),
	optional("codec6", 6, msCodec),
	optional("codec7", 7, msCodec),
	optional("codec8", 8, msCodec),
	optional("extensionContainer", 9, commonExtensionContainer),
)

var msContextID = ms.integer("ContextId", within(1, 50), plain)

var msContextIDList = ms.list("ContextIdList", within(1, 50), msContextID)

var msCurrentSecurityContext = ms.choice("CurrentSecurityContext",
	alternative("gsm-SecurityContextData", 0, msGSMSecurityContextData),
	alternative("umts-SecurityContextData", 1, msUMTSSecurityContextData),
)

var msDCSI = ms.sequence("D-CSI",
	optional("dp-AnalysedInfoCriteriaList", 0, msDPAnalysedInfoCriteriaList),
	optional("camelCapabilityHandling", 1, msCamelCapabilityHandling),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("notificationToCSE", 3, null),
	optional("csi-Active", 4, null),
)

var msDLBufferingSuggestedPacketCount = ms.integer("DL-Buffering-Suggested-Packet-Count", within(-1, 2147483647), plain)

var msDPAnalysedInfoCriteriaList = ms.list("DP-AnalysedInfoCriteriaList", within(1, 10), msDPAnalysedInfoCriterium)

var msDPAnalysedInfoCriterium = ms.sequence("DP-AnalysedInfoCriterium",
	required("dialledNumber", untagged, commonISDNAddressString),
	required("serviceKey", untagged, msServiceKey),
	required("gsmSCF-Address", untagged, commonISDNAddressString),
	required("defaultCallHandling", untagged, msDefaultCallHandling),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msDaylightSavingTime = ms.enumerated("DaylightSavingTime", plain, names{
	0: "noAdjustment",
	1: "plusOneHourAdjustment",
	2: "plusTwoHoursAdjustment",
})

var msDefaultCallHandling = ms.enumerated("DefaultCallHandling", plain, names{
	0: "continueCall",
	1: "releaseCall",
})

var msDefaultGPRSHandling = ms.enumerated("DefaultGPRS-Handling", plain, names{
	0: "continueTransaction",
	1: "releaseTransaction",
})

var msDefaultSMSHandling = ms.enumerated("DefaultSMS-Handling", plain, names{
	0: "continueTransaction",
	1: "releaseTransaction",
})

var msDeleteSubscriberDataArg = ms.sequence("DeleteSubscriberDataArg",
	required("imsi", 0, commonIMSI),
	optional("basicServiceList", 1, msBasicServiceList),
	optional("ss-List", 2, ssSSList),
	optional("roamingRestrictionDueToUnsupportedFeature", 4, null),
	optional("regionalSubscriptionIdentifier", 5, msZoneCode),
	optional("vbsGroupIndication", 7, null),
	optional("vgcsGroupIndication", 8, null),
	optional("camelSubscriptionInfoWithdraw", 9, null),
	optional("extensionContainer", 6, commonExtensionContainer),
	optional("gprsSubscriptionDataWithdraw", 10, msGPRSSubscriptionDataWithdraw),
	optional("roamingRestrictedInSgsnDueToUnsuppportedFeature", 11, null),
	optional("lsaInformationWithdraw", 12, msLSAInformationWithdraw),
	optional("gmlc-ListWithdraw", 13, null),
	optional("istInformationWithdraw", 14, null),
	optional("specificCSI-Withdraw", 15, msSpecificCSIWithdraw),
	optional("chargingCharacteristicsWithdraw", 16, null),
	optional("stn-srWithdraw", 17, null),
	optional("epsSubscriptionDataWithdraw", 18, msEPSSubscriptionDataWithdraw),
	optional("apn-oi-replacementWithdraw", 19, null),
	optional("csg-SubscriptionDeleted", 20, null),
	optional("subscribedPeriodicTAU-RAU-TimerWithdraw", 22, null),
	optional("subscribedPeriodicLAU-TimerWithdraw", 23, null),
	optional("subscribed-vsrvccWithdraw", 21, null),
	optional("vplmn-Csg-SubscriptionDeleted", 24, null),
	optional("additionalMSISDN-Withdraw", 25, null),
	optional("cs-to-ps-SRVCC-Withdraw", 26, null),
	optional("imsiGroupIdList-Withdraw", 27, null),
	optional("userPlaneIntegrityProtectionWithdraw", 28, null),
	optional("dl-Buffering-Suggested-Packet-Count-Withdraw", 29, null),
	optional("ue-UsageTypeWithdraw", 30, null),
	optional("reset-idsWithdraw", 31, null),
	optional("iab-OperationWithdraw", 32, null),
)

var msDeleteSubscriberDataRes = ms.sequence("DeleteSubscriberDataRes",
	optional("regionalSubscriptionResponse", 0, msRegionalSubscriptionResponse),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msDestinationNumberCriteria = ms.sequence("DestinationNumberCriteria",
	required("matchType", 0, msMatchType),
	optional("destinationNumberList", 1, msDestinationNumberList),
	optional("destinationNumberLengthList", 2, msDestinationNumberLengthList),
)

var msDestinationNumberLengthList = ms.list("DestinationNumberLengthList", within(1, 3), common.integer("INTEGER", within(1, 15), plain))

var msDestinationNumberList = ms.list("DestinationNumberList", within(1, 10), commonISDNAddressString)

var msDomainType = ms.enumerated("DomainType", plain, names{
	0: "cs-Domain",
	1: "ps-Domain",
})

var msEDRXCycleLength = ms.sequence("EDRX-Cycle-Length",
	required("rat-Type", 0, msUsedRATType),
	required("eDRX-Cycle-Length-Value", 1, msEDRXCycleLengthValue),
)

var msEDRXCycleLengthList = ms.list("EDRX-Cycle-Length-List", within(1, 8), msEDRXCycleLength)

var msEDRXCycleLengthValue = ms.octets("EDRX-Cycle-Length-Value", within(1, 1), plain)

var msEPCAV = ms.sequence("EPC-AV",
	required("rand", untagged, msRAND),
	required("xres", untagged, msXRES),
	required("autn", untagged, msAUTN),
	required("kasme", untagged, msKASME),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msEPLMNList = ms.list("EPLMN-List", within(1, 50), commonPLMNID)

var msEPSAuthenticationSetList = ms.list("EPS-AuthenticationSetList", within(1, 5), msEPCAV)

var msEPSDataList = ms.list("EPS-DataList", within(1, 50), msAPNConfiguration)

var msEPSInfo = ms.choice("EPS-Info",
	alternative("pdn-gw-update", 0, msPDNGWUpdate),
	alternative("isr-Information", 1, msISRInformation),
)

var msEPSQoSSubscribed = ms.sequence("EPS-QoS-Subscribed",
	required("qos-Class-Identifier", 0, msQoSClassIdentifier),
	required("allocation-Retention-Priority", 1, msAllocationRetentionPriority),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msEPSSubscriptionData = ms.sequence("EPS-SubscriptionData",
	optional("apn-oi-Replacement", 0, msAPNOIReplacement),
	optional("rfsp-id", 2, msRFSPID),
	optional("ambr", 3, msAMBR),
	optional("apn-ConfigurationProfile", 4, msAPNConfigurationProfile),
	optional("stn-sr", 6, commonISDNAddressString),
	optional("extensionContainer", 5, commonExtensionContainer),
	optional("mps-CSPriority", 7, null),
	optional("mps-EPSPriority", 8, null),
	optional("subscribed-vsrvcc", 9, null),
)

var msEPSSubscriptionDataWithdraw = ms.choice("EPS-SubscriptionDataWithdraw",
	alternative("allEPS-Data", untagged, null),
	alternative("contextIdList", untagged, msContextIDList),
)

var msEctData = ms.sequence("EctData",
	required("ss-Status", 1, commonExtSSStatus),
	optional("notificationToCSE", 2, null),
)

var msEncryptionInformation = ms.octets("EncryptionInformation", within(18, 100), plain)

var msEquipmentStatus = ms.enumerated("EquipmentStatus", plain, names{
	0: "whiteListed",
	1: "blackListed",
	2: "greyListed",
})

var msExtAccessRestrictionData = ms.bitString("Ext-AccessRestrictionData", within(1, 32), names{
	0: "nrAsSecondaryRATNotAllowed",
	1: "unlicensedSpectrumAsSecondaryRATNotAllowed",
})

var msExtBasicServiceGroupList = ms.list("Ext-BasicServiceGroupList", within(1, 32), commonExtBasicServiceCode)

var msExtCallBarFeatureList = ms.list("Ext-CallBarFeatureList", within(1, 32), msExtCallBarringFeature)

var msExtCallBarInfo = ms.sequence("Ext-CallBarInfo",
	required("ss-Code", untagged, ssSSCode),
	required("callBarringFeatureList", untagged, msExtCallBarFeatureList),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msExtCallBarringFeature = ms.sequence("Ext-CallBarringFeature",
	optional("basicService", untagged, commonExtBasicServiceCode),
	required("ss-Status", 4, commonExtSSStatus),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msExtCallBarringInfoForCSE = ms.sequence("Ext-CallBarringInfoFor-CSE",
	required("ss-Code", 0, ssSSCode),
	required("callBarringFeatureList", 1, msExtCallBarFeatureList),
	optional("password", 2, ssPassword),
	optional("wrongPasswordAttemptsCounter", 3, msWrongPasswordAttemptsCounter),
	optional("notificationToCSE", 4, null),
	optional("extensionContainer", 5, commonExtensionContainer),
)

var msExtCwFeature = ms.sequence("Ext-CwFeature",
	required("basicService", 1, commonExtBasicServiceCode),
	required("ss-Status", 2, commonExtSSStatus),
)

var msExtCwFeatureList = ms.list("Ext-CwFeatureList", within(1, 32), msExtCwFeature)

var msExtExternalClientList = ms.list("Ext-ExternalClientList", within(1, 35), msExternalClient)

var msExtForwFeature = ms.sequence("Ext-ForwFeature",
	optional("basicService", untagged, commonExtBasicServiceCode),
	required("ss-Status", 4, commonExtSSStatus),
	optional("forwardedToNumber", 5, commonISDNAddressString),
	optional("forwardedToSubaddress", 8, commonISDNSubaddressString),
	optional("forwardingOptions", 6, msExtForwOptions),
	optional("noReplyConditionTime", 7, msExtNoRepCondTime),
	optional("extensionContainer", 9, commonExtensionContainer),
	optional("longForwardedToNumber", 10, commonFTNAddressString),
)

var msExtForwFeatureList = ms.list("Ext-ForwFeatureList", within(1, 32), msExtForwFeature)

var msExtForwInfo = ms.sequence("Ext-ForwInfo",
	required("ss-Code", untagged, ssSSCode),
	required("forwardingFeatureList", untagged, msExtForwFeatureList),
	optional("extensionContainer", 0, commonExtensionContainer),
)

var msExtForwOptions = ms.octets("Ext-ForwOptions", within(1, 5), forwardingOptions)

var msExtForwardingInfoForCSE = ms.sequence("Ext-ForwardingInfoFor-CSE",
	required("ss-Code", 0, ssSSCode),
	required("forwardingFeatureList", 1, msExtForwFeatureList),
	optional("notificationToCSE", 2, null),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msExtNoRepCondTime = ms.integer("Ext-NoRepCondTime", within(1, 100), noReplyTime)

var msExtPDPType = ms.octets("Ext-PDP-Type", within(2, 2), pdpType)

var msExtQoSSubscribed = ms.octets("Ext-QoS-Subscribed", within(1, 9), setting)

var msExtSSData = ms.sequence("Ext-SS-Data",
	required("ss-Code", untagged, ssSSCode),
	required("ss-Status", 4, commonExtSSStatus),
	optional("ss-SubscriptionOption", untagged, ssSSSubscriptionOption),
	optional("basicServiceGroupList", untagged, msExtBasicServiceGroupList),
	optional("extensionContainer", 5, commonExtensionContainer),
)

var msExtSSInfo = ms.choice("Ext-SS-Info",
	alternative("forwardingInfo", 0, msExtForwInfo),
	alternative("callBarringInfo", 1, msExtCallBarInfo),
	alternative("cug-Info", 2, msCUGInfo),
	alternative("ss-Data", 3, msExtSSData),
	alternative("emlpp-Info", 4, commonEMLPPInfo),
)

var msExtSSInfoForCSE = ms.choice("Ext-SS-InfoFor-CSE",
	alternative("forwardingInfoFor-CSE", 0, msExtForwardingInfoForCSE),
	alternative("callBarringInfoFor-CSE", 1, msExtCallBarringInfoForCSE),
)

var msExtSSInfoList = ms.list("Ext-SS-InfoList", within(1, 30), msExtSSInfo)

var msExtSupportedFeatures = ms.bitString("Ext-SupportedFeatures", within(1, 40), names{
	0: "unlicensedSpectrumAsSecondaryRAT",
})

var msExt2QoSSubscribed = ms.octets("Ext2-QoS-Subscribed", within(1, 3), setting)

var msExt3QoSSubscribed = ms.octets("Ext3-QoS-Subscribed", within(1, 2), setting)

var msExt4QoSSubscribed = ms.octets("Ext4-QoS-Subscribed", within(1, 1), setting)

var msExternalClient = ms.sequence("ExternalClient",
	required("clientIdentity", untagged, commonLCSClientExternalID),
	optional("gmlc-Restriction", 0, msGMLCRestriction),
	optional("notificationToMSUser", 1, msNotificationToMSUser),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msExternalClientList = ms.list("ExternalClientList", within(0, 5), msExternalClient)

var msFQDN = ms.octets("FQDN", within(9, 255), apn)

var msFailureCause = ms.enumerated("FailureCause", plain, names{
	0: "wrongUserResponse",
	1: "wrongNetworkSignature",
})

var msFailureReportArg = ms.sequence("FailureReportArg",
	required("imsi", 0, commonIMSI),
	required("ggsn-Number", 1, commonISDNAddressString),
	optional("ggsn-Address", 2, commonGSNAddress),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msFailureReportRes = ms.sequence("FailureReportRes",
	optional("ggsn-Address", 0, commonGSNAddress),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var msForwardAccessSignallingArg = ms.sequence("ForwardAccessSignalling-Arg",
	required("an-APDU", untagged, commonAccessNetworkSignalInfo),
	optional("integrityProtectionInfo", 0, msIntegrityProtectionInformation),
	optional("encryptionInfo", 1, msEncryptionInformation),
	optional("keyStatus", 2, msKeyStatus),
	optional("allowedGSM-Algorithms", 4, msAllowedGSMAlgorithms),
	optional("allowedUMTS-Algorithms", 5, msAllowedUMTSAlgorithms),
	optional("radioResourceInformation", 6, msRadioResourceInformation),
	optional("extensionContainer", 3, commonExtensionContainer),
	optional("radioResourceList", 7, msRadioResourceList),
	optional("bssmap-ServiceHandover", 9, msBSSMAPServiceHandover),
	optional("ranap-ServiceHandover", 8, msRANAPServiceHandover),
	optional("bssmap-ServiceHandoverList", 10, msBSSMAPServiceHandoverList),
	optional("currentlyUsedCodec", 11, msCodec),
	optional("iuSupportedCodecsList", 12, msSupportedCodecsList),
	optional("rab-ConfigurationIndicator", 13, null),
	optional("iuSelectedCodec", 14, msCodec),
	optional("alternativeChannelType", 15, msRadioResourceInformation),
	optional("tracePropagationList", 17, omTracePropagationList),
	optional("aoipSupportedCodecsListAnchor", 18, msAoIPCodecsList),
	optional("aoipSelectedCodecTarget", 19, msAoIPCodec),
	optional("uesbi-Iu", 20, msUESBIIu),
	optional("imeisv", 21, commonIMEI),
).inVersion3()

var msGERANClassmark = ms.octets("GERAN-Classmark", within(2, 87), plain)

var msGMLCList = ms.list("GMLC-List", within(1, 5), commonISDNAddressString)

var msGMLCRestriction = ms.enumerated("GMLC-Restriction", plain, names{
	0: "gmlc-List",
	1: "home-Country",
})

var msGPRSCSI = ms.sequence("GPRS-CSI",
	optional("gprs-CamelTDPDataList", 0, msGPRSCamelTDPDataList),
	optional("camelCapabilityHandling", 1, msCamelCapabilityHandling),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("notificationToCSE", 3, null),
	optional("csi-Active", 4, null),
)

var msGPRSCamelTDPData = ms.sequence("GPRS-CamelTDPData",
	required("gprs-TriggerDetectionPoint", 0, msGPRSTriggerDetectionPoint),
	required("serviceKey", 1, msServiceKey),
	required("gsmSCF-Address", 2, commonISDNAddressString),
	required("defaultSessionHandling", 3, msDefaultGPRSHandling),
	optional("extensionContainer", 4, commonExtensionContainer),
)

var msGPRSCamelTDPDataList = ms.list("GPRS-CamelTDPDataList", within(1, 10), msGPRSCamelTDPData)

var msGPRSTriggerDetectionPoint = ms.enumerated("GPRS-TriggerDetectionPoint", plain, names{
	1:  "attach",
	2:  "attachChangeOfPosition",
	11: "pdp-ContextEstablishment",
	12: "pdp-ContextEstablishmentAcknowledgement",
	14: "pdp-ContextChangeOfPosition",
})

var msGPRSChargingID = ms.octets("GPRSChargingID", within(4, 4), plain)

var msGPRSDataList = ms.list("GPRSDataList", within(1, 50), msPDPContext)

var msGPRSMSClass = ms.sequence("GPRSMSClass",
	required("mSNetworkCapability", 0, msMSNetworkCapability),
	optional("mSRadioAccessCapability", 1, msMSRadioAccessCapability),
)

var msGPRSSubscriptionData = ms.sequence("GPRSSubscriptionData",
	optional("completeDataListIncluded", untagged, null),
	required("gprsDataList", 1, msGPRSDataList),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("apn-oi-Replacement", 3, msAPNOIReplacement),
)

var msGPRSSubscriptionDataWithdraw = ms.choice("GPRSSubscriptionDataWithdraw",
	alternative("allGPRSData", untagged, null),
	alternative("contextIdList", untagged, msContextIDList),
)

var msGSMSecurityContextData = ms.sequence("GSM-SecurityContextData",
	required("kc", untagged, msKc),
	required("cksn", untagged, msCksn),
)

var msGeodeticInformation = ms.octets("GeodeticInformation", within(10, 10), geodetic)

var msGeographicalInformation = ms.octets("GeographicalInformation", within(8, 8), position)

var msGroupServiceID = ms.integer("Group-Service-ID", within(0, 4294967295), plain)

var msGroupID = ms.octets("GroupId", within(3, 3), digits)

var msHopCounter = ms.integer("HopCounter", within(0, 3), plain)

var msIK = ms.octets("IK", within(16, 16), plain)

var msIMSVoiceOverPSSessionsInd = ms.enumerated("IMS-VoiceOverPS-SessionsInd", plain, names{
	0: "imsVoiceOverPS-SessionsNotSupported",
	1: "imsVoiceOverPS-SessionsSupported",
	2: "unknown",
})

var msIMSIGroupID = ms.sequence("IMSI-GroupId",
	required("group-Service-Id", 0, msGroupServiceID),
	required("plmnId", 1, commonPLMNID),
	required("local-Group-ID", 2, msLocalGroupID),
)

var msIMSIGroupIDList = ms.list("IMSI-GroupIdList", within(1, 50), msIMSIGroupID)

var msISRInformation = ms.bitString("ISR-Information", within(3, 8), names{
	0: "updateLocation",
	1: "cancelSGSN",
	2: "initialAttachIndicator",
})

var msISTAlertTimerValue = ms.integer("IST-AlertTimerValue", within(15, 255), plain)

var msISTSupportIndicator = ms.enumerated("IST-SupportIndicator", plain, names{
	0: "basicISTSupported",
	1: "istCommandSupported",
})

var msInsertSubscriberDataArg = ms.sequence("InsertSubscriberDataArg",
	optional("imsi", 0, commonIMSI),
	optional("msisdn", 1, commonISDNAddressString),
	optional("category", 2, msCategory),
	optional("subscriberStatus", 3, msSubscriberStatus),
	optional("bearerServiceList", 4, msBearerServiceList),
	optional("teleserviceList", 6, msTeleserviceList),
	optional("provisionedSS", 7, msExtSSInfoList),
	optional("odb-Data", 8, msODBData),
	optional("roamingRestrictionDueToUnsupportedFeature", 9, null),
	optional("regionalSubscriptionData", 10, msZoneCodeList),
	optional("vbsSubscriptionData", 11, msVBSDataList),
	optional("vgcsSubscriptionData", 12, msVGCSDataList),
	optional("vlrCamelSubscriptionInfo", 13, msVlrCamelSubscriptionInfo),
	optional("extensionContainer", 14, commonExtensionContainer),
	optional("naea-PreferredCI", 15, commonNAEAPreferredCI),
	optional("gprsSubscriptionData", 16, msGPRSSubscriptionData),
	optional("roamingRestrictedInSgsnDueToUnsupportedFeature", 23, null),
	optional("networkAccessMode", 24, msNetworkAccessMode),
	optional("lsaInformation", 25, msLSAInformation),
	optional("lmu-Indicator", 21, null),
	optional("lcsInformation", 22, msLCSInformation),
	optional("istAlertTimer", 26, msISTAlertTimerValue),
	optional("superChargerSupportedInHLR", 27, msAgeIndicator),
	optional("mc-SS-Info", 28, commonMCSSInfo),
	optional("cs-AllocationRetentionPriority", 29, msCSAllocationRetentionPriority),
	optional("sgsn-CAMEL-SubscriptionInfo", 17, msSGSNCAMELSubscriptionInfo),
	optional("chargingCharacteristics", 18, msChargingCharacteristics),
	optional("accessRestrictionData", 19, msAccessRestrictionData),
	optional("ics-Indicator", 20, boolean),
	optional("eps-SubscriptionData", 31, msEPSSubscriptionData),
	optional("csg-SubscriptionDataList", 32, msCSGSubscriptionDataList),
	optional("ue-ReachabilityRequestIndicator", 33, null),
	optional("sgsn-Number", 34, commonISDNAddressString),
	optional("mme-Name", 35, commonDiameterIdentity),
	optional("subscribedPeriodicRAUTAUtimer", 36, msSubscribedPeriodicRAUTAUtimer),
	optional("vplmnLIPAAllowed", 37, null),
	optional("mdtUserConsent", 38, boolean),
	optional("subscribedPeriodicLAUtimer", 39, msSubscribedPeriodicLAUtimer),
	optional("vplmn-Csg-SubscriptionDataList", 40, msVPLMNCSGSubscriptionDataList),
	optional("additionalMSISDN", 41, commonISDNAddressString),
	optional("psAndSMS-OnlyServiceProvision", 42, null),
	optional("smsInSGSNAllowed", 43, null),
	optional("cs-to-ps-SRVCC-Allowed-Indicator", 44, null),
	optional("pcscf-Restoration-Request", 45, null),
	optional("adjacentAccessRestrictionDataList", 46, msAdjacentAccessRestrictionDataList),
	optional("imsi-Group-Id-List", 47, msIMSIGroupIDList),
	optional("ueUsageType", 48, msUEUsageType),
	optional("userPlaneIntegrityProtectionIndicator", 49, null),
	optional("dl-Buffering-Suggested-Packet-Count", 50, msDLBufferingSuggestedPacketCount),
	optional("reset-Id-List", 51, msResetIDList),
	optional("eDRX-Cycle-Length-List", 52, msEDRXCycleLengthList),
	optional("ext-AccessRestrictionData", 53, msExtAccessRestrictionData),
	optional("iab-Operation-Allowed-Indicator", 54, null),
)

var msInsertSubscriberDataRes = ms.sequence("InsertSubscriberDataRes",
	optional("teleserviceList", 1, msTeleserviceList),
	optional("bearerServiceList", 2, msBearerServiceList),
	optional("ss-List", 3, ssSSList),
	optional("odb-GeneralData", 4, msODBGeneralData),
	optional("regionalSubscriptionResponse", 5, msRegionalSubscriptionResponse),
	optional("supportedCamelPhases", 6, msSupportedCamelPhases),
	optional("extensionContainer", 7, commonExtensionContainer),
	optional("offeredCamel4CSIs", 8, msOfferedCamel4CSIs),
	optional("supportedFeatures", 9, msSupportedFeatures),
	optional("ext-SupportedFeatures", 10, msExtSupportedFeatures),
)

var msIntegrityProtectionInformation = ms.octets("IntegrityProtectionInformation", within(18, 100), plain)

var msInterCUGRestrictions = ms.octets("InterCUG-Restrictions", within(1, 1), cugRestrictions)

var msIntraCUGOptions = ms.enumerated("IntraCUG-Options", plain, names{
	0: "noCUG-Restrictions",
	1: "cugIC-CallBarred",
	2: "cugOG-CallBarred",
})

var msKASME = ms.octets("KASME", within(32, 32), plain)

var msKSI = ms.octets("KSI", within(1, 1), setting)

var msKc = ms.octets("Kc", within(8, 8), plain)

var msKeyStatus = ms.enumerated("KeyStatus", plain, names{
	0: "old",
	1: "new",
})

var msLAC = ms.octets("LAC", within(2, 2), areaCode)

var msLCLSConfigurationPreference = ms.bitString("LCLS-ConfigurationPreference", within(4, 8), names{
	0: "forward-data-sending-indicator",
	1: "backward-data-sending-indicator",
	2: "forward-data-reception-indicator",
	3: "backward-data-reception-indicator",
})

var msLCLSGlobalCallReference = ms.octets("LCLS-GlobalCallReference", within(13, 15), plain)

var msLCLSNegotiation = ms.bitString("LCLS-Negotiation", within(2, 8), names{
	0: "permission-indicator-not-allowed-bit",
	1: "permission-indicator-spare-bit",
})

var msLCSPrivacyClass = ms.sequence("LCS-PrivacyClass",
	required("ss-Code", untagged, ssSSCode),
	required("ss-Status", untagged, commonExtSSStatus),
	optional("notificationToMSUser", 0, msNotificationToMSUser),
	optional("externalClientList", 1, msExternalClientList),
	optional("plmnClientList", 2, msPLMNClientList),
	optional("extensionContainer", 3, commonExtensionContainer),
	optional("ext-externalClientList", 4, msExtExternalClientList),
	optional("serviceTypeList", 5, msServiceTypeList),
)

var msLCSPrivacyExceptionList = ms.list("LCS-PrivacyExceptionList", within(1, 4), msLCSPrivacyClass)

var msLCSInformation = ms.sequence("LCSInformation",
	optional("gmlc-List", 0, msGMLCList),
	optional("lcs-PrivacyExceptionList", 1, msLCSPrivacyExceptionList),
	optional("molr-List", 2, msMOLRList),
	optional("add-lcs-PrivacyExceptionList", 3, msLCSPrivacyExceptionList),
)

var msLIPAAllowedAPNList = ms.list("LIPA-AllowedAPNList", within(1, 50), msAPN)

var msLIPAPermission = ms.enumerated("LIPA-Permission", plain, names{
	0: "lipaProhibited",
	1: "lipaOnly",
	2: "lipaConditional",
})

var msLSAAttributes = ms.octets("LSAAttributes", within(1, 1), plain)

var msLSAData = ms.sequence("LSAData",
	required("lsaIdentity", 0, msLSAIdentity),
	required("lsaAttributes", 1, msLSAAttributes),
	optional("lsaActiveModeIndicator", 2, null),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msLSADataList = ms.list("LSADataList", within(1, 20), msLSAData)

var msLSAIdentity = ms.octets("LSAIdentity", within(3, 3), plain)

var msLSAIdentityList = ms.list("LSAIdentityList", within(1, 20), msLSAIdentity)

var msLSAInformation = ms.sequence("LSAInformation",
	optional("completeDataListIncluded", untagged, null),
	optional("lsaOnlyAccessIndicator", 1, msLSAOnlyAccessIndicator),
	optional("lsaDataList", 2, msLSADataList),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msLSAInformationWithdraw = ms.choice("LSAInformationWithdraw",
	alternative("allLSAData", untagged, null),
	alternative("lsaIdentityList", untagged, msLSAIdentityList),
)

var msLSAOnlyAccessIndicator = ms.enumerated("LSAOnlyAccessIndicator", plain, names{
	0: "accessOutsideLSAsAllowed",
	1: "accessOutsideLSAsRestricted",
})

var msLocalGroupID = ms.octets("Local-GroupID", within(1, 10), plain)

var msLocationArea = ms.choice("LocationArea",
	alternative("laiFixedLength", 0, commonLAIFixedLength),
	alternative("lac", 1, msLAC),
)

var msLocationInformation = ms.sequence("LocationInformation",
	optional("ageOfLocationInformation", untagged, commonAgeOfLocationInformation),
	optional("geographicalInformation", 0, msGeographicalInformation),
	optional("vlr-number", 1, commonISDNAddressString),
	optional("locationNumber", 2, msLocationNumber),
	optional("cellGlobalIdOrServiceAreaIdOrLAI", 3, commonCellGlobalIDOrServiceAreaIDOrLAI),
	optional("extensionContainer", 4, commonExtensionContainer),
	optional("selectedLSA-Id", 5, msLSAIdentity),
	optional("msc-Number", 6, commonISDNAddressString),
	optional("geodeticInformation", 7, msGeodeticInformation),
	optional("currentLocationRetrieved", 8, null),
	optional("sai-Present", 9, null),
	optional("locationInformationEPS", 10, msLocationInformationEPS),
	optional("userCSGInformation", 11, msUserCSGInformation),
)

var msLocationInformation5GS = ms.sequence("LocationInformation5GS",
	optional("nrCellGlobalIdentity", 0, commonNRCGI),
	optional("e-utranCellGlobalIdentity", 1, commonEUTRANCGI),
	optional("geographicalInformation", 2, msGeographicalInformation),
	optional("geodeticInformation", 3, msGeodeticInformation),
	optional("amf-address", 4, msFQDN),
	optional("trackingAreaIdentity", 5, commonTAID),
	optional("currentLocationRetrieved", 6, null),
	optional("ageOfLocationInformation", 7, commonAgeOfLocationInformation),
	optional("vplmnId", 8, commonPLMNID),
	optional("localtimeZone", 9, msTimeZone),
	optional("rat-Type", 10, msUsedRATType),
	optional("extensionContainer", 11, commonExtensionContainer),
	optional("nrTrackingAreaIdentity", 12, commonNRTAID),
)

var msLocationInformationEPS = ms.sequence("LocationInformationEPS",
	optional("e-utranCellGlobalIdentity", 0, commonEUTRANCGI),
	optional("trackingAreaIdentity", 1, commonTAID),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("geographicalInformation", 3, msGeographicalInformation),
	optional("geodeticInformation", 4, msGeodeticInformation),
	optional("currentLocationRetrieved", 5, null),
	optional("ageOfLocationInformation", 6, commonAgeOfLocationInformation),
	optional("mme-Name", 7, commonDiameterIdentity),
)

var msLocationInformationGPRS = ms.sequence("LocationInformationGPRS",
	optional("cellGlobalIdOrServiceAreaIdOrLAI", 0, commonCellGlobalIDOrServiceAreaIDOrLAI),
	optional("routeingAreaIdentity", 1, commonRAIdentity),
	optional("geographicalInformation", 2, msGeographicalInformation),
	optional("sgsn-Number", 3, commonISDNAddressString),
	optional("selectedLSAIdentity", 4, msLSAIdentity),
	optional("extensionContainer", 5, commonExtensionContainer),
	optional("sai-Present", 6, null),
	optional("geodeticInformation", 7, msGeodeticInformation),
	optional("currentLocationRetrieved", 8, null),
	optional("ageOfLocationInformation", 9, commonAgeOfLocationInformation),
	optional("userCSGInformation", 10, msUserCSGInformation),
)

var msLocationNumber = ms.octets("LocationNumber", within(2, 10), locationNumber)

var msLongGroupID = ms.octets("Long-GroupId", within(4, 4), digits)

var msMCSI = ms.sequence("M-CSI",
	required("mobilityTriggers", untagged, msMobilityTriggers),
	required("serviceKey", untagged, msServiceKey),
	required("gsmSCF-Address", 0, commonISDNAddressString),
	optional("extensionContainer", 1, commonExtensionContainer),
	optional("notificationToCSE", 2, null),
	optional("csi-Active", 3, null),
)

var msMGCSI = ms.sequence("MG-CSI",
	required("mobilityTriggers", untagged, msMobilityTriggers),
	required("serviceKey", untagged, msServiceKey),
	required("gsmSCF-Address", 0, commonISDNAddressString),
	optional("extensionContainer", 1, commonExtensionContainer),
	optional("notificationToCSE", 2, null),
	optional("csi-Active", 3, null),
)

var msMMCode = ms.octets("MM-Code", within(1, 1), setting)

var msMNPInfoRes = ms.sequence("MNPInfoRes",
	optional("routeingNumber", 0, msRouteingNumber),
	optional("imsi", 1, commonIMSI),
	optional("msisdn", 2, commonISDNAddressString),
	optional("numberPortabilityStatus", 3, msNumberPortabilityStatus),
	optional("extensionContainer", 4, commonExtensionContainer),
)

var msMOLRClass = ms.sequence("MOLR-Class",
	required("ss-Code", untagged, ssSSCode),
	required("ss-Status", untagged, commonExtSSStatus),
	optional("extensionContainer", 0, commonExtensionContainer),
)

var msMOLRList = ms.list("MOLR-List", within(1, 3), msMOLRClass)

var msMSClassmark2 = ms.octets("MS-Classmark2", within(3, 3), setting)

var msMSISDNBS = ms.sequence("MSISDN-BS",
	required("msisdn", untagged, commonISDNAddressString),
	optional("basicServiceList", 0, msBasicServiceList),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var msMSISDNBSList = ms.list("MSISDN-BS-List", within(1, 50), msMSISDNBS)

var msMSNetworkCapability = ms.octets("MSNetworkCapability", within(1, 8), plain)

var msMSRadioAccessCapability = ms.octets("MSRadioAccessCapability", within(1, 50), plain)

var msMTSMSTPDUType = ms.enumerated("MT-SMS-TPDU-Type", plain, names{
	0: "sms-DELIVER",
	1: "sms-SUBMIT-REPORT",
	2: "sms-STATUS-REPORT",
})

var msMTSmsCAMELTDPCriteria = ms.sequence("MT-smsCAMELTDP-Criteria",
	required("sms-TriggerDetectionPoint", untagged, msSMSTriggerDetectionPoint),
	optional("tpdu-TypeCriterion", 0, msTPDUTypeCriterion),
)

var msMTSmsCAMELTDPCriteriaList = ms.list("MT-smsCAMELTDP-CriteriaList", within(1, 10), msMTSmsCAMELTDPCriteria)

var msMatchType = ms.enumerated("MatchType", plain, names{
	0: "inhibiting",
	1: "enabling",
})

var msMobilityTriggers = ms.list("MobilityTriggers", within(1, 10), msMMCode)

var msModificationInstruction = ms.enumerated("ModificationInstruction", plain, names{
	0: "deactivate",
	1: "activate",
})

var msModificationRequestForCBInfo = ms.sequence("ModificationRequestFor-CB-Info",
	required("ss-Code", 0, ssSSCode),
	optional("basicService", 1, commonExtBasicServiceCode),
	optional("ss-Status", 2, commonExtSSStatus),
	optional("password", 3, ssPassword),
	optional("wrongPasswordAttemptsCounter", 4, msWrongPasswordAttemptsCounter),
	optional("modifyNotificationToCSE", 5, msModificationInstruction),
	optional("extensionContainer", 6, commonExtensionContainer),
)

var msModificationRequestForCFInfo = ms.sequence("ModificationRequestFor-CF-Info",
	required("ss-Code", 0, ssSSCode),
	optional("basicService", 1, commonExtBasicServiceCode),
	optional("ss-Status", 2, commonExtSSStatus),
	optional("forwardedToNumber", 3, commonAddressString),
	optional("forwardedToSubaddress", 4, commonISDNSubaddressString),
	optional("noReplyConditionTime", 5, msExtNoRepCondTime),
	optional("modifyNotificationToCSE", 6, msModificationInstruction),
	optional("extensionContainer", 7, commonExtensionContainer),
)

var msModificationRequestForCHInfo = ms.sequence("ModificationRequestFor-CH-Info",
	optional("ss-Status", 0, commonExtSSStatus),
	optional("modifyNotificationToCSE", 1, msModificationInstruction),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msModificationRequestForCLIPInfo = ms.sequence("ModificationRequestFor-CLIP-Info",
	optional("ss-Status", 0, commonExtSSStatus),
	optional("overrideCategory", 1, ssOverrideCategory),
	optional("modifyNotificationToCSE", 2, msModificationInstruction),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msModificationRequestForCLIRInfo = ms.sequence("ModificationRequestFor-CLIR-Info",
	optional("ss-Status", 0, commonExtSSStatus),
	optional("cliRestrictionOption", 1, ssCliRestrictionOption),
	optional("modifyNotificationToCSE", 2, msModificationInstruction),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msModificationRequestForCSG = ms.sequence("ModificationRequestFor-CSG",
	optional("modifyNotificationToCSE", 0, msModificationInstruction),
	optional("extensionContainer", 1, commonExtensionContainer),
)

var msModificationRequestForCSI = ms.sequence("ModificationRequestFor-CSI",
	required("requestedCamel-SubscriptionInfo", 0, msRequestedCAMELSubscriptionInfo),
	optional("modifyNotificationToCSE", 1, msModificationInstruction),
	optional("modifyCSI-State", 2, msModificationInstruction),
	optional("extensionContainer", 3, commonExtensionContainer),
	optional("additionalRequestedCAMEL-SubscriptionInfo", 4, msAdditionalRequestedCAMELSubscriptionInfo),
)

var msModificationRequestForCWInfo = ms.sequence("ModificationRequestFor-CW-Info",
	optional("basicService", 0, commonExtBasicServiceCode),
	optional("ss-Status", 1, commonExtSSStatus),
	optional("modifyNotificationToCSE", 2, msModificationInstruction),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msModificationRequestForECTInfo = ms.sequence("ModificationRequestFor-ECT-Info",
	optional("ss-Status", 0, commonExtSSStatus),
	optional("modifyNotificationToCSE", 1, msModificationInstruction),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msModificationRequestForIPSMGWData = ms.sequence("ModificationRequestFor-IP-SM-GW-Data",
	optional("modifyRegistrationStatus", 0, msModificationInstruction),
	optional("extensionContainer", 1, commonExtensionContainer),
	optional("ip-sm-gw-DiameterAddress", 2, commonNetworkNodeDiameterAddress),
)

var msModificationRequestForODBData = ms.sequence("ModificationRequestFor-ODB-data",
	optional("odb-data", 0, msODBData),
	optional("modifyNotificationToCSE", 1, msModificationInstruction),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msMulticallBearerInfo = ms.integer("MulticallBearerInfo", within(1, 7), plain)

var msNIDDMechanism = ms.enumerated("NIDD-Mechanism", plain, names{
	0: "sGi-based-data-delivery",
	1: "sCEF-based-data-delivery",
})

var msNSAPI = ms.integer("NSAPI", within(0, 15), plain)

var msNetworkAccessMode = ms.enumerated("NetworkAccessMode", plain, names{
	0: "packetAndCircuit",
	1: "onlyCircuit",
	2: "onlyPacket",
})

var msNotReachableReason = ms.enumerated("NotReachableReason", plain, names{
	0: "msPurged",
	1: "imsiDetached",
	2: "restrictedArea",
	3: "notRegistered",
})

var msNoteMMEventArg = ms.sequence("NoteMM-EventArg",
	required("serviceKey", untagged, msServiceKey),
	required("eventMet", 0, msMMCode),
	required("imsi", 1, commonIMSI),
	required("msisdn", 2, commonISDNAddressString),
	optional("locationInformation", 3, msLocationInformation),
	optional("supportedCAMELPhases", 5, msSupportedCamelPhases),
	optional("extensionContainer", 6, commonExtensionContainer),
	optional("locationInformationGPRS", 7, msLocationInformationGPRS),
	optional("offeredCamel4Functionalities", 8, msOfferedCamel4Functionalities),
)

var msNoteMMEventRes = ms.sequence("NoteMM-EventRes",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msNoteMsPresentForGprsArg = ms.sequence("NoteMsPresentForGprsArg",
	required("imsi", 0, commonIMSI),
	required("sgsn-Address", 1, commonGSNAddress),
	optional("ggsn-Address", 2, commonGSNAddress),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msNoteMsPresentForGprsRes = ms.sequence("NoteMsPresentForGprsRes",
	optional("extensionContainer", 0, commonExtensionContainer),
)

var msNoteSubscriberDataModifiedArg = ms.sequence("NoteSubscriberDataModifiedArg",
	required("imsi", untagged, commonIMSI),
	required("msisdn", untagged, commonISDNAddressString),
	optional("forwardingInfoFor-CSE", 0, msExtForwardingInfoForCSE),
	optional("callBarringInfoFor-CSE", 1, msExtCallBarringInfoForCSE),
	optional("odb-Info", 2, msODBInfo),
	optional("camel-SubscriptionInfo", 3, msCAMELSubscriptionInfo),
	optional("allInformationSent", 4, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("ue-reachable", 5, msServingNode),
	optional("csg-SubscriptionDataList", 6, msCSGSubscriptionDataList),
	optional("cw-Data", 7, msCallWaitingData),
	optional("ch-Data", 8, msCallHoldData),
	optional("clip-Data", 9, msClipData),
	optional("clir-Data", 10, msClirData),
	optional("ect-data", 11, msEctData),
)

var msNoteSubscriberDataModifiedRes = ms.sequence("NoteSubscriberDataModifiedRes",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msNotificationToMSUser = ms.enumerated("NotificationToMSUser", plain, names{
	0: "notifyLocationAllowed",
	1: "notifyAndVerify-LocationAllowedIfNoResponse",
	2: "notifyAndVerify-LocationNotAllowedIfNoResponse",
	3: "locationNotAllowed",
})

var msNumberOfRequestedVectors = ms.integer("NumberOfRequestedVectors", within(1, 5), plain)

var msNumberPortabilityStatus = ms.enumerated("NumberPortabilityStatus", plain, names{
	0: "notKnownToBePorted",
	1: "ownNumberPortedOut",
	2: "foreignNumberPortedToForeignNetwork",
	4: "ownNumberNotPortedOut",
	5: "foreignNumberPortedIn",
})

var msOBcsmCamelTDPCriteria = ms.sequence("O-BcsmCamelTDP-Criteria",
	required("o-BcsmTriggerDetectionPoint", untagged, msOBcsmTriggerDetectionPoint),
	optional("destinationNumberCriteria", 0, msDestinationNumberCriteria),
	optional("basicServiceCriteria", 1, msBasicServiceCriteria),
	optional("callTypeCriteria", 2, msCallTypeCriteria),
	optional("o-CauseValueCriteria", 3, msOCauseValueCriteria),
	optional("extensionContainer", 4, commonExtensionContainer),
)

var msOBcsmCamelTDPCriteriaList = ms.list("O-BcsmCamelTDPCriteriaList", within(1, 10), msOBcsmCamelTDPCriteria)

var msOBcsmCamelTDPData = ms.sequence("O-BcsmCamelTDPData",
	required("o-BcsmTriggerDetectionPoint", untagged, msOBcsmTriggerDetectionPoint),
	required("serviceKey", untagged, msServiceKey),
	required("gsmSCF-Address", 0, commonISDNAddressString),
	required("defaultCallHandling", 1, msDefaultCallHandling),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msOBcsmCamelTDPDataList = ms.list("O-BcsmCamelTDPDataList", within(1, 10), msOBcsmCamelTDPData)

var msOBcsmTriggerDetectionPoint = ms.enumerated("O-BcsmTriggerDetectionPoint", plain, names{
	2: "collectedInfo",
	4: "routeSelectFailure",
})

var msOCSI = ms.sequence("O-CSI",
	required("o-BcsmCamelTDPDataList", untagged, msOBcsmCamelTDPDataList),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("camelCapabilityHandling", 0, msCamelCapabilityHandling),
	optional("notificationToCSE", 1, null),
	optional("csiActive", 2, null),
)

var msOCauseValueCriteria = ms.list("O-CauseValueCriteria", within(1, 5), msCauseValue)

var msODBData = ms.sequence("ODB-Data",
	required("odb-GeneralData", untagged, msODBGeneralData),
	optional("odb-HPLMN-Data", untagged, msODBHPLMNData),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msODBGeneralData = ms.bitString("ODB-GeneralData", within(15, 32), names{
	0:  "allOG-CallsBarred",
	1:  "internationalOGCallsBarred",
	2:  "internationalOGCallsNotToHPLMN-CountryBarred",
	6:  "interzonalOGCallsBarred",
	7:  "interzonalOGCallsNotToHPLMN-CountryBarred",
	8:  "interzonalOGCallsAndInternationalOGCallsNotToHPLMN-CountryBarred",
	3:  "premiumRateInformationOGCallsBarred",
	4:  "premiumRateEntertainementOGCallsBarred",
	5:  "ss-AccessBarred",
	9:  "allECT-Barred",
	10: "chargeableECT-Barred",
	11: "internationalECT-Barred",
	12: "interzonalECT-Barred",
	13: "doublyChargeableECT-Barred",
	14: "multipleECT-Barred",
	15: "allPacketOrientedServicesBarred",
	16: "roamerAccessToHPLMN-AP-Barred",
	17: "roamerAccessToVPLMN-AP-Barred",
	18: "roamingOutsidePLMNOG-CallsBarred",
	19: "allIC-CallsBarred",
	20: "roamingOutsidePLMNIC-CallsBarred",
	21: "roamingOutsidePLMNICountryIC-CallsBarred",
	22: "roamingOutsidePLMN-Barred",
	23: "roamingOutsidePLMN-CountryBarred",
	24: "registrationAllCF-Barred",
	25: "registrationCFNotToHPLMN-Barred",
	26: "registrationInterzonalCF-Barred",
	27: "registrationInterzonalCFNotToHPLMN-Barred",
	28: "registrationInternationalCF-Barred",
})

var msODBHPLMNData = ms.bitString("ODB-HPLMN-Data", within(4, 32), names{
	0: "plmn-SpecificBarringType1",
	1: "plmn-SpecificBarringType2",
	2: "plmn-SpecificBarringType3",
	3: "plmn-SpecificBarringType4",
})

var msODBInfo = ms.sequence("ODB-Info",
	required("odb-Data", untagged, msODBData),
	optional("notificationToCSE", untagged, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msOfferedCamel4CSIs = ms.bitString("OfferedCamel4CSIs", within(7, 16), names{
	0: "o-csi",
	1: "d-csi",
	2: "vt-csi",
	3: "t-csi",
	4: "mt-sms-csi",
	5: "mg-csi",
	6: "psi-enhancements",
})

var msOfferedCamel4Functionalities = ms.bitString("OfferedCamel4Functionalities", within(15, 64), names{
	0:  "initiateCallAttempt",
	1:  "splitLeg",
	2:  "moveLeg",
	3:  "disconnectLeg",
	4:  "entityReleased",
	5:  "dfc-WithArgument",
	6:  "playTone",
	7:  "dtmf-MidCall",
	8:  "chargingIndicator",
	9:  "alertingDP",
	10: "locationAtAlerting",
	11: "changeOfPositionDP",
	12: "or-Interactions",
	13: "warningToneEnhancements",
	14: "cf-Enhancements",
	15: "subscribedEnhancedDialledServices",
	16: "servingNetworkEnhancedDialledServices",
	17: "criteriaForChangeOfPositionDP",
	18: "serviceChangeDP",
	19: "collectInformation",
})

var msPDNConnectionContinuity = ms.enumerated("PDN-ConnectionContinuity", plain, names{
	0: "maintainPDN-Connection",
	1: "disconnectPDN-ConnectionWithReactivationRequest",
	2: "disconnectPDN-ConnectionWithoutReactivationRequest",
})

var msPDNGWAllocationType = ms.enumerated("PDN-GW-AllocationType", plain, names{
	0: "static",
	1: "dynamic",
})

var msPDNGWIdentity = ms.sequence("PDN-GW-Identity",
	optional("pdn-gw-ipv4-Address", 0, msPDPAddress),
	optional("pdn-gw-ipv6-Address", 1, msPDPAddress),
	optional("pdn-gw-name", 2, msFQDN),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msPDNGWUpdate = ms.sequence("PDN-GW-Update",
	optional("apn", 0, msAPN),
	optional("pdn-gw-Identity", 1, msPDNGWIdentity),
	optional("contextId", 2, msContextID),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msPDNType = ms.octets("PDN-Type", within(1, 1), setting)

var msPDPAddress = ms.octets("PDP-Address", within(1, 16), ipAddress)

var msPDPContext = ms.sequence("PDP-Context",
	required("pdp-ContextId", untagged, msContextID),
	required("pdp-Type", 16, msPDPType),
	optional("pdp-Address", 17, msPDPAddress),
	required("qos-Subscribed", 18, msQoSSubscribed),
	optional("vplmnAddressAllowed", 19, null),
	required("apn", 20, msAPN),
	optional("extensionContainer", 21, commonExtensionContainer),
	optional("ext-QoS-Subscribed", 0, msExtQoSSubscribed),
	optional("pdp-ChargingCharacteristics", 1, msChargingCharacteristics),
	optional("ext2-QoS-Subscribed", 2, msExt2QoSSubscribed),
	optional("ext3-QoS-Subscribed", 3, msExt3QoSSubscribed),
	optional("ext4-QoS-Subscribed", 4, msExt4QoSSubscribed),
	optional("apn-oi-Replacement", 5, msAPNOIReplacement),
	optional("ext-pdp-Type", 6, msExtPDPType),
	optional("ext-pdp-Address", 7, msPDPAddress),
	optional("ambr", 10, msAMBR),
	optional("sipto-Permission", 8, msSIPTOPermission),
	optional("lipa-Permission", 9, msLIPAPermission),
	optional("restoration-Priority", 11, msRestorationPriority),
	optional("sipto-local-network-Permission", 12, msSIPTOLocalNetworkPermission),
	optional("nIDD-Mechanism", 13, msNIDDMechanism),
	optional("sCEF-ID", 14, msFQDN),
)

var msPDPContextInfo = ms.sequence("PDP-ContextInfo",
	required("pdp-ContextIdentifier", 0, msContextID),
	optional("pdp-ContextActive", 1, null),
	required("pdp-Type", 2, msPDPType),
	optional("pdp-Address", 3, msPDPAddress),
	optional("apn-Subscribed", 4, msAPN),
	optional("apn-InUse", 5, msAPN),
	optional("nsapi", 6, msNSAPI),
	optional("transactionId", 7, msTransactionID),
	optional("teid-ForGnAndGp", 8, msTEID),
	optional("teid-ForIu", 9, msTEID),
	optional("ggsn-Address", 10, commonGSNAddress),
	optional("qos-Subscribed", 11, msExtQoSSubscribed),
	optional("qos-Requested", 12, msExtQoSSubscribed),
	optional("qos-Negotiated", 13, msExtQoSSubscribed),
	optional("chargingId", 14, msGPRSChargingID),
	optional("chargingCharacteristics", 15, msChargingCharacteristics),
	optional("rnc-Address", 16, commonGSNAddress),
	optional("extensionContainer", 17, commonExtensionContainer),
	optional("qos2-Subscribed", 18, msExt2QoSSubscribed),
	optional("qos2-Requested", 19, msExt2QoSSubscribed),
	optional("qos2-Negotiated", 20, msExt2QoSSubscribed),
	optional("qos3-Subscribed", 21, msExt3QoSSubscribed),
	optional("qos3-Requested", 22, msExt3QoSSubscribed),
	optional("qos3-Negotiated", 23, msExt3QoSSubscribed),
	optional("qos4-Subscribed", 25, msExt4QoSSubscribed),
	optional("qos4-Requested", 26, msExt4QoSSubscribed),
	optional("qos4-Negotiated", 27, msExt4QoSSubscribed),
	optional("ext-pdp-Type", 28, msExtPDPType),
	optional("ext-pdp-Address", 29, msPDPAddress),
)

var msPDPContextInfoList = ms.list("PDP-ContextInfoList", within(1, 50), msPDPContextInfo)

var msPDPType = ms.octets("PDP-Type", within(2, 2), pdpType)

var msPLMNClientList = ms.list("PLMNClientList", within(1, 5), commonLCSClientInternalID)

var msPSSubscriberState = ms.choice("PS-SubscriberState",
	alternative("notProvidedFromSGSNorMME", 0, null),
	alternative("ps-Detached", 1, null),
	alternative("ps-AttachedNotReachableForPaging", 2, null),
	alternative("ps-AttachedReachableForPaging", 3, null),
	alternative("ps-PDP-ActiveNotReachableForPaging", 4, msPDPContextInfoList),
	alternative("ps-PDP-ActiveReachableForPaging", 5, msPDPContextInfoList),
	alternative("netDetNotReachable", untagged, msNotReachableReason),
)

var msPagingArea = ms.list("PagingArea", within(1, 5), msLocationArea)

var msPermittedEncryptionAlgorithms = ms.octets("PermittedEncryptionAlgorithms", within(1, 9), plain)

var msPermittedIntegrityProtectionAlgorithms = ms.octets("PermittedIntegrityProtectionAlgorithms", within(1, 9), plain)

var msPrepareHOArg = ms.sequence("PrepareHO-Arg",
	optional("targetCellId", 0, commonGlobalCellID),
	optional("ho-NumberNotRequired", untagged, null),
	optional("targetRNCId", 1, msRNCID),
	optional("an-APDU", 2, commonAccessNetworkSignalInfo),
	optional("multipleBearerRequested", 3, null),
	optional("imsi", 4, commonIMSI),
	optional("integrityProtectionInfo", 5, msIntegrityProtectionInformation),
	optional("encryptionInfo", 6, msEncryptionInformation),
	optional("radioResourceInformation", 7, msRadioResourceInformation),
	optional("allowedGSM-Algorithms", 9, msAllowedGSMAlgorithms),
	optional("allowedUMTS-Algorithms", 10, msAllowedUMTSAlgorithms),
	optional("radioResourceList", 11, msRadioResourceList),
	optional("extensionContainer", 8, commonExtensionContainer),
	optional("rab-Id", 12, msRABID),
	optional("bssmap-ServiceHandover", 13, msBSSMAPServiceHandover),
	optional("ranap-ServiceHandover", 14, msRANAPServiceHandover),
	optional("bssmap-ServiceHandoverList", 15, msBSSMAPServiceHandoverList),
	optional("asciCallReference", 20, commonASCICallReference),
	optional("geran-classmark", 16, msGERANClassmark),
	optional("iuCurrentlyUsedCodec", 17, msCodec),
	optional("iuSupportedCodecsList", 18, msSupportedCodecsList),
	optional("rab-ConfigurationIndicator", 19, null),
	optional("uesbi-Iu", 21, msUESBIIu),
	optional("imeisv", 22, commonIMEI),
	optional("alternativeChannelType", 23, msRadioResourceInformation),
	optional("tracePropagationList", 25, omTracePropagationList),
	optional("aoipSupportedCodecsListAnchor", 26, msAoIPCodecsList),
	optional("regionalSubscriptionData", 27, msZoneCodeList),
	optional("lclsGlobalCallReference", 28, msLCLSGlobalCallReference),
	optional("lcls-Negotiation", 29, msLCLSNegotiation),
	optional("lcls-Configuration-Preference", 30, msLCLSConfigurationPreference),
	optional("csg-SubscriptionDataList", 31, msCSGSubscriptionDataList),
).inVersion3()

var msPrepareHORes = ms.sequence("PrepareHO-Res",
	optional("handoverNumber", 0, commonISDNAddressString),
	optional("relocationNumberList", 1, msRelocationNumberList),
	optional("an-APDU", 2, commonAccessNetworkSignalInfo),
	optional("multicallBearerInfo", 3, msMulticallBearerInfo),
	optional("multipleBearerNotSupported", untagged, null),
	optional("selectedUMTS-Algorithms", 5, msSelectedUMTSAlgorithms),
	optional("chosenRadioResourceInformation", 6, msChosenRadioResourceInformation),
	optional("extensionContainer", 4, commonExtensionContainer),
	optional("iuSelectedCodec", 7, msCodec),
	optional("iuAvailableCodecsList", 8, msCodecList),
	optional("aoipSelectedCodecTarget", 9, msAoIPCodec),
	optional("aoipAvailableCodecsListMap", 10, msAoIPCodecsList),
).inVersion3()

var msPrepareSubsequentHOArg = ms.sequence("PrepareSubsequentHO-Arg",
	optional("targetCellId", 0, commonGlobalCellID),
	required("targetMSC-Number", 1, commonISDNAddressString),
	optional("targetRNCId", 2, msRNCID),
	optional("an-APDU", 3, commonAccessNetworkSignalInfo),
	optional("selectedRab-Id", 4, msRABID),
	optional("extensionContainer", 5, commonExtensionContainer),
	optional("geran-classmark", 6, msGERANClassmark),
	optional("rab-ConfigurationIndicator", 7, null),
).inVersion3()

var msPrepareSubsequentHORes = ms.sequence("PrepareSubsequentHO-Res",
	required("an-APDU", untagged, commonAccessNetworkSignalInfo),
	optional("extensionContainer", 0, commonExtensionContainer),
).inVersion3()

var msProcessAccessSignallingArg = ms.sequence("ProcessAccessSignalling-Arg",
	required("an-APDU", untagged, commonAccessNetworkSignalInfo),
	optional("selectedUMTS-Algorithms", 1, msSelectedUMTSAlgorithms),
	optional("selectedGSM-Algorithm", 2, msSelectedGSMAlgorithm),
	optional("chosenRadioResourceInformation", 3, msChosenRadioResourceInformation),
	optional("selectedRab-Id", 4, msRABID),
	optional("extensionContainer", 0, commonExtensionContainer),
	optional("iUSelectedCodec", 5, msCodec),
	optional("iuAvailableCodecsList", 6, msCodecList),
	optional("aoipSelectedCodecTarget", 7, msAoIPCodec),
	optional("aoipAvailableCodecsListMap", 8, msAoIPCodecsList),
).inVersion3()

var msProvideSubscriberInfoArg = ms.sequence("ProvideSubscriberInfoArg",
	required("imsi", 0, commonIMSI),
	optional("lmsi", 1, commonLMSI),
	required("requestedInfo", 2, msRequestedInfo),
	optional("extensionContainer", 3, commonExtensionContainer),
	optional("callPriority", 4, commonEMLPPPriority),
)

var msProvideSubscriberInfoRes = ms.sequence("ProvideSubscriberInfoRes",
	required("subscriberInfo", untagged, msSubscriberInfo),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msPurgeMSArg = ms.sequence("PurgeMS-Arg",
	required("imsi", untagged, commonIMSI),
	optional("vlr-Number", 0, commonISDNAddressString),
	optional("sgsn-Number", 1, commonISDNAddressString),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("locationInformation", 2, msLocationInformation),
	optional("locationInformationGPRS", 3, msLocationInformationGPRS),
	optional("locationInformationEPS", 4, msLocationInformationEPS),
).inVersion3()

var msPurgeMSRes = ms.sequence("PurgeMS-Res",
	optional("freezeTMSI", 0, null),
	optional("freezeP-TMSI", 1, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("freezeM-TMSI", 2, null),
)

var msQoSClassIdentifier = ms.integer("QoS-Class-Identifier", within(1, 9), plain)

var msQoSSubscribed = ms.octets("QoS-Subscribed", within(3, 3), setting)

var msQuintupletList = ms.list("QuintupletList", within(1, 5), msAuthenticationQuintuplet)

var msRABID = ms.integer("RAB-Id", within(1, 255), plain)

var msRANAPServiceHandover = ms.octets("RANAP-ServiceHandover", within(1, 1), plain)

var msRAND = ms.octets("RAND", within(16, 16), plain)

var msRFSPID = ms.integer("RFSP-ID", within(1, 256), plain)

var msRNCID = ms.octets("RNCId", within(7, 7), plain)

var msRadioResource = ms.sequence("RadioResource",
	required("radioResourceInformation", untagged, msRadioResourceInformation),
	required("rab-Id", untagged, msRABID),
)

var msRadioResourceInformation = ms.octets("RadioResourceInformation", within(3, 13), plain)

var msRadioResourceList = ms.list("RadioResourceList", within(1, 7), msRadioResource)

var msReSynchronisationInfo = ms.sequence("Re-synchronisationInfo",
	required("rand", untagged, msRAND),
	required("auts", untagged, msAUTS),
)

var msRegionalSubscriptionResponse = ms.enumerated("RegionalSubscriptionResponse", plain, names{
	0: "networkNode-AreaRestricted",
	1: "tooManyZoneCodes",
	2: "zoneCodesConflict",
	3: "regionalSubscNotSupported",
})

var msRelocationNumber = ms.sequence("RelocationNumber",
	required("handoverNumber", untagged, commonISDNAddressString),
	required("rab-Id", untagged, msRABID),
)

var msRelocationNumberList = ms.list("RelocationNumberList", within(1, 7), msRelocationNumber)

var msRequestedCAMELSubscriptionInfo = ms.enumerated("RequestedCAMEL-SubscriptionInfo", plain, names{
	0: "o-CSI",
	1: "t-CSI",
	2: "vt-CSI",
	3: "tif-CSI",
	4: "gprs-CSI",
	5: "mo-sms-CSI",
	6: "ss-CSI",
	7: "m-CSI",
	8: "d-csi",
})

var msRequestedEquipmentInfo = ms.bitString("RequestedEquipmentInfo", within(2, 8), names{
	0: "equipmentStatus",
	1: "bmuef",
})

var msRequestedInfo = ms.sequence("RequestedInfo",
	optional("locationInformation", 0, null),
	optional("subscriberState", 1, null),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("currentLocation", 3, null),
	optional("requestedDomain", 4, msDomainType),
	optional("imei", 6, null),
	optional("ms-classmark", 5, null),
	optional("mnpRequestedInfo", 7, null),
	optional("locationInformationEPS-Supported", 11, null),
	optional("t-adsData", 8, null),
	optional("requestedNodes", 9, msRequestedNodes),
	optional("servingNodeIndication", 10, null),
	optional("localTimeZoneRequest", 12, null),
)

var msRequestedNodes = ms.bitString("RequestedNodes", within(1, 8), names{
	0: "mme",
	1: "sgsn",
})

var msRequestedServingNode = ms.bitString("RequestedServingNode", within(1, 8), names{
	0: "mmeAndSgsn",
})

var msRequestedSubscriptionInfo = ms.sequence("RequestedSubscriptionInfo",
	optional("requestedSS-Info", 1, ssSSForBSCode),
	optional("odb", 2, null),
	optional("requestedCAMEL-SubscriptionInfo", 3, msRequestedCAMELSubscriptionInfo),
	optional("supportedVLR-CAMEL-Phases", 4, null),
	optional("supportedSGSN-CAMEL-Phases", 5, null),
	optional("extensionContainer", 6, commonExtensionContainer),
	optional("additionalRequestedCAMEL-SubscriptionInfo", 7, msAdditionalRequestedCAMELSubscriptionInfo),
	optional("msisdn-BS-List", 8, null),
	optional("csg-SubscriptionDataRequested", 9, null),
	optional("cw-Info", 10, null),
	optional("clip-Info", 11, null),
	optional("clir-Info", 12, null),
	optional("hold-Info", 13, null),
	optional("ect-Info", 14, null),
)

var msRequestingNodeType = ms.enumerated("RequestingNodeType", plain, names{
	0:  "vlr",
	1:  "sgsn",
	2:  "s-cscf",
	3:  "bsf",
	4:  "gan-aaa-server",
	5:  "wlan-aaa-server",
	16: "mme",
	17: "mme-sgsn",
})

var msResetID = ms.octets("Reset-Id", within(1, 4), plain)

var msResetIDList = ms.list("Reset-Id-List", within(1, 50), msResetID)

var msResetArg = ms.sequence("ResetArg",
	required("sendingNodenumber", untagged, msSendingNodeNumber),
	optional("hlr-List", untagged, commonHLRList),
	optional("extensionContainer", 0, commonExtensionContainer),
	optional("reset-Id-List", 1, msResetIDList),
	optional("subscriptionData", 2, msInsertSubscriberDataArg),
	optional("subscriptionDataDeletion", 3, msDeleteSubscriberDataArg),
)

var msRestorationPriority = ms.octets("Restoration-Priority", within(1, 1), plain)

var msRestoreDataArg = ms.sequence("RestoreDataArg",
	required("imsi", untagged, commonIMSI),
	optional("lmsi", untagged, commonLMSI),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("vlr-Capability", 6, msVLRCapability),
	optional("restorationIndicator", 7, null),
)

var msRestoreDataRes = ms.sequence("RestoreDataRes",
	required("hlr-Number", untagged, commonISDNAddressString),
	optional("msNotReachable", untagged, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msRouteingNumber = ms.octets("RouteingNumber", within(1, 5), digits)

var msSGSNCAMELSubscriptionInfo = ms.sequence("SGSN-CAMEL-SubscriptionInfo",
	optional("gprs-CSI", 0, msGPRSCSI),
	optional("mo-sms-CSI", 1, msSMSCSI),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("mt-sms-CSI", 3, msSMSCSI),
	optional("mt-smsCAMELTDP-CriteriaList", 4, msMTSmsCAMELTDPCriteriaList),
	optional("mg-csi", 5, msMGCSI),
)

var msSGSNCapability = ms.sequence("SGSN-Capability",
	optional("solsaSupportIndicator", untagged, null),
	optional("extensionContainer", 1, commonExtensionContainer),
	optional("superChargerSupportedInServingNetworkEntity", 2, msSuperChargerInfo),
	optional("gprsEnhancementsSupportIndicator", 3, null),
	optional("supportedCamelPhases", 4, msSupportedCamelPhases),
	optional("supportedLCS-CapabilitySets", 5, msSupportedLCSCapabilitySets),
	optional("offeredCamel4CSIs", 6, msOfferedCamel4CSIs),
	optional("smsCallBarringSupportIndicator", 7, null),
	optional("supportedRAT-TypesIndicator", 8, msSupportedRATTypes),
	optional("supportedFeatures", 9, msSupportedFeatures),
	optional("t-adsDataRetrieval", 10, null),
	optional("homogeneousSupportOfIMSVoiceOverPSSessions", 11, boolean),
	optional("cancellationTypeInitialAttach", 12, null),
	optional("msisdn-lessOperation-Supported", 14, null),
	optional("updateofHomogeneousSupportOfIMSVoiceOverPSSessions", 15, null),
	optional("reset-ids-Supported", 16, null),
	optional("ext-SupportedFeatures", 17, msExtSupportedFeatures),
)

var msSIPTOLocalNetworkPermission = ms.enumerated("SIPTO-Local-Network-Permission", plain, names{
	0: "siptoAtLocalNetworkAllowed",
	1: "siptoAtLocalNetworkNotAllowed",
})

var msSIPTOPermission = ms.enumerated("SIPTO-Permission", plain, names{
	0: "siptoAboveRanAllowed",
	1: "siptoAboveRanNotAllowed",
})

var msSMSCAMELTDPData = ms.sequence("SMS-CAMEL-TDP-Data",
	required("sms-TriggerDetectionPoint", 0, msSMSTriggerDetectionPoint),
	required("serviceKey", 1, msServiceKey),
	required("gsmSCF-Address", 2, commonISDNAddressString),
	required("defaultSMS-Handling", 3, msDefaultSMSHandling),
	optional("extensionContainer", 4, commonExtensionContainer),
)

var msSMSCAMELTDPDataList = ms.list("SMS-CAMEL-TDP-DataList", within(1, 10), msSMSCAMELTDPData)

var msSMSCSI = ms.sequence("SMS-CSI",
	optional("sms-CAMEL-TDP-DataList", 0, msSMSCAMELTDPDataList),
	optional("camelCapabilityHandling", 1, msCamelCapabilityHandling),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("notificationToCSE", 3, null),
	optional("csi-Active", 4, null),
)

var msSMSTriggerDetectionPoint = ms.enumerated("SMS-TriggerDetectionPoint", plain, names{
	1: "sms-CollectedInfo",
	2: "sms-DeliveryRequest",
})

var msSMSRegisterRequest = ms.enumerated("SMSRegisterRequest", plain, names{
	0: "sms-registration-required",
	1: "sms-registration-not-preferred",
	2: "no-preference",
})

var msSRES = ms.octets("SRES", within(4, 4), plain)

var msSSCSI = ms.sequence("SS-CSI",
	required("ss-CamelData", untagged, msSSCamelData),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("notificationToCSE", 0, null),
	optional("csi-Active", 1, null),
)

var msSSCamelData = ms.sequence("SS-CamelData",
	required("ss-EventList", untagged, msSSEventList),
	required("gsmSCF-Address", untagged, commonISDNAddressString),
	optional("extensionContainer", 0, commonExtensionContainer),
)

var msSSEventList = ms.list("SS-EventList", within(1, 10), ssSSCode)

var msSelectedGSMAlgorithm = ms.octets("SelectedGSM-Algorithm", within(1, 1), plain)

var msSelectedUMTSAlgorithms = ms.sequence("SelectedUMTS-Algorithms",
	optional("integrityProtectionAlgorithm", 0, msChosenIntegrityProtectionAlgorithm),
	optional("encryptionAlgorithm", 1, msChosenEncryptionAlgorithm),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msSendAuthenticationInfoArg = ms.sequence("SendAuthenticationInfoArg",
	required("imsi", 0, commonIMSI),
	required("numberOfRequestedVectors", untagged, msNumberOfRequestedVectors),
	optional("segmentationProhibited", untagged, null),
	optional("immediateResponsePreferred", 1, null),
	optional("re-synchronisationInfo", untagged, msReSynchronisationInfo),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("requestingNodeType", 3, msRequestingNodeType),
	optional("requestingPLMN-Id", 4, commonPLMNID),
	optional("numberOfRequestedAdditional-Vectors", 5, msNumberOfRequestedVectors),
	optional("additionalVectorsAreForEPS", 6, null),
	optional("ueUsageTypeRequestIndication", 7, null),
)

var msSendAuthenticationInfoRes = ms.sequence("SendAuthenticationInfoRes",
	optional("authenticationSetList", untagged, msAuthenticationSetList),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("eps-AuthenticationSetList", 2, msEPSAuthenticationSetList),
	optional("ueUsageType", 3, msUEUsageType),
).inVersion3()

var msSendEndSignalArg = ms.sequence("SendEndSignal-Arg",
	required("an-APDU", untagged, commonAccessNetworkSignalInfo),
	optional("extensionContainer", 0, commonExtensionContainer),
).inVersion3()

var msSendEndSignalRes = ms.sequence("SendEndSignal-Res",
	optional("extensionContainer", 0, commonExtensionContainer),
)

var msSendIdentificationArg = ms.sequence("SendIdentificationArg",
	required("tmsi", untagged, commonTMSI),
	optional("numberOfRequestedVectors", untagged, msNumberOfRequestedVectors),
	optional("segmentationProhibited", untagged, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("msc-Number", untagged, commonISDNAddressString),
	optional("previous-LAI", 0, commonLAIFixedLength),
	optional("hopCounter", 1, msHopCounter),
	optional("mtRoamingForwardingSupported", 2, null),
	optional("newVLR-Number", 3, commonISDNAddressString),
	optional("new-lmsi", 4, commonLMSI),
)

var msSendIdentificationRes = ms.sequence("SendIdentificationRes",
	optional("imsi", untagged, commonIMSI),
	optional("authenticationSetList", untagged, msAuthenticationSetList),
	optional("currentSecurityContext", 2, msCurrentSecurityContext),
	optional("extensionContainer", 3, commonExtensionContainer),
	optional("lastUsedLtePLMN-Id", 4, commonPLMNID),
	optional("mtCallPendingFlag", 5, null),
).inVersion3()

var msSendRoutingInfoForGprsArg = ms.sequence("SendRoutingInfoForGprsArg",
	required("imsi", 0, commonIMSI),
	optional("ggsn-Address", 1, commonGSNAddress),
	required("ggsn-Number", 2, commonISDNAddressString),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msSendRoutingInfoForGprsRes = ms.sequence("SendRoutingInfoForGprsRes",
	required("sgsn-Address", 0, commonGSNAddress),
	optional("ggsn-Address", 1, commonGSNAddress),
	optional("mobileNotReachableReason", 2, erAbsentSubscriberDiagnosticSM),
	optional("extensionContainer", 3, commonExtensionContainer),
)

var msSendingNodeNumber = ms.choice("SendingNode-Number",
	alternative("hlr-Number", untagged, commonISDNAddressString),
	alternative("css-Number", 1, commonISDNAddressString),
)

var msServiceKey = ms.integer("ServiceKey", within(0, 2147483647), plain)

var msServiceType = ms.sequence("ServiceType",
	required("serviceTypeIdentity", untagged, commonLCSServiceTypeID),
	optional("gmlc-Restriction", 0, msGMLCRestriction),
	optional("notificationToMSUser", 1, msNotificationToMSUser),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msServiceTypeList = ms.list("ServiceTypeList", within(1, 32), msServiceType)

var msServingNode = ms.bitString("ServingNode", within(2, 8), names{
	0: "mme",
	1: "sgsn",
})

var msSpecificAPNInfo = ms.sequence("SpecificAPNInfo",
	required("apn", 0, msAPN),
	required("pdn-gw-Identity", 1, msPDNGWIdentity),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msSpecificAPNInfoList = ms.list("SpecificAPNInfoList", within(1, 50), msSpecificAPNInfo)

var msSpecificCSIWithdraw = ms.bitString("SpecificCSI-Withdraw", within(8, 32), names{
	0:  "o-csi",
	1:  "ss-csi",
	2:  "tif-csi",
	3:  "d-csi",
	4:  "vt-csi",
	5:  "mo-sms-csi",
	6:  "m-csi",
	7:  "gprs-csi",
	8:  "t-csi",
	9:  "mt-sms-csi",
	10: "mg-csi",
	11: "o-IM-CSI",
	12: "d-IM-CSI",
	13: "vt-IM-CSI",
})

var msSubscribedPeriodicLAUtimer = ms.integer("SubscribedPeriodicLAUtimer", within(0, 4294967295), plain)

var msSubscribedPeriodicRAUTAUtimer = ms.integer("SubscribedPeriodicRAUTAUtimer", within(0, 4294967295), plain)

var msSubscriberInfo = ms.sequence("SubscriberInfo",
	optional("locationInformation", 0, msLocationInformation),
	optional("subscriberState", 1, msSubscriberState),
	optional("extensionContainer", 2, commonExtensionContainer),
	optional("locationInformationGPRS", 3, msLocationInformationGPRS),
	optional("ps-SubscriberState", 4, msPSSubscriberState),
	optional("imei", 5, commonIMEI),
	optional("ms-Classmark2", 6, msMSClassmark2),
	optional("gprs-MS-Class", 7, msGPRSMSClass),
	optional("mnpInfoRes", 8, msMNPInfoRes),
	optional("imsVoiceOverPS-SessionsIndication", 9, msIMSVoiceOverPSSessionsInd),
	optional("lastUE-ActivityTime", 10, commonTime),
	optional("lastRAT-Type", 11, msUsedRATType),
	optional("eps-SubscriberState", 12, msPSSubscriberState),
	optional("locationInformationEPS", 13, msLocationInformationEPS),
	optional("timeZone", 14, msTimeZone),
	optional("daylightSavingTime", 15, msDaylightSavingTime),
	optional("locationInformation5GS", 16, msLocationInformation5GS),
)

var msSubscriberState = ms.choice("SubscriberState",
	alternative("assumedIdle", 0, null),
	alternative("camelBusy", 1, null),
	alternative("netDetNotReachable", untagged, msNotReachableReason),
	alternative("notProvidedFromVLR", 2, null),
)

var msSubscriberStatus = ms.enumerated("SubscriberStatus", plain, names{
	0: "serviceGranted",
	1: "operatorDeterminedBarring",
})

var msSuperChargerInfo = ms.choice("SuperChargerInfo",
	alternative("sendSubscriberData", 0, null),
	alternative("subscriberDataStored", 1, msAgeIndicator),
)

var msSupportedCamelPhases = ms.bitString("SupportedCamelPhases", within(1, 16), names{
	0: "phase1",
	1: "phase2",
	2: "phase3",
	3: "phase4",
})

var msSupportedCodecsList = ms.sequence("SupportedCodecsList",
	optional("utranCodecList", 0, msCodecList),
	optional("geranCodecList", 1, msCodecList),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msSupportedFeatures = ms.bitString("SupportedFeatures", within(26, 40), names{
	0:  "odb-all-apn",
	1:  "odb-HPLMN-APN",
	2:  "odb-VPLMN-APN",
	3:  "odb-all-og",
	4:  "odb-all-international-og",
	5:  "odb-all-int-og-not-to-HPLMN-country",
	6:  "odb-all-interzonal-og",
	7:  "odb-all-interzonal-og-not-to-HPLMN-country",
	8:  "odb-all-interzonal-og-and-internat-og-not-to-HPLMN-country",
	9:  "regSub",
	10: "trace",
	11: "lcs-all-PrivExcep",
	12: "lcs-universal",
	13: "lcs-CallSessionRelated",
	14: "lcs-CallSessionUnrelated",
	15: "lcs-PLMN-operator",
	16: "lcs-ServiceType",
	17: "lcs-all-MOLR-SS",
	18: "lcs-basicSelfLocation",
	19: "lcs-autonomousSelfLocation",
	20: "lcs-transferToThirdParty",
	21: "sm-mo-pp",
	22: "barring-OutgoingCalls",
	23: "baoc",
	24: "boic",
	25: "boicExHC",
	26: "localTimeZoneRetrieval",
	27: "additionalMsisdn",
	28: "smsInMME",
	29: "smsInSGSN",
	30: "ue-Reachability-Notification",
	31: "state-Location-Information-Retrieval",
	32: "partialPurge",
	33: "gddInSGSN",
	34: "sgsnCAMELCapability",
	35: "pcscf-Restoration",
	36: "dedicatedCoreNetworks",
	37: "non-IP-PDN-Type-APNs",
	38: "non-IP-PDP-Type-APNs",
	39: "nrAsSecondaryRAT",
})

var msSupportedLCSCapabilitySets = ms.bitString("SupportedLCS-CapabilitySets", within(2, 16), names{
	0: "lcsCapabilitySet1",
	1: "lcsCapabilitySet2",
	2: "lcsCapabilitySet3",
	3: "lcsCapabilitySet4",
	4: "lcsCapabilitySet5",
})

var msSupportedRATTypes = ms.bitString("SupportedRAT-Types", within(2, 8), names{
	0: "utran",
	1: "geran",
	2: "gan",
	3: "i-hspa-evolution",
	4: "e-utran",
	5: "nb-iot",
})

var msTBCSMCAMELTDPCriteria = ms.sequence("T-BCSM-CAMEL-TDP-Criteria",
	required("t-BCSM-TriggerDetectionPoint", untagged, msTBcsmTriggerDetectionPoint),
	optional("basicServiceCriteria", 0, msBasicServiceCriteria),
	optional("t-CauseValueCriteria", 1, msTCauseValueCriteria),
)

var msTBCSMCAMELTDPCriteriaList = ms.list("T-BCSM-CAMEL-TDP-CriteriaList", within(1, 10), msTBCSMCAMELTDPCriteria)

var msTBcsmCamelTDPData = ms.sequence("T-BcsmCamelTDPData",
	required("t-BcsmTriggerDetectionPoint", untagged, msTBcsmTriggerDetectionPoint),
	required("serviceKey", untagged, msServiceKey),
	required("gsmSCF-Address", 0, commonISDNAddressString),
	required("defaultCallHandling", 1, msDefaultCallHandling),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msTBcsmCamelTDPDataList = ms.list("T-BcsmCamelTDPDataList", within(1, 10), msTBcsmCamelTDPData)

var msTBcsmTriggerDetectionPoint = ms.enumerated("T-BcsmTriggerDetectionPoint", plain, names{
	12: "termAttemptAuthorized",
	13: "tBusy",
	14: "tNoAnswer",
})

var msTCSI = ms.sequence("T-CSI",
	required("t-BcsmCamelTDPDataList", untagged, msTBcsmCamelTDPDataList),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("camelCapabilityHandling", 0, msCamelCapabilityHandling),
	optional("notificationToCSE", 1, null),
	optional("csi-Active", 2, null),
)

var msTCauseValueCriteria = ms.list("T-CauseValueCriteria", within(1, 5), msCauseValue)

var msTEID = ms.octets("TEID", within(4, 4), plain)

var msTPDUTypeCriterion = ms.list("TPDU-TypeCriterion", within(1, 5), msMTSMSTPDUType)

var msTeleserviceList = ms.list("TeleserviceList", within(1, 20), commonExtTeleserviceCode)

var msTimeZone = ms.octets("TimeZone", within(2, 3), plain)

var msTransactionID = ms.octets("TransactionId", within(1, 2), plain)

var msTripletList = ms.list("TripletList", within(1, 5), msAuthenticationTriplet)

var msTypeOfUpdate = ms.enumerated("TypeOfUpdate", plain, names{
	0: "sgsn-change",
	1: "mme-change",
})

var msUESRVCCCapability = ms.enumerated("UE-SRVCC-Capability", plain, names{
	0: "ue-srvcc-not-supported",
	1: "ue-srvcc-supported",
})

var msUEUsageType = ms.octets("UE-UsageType", within(4, 4), plain)

var msUESBIIu = ms.sequence("UESBI-Iu",
	optional("uesbi-IuA", 0, msUESBIIuA),
	optional("uesbi-IuB", 1, msUESBIIuB),
)

var msUESBIIuA = ms.bitString("UESBI-IuA", within(1, 128), nil)

var msUESBIIuB = ms.bitString("UESBI-IuB", within(1, 128), nil)

var msUMTSSecurityContextData = ms.sequence("UMTS-SecurityContextData",
	required("ck", untagged, msCK),
	required("ik", untagged, msIK),
	required("ksi", untagged, msKSI),
)

var msUpdateGprsLocationArg = ms.sequence("UpdateGprsLocationArg",
	required("imsi", untagged, commonIMSI),
	required("sgsn-Number", untagged, commonISDNAddressString),
	required("sgsn-Address", untagged, commonGSNAddress),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("sgsn-Capability", 0, msSGSNCapability),
	optional("informPreviousNetworkEntity", 1, null),
	optional("ps-LCS-NotSupportedByUE", 2, null),
	optional("v-gmlc-Address", 3, commonGSNAddress),
	optional("add-info", 4, msADDInfo),
	optional("eps-info", 5, msEPSInfo),
	optional("servingNodeTypeIndicator", 6, null),
	optional("skipSubscriberDataUpdate", 7, null),
	optional("usedRAT-Type", 8, msUsedRATType),
	optional("gprsSubscriptionDataNotNeeded", 9, null),
	optional("nodeTypeIndicator", 10, null),
	optional("areaRestricted", 11, null),
	optional("ue-reachableIndicator", 12, null),
	optional("epsSubscriptionDataNotNeeded", 13, null),
	optional("ue-srvcc-Capability", 14, msUESRVCCCapability),
	optional("eplmn-List", 15, msEPLMNList),
	optional("mmeNumberforMTSMS", 16, commonISDNAddressString),
	optional("smsRegisterRequest", 17, msSMSRegisterRequest),
	optional("sms-Only", 18, null),
	optional("removalofMMERegistrationforSMS", 22, null),
	optional("sgsn-Name", 19, commonDiameterIdentity),
	optional("sgsn-Realm", 20, commonDiameterIdentity),
	optional("lgd-supportIndicator", 21, null),
	optional("adjacentPLMN-List", 23, msAdjacentPLMNList),
)

var msUpdateGprsLocationRes = ms.sequence("UpdateGprsLocationRes",
	required("hlr-Number", untagged, commonISDNAddressString),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("add-Capability", untagged, null),
	optional("sgsn-mmeSeparationSupported", 0, null),
	optional("mmeRegisteredforSMS", 1, null),
)

var msUpdateLocationArg = ms.sequence("UpdateLocationArg",
	required("imsi", untagged, commonIMSI),
	required("msc-Number", 1, commonISDNAddressString),
	required("vlr-Number", untagged, commonISDNAddressString),
	optional("lmsi", 10, commonLMSI),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("vlr-Capability", 6, msVLRCapability),
	optional("informPreviousNetworkEntity", 11, null),
	optional("cs-LCS-NotSupportedByUE", 12, null),
	optional("v-gmlc-Address", 2, commonGSNAddress),
	optional("add-info", 13, msADDInfo),
	optional("pagingArea", 14, msPagingArea),
	optional("skipSubscriberDataUpdate", 15, null),
	optional("restorationIndicator", 16, null),
	optional("eplmn-List", 3, msEPLMNList),
	optional("mme-DiameterAddress", 4, commonNetworkNodeDiameterAddress),
)

var msUpdateLocationRes = ms.sequence("UpdateLocationRes",
	required("hlr-Number", untagged, commonISDNAddressString),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("add-Capability", untagged, null),
	optional("pagingArea-Capability", 0, null),
)

var msUpdateVcsgLocationArg = ms.sequence("UpdateVcsgLocationArg",
	required("imsi", untagged, commonIMSI),
	optional("msisdn", 2, commonISDNAddressString),
	optional("vlr-Number", 0, commonISDNAddressString),
	optional("sgsn-Number", 1, commonISDNAddressString),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msUpdateVcsgLocationRes = ms.sequence("UpdateVcsgLocationRes",
	optional("temporaryEmptySubscriptiondataIndicator", untagged, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var msUsedRATType = ms.enumerated("Used-RAT-Type", plain, names{
	0: "utran",
	1: "geran",
	2: "gan",
	3: "i-hspa-evolution",
	4: "e-utran",
	5: "nb-iot",
})

var msUserCSGInformation = ms.sequence("UserCSGInformation",
	required("csg-Id", 0, msCSGID),
	optional("extensionContainer", 1, commonExtensionContainer),
	optional("accessMode", 2, common.octets("OCTET STRING", within(1, 1), plain)),
	optional("cmi", 3, common.octets("OCTET STRING", within(1, 1), plain)),
)

var msVBSDataList = ms.list("VBSDataList", within(1, 50), msVoiceBroadcastData)

var msVGCSDataList = ms.list("VGCSDataList", within(1, 50), msVoiceGroupCallData)

var msVLRCapability = ms.sequence("VLR-Capability",
	optional("supportedCamelPhases", 0, msSupportedCamelPhases),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("solsaSupportIndicator", 2, null),
	optional("istSupportIndicator", 1, msISTSupportIndicator),
	optional("superChargerSupportedInServingNetworkEntity", 3, msSuperChargerInfo),
	optional("longFTN-Supported", 4, null),
	optional("supportedLCS-CapabilitySets", 5, msSupportedLCSCapabilitySets),
	optional("offeredCamel4CSIs", 6, msOfferedCamel4CSIs),
	optional("supportedRAT-TypesIndicator", 7, msSupportedRATTypes),
	optional("longGroupID-Supported", 8, null),
	optional("mtRoamingForwardingSupported", 9, null),
	optional("msisdn-lessOperation-Supported", 10, null),
	optional("reset-ids-Supported", 11, null),
)

var msVPLMNCSGSubscriptionDataList = ms.list("VPLMN-CSG-SubscriptionDataList", within(1, 50), msCSGSubscriptionData)

var msVlrCamelSubscriptionInfo = ms.sequence("VlrCamelSubscriptionInfo",
	optional("o-CSI", 0, msOCSI),
	optional("extensionContainer", 1, commonExtensionContainer),
	optional("ss-CSI", 2, msSSCSI),
	optional("o-BcsmCamelTDP-CriteriaList", 4, msOBcsmCamelTDPCriteriaList),
	optional("tif-CSI", 3, null),
	optional("m-CSI", 5, msMCSI),
	optional("mo-sms-CSI", 6, msSMSCSI),
	optional("vt-CSI", 7, msTCSI),
	optional("t-BCSM-CAMEL-TDP-CriteriaList", 8, msTBCSMCAMELTDPCriteriaList),
	optional("d-CSI", 9, msDCSI),
	optional("mt-sms-CSI", 10, msSMSCSI),
	optional("mt-smsCAMELTDP-CriteriaList", 11, msMTSmsCAMELTDPCriteriaList),
)

var msVoiceBroadcastData = ms.sequence("VoiceBroadcastData",
	required("groupid", untagged, msGroupID),
	optional("broadcastInitEntitlement", untagged, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("longGroupId", 0, msLongGroupID),
)

var msVoiceGroupCallData = ms.sequence("VoiceGroupCallData",
	required("groupId", untagged, msGroupID),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("additionalSubscriptions", untagged, msAdditionalSubscriptions),
	optional("additionalInfo", 0, msAdditionalInfo),
	optional("longGroupId", 1, msLongGroupID),
)

var msWLANOffloadability = ms.sequence("WLAN-Offloadability",
	optional("wlan-offloadability-EUTRAN", 0, msWLANOffloadabilityIndication),
	optional("wlan-offloadability-UTRAN", 1, msWLANOffloadabilityIndication),
	optional("extensionContainer", 2, commonExtensionContainer),
)

var msWLANOffloadabilityIndication = ms.enumerated("WLAN-Offloadability-Indication", plain, names{
	0: "notAllowed",
	1: "allowed",
})

var msWrongPasswordAttemptsCounter = ms.integer("WrongPasswordAttemptsCounter", within(0, 4), plain)

var msXRES = ms.octets("XRES", within(4, 16), plain)

var msZoneCode = ms.octets("ZoneCode", within(2, 2), plain)

var msZoneCodeList = ms.list("ZoneCodeList", within(1, 10), msZoneCode)
