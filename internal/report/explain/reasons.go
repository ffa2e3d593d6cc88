package explain

import (
	"cmp"
	"slices"
	"strings"

	"starhash/dissect"
	"starhash/internal/service"
)

func notifiesBarring(m *dissect.Message) bool {
	return slices.ContainsFunc(m.Components, func(c dissect.Component) bool {
		code, ok := Octet(Find(c.Parameter, "ss-Code"))
		return c.Name == "notifySS" && ok && service.Code(code).IsBarring()
	})
}

// reasons says what a failure usually means, what the phone was given for it, and what in the request may explain it.
func reasons(flow Flow, f *Failure) []string {
	var all []string
	m, c := f.Message, f.Component
	switch {
	case f.Silent && f.Leg.timedOutInIMS():
		all = append(all, timedOutReason)
	case f.Silent:
		all = append(all, silenceReason(f))
	case c != nil && c.Type == "reject":
		all = append(all, service.ProblemMeaning(c.Name).Reason)
	case c != nil:
		all = append(all, service.ErrorMeaning(c.Name).Reason, mappedError(f))
	case m.Cause != nil:
		all = append(all, cmp.Or(mappedCause(m), causeReason(f.Leg, m.Cause)))
	case m.Name == "TC-ABORT":
		all = append(all, causeMeanings["dialogue"][anyCause])
	case f.superseded():
		all = append(all, supersededReason)
	case f.Leg.Outcome == "unanswered":
		all = append(all, "A side released the transaction while an answer was due: the subscriber cancelled, a timer ran out, or the sender did not wait.")
	}
	outer := &flow[0]
	if last := len(outer.Messages) - 1; outer != f.Leg && outer.Initiator == "ms" && outer.Kind != "call" && last >= 0 && outer.Messages[last].Cause != nil && c == nil {
		if cause := outer.Messages[last].Cause; cause.Protocol == "cc" && cause.Name != "" && cause.Name != f.Leg.Cause {
			all = append(all, "The phone was only given a release with the cause “"+cause.Name+"”.")
		}
	}
	for _, e := range f.Leg.Exchanges() {
		if number := text(Find(e.Argument(), "forwardedToNumber")); strings.ContainsAny(number, "*#abc") {
			all = append(all, "Also, the number in the request, "+number+", has a character that is no digit; the phone may have taken the closing # for part of it.")
		}
	}
	return slices.DeleteFunc(all, func(reason string) bool { return reason == "" })
}

func causeReason(leg *Leg, cause *dissect.Cause) string {
	const facilityRejected = 29
	switch {
	case cause.Protocol == "cc" && cause.Value == facilityRejected && leg.Kind == "call":
		return "The network refused a supplementary service that the call asked for."
	case cause.Protocol == "smpp":
		return service.ErrorMeaning(cause.Name).Reason
	case cause.Protocol == "dialogue":
		return cmp.Or(abortReasons[cause.Diagnostic], abortReasons[cause.Name], causeMeanings["dialogue"][anyCause])
	}
	return cmp.Or(causeMeanings[cause.Protocol][cause.Value], causeMeanings[cause.Protocol][anyCause])
}

func silenceReason(f *Failure) string {
	if silentNode(f.Leg) == "the phone" {
		return "The subscriber did not reply, or the phone lost its connection."
	}
	return "The request was lost at that node or behind it, or its answer took a way that is not in the capture."
}

// mappedCause reads GSM 09.11's tables 5.2 to 5.6 backwards, from the cause that the phone was given.
func mappedCause(m *dissect.Message) string {
	cause := m.Cause
	if cause.Protocol != "cc" {
		return ""
	}
	stands := func(mapError, table string) string {
		return "The MSC gives this cause for " + mapError + " (GSM 09.11 table " + table + ")."
	}
	switch {
	case m.Name == "HOLD REJECT" && holdCauses[cause.Value] != "":
		return stands(holdCauses[cause.Value], "5.6")
	case m.Name == "HOLD REJECT" || m.Name == "RETRIEVE REJECT":
		return ""
	case cause.Value == 29 && cugDiagnostics[cause.Diagnostic] != "":
		return stands(cugDiagnostics[cause.Diagnostic], "5.2")
	case cause.Value == 29 && strings.HasPrefix(cause.Diagnostic, "CUG call failure"):
		return stands("calledPartySS-InteractionViolation: a service of the called party, such as forwarding, conflicts with the closed user group", "5.3")
	case cause.Value == 29 && cause.Diagnostic == "" && m.Name != "RELEASE COMPLETE":
		return stands("requestedBasicServiceViolatesCUG-Constraints, if the call was within a closed user group", "5.3")
	case cause.Value == 55:
		return stands("incomingCallsBarredWithinCUG: the called party takes no calls from this closed user group", "5.3")
	case cause.Value == 87:
		return stands("subscriberNotMemberOfCUG: the called party is not in the closed user group", "5.3")
	case cause.Value == 8:
		return stands("callBarred by the operator, which the subscriber cannot lift", "5.4")
	case cause.Value == 31 && notifiesBarring(m):
		return stands("callBarred by the subscriber's own barring of outgoing calls", "5.4")
	case cause.Value == 21 && notifiesBarring(m):
		return stands("callBarred without a reason, and for any barring of incoming calls at the called party", "5.4 and 5.5")
	}
	return ""
}

// mappedError does the same for tables 5.7 and 5.8, which fold several of the VLR's errors into one.
func mappedError(f *Failure) string {
	at := slices.IndexFunc(f.Leg.Operations, func(o dissect.Operation) bool { return o.AnswerFrame == f.Message.Frame && o.Error != "" })
	if at < 0 {
		return ""
	}
	o := f.Leg.Operations[at]
	table := map[string]string{"buildMPTY": "5.7", "explicitCT": "5.8"}[o.Name]
	origin := map[string]string{
		"systemFailure": "systemFailure, dataMissing or unexpectedDataValue", "illegalSS-Operation": "illegalSS-Operation",
		"ss-ErrorStatus": "ss-ErrorStatus", "ss-NotAvailable": "ss-NotAvailable",
	}[o.Error]
	switch {
	case o.Name == "buildMPTY" && o.Error == "illegalSS-Operation":
		origin += " or callBarred"
	case o.Name == "explicitCT" && o.Error == "callBarred":
		origin = "callBarred"
	}
	if table == "" || origin == "" {
		return ""
	}
	return "The MSC gives this error when the VLR answers " + origin + " (GSM 09.11 table " + table + ")."
}
