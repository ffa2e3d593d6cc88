package schema

import "starhash/dissect/internal/asn1/ber"

// The types of GSM 09.02 v4.19: MAP-SS-Code, MAP-SS-DataTypes.

var v2SSCode = ss.octets("SS-Code", within(1, 1), ssCode)

var v2BeginSubscriberActivityArg = ss.sequence("BeginSubscriberActivityArg",
	required("imsi", untagged, v2IMSI),
	required("originatingEntityNumber", untagged, v2ISDNAddressString),
)

var v2CUGFeature = ss.sequence("CUG-Feature",
	optional("basicService", untagged, v2BasicServiceCode),
	optional("preferentialCUG-Indicator", untagged, v2CUGIndex),
	required("interCUG-Restrictions", untagged, v2InterCUGRestrictions),
)

var v2CUGFeatureList = ss.list("CUG-FeatureList", within(1, 13), v2CUGFeature)

var v2CUGIndex = ss.integer("CUG-Index", within(0, 32767), plain)

var v2CUGInfo = ss.sequence("CUG-Info",
	required("cug-SubscriptionList", untagged, v2CUGSubscriptionList),
	optional("cug-FeatureList", untagged, v2CUGFeatureList),
)

var v2CUGInterlock = ss.octets("CUG-Interlock", within(4, 4), plain)

var v2CUGSubscription = ss.sequence("CUG-Subscription",
	required("cug-Index", untagged, v2CUGIndex),
	required("cug-Interlock", untagged, v2CUGInterlock),
	required("intraCUG-Options", untagged, v2IntraCUGOptions),
	optional("basicServiceGroupList", untagged, v2BasicServiceGroupList),
)

var v2CUGSubscriptionList = ss.list("CUG-SubscriptionList", within(1, 10), v2CUGSubscription)

var v2CallBarringFeature = ss.sequence("CallBarringFeature",
	optional("basicService", untagged, v2BasicServiceCode),
	optional("ss-Status", 4, v2SSStatus),
)

var v2CallBarringFeatureList = ss.list("CallBarringFeatureList", within(1, 13), v2CallBarringFeature)

var v2CallBarringInfo = ss.sequence("CallBarringInfo",
	optional("ss-Code", untagged, v2SSCode),
	required("callBarringFeatureList", untagged, v2CallBarringFeatureList),
)

var v2CliRestrictionInfo = ss.sequence("Cli-RestrictionInfo",
	required("ss-Status", untagged, v2SSStatus),
	optional("cliRestrictionOption", untagged, v2CliRestrictionOption),
)

var v2CliRestrictionOption = ss.enumerated("CliRestrictionOption", plain, names{
	0: "permanent",
	1: "temporaryDefaultRestricted",
	2: "temporaryDefaultAllowed",
})

var v2ForwardingData = ss.sequence("ForwardingData",
	optional("forwardedToNumber", 5, v2ISDNAddressString),
	optional("forwardedToSubaddress", 4, v2ISDNSubaddressString),
	optional("forwardingOptions", 6, v2ForwardingOptions),
)

var v2ForwardingFeature = ss.sequence("ForwardingFeature",
	optional("basicService", untagged, v2BasicServiceCode),
	optional("ss-Status", 4, v2SSStatus),
	optional("forwardedToNumber", 5, v2ISDNAddressString),
	optional("forwardedToSubaddress", 8, v2ISDNSubaddressString),
	optional("forwardingOptions", 6, v2ForwardingOptions),
	optional("noReplyConditionTime", 7, v2NoReplyConditionTime),
)

var v2ForwardingFeatureList = ss.list("ForwardingFeatureList", within(1, 13), v2ForwardingFeature)

var v2ForwardingInfo = ss.sequence("ForwardingInfo",
	optional("ss-Code", untagged, v2SSCode),
	required("forwardingFeatureList", untagged, v2ForwardingFeatureList),
)

var v2ForwardingOptions = ss.octets("ForwardingOptions", within(1, 1), forwardingOptions)

var v2GuidanceInfo = ss.enumerated("GuidanceInfo", guidance, names{
	0: "enterPW",
	1: "enterNewPW",
	2: "enterNewPW-Again",
	3: "badPW-TryAgain",
	4: "badPW-FormatTryAgain",
})

var v2InterCUGRestrictions = ss.octets("InterCUG-Restrictions", within(1, 1), cugRestrictions)

var v2InterrogateSSRes = ss.choice("InterrogateSS-Res",
	alternative("ss-Status", 0, v2SSStatus),
	alternative("forwardedToNumber", 1, v2ISDNAddressString),
	alternative("basicServiceGroupList", 2, v2BasicServiceGroupList),
	alternative("forwardingFeatureList", 3, v2ForwardingFeatureList),
	alternative("cli-RestrictionInfo", 4, v2CliRestrictionInfo),
)

var v2IntraCUGOptions = ss.enumerated("IntraCUG-Options", plain, names{
	0: "noCUG-Restrictions",
	1: "cugIC-CallBarred",
	2: "cugOG-CallBarred",
})

var v2NoReplyConditionTime = ss.integer("NoReplyConditionTime", within(5, 30), noReplyTime)

var v2OverrideCategory = ss.enumerated("OverrideCategory", plain, names{
	0: "overrideEnabled",
	1: "overrideDisabled",
})

var v2Password = ss.characters("Password", ber.NumericString, within(4, 4), password)

var v2RegisterSSArg = ss.sequence("RegisterSS-Arg",
	required("ss-Code", untagged, v2SSCode),
	optional("basicService", untagged, v2BasicServiceCode),
	optional("forwardedToNumber", 4, v2AddressString),
	optional("forwardedToSubaddress", 6, v2ISDNSubaddressString),
	optional("noReplyConditionTime", 5, v2NoReplyConditionTime),
)

var v2SSData = ss.sequence("SS-Data",
	optional("ss-Code", untagged, v2SSCode),
	optional("ss-Status", 4, v2SSStatus),
	optional("ss-SubscriptionOption", untagged, v2SSSubscriptionOption),
	optional("basicServiceGroupList", untagged, v2BasicServiceGroupList),
)

var v2SSForBSCode = ss.sequence("SS-ForBS-Code",
	required("ss-Code", untagged, v2SSCode),
	optional("basicService", untagged, v2BasicServiceCode),
)

var v2SSInfo = ss.choice("SS-Info",
	alternative("forwardingInfo", 0, v2ForwardingInfo),
	alternative("callBarringInfo", 1, v2CallBarringInfo),
	alternative("cug-Info", 2, v2CUGInfo),
	alternative("ss-Data", 3, v2SSData),
)

var v2SSInfoList = ss.list("SS-InfoList", within(1, 30), v2SSInfo)

var v2SSList = ss.list("SS-List", within(1, 30), v2SSCode)

var v2SSStatus = ss.octets("SS-Status", within(1, 1), ssStatus)

var v2SSSubscriptionOption = ss.choice("SS-SubscriptionOption",
	alternative("cliRestrictionOption", 2, v2CliRestrictionOption),
	alternative("overrideCategory", 1, v2OverrideCategory),
)

var v2SSUserData = ss.characters("SS-UserData", ber.IA5String, within(1, 200), userData)

var v2USSDArg = ss.sequence("USSD-Arg",
	required("ussd-DataCodingScheme", untagged, v2USSDDataCodingScheme),
	required("ussd-String", untagged, v2USSDString),
)

var v2USSDDataCodingScheme = ss.octets("USSD-DataCodingScheme", within(1, 1), codingScheme)

var v2USSDRes = ss.sequence("USSD-Res",
	required("ussd-DataCodingScheme", untagged, v2USSDDataCodingScheme),
	required("ussd-String", untagged, v2USSDString),
)

var v2USSDString = ss.octets("USSD-String", within(1, 160), ussd)
