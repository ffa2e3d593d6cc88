package decode

import (
	"time"

	"starhash/dissect/internal/model"
)

const remembered = 4

// RelayDetector remembers the last messages of a connection, to recognize them when a relay passes them on.
type RelayDetector struct {
	digests [remembered]uint32
	// firstHop and lastHop are where each message was first and last seen.
	firstHop, lastHop [remembered]uint16
	seenAt            [remembered]int64
	// oldest is the place in the ring that is written next.
	oldest uint8
	// unanswered counts the latest messages, which side has sent in a row.
	unanswered uint8
	side       model.Side
}

// Observe tells whether the message was just seen on another hop. If not, it remembers the message.
//
// Links that share load also show equal messages on different hops, such as a
// menu that is sent twice. But then the peer has answered the first in between.
func (d *RelayDetector) Observe(digest uint32, hop uint64, side model.Side, now int64) (relayed bool) {
	short := shortHop(hop)
	if d.knows(digest) {
		if at := d.find(digest, short, now); at >= 0 {
			d.lastHop[at] = short
			return true
		}
	}
	if side != d.side {
		d.side, d.unanswered = side, 0
	}
	at := d.oldest % remembered
	d.digests[at], d.firstHop[at], d.lastHop[at], d.seenAt[at] = digest, short, short, now
	d.oldest, d.unanswered = at+1, min(d.unanswered+1, remembered)
	return false
}

// Expects tells what Observe would, without noting anything.
func (d *RelayDetector) Expects(digest uint32, hop uint64, now int64) bool {
	return d.knows(digest) && d.find(digest, shortHop(hop), now) >= 0
}

func (d *RelayDetector) knows(digest uint32) bool {
	return d.digests[0] == digest || d.digests[1] == digest || d.digests[2] == digest || d.digests[3] == digest
}

// DigestSet holds digests roughly, in a word.
type DigestSet uint64

// AllDigests holds every digest.
const AllDigests = ^DigestSet(0)

// MayHold is true for each digest that is in the set, and for a few others.
func (s DigestSet) MayHold(digest uint32) bool { return s>>(digest%64)&1 != 0 }

// Digests gives those of the messages that are remembered.
func (d *RelayDetector) Digests() (set DigestSet) {
	for _, digest := range d.digests {
		set |= 1 << (digest % 64)
	}
	return set
}

// shortHop is never 0, which marks an empty place.
func shortHop(hop uint64) uint16 { return uint16(hop>>32) | 1 }

// find gives the place of the message's earlier sighting, or -1.
func (d *RelayDetector) find(digest uint32, hop uint16, now int64) int {
	// A copy and the answer to its original may cross within this time.
	const crossing = int64(100 * time.Millisecond)
	for i := range uint8(remembered) {
		at := (d.oldest + i) % remembered
		if d.digests[at] != digest || d.firstHop[at] == 0 || d.firstHop[at] == hop || d.lastHop[at] == hop {
			continue
		}
		if age, answered := now-d.seenAt[at], remembered-i > d.unanswered; age <= model.RelayWindow && (!answered || age <= crossing) {
			return int(at)
		}
	}
	return -1
}
