package model

// ConnInfo is what is known of a connection.
type ConnInfo struct {
	Interface *Interface
	// Seen tells, for each side, whether the capture holds the direction in which it sends.
	Seen [2]bool
	// OverStream tells that it runs on TCP, so that a gap in any stream may have cost it a message.
	OverStream bool
	// ServiceRequests counts those of the MS, where no transport tells the two sides apart.
	ServiceRequests uint16
	// Incomplete tells that the connection itself shows that one of its messages was not captured.
	Incomplete bool
	// Superseded tells that its subscriber has begun another, so that its release ends what is open on it.
	Superseded bool
	// IMSIByNumber tells that the IMSI is only that which the number was once registered with.
	IMSIByNumber bool
	// Gaps counts the times that messages went missing.
	Gaps uint32
	// Paths names the way that each side's messages take, which other connections may share. Traffic
	// on it shows that an answer would have been captured. With 0, silence proves nothing.
	Paths [2]uint64
	// Ends holds the node of each side.
	Ends [2]Node
	Identity
	// Start is the timestamp at which a connection of the radio side was first seen.
	Start int64
	// Log names the phone's log that it may be part of, or is 0.
	Log uint64
	// ReleaseCause is the first abnormal cause given for its release, or nil.
	ReleaseCause *Cause
	// Dependencies holds the PDUs that set the connection up and named its subscriber.
	Dependencies *Dependencies
}

// Conn is what transactions run on: a radio connection, an SCCP connection, a TCAP dialogue or a session.
type Conn struct {
	ConnInfo
	Released bool
	// Correlation belongs to the correlator.
	Correlation any
}
