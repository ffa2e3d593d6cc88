package dissect

import "time"

// Transaction is one conversation on one interface, such as a USSD session, a
// call or a MAP dialogue. It is a snapshot: later frames do not change it.
//
// Text that is not known is empty, and null in JSON.
type Transaction struct {
	// ID is the frame of the first message, with ".2", ".3" for further
	// transactions that start in that frame.
	ID string
	// Interface is the Name of one of Interfaces, such as "um" or "map".
	Interface string
	// Kind is "call-independent", "call", or "mobility" for MAP that is not SS.
	Kind string
	// Initiator is "ms" or "network".
	Initiator string
	// Flow is the ID of the earliest transaction of the same action, on any interface.
	Flow string
	// From is the node that began the transaction and To its peer.
	From, To Endpoint
	Start    time.Time
	Duration time.Duration
	// AnswerTime runs from the request to the first reaction to it, so it leaves
	// out the time that a subscriber spends in menus. It is 0 if there was none.
	AnswerTime time.Duration
	// Waited is how long a request had gone unanswered when the capture ended, or at its latest frame so far. It is 0
	// if no answer is pending. WaitingSince is when that wait began, and WaitingFor the last node that was seen to get the request.
	Waited       time.Duration
	WaitingSince time.Time
	WaitingFor   Endpoint
	// Frames holds every frame with a message, a segment or a relayed copy, in order.
	Frames             []int
	IMSI, TMSI, MSISDN string
	// MMI holds the keys that the request stands for (TS 22.030), or the dialled USSD string.
	MMI string
	// Request and Answer say in a short phrase each what was asked and what came of it, such as "Ask about forwarding on
	// no reply" and "Active for speech, to +4930123 after 20 s". For USSD they are the texts. Their wording may change.
	Request, Answer string
	// Party is the number of a call's other end.
	Party string
	// FailedFrame is the frame in which the transaction failed or a call was refused, or 0. After a silence it is the last message.
	// FailedAt is the node that refused, aborted, ended it early or stayed silent. It is empty where the capture cannot tell, as for a
	// lost connection or an undelivered message. A message on the radio side is from the role "MS" or "network".
	FailedFrame int
	FailedAt    Endpoint
	// Outcome is "aborted", "rejected", "error", "unanswered", "open" or "ok".
	Outcome string
	// Cause names the first reason given for an abort, a refusal or an abnormal release.
	Cause string
	// FlowOutcome is the worst Outcome in the flow, and FlowNode the node furthest from the subscriber that it reaches.
	FlowOutcome string
	FlowNode    Endpoint
	// Verdict is what lists and statistics say of the flow: FlowOutcome, or "refused" for a call that was refused
	// although none of its operations failed.
	Verdict    string
	Operations []Operation
	Findings   []Finding
	// Fallback is the one from LTE that the flow followed, or nil.
	Fallback *Fallback
	// Position counts the transactions that began before this one.
	Position int
	// Legs holds the Position of each transaction of the flow, this one included, in order.
	Legs []int
}

// Operation is an invoke paired with its answer, or a HOLD or RETRIEVE.
type Operation struct {
	// Name is empty if only an answer without an operation code was seen.
	Name                     string
	Code, InvokeID, LinkedID *int
	// InvokeFrame and AnswerFrame are the first sightings, or 0 if there was none.
	InvokeFrame, AnswerFrame int
	// Latency means something only if both frames are known.
	Latency time.Duration
	// Outcome is "result", "error", "reject", "none", "unanswered" or "unknown".
	Outcome string
	// Error names the error of the outcome "error", and Problem that of a reject component.
	Error, Problem string
	// Text and AnswerText hold USSD or SS-UserData.
	Text, AnswerText string
	// Phrase and AnswerPhrase word the parameters of the invoke and the answer. They are empty where those say nothing of a service.
	Phrase, AnswerPhrase string
	// WrongPasswords counts the subscriber's wrong passwords in a row, if the operation failed on one.
	WrongPasswords int
}

// Finding is a breach of a specification that the capture proves, or a hint at one.
// Its Text never holds an identity, a number or a subscriber's text.
type Finding struct {
	Rule string `json:"rule"`
	// Severity is "error", "warning", or "hint" for what may be a fault, where the bytes cannot tell.
	Severity string `json:"severity"`
	Frame    int    `json:"frame"`
	Text     string `json:"text"`
	// Spec is the clause, such as "GSM 04.80 3.6.3".
	Spec string `json:"spec"`
	// Field is the filter name of the field at fault. Source, Offset and Length
	// give its bytes as in Node.
	Field  string `json:"field"`
	Source int    `json:"source"`
	Offset int    `json:"offset"`
	Length int    `json:"length"`
}

// Endpoint is a node of the network.
type Endpoint struct {
	// Role is "MS", "BTS", "BSC", "MSC", "HLR", "STP", "EUSE" (an external USSD
	// server on GSUP), "SGSN", "gsmSCF", "EIR", "GMLC", "GGSN", one of the Roles
	// of the other Interfaces, "CSCF", "MME" or "node". A VLR counts as its MSC.
	Role string `json:"role"`
	// Address is a global title, point code, IP address or ARFCN; it may be empty.
	Address string `json:"address,omitempty"`
	// Name is what Options.NodeName calls the address.
	Name string `json:"name,omitempty"`
}

// Message is one message of a transaction.
type Message struct {
	Frame int       `json:"frame"`
	Time  time.Time `json:"time"`
	// Name is the message type, such as "REGISTER", "HOLD REJECT", "TC-BEGIN" or "SS Request".
	Name string   `json:"name"`
	From Endpoint `json:"from"`
	To   Endpoint `json:"to"`
	// Relay is set if the message was seen again beyond a relay.
	Relay      *Relay      `json:"relay,omitempty"`
	Components []Component `json:"components"`
	Cause      *Cause      `json:"cause,omitempty"`
	// Tree holds the layers of the frame that belong to this message alone.
	Tree []*Node `json:"-"`
}

// Relay is the second sighting of a message. It was first seen on its way from
// Message.From to Via, and in Frame on its way from Via to Message.To.
type Relay struct {
	Via   Endpoint  `json:"via"`
	Frame int       `json:"frame"`
	Time  time.Time `json:"time"`
}

// Cause is the reason that a message gives for a refusal or a release.
type Cause struct {
	// Protocol is "cc" (TS 24.008 10.5.4.11, also in SS messages), "gsup" (a GMM
	// cause), "tcap" (P-abort), "dialogue" (refused or aborted by its user) or
	// "sccp" (returned undelivered).
	Protocol string `json:"protocol"`
	Value    int    `json:"value"`
	Name     string `json:"name"`
	// Diagnostic is the SS diagnostic of a "cc" cause in words, if it has one.
	Diagnostic string `json:"diagnostic,omitempty"`
}

// Component is an invoke, a result, an error or a reject.
type Component struct {
	// Type is "invoke", "returnResult", "returnResultNotLast", "returnError" or "reject".
	Type     string `json:"type"`
	InvokeID *int   `json:"invokeId"`
	LinkedID *int   `json:"linkedId,omitempty"`
	// Code and Name are those of the operation or the error. A reject has only
	// a Name: that of its problem, such as "mistypedParameter".
	Code *int   `json:"code"`
	Name string `json:"name,omitempty"`
	// Text holds USSD or SS-UserData.
	Text string `json:"text,omitempty"`
	// MMI holds the keys that an invoke stands for.
	MMI string `json:"mmi,omitempty"`
	// Parameter is the argument, result or error parameter, if there is one. It
	// is named after its ASN.1 type, and the nodes below it after their ASN.1
	// identifiers; the elements of a list are named after their type.
	Parameter *Node `json:"-"`
}
