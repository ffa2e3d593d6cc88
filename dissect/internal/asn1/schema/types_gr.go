package schema

// The types of TS 29.002 v16.3: MAP-GR-DataTypes.

var grCODECInfo = gr.octets("CODEC-Info", within(5, 10), plain)

var grCipheringAlgorithm = gr.octets("CipheringAlgorithm", within(1, 1), plain)

var grForwardGroupCallSignallingArg = gr.sequence("ForwardGroupCallSignallingArg",
	optional("imsi", untagged, commonIMSI),
	optional("uplinkRequestAck", 0, null),
	optional("uplinkReleaseIndication", 1, null),
	optional("uplinkRejectCommand", 2, null),
	optional("uplinkSeizedCommand", 3, null),
	optional("uplinkReleaseCommand", 4, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("stateAttributes", 5, grStateAttributes),
	optional("talkerPriority", 6, grTalkerPriority),
	optional("additionalInfo", 7, msAdditionalInfo),
	optional("emergencyModeResetCommandFlag", 8, null),
	optional("sm-RP-UI", 9, commonSignalInfo),
	optional("an-APDU", 10, commonAccessNetworkSignalInfo),
)

var grGroupKeyNumber = gr.integer("GroupKeyNumber", within(0, 15), plain)

var grPrepareGroupCallArg = gr.sequence("PrepareGroupCallArg",
	required("teleservice", untagged, commonExtTeleserviceCode),
	required("asciCallReference", untagged, commonASCICallReference),
	required("codec-Info", untagged, grCODECInfo),
	required("cipheringAlgorithm", untagged, grCipheringAlgorithm),
	optional("groupKeyNumber-Vk-Id", 0, grGroupKeyNumber),
	optional("groupKey", 1, msKc),
	optional("priority", 2, commonEMLPPPriority),
	optional("uplinkFree", 3, null),
	optional("extensionContainer", 4, commonExtensionContainer),
	optional("vstk", 5, grVSTK),
	optional("vstk-rand", 6, grVSTKRAND),
	optional("talkerChannelParameter", 7, null),
	optional("uplinkReplyIndicator", 8, null),
)

var grPrepareGroupCallRes = gr.sequence("PrepareGroupCallRes",
	required("groupCallNumber", untagged, commonISDNAddressString),
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var grProcessGroupCallSignallingArg = gr.sequence("ProcessGroupCallSignallingArg",
	optional("uplinkRequest", 0, null),
	optional("uplinkReleaseIndication", 1, null),
	optional("releaseGroupCall", 2, null),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("talkerPriority", 3, grTalkerPriority),
	optional("additionalInfo", 4, msAdditionalInfo),
	optional("emergencyModeResetCommandFlag", 5, null),
	optional("an-APDU", 6, commonAccessNetworkSignalInfo),
)

var grRequestedInfo = gr.enumerated("RequestedInfo", plain, names{
	0: "anchorMSC-AddressAndASCI-CallReference",
	1: "imsiAndAdditionalInfoAndAdditionalSubscription",
})

var grSendGroupCallEndSignalArg = gr.sequence("SendGroupCallEndSignalArg",
	optional("imsi", untagged, commonIMSI),
	optional("extensionContainer", untagged, commonExtensionContainer),
	optional("talkerPriority", 0, grTalkerPriority),
	optional("additionalInfo", 1, msAdditionalInfo),
)

var grSendGroupCallEndSignalRes = gr.sequence("SendGroupCallEndSignalRes",
	optional("extensionContainer", untagged, commonExtensionContainer),
)

var grSendGroupCallInfoArg = gr.sequence("SendGroupCallInfoArg",
	required("requestedInfo", untagged, grRequestedInfo),
	required("groupId", untagged, msLongGroupID),
	required("teleservice", untagged, commonExtTeleserviceCode),
	optional("cellId", 0, commonGlobalCellID),
	optional("imsi", 1, commonIMSI),
	optional("tmsi", 2, commonTMSI),
	optional("additionalInfo", 3, msAdditionalInfo),
	optional("talkerPriority", 4, grTalkerPriority),
	optional("cksn", 5, msCksn),
	optional("extensionContainer", 6, commonExtensionContainer),
)

var grSendGroupCallInfoRes = gr.sequence("SendGroupCallInfoRes",
	optional("anchorMSC-Address", 0, commonISDNAddressString),
	optional("asciCallReference", 1, commonASCICallReference),
	optional("imsi", 2, commonIMSI),
	optional("additionalInfo", 3, msAdditionalInfo),
	optional("additionalSubscriptions", 4, msAdditionalSubscriptions),
	optional("kc", 5, msKc),
	optional("extensionContainer", 6, commonExtensionContainer),
)

var grStateAttributes = gr.sequence("StateAttributes",
	optional("downlinkAttached", 5, null),
	optional("uplinkAttached", 6, null),
	optional("dualCommunication", 7, null),
	optional("callOriginator", 8, null),
)

var grTalkerPriority = gr.enumerated("TalkerPriority", plain, names{
	0: "normal",
	1: "privileged",
	2: "emergency",
})

var grVSTK = gr.octets("VSTK", within(16, 16), plain)

var grVSTKRAND = gr.octets("VSTK-RAND", within(5, 5), plain)
