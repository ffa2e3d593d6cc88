package pass

import (
	"time"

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
	// Octets aliases the input.
	Octets []byte
}

// Message is what every transport hands up. It is valid during the call only.
type Message struct {
	// Conn is nil outside the first pass.
	Conn *Conn
	Name string
	Act  Act
	// Side is the sender. If the transport cannot tell, Likely is what the content suggests.
	Side, Likely Side
	// Call tells call control from SS. TI and FromOriginator come from the transaction identifier.
	Call           bool
	TI             uint8
	FromOriginator bool
	Components     []component.Component
	Cause          Cause
	// Versioned tells of an SS version indicator or an application context.
	Versioned bool
	// Refused tells that the peer did not accept the dialogue.
	Refused bool
	// Again marks a further sighting of the message that had the same Digest.
	Again  bool
	Digest uint32
	// Header is the message type, where findings on the whole message point.
	Header []byte
}

// EchoWindow is how long after a message its copy from a further hop may come.
const EchoWindow = int64(3 * time.Second)

// Echoes remembers the last messages of a connection, to know them on a further hop.
type Echoes struct {
	seen [4]struct {
		digest      uint32
		first, last uint16
		answered    bool
		side        Side
		at          int64
	}
	next uint8
}

// Again tells whether the message was just seen on another hop, and else remembers it.
//
// Links that share load also show equal messages on different hops, such as a
// menu sent twice, but only after the peer has answered the first.
func (e *Echoes) Again(digest uint32, hop uint64, side Side, now int64) bool {
	short := shortHop(hop)
	if at := e.find(digest, short, now); at >= 0 {
		e.seen[at].last = short
		return true
	}
	for i := range e.seen {
		e.seen[i].answered = e.seen[i].answered || e.seen[i].side != side
	}
	s := &e.seen[int(e.next)%len(e.seen)]
	s.digest, s.first, s.last, s.answered, s.side, s.at = digest, short, short, false, side, now
	e.next++
	return false
}

// Expects tells what Again would, without noting anything.
func (e *Echoes) Expects(digest uint32, hop uint64, now int64) bool {
	return e.find(digest, shortHop(hop), now) >= 0
}

func shortHop(hop uint64) uint16 { return uint16(hop>>32) | 1 }

func (e *Echoes) find(digest uint32, hop uint16, now int64) int {
	const crossing = int64(100 * time.Millisecond)
	for i := range e.seen {
		at := (int(e.next) + i) % len(e.seen)
		s := &e.seen[at]
		if age := now - s.at; s.digest == digest && s.first != 0 && s.first != hop && s.last != hop &&
			age <= EchoWindow && (!s.answered || age <= crossing) {
			return at
		}
	}
	return -1
}

// Sender gives the side of the radio interface that sends such a component, if only one may.
func Sender(c *component.Component) Side {
	if c.Known == nil || c.Type == component.Error || c.Known.Invoker == schema.Either {
		return UnknownSide
	}
	if (c.Known.Invoker == schema.MS) == (c.Type == component.Invoke) {
		return Uplink
	}
	return Downlink
}
