package service

import (
	"strconv"
	"strings"
)

// statusMeaning explains an error that stands for a status of SIP, SMPP or HTTP, such as "smpp-0x00000058".
func statusMeaning(name string) Meaning {
	protocol, number, _ := strings.Cut(name, "-")
	status, err := strconv.ParseUint(number, 0, 32)
	switch {
	case err != nil:
		return Meaning{}
	case protocol == "sip":
		return sipMeaning(status)
	case protocol == "smpp":
		return smppMeaning(status)
	case protocol == "http":
		return httpMeaning(status)
	}
	return Meaning{}
}

func smppMeaning(status uint64) Meaning {
	if known, ok := smppMeanings[status]; ok {
		return known
	}
	if status >= 0x400 && status <= 0x4ff {
		return Meaning{"An error of the vendor's own", "SMPP leaves this status to vendors, so look it up in the gateway's manual. Many use one for a dialogue that has timed out."}
	}
	return Meaning{"The PDU was not accepted", "This status is unusual for USSD; SMPP 3.4 5.1.3 or the gateway's manual may explain it."}
}

var (
	smppBadLength  = Meaning{"A length is wrong", "The receiver could not parse the PDU: check how the sender counts its lengths."}
	smppBadSource  = Meaning{"The source address is not accepted", "The short code or number, or its type or numbering plan, is not one that this account may send from."}
	smppBadTarget  = Meaning{"The destination is not accepted", "The number is in a form that the receiver does not expect, or the gateway no longer has a dialogue with it."}
	smppNoService  = Meaning{"The service type is not accepted", "The account may not use this service_type, or the receiver expects another, often USSD."}
	smppBadOptions = Meaning{"An optional parameter is wrong", "The receiver could not parse the optional parameters: check their tags and lengths."}
)

// smppMeanings explains the statuses of SMPP 3.4 5.1.3 and 5.0 that USSD meets.
var smppMeanings = map[uint64]Meaning{
	0x01:  {"The text is too long or empty", "A USSD text holds at most 182 characters, or 80 in UCS-2, and gateways often allow fewer."},
	0x02:  smppBadLength,
	0x03:  {"The command is not supported", "The receiver does not take this PDU; some gateways want submit_sm and others data_sm."},
	0x04:  {"The connection is not bound for it", "The PDU came before the bind, or on a connection that is bound for the other direction."},
	0x08:  {"System error", "A catch-all for a fault in the node or behind it; its log should say more."},
	0x0a:  smppBadSource,
	0x0b:  smppBadTarget,
	0x14:  {"The queue is full", "The receiver holds more messages than it can pass on."},
	0x15:  smppNoService,
	0x43:  {"The message class is not accepted", "The receiver expects another esm_class for USSD."},
	0x45:  {"The text could not be passed on", "Usually the dialogue with the phone is gone: the subscriber cancelled, or a timer ran out before the application answered."},
	0x48:  smppBadSource,
	0x49:  smppBadSource,
	0x50:  smppBadTarget,
	0x51:  smppBadTarget,
	0x58:  {"Too many messages", "The sender exceeded the rate that its account allows, and is being throttled."},
	0x64:  {"A temporary fault", "The application is overloaded or cannot reach something that it needs; a later try may work."},
	0x65:  {"A permanent fault", "Trying again will not help; often the application does not know the code or the subscriber."},
	0x66:  {"The request is rejected", "The application chose not to take the request, for example from this subscriber."},
	0xc0:  smppBadOptions,
	0xc1:  {"An optional parameter is not allowed", "The receiver does not take one of them here; the account may not be set up for USSD."},
	0xc2:  smppBadOptions,
	0xc3:  {"An optional parameter is missing", "The receiver needs one that the PDU lacks, often the reference of the dialogue."},
	0xc4:  {"An optional parameter has a wrong value", "Usually ussd_service_op does not fit the state of the dialogue, or the dialogue's reference is no longer known."},
	0xfe:  {"It could not be delivered", "The phone was not reached, or is busy with other USSD."},
	0xff:  {"Unknown error", "The receiver gives no reason; its log should say more."},
	0x100: smppNoService,
	0x101: {"The operation is prohibited", "The account may not do this, for example begin a dialogue itself."},
	0x102: {"The service is unavailable", "The service behind this service_type is down for now."},
	0x103: smppNoService,
	0x104: {"The alphabet is not supported", "The receiver does not take this data_coding."},
}

func httpMeaning(status uint64) Meaning {
	switch known, ok := httpMeanings[status]; {
	case ok:
		return known
	case status/100 == 3:
		return Meaning{"Sent elsewhere", "The server redirects the request, which phones seldom follow. The XCAP root may be wrong, or a portal may be in the way."}
	case status/100 == 4:
		return Meaning{"The request is not accepted", "The server finds fault with the request; its log should say which."}
	}
	return Meaning{"The server failed", "The fault is in the XCAP server or behind it."}
}

// httpMeanings explains the statuses that Ut meets (RFC 4825 8, TS 24.623 5.3.2, TS 24.109 5.2).
var httpMeanings = map[uint64]Meaning{
	400: {"The request is malformed", "The server could not parse it; often the node selector uses a namespace prefix that the query does not declare."},
	401: {"Not authenticated", "The server asked for credentials, and the phone gave none or wrong ones. Look at bootstrapping (GBA) between the phone and the BSF."},
	403: {"Not allowed", "The subscriber is not provisioned for Ut or for this service, or the identity in the path is not theirs. Many phones then try again over GSM or UMTS."},
	404: {"No such setting", "The server has no document for this identity, or the document lacks the service or rule that the path names."},
	405: {"The method is not allowed", "The server does not let this part of the document be changed in this way."},
	407: {"Not authenticated at the proxy", "A proxy asked for credentials; the phone may be using the wrong access point."},
	408: {"The request came too slowly", "The server gave up waiting for the rest of it; look for lost packets."},
	409: {"The change is not accepted", "Usual causes are a number that the operator forbids, a wrong barring password, a service that is not provisioned, or XML that does not fit the schema."},
	412: {"The settings have changed since they were read", "The phone's ETag is stale. It should read the document again and repeat the change."},
	413: {"The request is too large", "The body exceeds the server's limit."},
	415: {"The content type is wrong", "The type must fit what the path selects: a document, an element or an attribute."},
	429: {"Too many requests", "The server limits the rate of this client."},
	500: {"Server error", "A catch-all for a fault in the XCAP server or behind it, often in the HSS."},
	501: {"Not implemented", "The server does not support this method or selector."},
	502: {"The proxy got no valid answer", "The authentication proxy could not get an answer from the application server behind it."},
	503: {"The server is unavailable", "It is overloaded or out of service; a later try may work."},
	504: {"The proxy timed out", "The application server behind the authentication proxy did not answer in time."},
}
