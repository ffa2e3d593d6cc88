package schema

// The types of GSM 09.02 v4.19: MAP-CH-DataTypes.

var v2CUGCheckInfo = ch.sequence("CUG-CheckInfo",
	required("cug-Interlock", untagged, v2CUGInterlock),
	optional("cug-OutgoingAccess", untagged, null),
)

var v2NumberOfForwarding = ch.integer("NumberOfForwarding", within(1, 5), plain)

var v2ProvideRoamingNumberArg = ch.sequence("ProvideRoamingNumberArg",
	required("imsi", 0, v2IMSI),
	optional("msc-Number", 1, v2ISDNAddressString),
	optional("msisdn", 2, v2ISDNAddressString),
	optional("previousRoamingNumber", 3, v2ISDNAddressString),
	optional("lmsi", 4, v2LMSI),
	optional("gsm-BearerCapability", 5, v2ExternalSignalInfo),
	optional("networkSignalInfo", 6, v2ExternalSignalInfo),
)

var v2RoutingInfo = ch.choice("RoutingInfo",
	alternative("roamingNumber", untagged, v2ISDNAddressString),
	alternative("forwardingData", untagged, v2ForwardingData),
)

var v2SendRoutingInfoArg = ch.sequence("SendRoutingInfoArg",
	required("msisdn", 0, v2ISDNAddressString),
	optional("cug-CheckInfo", 1, v2CUGCheckInfo),
	optional("numberOfForwarding", 2, v2NumberOfForwarding),
	optional("networkSignalInfo", 10, v2ExternalSignalInfo),
)

var v2SendRoutingInfoRes = ch.sequence("SendRoutingInfoRes",
	required("imsi", untagged, v2IMSI),
	required("routingInfo", untagged, v2RoutingInfo),
	optional("cug-CheckInfo", untagged, v2CUGCheckInfo),
)
