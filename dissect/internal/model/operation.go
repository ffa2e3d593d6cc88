package model

import (
	"slices"
	"time"
)

// Number is a small integer that may be absent.
type Number struct {
	Value   int32
	Present bool
}

// Invoker says which side of the radio interface may invoke an operation (GSM 04.80 4.2.2).
type Invoker uint8

// The invokers.
const (
	ByEither Invoker = iota
	ByMS
	ByNetwork
)

// Scope says where a supplementary service operation may be used (GSM 04.80 table 4.1). It is 0 for any other operation.
type Scope uint8

// The scopes.
const (
	CallRelated Scope = 1 << iota
	CallIndependent
)

// Purpose marks the few operations and errors that a rule singles out.
type Purpose uint8

// The purposes.
const (
	Ordinary Purpose = iota
	AsksPassword
	ChangesPassword
	// NamesSubscriber is how MAP version 1 says whom the next operation is for.
	NamesSubscriber
	WrongPassword
	PasswordLocked
)

// OperationType describes an operation, whatever protocol carries it. Its name identifies it.
type OperationType struct {
	Name string
	// Code is only shown. It is absent for operations that have none.
	Code Number
	// Unknown marks a code that no release defines, so that no rule applies to it.
	Unknown bool
	Invoker Invoker
	Scope   Scope
	Purpose Purpose
	// NoAnswer marks an operation that expects none.
	NoAnswer bool
	// Timer is the longest that an invoker waits for the answer, or 0 if no specification says.
	Timer time.Duration
	// Deadline is the latest that GSM 04.80 4.2 lets the answer come, or 0.
	Deadline time.Duration
	// Errors holds the names of those that any release allows. If it is nil, every error is allowed.
	Errors []string
}

// Same tells whether two operations are of one type. Either may be nil.
func (t *OperationType) Same(other *OperationType) bool {
	return t == other || t != nil && other != nil && t.Name == other.Name
}

// Known tells whether t is an operation that some release defines. It may be nil.
func (t *OperationType) Known() bool { return t != nil && !t.Unknown }

// Serves tells whether t has the purpose. It may be nil.
func (t *OperationType) Serves(purpose Purpose) bool { return t != nil && t.Purpose == purpose }

// Allows tells whether the operation may fail with the error.
func (t *OperationType) Allows(e *ErrorType) bool {
	return t.Errors == nil || slices.Contains(t.Errors, e.Name)
}

// ErrorType describes an error. Its name identifies it.
type ErrorType struct {
	Name    string
	Code    Number
	Unknown bool
	Purpose Purpose
}

// Serves tells whether e has the purpose. It may be nil.
func (e *ErrorType) Serves(purpose Purpose) bool { return e != nil && e.Purpose == purpose }

// ComponentKind tells a request from the kinds of answer.
type ComponentKind uint8

// The kinds.
const (
	Invoke ComponentKind = iota
	Result
	// PartialResult is followed by more of the same result.
	PartialResult
	Error
	Reject
)

// String gives the name that Q.773 has for the kind.
func (k ComponentKind) String() string {
	return [...]string{Invoke: "invoke", Result: "returnResult", PartialResult: "returnResultNotLast", Error: "returnError", Reject: "reject"}[k]
}

// Component is a request or an answer within a message.
type Component struct {
	Kind ComponentKind
	// Damaged tells that some of it could not be parsed.
	Damaged bool
	// RejectsAnswer marks a reject of a result or an error. Its ID is then that of the rejecting side's own invoke.
	RejectsAnswer bool
	// Implied marks one that the message type stands for, as with HOLD. It pairs with the pending operation of its type.
	Implied bool
	// Restates marks an invoke that takes the place of the transaction's last one, and of any answer to that:
	// a further try, or what a response shows to have been asked.
	Restates bool
	// Postponed tells that Facts are yet to be worked out from the bytes at ParameterAt. Syntax is the decoder's note for then.
	Postponed bool
	Syntax    uint8
	// ID pairs an answer with its invoke, and LinkedID names the invoke that caused this one.
	ID, LinkedID Number
	// Key pairs instead of ID where a protocol has no invoke IDs. It is not shown.
	Key uint32
	// Operation is nil if the component does not name it. Error and Problem say what went wrong.
	Operation *OperationType
	Error     *ErrorType
	Problem   string
	Facts

	// At locates the whole component, and the others its numbers. Fields names them for findings.
	At, IDAt, LinkedIDAt, CodeAt, ParameterAt Place
	Fields                                    *ComponentFields
	// ParameterItem is the index of the parameter among the items of a full tree, or 0 if there is none.
	ParameterItem int32
}

// ComponentFields holds the filter names of a component and its parts.
type ComponentFields struct{ Whole, ID, LinkedID, Code string }

// Facts is what a component's parameter says.
type Facts struct {
	// Digest stands for the whole parameter, in the encoding of its interface.
	Digest uint32
	// PasswordPrompt counts from 0 for the old password, the new one, and the new one again.
	PasswordPrompt uint8
	IMSI, MSISDN   Digits
	// Text is the USSD string or user data, and MMI the keys that an invoke stands for (TS 22.030).
	Text, MMI string
	// Phrase says in a few words what an invoke asks for, or what an answer tells. It is empty where Text says it.
	Phrase string
}

// Sender gives the side of the radio interface that sends such a component, if only one may.
func (c *Component) Sender() Side {
	if !c.Operation.Known() || c.Operation.Invoker == ByEither {
		return UnknownSide
	}
	if (c.Operation.Invoker == ByMS) == (c.Kind == Invoke) {
		return Uplink
	}
	return Downlink
}
