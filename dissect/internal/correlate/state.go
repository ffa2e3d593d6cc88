package correlate

import (
	"starhash/dissect/internal/container"
	"starhash/dissect/internal/model"
)

// state is what is needed until a transaction settles.
type state struct {
	link *link
	// conn is what was known of the connection at its last event.
	conn model.ConnInfo
	// roles holds those that the first operation gives to ends that have none.
	roles [2]model.Role
	// activity is the transaction's place among the open ones.
	activity container.Link[Transaction]
	// sibling is the next transaction on the connection.
	sibling *Transaction
	source  *source
	// progress is when the last message with components came.
	born, closedAt, progress moment
	// heard is the source's time at the last message.
	heard int64
	// receivers holds, for each side, how far its last components were seen to get. It is zero if that is the peer.
	receivers [2]model.Node
	// numberStated tells that an operation has given the MSISDN, and numberInferred that only the directory has.
	numberStated, numberInferred bool
	// watched tells that its timer is being watched, and overdue that the timer has provably run out.
	watched, overdue bool
	// nextCheck is the source's time at which a watched one is looked at again.
	nextCheck int64
	// pending indexes the operations that may still be answered.
	pending     []int32
	pendingRoom [2]int32
	// digests holds those of the latest messages.
	digests [4]uint32
	closing lastComponent
	gaps    uint32
	ti      uint8
	// initiator is the side of the connection that began.
	initiator model.Side
	spoke     [2]bool
	worst     Outcome
	// started tells that the first message was seen, ended that the last was.
	started, ended, closed, retired bool
	clearing, damaged, guessed      bool
	versioned, classified           bool
	// cutShort tells, for each side, that the capture holds only a part of one of its messages.
	cutShort [2]bool
	// filings holds its places among those of its subscriber.
	filings [filingCount]filing
	// opening and openingField locate the type of the first message.
	opening      model.Place
	openingField string
	release      release
}

// lastComponent tells whether two legs ended alike.
type lastComponent struct {
	digest uint32
	answer Answer
	// name is that of an invoke's operation, or of an error.
	name string
}

// release describes the message that ended a transaction.
type release struct {
	frame                                      uint32
	cause                                      int
	field                                      string
	place                                      model.Place
	byInitiator, aborts, refuses, hasComponent bool
}

// CurrentDependencies is Dependencies, but for an open transaction it also holds what its connection
// has shown since the last message. It reads the decoders' state, so they must not be running.
func (t *Transaction) CurrentDependencies() *model.Dependencies {
	if t.Ongoing() && t.Interface.RadioSide {
		return t.withFallback(t.state.link.conn.Dependencies)
	}
	return t.Dependencies
}
