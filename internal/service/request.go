package service

import "strconv"

// Optional is a value that may be absent.
type Optional[T any] struct {
	Value   T
	Present bool
}

// Some gives a value that is present.
func Some[T any](value T) Optional[T] { return Optional[T]{value, true} }

// Procedure is what a request does to a service (TS 22.030 6.5.2, 6.5.4).
type Procedure uint8

// The procedures.
const (
	Interrogate Procedure = iota
	Register
	Erase
	Activate
	Deactivate
	ChangePassword
)

// procedures gives the prefix of each procedure's keys, and its words.
var procedures = [...]struct {
	prefix string
	Wording
}{
	Interrogate:    {"*#", Wording{Verb: "Ask about", Done: "Asked about", Object: " a service", Answer: "Answered without a status"}},
	Register:       {"**", Wording{Verb: "Register", Done: "Registered", Object: " a service", Answer: "Registered"}},
	Erase:          {"##", Wording{Verb: "Erase", Done: "Erased", Object: " a service", Answer: "Erased"}},
	Activate:       {"*", Wording{Verb: "Activate", Done: "Activated", Object: " a service", Answer: "Activated"}},
	Deactivate:     {"#", Wording{Verb: "Deactivate", Done: "Deactivated", Object: " a service", Answer: "Deactivated"}},
	ChangePassword: {"", Wording{Verb: "Change the password", Done: "Changed the password", Answer: "Password changed"}},
}

// Request is what a subscriber asks of a service. It has no place for a password.
type Request struct {
	Procedure Procedure
	Code      Code
	Basic     Optional[Basic]
	// Number is where calls are to go, and Delay after how many seconds without a reply.
	Number string
	Delay  Optional[int]
	// Priority is the default level of eMLPP, Bearers the user's limit for multicall, and Index that of a call-back.
	Priority, Bearers, Index Optional[int]
}

// Phrase says what is asked, as in "Register forwarding on no reply to +4930123 after 20 s, for speech".
func (r *Request) Phrase() string {
	phrase := procedures[r.Procedure].Verb + " "
	if r.Procedure == ChangePassword {
		phrase += "for "
	}
	phrase += r.Code.Service().Words
	// In the keys of barring the password stands where forwarding has its number, and a phone may mistake one for the other.
	if !r.Code.IsBarring() {
		phrase += destination(r.Number, r.Delay)
	}
	if r.Priority.Present {
		phrase += " with default priority " + priorityLevel(r.Priority.Value)
	}
	if r.Bearers.Present {
		phrase += " with up to " + count(r.Bearers.Value, "bearer")
	}
	if r.Basic.Present {
		phrase += ", for " + r.Basic.Value.Words()
	}
	return phrase
}

// CancelCallBack words the deactivation of one request for call completion, or without an index of all (TS 24.093).
func CancelCallBack(index Optional[int]) string {
	if index.Present {
		return cancelCallBack.Verb + " call-back " + decimal(index)
	}
	return cancelCallBack.Verb + " all call-backs"
}

// BookCallBack words a request for call completion. The number may be empty.
func BookCallBack(number string) string { return bookCallBack.Verb + to(number) }

// Deflect words a call deflection. The number may be empty.
func Deflect(number string) string { return deflect.Verb + to(number) }

// Call words a call. The other party's number may be empty.
func Call(outgoing bool, party string) string {
	switch {
	case outgoing && party == "":
		return "Outgoing call"
	case outgoing:
		return "Call to " + party
	case party == "":
		return "Incoming call"
	}
	return "Call from " + party
}

func to(number string) string {
	if number == "" {
		return ""
	}
	return " to " + number
}

func destination(number string, delay Optional[int]) string {
	if delay.Present {
		return to(number) + " after " + decimal(delay) + " s"
	}
	return to(number)
}

// lowestPriority is the last of the levels of eMLPP that subscribers may have, from 0.
const lowestPriority = 4

// priorityLevel names an EMLPP-Priority (TS 29.002 17.7.8), whose spare values count as the lowest level.
func priorityLevel(value int) string {
	switch {
	case value == 6:
		return "A"
	case value == 5:
		return "B"
	case value > 6 && value <= 15:
		value = lowestPriority
	}
	return strconv.Itoa(value)
}
