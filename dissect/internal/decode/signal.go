package decode

import "starhash/dissect/internal/model"

// Signal is what a message of BSSAP or the like means for the connection that carries it.
type Signal struct {
	// Sender is the side that sends such a message, if only one may.
	Sender model.Side
	// Identity is the subscriber that it names for the connection, if any.
	Identity model.Identity
	// Releases ends the connection. If the MS was handed over, its transactions go on elsewhere.
	Releases, HandedOver bool
	// Cause is an abnormal one that it gives for the release, or for asking for it.
	Cause *model.Cause
	// NextUser, if set, reads the connection's further messages.
	NextUser *Protocol
	// Layer3 holds what the message carries to or from the MS. It is nil if the protocol is not read that far.
	Layer3 Layer3
}

// Layer3 is a message to or from the MS that has been decoded, and waits for its connection to be found.
type Layer3 interface {
	// Decoded gives the message, and tells whether it belongs to a transaction.
	Decoded() (m *model.Message, transacts bool)
	Deliver(conn *model.Conn, sender model.Side)
}

// Apply lets a signal act on its connection, and hands its layer 3 up. Outside the first pass conn is nil.
func (cx *Context) Apply(conn *model.Conn, sender model.Side, signal Signal) {
	if conn != nil && !signal.relayed() {
		cx.See(conn, sender)
		cx.Identify(conn, signal.Identity)
		if signal.Cause != nil && conn.ReleaseCause == nil && !conn.Released {
			conn.ReleaseCause = signal.Cause
			cx.NeededBy(conn)
		}
		if signal.Releases && !conn.Released {
			cx.NeededBy(conn)
			cx.Release(conn, !signal.HandedOver)
		}
	}
	if signal.Layer3 != nil {
		signal.Layer3.Deliver(conn, sender)
	}
}

func (s *Signal) relayed() bool {
	if s.Layer3 == nil {
		return false
	}
	message, _ := s.Layer3.Decoded()
	return message.Relayed
}
