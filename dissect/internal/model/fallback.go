package model

// FallbackStage is what a message means for a phone's way from LTE to 2G or 3G (TS 23.272).
type FallbackStage uint8

// The stages.
const (
	// Paged tells the phone that the network has something for it, and Answered is its consent.
	Paged FallbackStage = iota
	Answered
	// Dialled is the phone's own wish to fall back.
	Dialled
	Cancelled
)

// FallbackSubject says whose fallback it is: a subscriber's, or that of the phone that wrote a log. One of the two is set.
type FallbackSubject struct {
	IMSI Digits
	Log  uint64
}

// FallbackStep is a message on the way.
type FallbackStep struct {
	Stage    FallbackStage
	Name     string
	From, To Node
	Frame    uint32
	Time     int64
}

// Fallback is what a phone on LTE went through before a transaction could begin. It does not change once a transaction has it.
type Fallback struct {
	// Steps is in the order of time, and never empty.
	Steps []FallbackStep
	// Arrival is when the phone's connection on 2G or 3G was first seen.
	Arrival int64
	// Dependencies holds the PDUs of the steps.
	Dependencies *Dependencies
}
