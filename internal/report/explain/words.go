package explain

// meaning has a few words for a sentence, and what usually lies behind them.
type meaning struct{ short, long string }

var errorMeanings = map[string]meaning{
	"unknownSubscriber":                    {"the subscriber is unknown", "The HLR has no record for this IMSI or number, or the request reached the wrong HLR."},
	"unidentifiedSubscriber":               {"the subscriber is not registered there", "The VLR has no record of the subscriber, who has probably moved or been purged."},
	"illegalSubscriber":                    {"the subscriber failed authentication", "The SIM's response did not match the network's key."},
	"illegalEquipment":                     {"the phone is blocked", "The IMEI check failed: the equipment is on the block list or not on the allow list."},
	"roamingNotAllowed":                    {"roaming is not allowed", "The subscription or the operator's barring rules out this network."},
	"bearerServiceNotProvisioned":          {"the data service is not subscribed", "The request names a bearer service that is not in the subscription."},
	"teleserviceNotProvisioned":            {"the basic service is not subscribed", "The request names a teleservice, such as fax, that is not in the subscription."},
	"callBarred":                           {"barring forbids it", "A barring service or the operator's barring applies; forwarding to a barred destination fails the same way."},
	"forwardingViolation":                  {"too many forwardings", "The call has already been forwarded as often as is allowed."},
	"cug-Reject":                           {"the closed user group forbids it", "The call breaks the restrictions of a closed user group."},
	"illegalSS-Operation":                  {"the operation is not allowed here", "The service has no such procedure, as call waiting has no registration, or the subscriber may not use it."},
	"ss-ErrorStatus":                       {"the service's state does not allow it", "Often the service is not provisioned, or forwarding is activated without a registered number."},
	"ss-NotAvailable":                      {"the service is not available", "The network, or the visited network, does not offer this service or code."},
	"ss-SubscriptionViolation":             {"the subscription does not allow it", "Usually only the provider may control this service, so no password is accepted."},
	"ss-Incompatibility":                   {"it conflicts with another service", "Another active service rules this one out, as barring of incoming calls does forwarding."},
	"facilityNotSupported":                 {"it does not support the facility", "The node does not implement the operation or the service."},
	"absentSubscriber":                     {"the subscriber is not reachable", "The phone is detached or did not answer paging."},
	"absentSubscriberSM":                   {"the subscriber is not reachable", "The phone is detached or did not answer paging, so the short message has to wait."},
	"busySubscriber":                       {"the subscriber is busy", "The called party is in another call."},
	"noSubscriberReply":                    {"there was no reply", "The called party did not answer in time."},
	"shortTermDenial":                      {"not possible for now", "Call completion cannot be set up at present, for example because a queue is full."},
	"longTermDenial":                       {"not possible for this destination", "Call completion is not available towards this destination."},
	"systemFailure":                        {"system failure", "A catch-all for a fault in the node or behind it; for USSD, often an application that timed out."},
	"dataMissing":                          {"a parameter is missing", "An optional parameter that this case needs was left out, such as the forwarded-to number."},
	"unexpectedDataValue":                  {"a value is not acceptable", "A parameter is well formed but makes no sense here, such as an invalid number or an unknown USSD code."},
	"pw-RegistrationFailure":               {"the new password was not accepted", "The new password is not four digits, or its two entries differ."},
	"negativePW-Check":                     {"wrong password", "The password does not match the HLR's. The fourth wrong one in a row locks the subscriber out."},
	"numberOfPW-AttemptsViolation":         {"too many wrong passwords", "Password control is locked until the provider registers a new password."},
	"unknownAlphabet":                      {"the alphabet is not supported", "The receiver cannot handle the data coding scheme of the USSD string."},
	"ussd-Busy":                            {"the phone is busy with other USSD", "A phone handles one call-independent transaction at a time."},
	"rejectedByUser":                       {"the user declined", "The other party refused the request."},
	"rejectedByNetwork":                    {"the network declined", "The network cannot provide the requested service for this call."},
	"deflectionToServedSubscriber":         {"the call cannot be deflected to oneself", "The deflected-to number is the subscriber's own."},
	"specialServiceCode":                   {"the number is a special service code", "Calls cannot be deflected to numbers such as emergency services."},
	"invalidDeflectedToNumber":             {"the deflected-to number is invalid", "The network could not route the number."},
	"maxNumberOfMPTY-ParticipantsExceeded": {"the conference is full", "A multiparty call holds at most five remote parties."},
	"resourcesNotAvailable":                {"no conference bridge is free", "The MSC has no resources for a multiparty call at present."},
	"resourceLimitation":                   {"the node is overloaded", "The node lacks the resources for the request at present."},
	"ati-NotAllowed":                       {"the enquiry is not allowed", "The HLR does not accept anyTimeInterrogation from this node."},
}

var problems = map[string]meaning{
	"unrecognizedComponent":     {"the kind of component is unknown", "The component's tag is none of invoke, result, error and reject."},
	"mistypedComponent":         {"the component has the wrong structure", "An element of the component is missing, misplaced or of the wrong type."},
	"badlyStructuredComponent":  {"the component is badly encoded", "The receiver could not parse the BER; check the lengths."},
	"duplicateInvokeID":         {"the invoke ID is in use", "The sender reused an ID before its operation had been answered."},
	"unrecognizedOperation":     {"the operation is unknown", "The receiver does not implement the operation, or not in this direction, context or version."},
	"mistypedParameter":         {"the parameter has the wrong type", "The parameter does not fit the receiver's syntax, often because the two use different versions."},
	"resourceLimitation":        {"the receiver is out of resources", "The receiver is overloaded, or has too many operations in progress."},
	"initiatingRelease":         {"the receiver is already releasing", "The invoke crossed with the end of the transaction."},
	"unrecognizedLinkedID":      {"the linked ID is unknown", "The linked ID names no operation that is in progress."},
	"linkedResponseUnexpected":  {"no linked operation was expected", "The operation that the linked ID names allows no linked operations."},
	"unexpectedLinkedOperation": {"this linked operation was not expected", "The operation may not be linked to the one that the linked ID names."},
	"unrecognizedInvokeID":      {"the invoke ID is unknown", "The answer matches no invoke in progress; it may have come after a timer ran out."},
	"returnResultUnexpected":    {"no result was expected", "The operation does not report success."},
	"returnErrorUnexpected":     {"no error was expected", "The operation does not report failure."},
	"unrecognizedError":         {"the error is unknown", "The receiver does not know the error code."},
	"unexpectedError":           {"the error does not fit the operation", "The operation may not report this error."},
}

// anyCause stands for the values that have no meaning of their own.
const anyCause = -1

var causeMeanings = map[string]map[int]string{
	"cc": {
		16:  "A side released the transaction normally while an answer was due: the subscriber cancelled, or the sender did not wait.",
		29:  "The network refused the service as a whole, for example because the HLR would not open the dialogue.",
		34:  "No channel or circuit was free.",
		38:  "The network is out of order, probably for some time.",
		41:  "The network had a fault that may pass; the MSC also uses this cause when the HLR fails or does not answer.",
		50:  "The service is not in the subscription.",
		63:  "The service is not available at present.",
		68:  "The accumulated call meter has reached its limit.",
		69:  "The network does not implement the service.",
		102: "A timer ran out while an answer was due.",
	},
	"gsup": {
		2:        "The HLR has no record for this IMSI.",
		17:       "The HLR, or the USSD server behind it, failed or could not be reached.",
		96:       "The HLR could not parse the request or found a mandatory part invalid. OsmoHLR also answers so to SS operations that it does not implement, such as registerSS and eraseSS.",
		anyCause: "The session was ended by a GSUP error rather than by an SS answer, so the phone gets no component.",
	},
	"tcap": {
		1:        "The peer does not know the transaction ID: it has timed the dialogue out or restarted, or the message reached another node.",
		4:        "The peer has no room for another dialogue.",
		anyCause: "The peer's TCAP could not parse the transaction portion.",
	},
	"dialogue": {anyCause: "The peer refused or gave up the dialogue, usually because it does not support the application context's version, or because a timer ran out."},
	"sccp":     {anyCause: "SCCP could not deliver the message: check the global title translation, and that the subsystem is in service."},
}

// GSM 09.11 tables 5.6 and 5.2.
var (
	holdCauses = map[int]string{
		63: "systemFailure in the VLR", 100: "dataMissing or unexpectedDataValue from the VLR", 29: "callBarred from the VLR",
		50: "illegalSS-Operation or ss-ErrorStatus from the VLR: call hold is not in the subscription", 69: "ss-NotAvailable: the network does not offer call hold",
	}
	cugDiagnostics = map[string]string{
		"outgoing calls barred within the CUG":          "outgoingCallsBarredWithinCUG: the caller may only receive calls in this closed user group",
		"no CUG selected":                               "noCUG-Selected: the call names no closed user group, and the caller has no preferred one",
		"unknown CUG index":                             "unknownCUG-Index: the subscription has no closed user group under this index",
		"CUG index incompatible with the basic service": "indexIncompatibleWithRequestedBasicService: the closed user group does not cover this basic service",
	}
)

// callEvents gives what was asked and what was done.
var callEvents = map[string][2]string{
	"hold": {"hold it", "put on hold"}, "retrieve": {"retrieve it", "retrieved"},
	"buildMPTY": {"build a conference", "joined into a conference"}, "holdMPTY": {"hold the conference", "conference put on hold"},
	"retrieveMPTY": {"retrieve the conference", "conference retrieved"}, "splitMPTY": {"split it from the conference", "split from the conference"},
	"explicitCT": {"transfer it", "transferred"}, "callDeflection": {"deflect it", "deflected"},
	"forwardChargeAdvice": {"take advice of charge", "given advice of charge"}, "forwardCUG-Info": {"use a closed user group", "placed within a closed user group"},
	"accessRegisterCCEntry": {"call back when free", "call-back registered"}, "userUserService": {"use user-to-user signalling", "user-to-user signalling set up"},
}

// notifications gives the first that fits for a notifySS: a node, how its text begins, and the words.
var notifications = []struct{ node, value, words string }{
	{"callOnHold-Indicator", "callOnHold", "the other party put it on hold"},
	{"callOnHold-Indicator", "", "the other party retrieved it"},
	{"mpty-Indicator", "", "it is now part of a conference"},
	{"callIsWaiting-Indicator", "", "it is waiting at the other party"},
	{"ect-Indicator", "", "it was transferred"},
	{"clirSuppressionRejected", "", "the caller's number cannot be shown"},
	{"cug-Index", "", "it is within a closed user group"},
	{"nameIndicator", "", "the caller has a name to show"},
	{"The outgoing call was forwarded", "yes", "it was forwarded"},
	{"An incoming call was forwarded elsewhere", "yes", "another call was forwarded"},
	{"This is a forwarded call", "yes", "it is a forwarded call"},
}

var mobility = map[string]string{
	"updateLocation": "registered the subscriber's location", "updateGprsLocation": "registered the subscriber's packet data location",
	"cancelLocation": "cancelled the subscriber's old location", "purgeMS": "reported the subscriber as purged",
	"insertSubscriberData": "sent subscriber data", "deleteSubscriberData": "withdrew subscriber data", "restoreData": "asked for the subscriber's data again",
	"sendAuthenticationInfo": "asked for authentication vectors", "sendRoutingInfo": "asked where to route a call",
	"sendRoutingInfoForSM": "asked where to route a short message", "provideRoamingNumber": "asked for a roaming number",
	"provideSubscriberInfo": "asked for the subscriber's state and location", "anyTimeInterrogation": "asked for the subscriber's state and location",
	"checkIMEI": "asked whether the equipment is allowed",
}
