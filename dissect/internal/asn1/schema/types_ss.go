package schema

import "starhash/dissect/internal/asn1/ber"

// The types of TS 29.002 v16.3: MAP-SS-Code, MAP-SS-DataTypes.

var ssSSCode = ss.octets("SS-Code", within(1, 1), ssCode)

var ssBasicServiceGroupList = ss.list("BasicServiceGroupList", within(1, 13), commonBasicServiceCode)

var ssCCBSData = ss.sequence("CCBS-Data",
	required("ccbs-Feature", 0, ssCCBSFeature),
	required("translatedB-Number", 1, commonISDNAddressString),
	optional("serviceIndicator", 2, ssServiceIndicator),
	required("callInfo", 3, commonExternalSignalInfo),
	required("networkSignalInfo", 4, commonExternalSignalInfo),
)

var ssCCBSFeature = ss.sequence("CCBS-Feature",
	optional("ccbs-Index", 0, ssCCBSIndex),
	optional("b-subscriberNumber", 1, commonISDNAddressString),
	optional("b-subscriberSubaddress", 2, commonISDNSubaddressString),
	optional("basicServiceGroup", 3, commonBasicServiceCode),
)

var ssCCBSFeatureList = ss.list("CCBS-FeatureList", within(1, 5), ssCCBSFeature)

var ssCCBSIndex = ss.integer("CCBS-Index", within(1, 5), plain)

var ssCCBSRequestState = ss.enumerated("CCBS-RequestState", plain, names{
	0: "request",
	1: "recall",
	2: "active",
	3: "completed",
	4: "suspended",
	5: "frozen",
	6: "deleted",
})

var ssCallBarringFeature = ss.sequence("CallBarringFeature",
	optional("basicService", untagged, commonBasicServiceCode),
	optional("ss-Status", 4, ssSSStatus),
)

var ssCallBarringFeatureList = ss.list("CallBarringFeatureList", within(1, 13), ssCallBarringFeature)

var ssCallBarringInfo = ss.sequence("CallBarringInfo",
	optional("ss-Code", untagged, ssSSCode),
	required("callBarringFeatureList", untagged, ssCallBarringFeatureList),
)

var ssCliRestrictionOption = ss.enumerated("CliRestrictionOption", plain, names{
	0: "permanent",
	1: "temporaryDefaultRestricted",
	2: "temporaryDefaultAllowed",
})

var ssEraseCCEntryArg = ss.sequence("EraseCC-EntryArg",
	required("ss-Code", 0, ssSSCode),
	optional("ccbs-Index", 1, ssCCBSIndex),
)

var ssEraseCCEntryRes = ss.sequence("EraseCC-EntryRes",
	required("ss-Code", 0, ssSSCode),
	optional("ss-Status", 1, ssSSStatus),
)

var ssForwardingFeature = ss.sequence("ForwardingFeature",
	optional("basicService", untagged, commonBasicServiceCode),
	optional("ss-Status", 4, ssSSStatus),
	optional("forwardedToNumber", 5, commonISDNAddressString),
	optional("forwardedToSubaddress", 8, commonISDNSubaddressString),
	optional("forwardingOptions", 6, ssForwardingOptions),
	optional("noReplyConditionTime", 7, ssNoReplyConditionTime),
	optional("longForwardedToNumber", 9, commonFTNAddressString),
)

var ssForwardingFeatureList = ss.list("ForwardingFeatureList", within(1, 13), ssForwardingFeature)

var ssForwardingInfo = ss.sequence("ForwardingInfo",
	optional("ss-Code", untagged, ssSSCode),
	required("forwardingFeatureList", untagged, ssForwardingFeatureList),
)

var ssForwardingOptions = ss.octets("ForwardingOptions", within(1, 1), forwardingOptions)

var ssGenericServiceInfo = ss.sequence("GenericServiceInfo",
	required("ss-Status", untagged, ssSSStatus),
	optional("cliRestrictionOption", untagged, ssCliRestrictionOption),
	optional("maximumEntitledPriority", 0, commonEMLPPPriority),
	optional("defaultPriority", 1, commonEMLPPPriority),
	optional("ccbs-FeatureList", 2, ssCCBSFeatureList),
	optional("nbrSB", 3, commonMaxMCBearers),
	optional("nbrUser", 4, commonMCBearers),
	optional("nbrSN", 5, commonMCBearers),
)

var ssGuidanceInfo = ss.enumerated("GuidanceInfo", guidance, names{
	0: "enterPW",
	1: "enterNewPW",
	2: "enterNewPW-Again",
})

var ssInterrogateSSRes = ss.choice("InterrogateSS-Res",
	alternative("ss-Status", 0, ssSSStatus),
	alternative("basicServiceGroupList", 2, ssBasicServiceGroupList),
	alternative("forwardingFeatureList", 3, ssForwardingFeatureList),
	alternative("genericServiceInfo", 4, ssGenericServiceInfo),
)

var ssNoReplyConditionTime = ss.integer("NoReplyConditionTime", within(5, 30), noReplyTime)

var ssOverrideCategory = ss.enumerated("OverrideCategory", plain, names{
	0: "overrideEnabled",
	1: "overrideDisabled",
})

var ssPassword = ss.characters("Password", ber.NumericString, within(4, 4), password)

var ssRegisterCCEntryArg = ss.sequence("RegisterCC-EntryArg",
	required("ss-Code", 0, ssSSCode),
	optional("ccbs-Data", 1, ssCCBSData),
)

var ssRegisterCCEntryRes = ss.sequence("RegisterCC-EntryRes",
	optional("ccbs-Feature", 0, ssCCBSFeature),
)

var ssRegisterSSArg = ss.sequence("RegisterSS-Arg",
	required("ss-Code", untagged, ssSSCode),
	optional("basicService", untagged, commonBasicServiceCode),
	optional("forwardedToNumber", 4, commonAddressString),
	optional("forwardedToSubaddress", 6, commonISDNSubaddressString),
	optional("noReplyConditionTime", 5, ssNoReplyConditionTime),
	optional("defaultPriority", 7, commonEMLPPPriority),
	optional("nbrUser", 8, commonMCBearers),
	optional("longFTN-Supported", 9, null),
)

var ssSSData = ss.sequence("SS-Data",
	optional("ss-Code", untagged, ssSSCode),
	optional("ss-Status", 4, ssSSStatus),
	optional("ss-SubscriptionOption", untagged, ssSSSubscriptionOption),
	optional("basicServiceGroupList", untagged, ssBasicServiceGroupList),
	optional("defaultPriority", untagged, commonEMLPPPriority),
	optional("nbrUser", 5, commonMCBearers),
)

var ssSSEventSpecification = ss.list("SS-EventSpecification", within(1, 2), commonAddressString)

var ssSSForBSCode = ss.sequence("SS-ForBS-Code",
	required("ss-Code", untagged, ssSSCode),
	optional("basicService", untagged, commonBasicServiceCode),
	optional("longFTN-Supported", 4, null),
)

var ssSSInfo = ss.choice("SS-Info",
	alternative("forwardingInfo", 0, ssForwardingInfo),
	alternative("callBarringInfo", 1, ssCallBarringInfo),
	alternative("ss-Data", 3, ssSSData),
)

var ssSSInvocationNotificationArg = ss.sequence("SS-InvocationNotificationArg",
	required("imsi", 0, commonIMSI),
	required("msisdn", 1, commonISDNAddressString),
	required("ss-Event", 2, ssSSCode),
	optional("ss-EventSpecification", 3, ssSSEventSpecification),
	optional("extensionContainer", 4, commonExtensionContainer),
	optional("b-subscriberNumber", 5, commonISDNAddressString),
	optional("ccbs-RequestState", 6, ssCCBSRequestState),
)

var ssSSInvocationNotificationRes = ss.sequence("SS-InvocationNotificationRes",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var ssSSList = ss.list("SS-List", within(1, 30), ssSSCode)

var ssSSStatus = ss.octets("SS-Status", within(1, 1), ssStatus)

var ssSSSubscriptionOption = ss.choice("SS-SubscriptionOption",
	alternative("cliRestrictionOption", 2, ssCliRestrictionOption),
	alternative("overrideCategory", 1, ssOverrideCategory),
)

var ssServiceIndicator = ss.bitString("ServiceIndicator", within(2, 32), names{
	0: "clir-invoked",
	1: "camel-invoked",
})

var ssUSSDArg = ss.sequence("USSD-Arg",
	required("ussd-DataCodingScheme", untagged, ssUSSDDataCodingScheme),
	required("ussd-String", untagged, ssUSSDString),
	optional("alertingPattern", untagged, commonAlertingPattern),
	optional("msisdn", 0, commonISDNAddressString),
)

var ssUSSDDataCodingScheme = ss.octets("USSD-DataCodingScheme", within(1, 1), codingScheme)

var ssUSSDRes = ss.sequence("USSD-Res",
	required("ussd-DataCodingScheme", untagged, ssUSSDDataCodingScheme),
	required("ussd-String", untagged, ssUSSDString),
)

var ssUSSDString = ss.octets("USSD-String", within(1, 160), ussd)
