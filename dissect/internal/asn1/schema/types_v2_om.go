package schema

// The types of GSM 09.02 v4.19: MAP-OM-DataTypes.

var v2ActivateTraceModeArg = om.sequence("ActivateTraceModeArg",
	optional("imsi", 0, v2IMSI),
	required("traceReference", 1, v2TraceReference),
	required("traceType", 2, v2TraceType),
	optional("omc-Id", 3, v2AddressString),
)

var v2CallReference = om.octets("CallReference", within(1, 3), plain)

var v2DeactivateTraceModeArg = om.sequence("DeactivateTraceModeArg",
	optional("imsi", 0, v2IMSI),
	required("traceReference", 1, v2TraceReference),
)

var v2HandoverType = om.enumerated("HandoverType", plain, names{
	0: "interBSS",
	1: "intraBSS",
})

var v2NoteInternalHOArg = om.sequence("NoteInternalHO-Arg",
	required("handoverType", untagged, v2HandoverType),
	optional("targetCellId", 1, v2GlobalCellID),
	optional("channelId", 2, v2ExternalSignalInfo),
)

var v2TraceReference = om.octets("TraceReference", within(1, 2), plain)

var v2TraceSubscriberActivityArg = om.sequence("TraceSubscriberActivityArg",
	optional("imsi", 0, v2IMSI),
	required("traceReference", 1, v2TraceReference),
	required("traceType", 2, v2TraceType),
	optional("omc-Id", 3, v2AddressString),
	optional("callReference", 4, v2CallReference),
)

var v2TraceType = om.integer("TraceType", within(0, 255), plain)
