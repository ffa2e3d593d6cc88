package service

// Meaning explains an error or a reject's problem. Both parts are empty for one that has no explanation.
type Meaning struct {
	// Phrase says what went wrong, and Reason what usually lies behind it.
	Phrase, Reason string
}

// ErrorMeaning explains an error, given by its ASN.1 identifier or as a status such as "http-409".
func ErrorMeaning(name string) Meaning {
	if known, ok := errorMeanings[name]; ok {
		return known
	}
	return statusMeaning(name)
}

// ProblemMeaning explains the problem of a reject (GSM 04.80 3.6.7).
func ProblemMeaning(name string) Meaning { return problemMeanings[name] }

// InARow gives the words that count wrong passwords, such as ", the third in a row". The first has none.
func InARow(wrongPasswords int) string {
	ordinals := [...]string{2: "second", 3: "third", 4: "fourth", 5: "fifth"}
	switch {
	case wrongPasswords < 2:
		return ""
	case wrongPasswords >= len(ordinals):
		return ", more than five in a row"
	}
	return ", the " + ordinals[wrongPasswords] + " in a row"
}

var errorMeanings = map[string]Meaning{
	"unknownSubscriber":                    {"The subscriber is unknown", "The HLR has no record for this IMSI or number, or the request reached the wrong HLR."},
	"unidentifiedSubscriber":               {"The subscriber is not registered there", "The VLR has no record of the subscriber, who has probably moved or been purged."},
	"illegalSubscriber":                    {"The subscriber failed authentication", "The SIM's response did not match the network's key."},
	"illegalEquipment":                     {"The phone is blocked", "The IMEI check failed: the equipment is on the block list or not on the allow list."},
	"roamingNotAllowed":                    {"Roaming is not allowed", "The subscription or the operator's barring rules out this network."},
	"bearerServiceNotProvisioned":          {"The bearer service is not subscribed", "The request names a bearer service that is not in the subscription."},
	"teleserviceNotProvisioned":            {"The teleservice is not subscribed", "The request names a teleservice, such as fax, that is not in the subscription."},
	"callBarred":                           {"Barring forbids it", "A barring service or the operator's barring applies; forwarding to a barred destination fails the same way."},
	"forwardingViolation":                  {"Too many forwardings", "The call has already been forwarded as often as is allowed."},
	"cug-Reject":                           {"The closed user group forbids it", "The call breaks the restrictions of a closed user group."},
	"illegalSS-Operation":                  {"The operation is not allowed here", "The service has no such procedure, as call waiting has no registration, or the subscriber may not use it."},
	"ss-ErrorStatus":                       {"The service's state does not allow it", "Often the service is not provisioned, or forwarding is activated without a registered number."},
	"ss-NotAvailable":                      {"The service is not available", "The network, or the visited network, does not offer this service or code."},
	"ss-SubscriptionViolation":             {"The subscription does not allow it", "Usually only the provider may control this service, so no password is accepted."},
	"ss-Incompatibility":                   {"Another service conflicts with it", "Another active service rules this one out, as barring of incoming calls does forwarding."},
	"facilityNotSupported":                 {"The facility is not supported", "The node does not implement the operation or the service."},
	"absentSubscriber":                     {"The subscriber is not reachable", "The phone is detached or did not answer paging."},
	"absentSubscriberSM":                   {"The subscriber is not reachable", "The phone is detached or did not answer paging, so the short message has to wait."},
	"busySubscriber":                       {"The subscriber is busy", "The called party is in another call."},
	"noSubscriberReply":                    {"There was no reply", "The called party did not answer in time."},
	"shortTermDenial":                      {"Not possible for now", "Call completion cannot be set up at present, for example because a queue is full."},
	"longTermDenial":                       {"Not possible for this destination", "Call completion is not available towards this destination."},
	"systemFailure":                        {"System failure", "A catch-all for a fault in the node or behind it; for USSD, often an application that timed out."},
	"dataMissing":                          {"A parameter is missing", "An optional parameter that this case needs was left out, such as the forwarded-to number."},
	"unexpectedDataValue":                  {"A value is not acceptable", "A parameter is well formed but makes no sense here, such as an invalid number or an unknown USSD code."},
	"pw-RegistrationFailure":               {"The new password was not accepted", "Usually the new password is not four digits, or its two entries differ."},
	"negativePW-Check":                     {"Wrong password", "The password does not match the HLR's. The fourth wrong one in a row locks the subscriber out."},
	"numberOfPW-AttemptsViolation":         {"Too many wrong passwords", "Password control is locked until the provider registers a new password."},
	"unknownAlphabet":                      {"The alphabet is not supported", "The receiver cannot handle the data coding scheme of the USSD string."},
	"ussd-Busy":                            {"The phone is busy with other USSD", "A phone handles one USSD dialogue at a time, and refuses one while another call-independent transaction is open."},
	"rejectedByUser":                       {"The user declined", "The other party refused the request."},
	"rejectedByNetwork":                    {"The network declined", "The network cannot provide the requested service for this call."},
	"deflectionToServedSubscriber":         {"The call cannot be deflected to oneself", "The deflected-to number is the subscriber's own."},
	"specialServiceCode":                   {"The number is a special service code", "Calls cannot be deflected to numbers such as emergency services."},
	"invalidDeflectedToNumber":             {"The deflected-to number is invalid", "The network could not route the number."},
	"maxNumberOfMPTY-ParticipantsExceeded": {"The conference is full", "A multiparty call holds at most five remote parties."},
	"resourcesNotAvailable":                {"No resources are free", "The MSC lacks what the service needs at present, such as a conference bridge."},
	"resourceLimitation":                   {"The node is overloaded", "The node lacks the resources for the request at present."},
	"forwardingFailed":                     {"Forwarding failed", "The call could not be forwarded or deflected."},
	"numberChanged":                        {"The number has changed", "The called number is no longer in use."},
	"unknownEquipment":                     {"The phone is unknown", "The EIR has the IMEI on none of its lists."},
	"noRoamingNumberAvailable":             {"No roaming number is free", "The VLR has handed out all of its roaming numbers."},
	"incompatibleTerminal":                 {"The phone cannot take such a call", "The called phone does not support the basic service."},
	"ati-NotAllowed":                       {"The enquiry is not allowed", "The HLR does not accept anyTimeInterrogation from this node."},
}

var problemMeanings = map[string]Meaning{
	"unrecognizedComponent":     {"The kind of component is unknown", "The component's tag is none of invoke, result, error and reject."},
	"mistypedComponent":         {"The component has the wrong structure", "An element of the component is missing, misplaced or of the wrong type."},
	"badlyStructuredComponent":  {"The component is badly encoded", "The receiver could not parse the BER; check the lengths."},
	"duplicateInvokeID":         {"The invoke ID is in use", "The sender reused an ID before its operation had been answered."},
	"unrecognizedOperation":     {"The operation is unknown", "The receiver does not implement the operation, or not in this direction, context or version."},
	"mistypedParameter":         {"The parameter has the wrong type", "The parameter does not fit the receiver's syntax, often because the two use different versions."},
	"resourceLimitation":        {"The receiver is out of resources", "The receiver is overloaded, or has too many operations in progress."},
	"initiatingRelease":         {"The receiver is already releasing", "The invoke crossed with the end of the transaction."},
	"unrecognizedLinkedID":      {"The linked ID is unknown", "The linked ID names no operation that is in progress."},
	"linkedResponseUnexpected":  {"No linked operation was expected", "The operation that the linked ID names allows no linked operations."},
	"unexpectedLinkedOperation": {"This linked operation was not expected", "The operation may not be linked to the one that the linked ID names."},
	"unrecognizedInvokeID":      {"The invoke ID is unknown", "The answer matches no invoke in progress; it may have come after a timer ran out."},
	"returnResultUnexpected":    {"No result was expected", "The operation does not report success."},
	"returnErrorUnexpected":     {"No error was expected", "The operation does not report failure."},
	"unrecognizedError":         {"The error is unknown", "The receiver does not know the error code."},
	"unexpectedError":           {"The error does not fit the operation", "The operation may not report this error."},
}
