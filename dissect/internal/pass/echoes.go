package pass

import "time"

// echoWindow is how long after a message its copy from a further hop may come.
const echoWindow = int64(3 * time.Second)

const remembered = 4

// Echoes remembers the last messages of a connection, to know them on a further hop.
type Echoes struct {
	digests [remembered]uint32
	// first and last are the hops on which each message was first and last seen.
	first, last [remembered]uint16
	at          [remembered]int64
	// oldest is the place in the ring that is written next.
	oldest uint8
	// unanswered counts the latest messages that side sent in a row.
	unanswered uint8
	side       Side
}

// Again tells whether the message was just seen on another hop, and else remembers it.
//
// Links that share load also show equal messages on different hops, such as a
// menu sent twice, but only after the peer has answered the first.
func (e *Echoes) Again(sum uint32, hop uint64, side Side, now int64) bool {
	short := shortHop(hop)
	if e.holds(sum) {
		if at := e.find(sum, short, now); at >= 0 {
			e.last[at] = short
			return true
		}
	}
	if side != e.side {
		e.side, e.unanswered = side, 0
	}
	at := e.oldest % remembered
	e.digests[at], e.first[at], e.last[at], e.at[at] = sum, short, short, now
	e.oldest, e.unanswered = at+1, min(e.unanswered+1, remembered)
	return false
}

// Expects tells what Again would, without noting anything.
func (e *Echoes) Expects(sum uint32, hop uint64, now int64) bool {
	return e.holds(sum) && e.find(sum, shortHop(hop), now) >= 0
}

func shortHop(hop uint64) uint16 { return uint16(hop>>32) | 1 }

func (e *Echoes) holds(sum uint32) bool {
	return e.digests[0] == sum || e.digests[1] == sum || e.digests[2] == sum || e.digests[3] == sum
}

func (e *Echoes) find(sum uint32, hop uint16, now int64) int {
	const crossing = int64(100 * time.Millisecond)
	for i := range uint8(remembered) {
		at, answered := (e.oldest+i)%remembered, remembered-i > e.unanswered
		if age := now - e.at[at]; e.digests[at] == sum && e.first[at] != 0 && e.first[at] != hop && e.last[at] != hop &&
			age <= echoWindow && (!answered || age <= crossing) {
			return int(at)
		}
	}
	return -1
}
