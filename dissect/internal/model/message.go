package model

import "time"

// Side is an end of a connection. On the radio side Uplink is the MS. In a
// dialogue or a session it is the end that was seen to begin.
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
	// OpensAndEnds is a message that is a transaction on its own.
	OpensAndEnds
)

// RelayWindow is how long after a message its copy from a further hop may come.
const RelayWindow = int64(3 * time.Second)

// Cause is the reason given for a refusal or a release.
type Cause struct {
	// Protocol is empty if there is no cause.
	Protocol, Name, Diagnostic string
	Value                      int
	// Routine marks a cause that tells of no failure, such as normal call clearing.
	Routine bool
	// Undelivered marks the cause of a message that came back without reaching the peer.
	Undelivered bool
}

// Envelope is what a message says of itself, apart from its components.
type Envelope struct {
	Act Act
	// Side is the sender. If the transport cannot tell, Likely is what the content suggests.
	Side, Likely Side
	// Call tells call control from SS. TI and FromOriginator come from the transaction identifier of layer 3.
	Call           bool
	TI             uint8
	FromOriginator bool
	// Versioned tells that it has an SS version indicator or an application context.
	Versioned bool
	// Refused tells that the peer did not accept the dialogue.
	Refused bool
	// Incomplete tells that the capture holds only a part of the message, which is no fault of its sender.
	Incomplete bool
	// Relayed marks a further sighting of the earlier message that had the same Digest.
	Relayed bool
	Digest  uint32
	// Party is the number of a call's other end, as it is dialled, if the message gives one.
	Party string
	// Receiver is the node at the end of this hop, if that is known not to be the peer itself.
	Receiver Node
	// Header locates the message type, and HeaderField names its field. Findings on the whole message point there.
	Header      Place
	HeaderField string
}

// Message is what every protocol hands up. It is valid during the call only.
type Message struct {
	// Conn is nil outside the first pass.
	Conn *Conn
	Name string
	// Resent tells that a Relayed message was seen on this very hop before.
	Resent bool
	Envelope
	Components []Component
	Cause      Cause
}
