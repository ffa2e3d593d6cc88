// Package rule lists the kinds of finding.
package rule

// Rule is a requirement of a specification that a capture can break.
type Rule struct{ Name, Severity, Spec, Description string }

const (
	grave = "error"
	mild  = "warning"
	// hint is for what may be a fault, where the bytes cannot tell.
	hint = "hint"
)

// The rules that one message can break, raised by the decoders.
var (
	Malformed          = &Rule{"malformed", grave, "X.690 8.1", "The bytes cannot be parsed."}
	MistypedParameter  = &Rule{"mistyped-parameter", grave, "GSM 04.80 4.1", "A mandatory element is missing or has the wrong tag."}
	ValueOutOfRange    = &Rule{"value-out-of-range", mild, "GSM 04.80 annex A", "A size or a range is broken."}
	MultipleComponents = &Rule{"multiple-components", mild, "GSM 09.11 4.3", "A call-independent radio-side message has more than one component."}
	StatusInconsistent = &Rule{"ss-status-inconsistent", mild, "GSM 03.11 2.1.4", "SS-Status has the A bit without the P bit."}
	USSDPadding        = &Rule{"ussd-padding", hint, "TS 23.038 6.1.2.3.1", "7-bit text ends in an @ that may be zero bits in place of CR."}
)

// The rules on whole transactions and flows, raised by the correlator.
var (
	UnknownInvokeID     = &Rule{"unknown-invoke-id", grave, "GSM 04.80 3.6.3", "An answer matches no pending invoke."}
	DuplicateInvokeID   = &Rule{"duplicate-invoke-id", grave, "GSM 04.80 3.6.7", "A side reuses an invoke ID that is still pending."}
	UnknownLinkedID     = &Rule{"unknown-linked-id", grave, "GSM 04.80 3.6.3", "A linked ID names no pending invoke of the other side."}
	ResultMismatch      = &Rule{"result-mismatch", grave, "GSM 04.80 3.6.1", "A result names another operation than its invoke."}
	UnexpectedError     = &Rule{"unexpected-error", mild, "GSM 04.80 annex A", "No release allows this error for this operation."}
	WrongDirection      = &Rule{"wrong-direction", grave, "GSM 04.80 4.2.2", "The wrong side invokes the operation."}
	WrongContext        = &Rule{"wrong-context", grave, "GSM 04.80 table 4.1", "A call-related operation outside a call, or the reverse."}
	TimerExceeded       = &Rule{"timer-exceeded", mild, "GSM 04.80 4.2", "A multiparty, transfer or advice-of-charge answer comes after its timer's maximum."}
	NoAnswer            = &Rule{"no-answer", grave, "TS 29.002 17.1.2", "A request gets no answer within its timer, while the way back carries other traffic."}
	PasswordSequence    = &Rule{"password-sequence", grave, "GSM 03.11 3.2", "registerPassword succeeds without the old, the new and the repeated password."}
	PasswordLockout     = &Rule{"password-lockout", grave, "GSM 03.11 3.1", "The fourth wrong password in a row does not lock the subscriber out."}
	InterworkingChanged = &Rule{"interworking-changed", grave, "GSM 09.11 6.3", "A component seen on two legs differs in kind, code or parameter."}
	InterworkingAbort   = &Rule{"interworking-abort", mild, "GSM 09.11 4.3", "After TC-ABORT the release has a component, or after a refused dialogue its cause is not 29."}
	InterworkingVersion = &Rule{"interworking-version", mild, "GSM 09.11 3.2", "REGISTER has no SS version indicator, yet BEGIN names a context."}
)

// DecoderFault is raised where a decoder fails on a frame. It blames this program, not the capture.
var DecoderFault = &Rule{"decoder-fault", mild, "", "starhash failed on this frame. That is a fault of starhash, not of the capture."}

// All lists every rule.
var All = []*Rule{
	Malformed, MistypedParameter, ValueOutOfRange, UnknownInvokeID, DuplicateInvokeID, UnknownLinkedID,
	ResultMismatch, UnexpectedError, WrongDirection, WrongContext, TimerExceeded, MultipleComponents,
	StatusInconsistent, USSDPadding, PasswordSequence, PasswordLockout, InterworkingChanged, InterworkingAbort, InterworkingVersion,
	NoAnswer, DecoderFault,
}
