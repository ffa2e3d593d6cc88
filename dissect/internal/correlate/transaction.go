// Package correlate turns messages into transactions, pairs each invoke with
// its answer, joins transactions into flows, and applies the rules. It runs on
// capture time only.
package correlate

import (
	"strconv"

	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// Kind is what a transaction is for.
type Kind uint8

// The kinds.
const (
	CallIndependent Kind = iota
	Call
	Mobility
)

// Kinds, Outcomes and Answers name the values of their types.
var (
	Kinds    = []string{"call-independent", "call", "mobility"}
	Outcomes = []string{"ok", "open", "unanswered", "error", "rejected", "aborted"}
	Answers  = []string{"unknown", "none", "unanswered", "result", "error", "reject"}
)

// Outcome is how a transaction went. Where several apply, the greatest counts.
type Outcome uint8

// The outcomes.
const (
	OK Outcome = iota
	Open
	LeftUnanswered
	Failed
	Rejected
	Aborted
)

// Answer is how an operation went.
type Answer uint8

// The answers.
const (
	Unknown Answer = iota
	NoneDue
	Unanswered
	Result
	Error
	Reject
)

// half is an invoke or an answer.
type half struct {
	// Frame is 0 if it was not seen.
	Frame  uint32
	digest uint32
	place  model.Place
	fields *model.ComponentFields
	// Text and Phrase are those of model.Facts.
	Text, Phrase string
}

// Operation is an invoke with its answer.
type Operation struct {
	Invoke, Reply half
	// Latency holds the time of the invoke until the answer is seen.
	Latency int64
	// Type is nil if nothing named the operation, and Error unless the answer named an error.
	Type         *model.OperationType
	Error        *model.ErrorType
	Problem      string
	ID, LinkedID model.Number
	key          uint32
	Answer       Answer
	// WrongPasswords counts those in a row, up to the one that this operation failed on.
	WrongPasswords uint8
	invoker        model.Side
	passwordPrompt uint8
	// reported tells that no-answer was raised for it, and lastReceiver is the node that this names.
	reported     bool
	lastReceiver model.Role
	// displaces tells that it took the ID of an earlier one that had no answer.
	displaces bool
}

// Name is empty if nothing named the operation.
func (o *Operation) Name() string {
	if o.Type == nil {
		return ""
	}
	return o.Type.Name
}

// ErrorName is empty unless the answer named an error.
func (o *Operation) ErrorName() string {
	if o.Error == nil {
		return ""
	}
	return o.Error.Name
}

// Timed tells whether Latency is known.
func (o *Operation) Timed() bool { return o.Invoke.Frame != 0 && o.Reply.Frame != 0 }

// Role says why a PDU belongs to a transaction.
type Role uint8

// The roles.
const (
	Whole Role = iota
	// Part is an earlier segment of the next Whole or Relayed.
	Part
	Relayed
)

// Sighting is a PDU of a transaction.
type Sighting struct {
	Frame uint32
	Unit  uint16
	Role  Role
	// Forward tells that the initiator sent it.
	Forward bool
}

// Finding is a fault in a frame.
type Finding struct {
	rule.Fault
	Frame uint32
}

// Transaction is an SS transaction, a call, a dialogue or a session.
type Transaction struct {
	Position uint32
	// Frame and Ordinal make the ID.
	Frame     uint32
	Ordinal   uint16
	Interface *model.Interface
	Kind      Kind
	ByMS      bool
	// Unproven tells that it comes from an export, which says that its flow did not go well but may lack the evidence.
	Unproven bool
	// Lossy tells that messages may have gone missing while it was open.
	Lossy       bool
	Outcome     Outcome
	recycled    bool
	From, To    model.Node
	Start, Last int64
	// AnswerTime runs from the request to the peer's first reaction to it; 0 if there was none.
	AnswerTime int64
	// Cause names the first reason given for an abort, a refusal or an abnormal release.
	Cause string
	// Reason is that cause in full, and ReasonFrame the frame that gave it.
	Reason      *model.Cause
	ReasonFrame uint32
	model.Identity
	MMI string
	// Party is the number of a call's other end.
	Party      string
	Operations []Operation
	Sightings  []Sighting
	Findings   []Finding
	// Fallback is the one that led to its connection, or nil. FlowFallback also looks at the other legs.
	Fallback *model.Fallback
	// Legs lists the flow's transactions by Position, or is nil if this is the only one.
	Legs []*Transaction
	// Dependencies and NumberDependencies hold the PDUs that the connection with its fallback, and the MSISDN, are known from.
	Dependencies, NumberDependencies *model.Dependencies
	state                            *state
	wait                             *wait
}

// AppendID appends the transaction's name.
func (t *Transaction) AppendID(b []byte) []byte {
	b = strconv.AppendUint(b, uint64(t.Frame), 10)
	if t.Ordinal > 1 {
		b = strconv.AppendUint(append(b, '.'), uint64(t.Ordinal), 10)
	}
	return b
}

// ID names the transaction.
func (t *Transaction) ID() string {
	var room [20]byte
	return string(t.AppendID(room[:0]))
}

// Head gives the earliest transaction of the flow.
func (t *Transaction) Head() *Transaction {
	if t.Legs == nil {
		return t
	}
	return t.Legs[0]
}

// FlowOutcome gives the worst outcome among the flow's transactions. A leg that is open only counts if all are.
// A flow that an export says did not go well is at least open.
func (t *Transaction) FlowOutcome() Outcome {
	worst, ended, unproven := OK, false, false
	for _, leg := range legsOf(t) {
		worst, ended = max(worst, leg.Outcome), ended || leg.Outcome == OK
		unproven = unproven || leg.Unproven
	}
	if unproven {
		return max(worst, Open)
	}
	if worst == Open && ended {
		return OK
	}
	return worst
}

// FlowNode gives the node furthest from the subscriber that the flow is seen to reach.
func (t *Transaction) FlowNode() model.Node {
	inner := t
	for _, leg := range t.Legs {
		if leg == t.Legs[0] || leg.Interface.Depth > inner.Interface.Depth {
			inner = leg
		}
	}
	if inner.ByMS || inner.Kind == Mobility {
		return inner.To.Without(inner.Identity)
	}
	return inner.From
}

// Initiator names the side that began.
func (t *Transaction) Initiator() string {
	if t.ByMS {
		return "ms"
	}
	return "network"
}

// Settled tells that no later frame can change the transaction.
func (t *Transaction) Settled() bool { return t.state == nil }

// Ongoing tells that the transaction has neither ended nor been given up.
func (t *Transaction) Ongoing() bool { return t.state != nil && !t.state.closed }
