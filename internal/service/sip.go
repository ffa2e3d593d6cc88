package service

// sipMeaning explains a status of SIP that refuses USSD.
func sipMeaning(status uint64) Meaning {
	if known, ok := sipMeanings[status]; ok {
		return known
	}
	switch status / 100 {
	case 3:
		return Meaning{"Redirected", "The request was pointed to another address, which phones seldom follow for USSD."}
	case 4:
		return Meaning{"The request was not accepted", "A node found fault with the request; its Warning or Reason header may say which."}
	case 5:
		return sipMeanings[500]
	}
	return sipMeanings[603]
}

var (
	sipChallenge = Meaning{"Credentials are needed", "A node challenged the request. That is routine if the phone then sends it again; otherwise its registration may have lapsed."}
	sipUnknown   = Meaning{"The code or subscriber is unknown", "No server is set up for this code, or the number is in a form that is not routed. Check the subscriber's filter criteria."}
	sipBusy      = Meaning{"Busy", "The receiver is in another USSD dialogue, or takes no more of them."}
	sipExtension = Meaning{"An extension is missing", "One side requires an option that the other does not support; the response's Unsupported or Require header names it."}
	sipLoop      = Meaning{"The request went in a loop", "Proxies passed the request round in a circle: check the filter criteria and the routes for this code."}
)

var sipMeanings = map[uint64]Meaning{
	380: {"Told to use another service", "The network wants the phone to try again in another way, usually on 2G or 3G."},
	400: {"The request is malformed", "The receiver could not parse a header or the body. An unescaped # in the URI is a common cause."},
	401: sipChallenge,
	403: {"Forbidden", "The subscriber is not registered, is barred, or may not use USSD over IMS."},
	404: sipUnknown,
	405: {"The method is not allowed", "The receiver does not take this request, so it probably has no support for USSD over IMS."},
	407: sipChallenge,
	408: {"No answer in time", "A proxy gave up waiting for the next node: the USSD server is down or slow, or the phone is out of reach."},
	415: {"The body is not supported", "The receiver does not take a USSD body, or a multipart one. The phone may try again on 2G or 3G."},
	420: sipExtension,
	421: sipExtension,
	469: {"USSD was not agreed for INFO", "The receiver did not list g.3gpp.ussd in Recv-Info when the dialog was set up."},
	480: {"Not reachable for now", "The phone is not registered or did not answer paging, or the server is out of service."},
	481: {"The dialog is unknown", "The receiver has already ended the dialog or has restarted, or the request reached another node."},
	482: sipLoop,
	483: sipLoop,
	484: sipUnknown,
	486: sipBusy,
	488: {"The session is not acceptable", "The receiver took the request for a call, and refused its media description, whose port is 0 in USSD."},
	500: {"Server error", "A catch-all for a fault in the node or behind it; its log should say more."},
	501: {"Not implemented", "The receiver has no support for USSD over IMS."},
	502: {"A node further on failed", "A gateway got an answer that it could not use, for example from the HLR."},
	503: {"The service is unavailable", "The node is overloaded or in maintenance, or cannot reach the next one."},
	504: {"A node further on did not answer", "A gateway gave up waiting for another server. A proxy also answers so when it has lost the phone's registration."},
	600: sipBusy,
	603: {"Declined", "The receiver refused the request outright, by policy or because the subscriber dismissed it."},
	604: sipUnknown,
}
