package service

import "strings"

// Events is a set of things that the network tells a phone about a call (GSM 04.80 4.4.2, NotifySS-Arg).
type Events uint16

// The events. The first three have the bits of SS-Notification.
const (
	IsForwardedCall Events = 1 << iota
	IncomingForwarded
	OutgoingForwarded
	IsWaiting
	Held
	Retrieved
	InConference
	Transferred
	InClosedGroup
	NumberStaysHidden
	NameShown
	NameWithheld
	NameUnavailable
	IsCallBack
	TooManyBearers
)

// eventPhrases is in the order of the events' bits.
var eventPhrases = [...]string{
	"Forwarded here from another number", "An incoming call was forwarded", "Forwarded to another number",
	"Waiting at the other party", "Put on hold by the other party", "Retrieved by the other party",
	"Joined into a conference by the other party", "Transferred by the other party", "Within a closed user group",
	"The caller's number stays hidden", "The caller's name is given", "The caller's name is withheld",
	"The caller's name is unavailable", "A call-back that was booked", "The limit on bearers is exceeded",
}

// Notice is a notification during a call.
type Notice struct {
	Events Events
	Code   Optional[Code]
	Status Optional[Status]
}

const barredBy = "Refused by "

// Phrase says what is notified. It is empty if the notice holds nothing that is known.
func (n *Notice) Phrase() string {
	var parts []string
	for bit, phrase := range eventPhrases {
		if n.Events>>bit&1 != 0 {
			parts = append(parts, phrase)
		}
	}
	code, status := n.Code.Value, n.Status.Value
	switch words := code.Service().Words; {
	case !n.Code.Present:
	case code.IsBarring() && (!n.Status.Present || status&(Active|Quiescent) == Active):
		// TS 24.088: the network notifies of barring only as it refuses a call.
		return Series(append([]string{barredBy + words}, parts...))
	case parts != nil && code.IsForwarding() && code.Service().Members == nil:
		parts[0] += " (" + words + ")"
	case parts != nil:
	case n.Status.Present:
		return "Told that " + words + " is " + Lower(status.Phrase())
	default:
		return "Notified of " + words
	}
	return Series(parts)
}

// TellsOfBarring tells the phrase of a Notice that a call was barred.
func TellsOfBarring(phrase string) bool { return strings.HasPrefix(phrase, barredBy) }

// RefusesCall tells a cause of TS 24.008 10.5.4.11 by which a service, a subscription or the other party
// refuses a call. A busy line is no refusal, whatever its diagnostic says of a call-back.
func RefusesCall(cause int) bool {
	switch cause {
	case 8, 21, 24, 29, 50, 55, 57, 68, 69, 87:
		return true
	}
	return false
}
