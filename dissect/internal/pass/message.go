package pass

import (
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/component"
	"starhash/dissect/internal/schema"
)

// Side is an end of a connection. On the radio side 0 is the MS; in a dialogue
// or session it is the end that was seen to begin.
type Side uint8

// The sides.
const (
	Uplink Side = iota
	Downlink
	UnknownSide
)

// Other gives the opposite of a known side.
func (s Side) Other() Side { return s ^ 1 }

// Act is what a message does to its transaction.
type Act uint8

// The acts.
const (
	Continues Act = iota
	Opens
	// Clears begins the release of a call.
	Clears
	Ends
	Aborts
	// Alone opens and ends at once.
	Alone
	Holds
	HoldsDone
	HoldsRefused
	Retrieves
	RetrievesDone
	RetrievesRefused
)

// Cause is the reason given for a refusal or a release.
type Cause struct {
	// Protocol is empty if there is no cause.
	Protocol, Name, Diagnostic string
	Value                      int
}

// Envelope is what a message says of itself, apart from its components.
type Envelope struct {
	Act Act
	// Side is the sender. If the transport cannot tell, Likely is what the content suggests.
	Side, Likely Side
	// Call tells call control from SS. TI and FromOriginator come from the transaction identifier.
	Call           bool
	TI             uint8
	FromOriginator bool
	// Versioned tells of an SS version indicator or an application context.
	Versioned bool
	// Refused tells that the peer did not accept the dialogue.
	Refused bool
	// Again marks a further sighting of the message that had the same Digest.
	Again  bool
	Digest uint32
}

// Message is what every transport hands up. It is valid during the call only.
type Message struct {
	// Conn is nil outside the first pass.
	Conn *Conn
	Name string
	Envelope
	Components []component.Component
	// Encoded holds the components instead, where Context.MayDefer allows it.
	Encoded []byte
	Syntax  component.Syntax
	Cause   Cause
	// Header is the message type, where findings on the whole message point.
	Header []byte
}

// Listener is told what the first pass learns besides messages.
type Listener interface {
	// Released tells that a connection has ended. If lost, it ended for its transactions too.
	Released(conn *Conn, lost bool)
	// Numbered gives a subscriber's number, as the unit at hand does.
	Numbered(imsi, msisdn coding.Digits)
	// Busy tells whether a connection has a transaction that is open or has just ended.
	// It may have to wait for another core, so it is asked last.
	Busy(conn *Conn) bool
}

// Sender gives the side of the radio interface that sends such a component, if only one may.
func Sender(c *component.Head) Side {
	if c.Known == nil || c.Type == component.Error || c.Known.Invoker == schema.Either {
		return UnknownSide
	}
	if (c.Known.Invoker == schema.MS) == (c.Type == component.Invoke) {
		return Uplink
	}
	return Downlink
}
