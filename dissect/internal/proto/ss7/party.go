package ss7

import (
	"slices"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
)

// party is an end of a dialogue.
type party struct {
	*dialogue
	// id is 0 until the party has named its transaction ID.
	id uint64
	// sharers is nil until then.
	sharers *sharers
	address
	// dialled is the title that the party was first called by, which it need not answer from.
	dialled model.Digits
	host    uint64
	side    model.Side
	spoke   bool
}

func (p *party) peer() *party { return &p.parties[p.side.Other()] }

// endpoint is the sender or the receiver of the message at hand.
type endpoint struct {
	address
	host uint64
}

// hashSet holds the latest hashes in fixed room.
type hashSet struct {
	slots [1024]uint64
	// recall is as in a container.Table.
	recall container.Recall
}

func (s *hashSet) slot(hash uint64) *uint64 { return &s.slots[hash>>54] }

func (s *hashSet) add(hash uint64) { *s.slot(hash) = hash }

func (s *hashSet) holds(hash uint64) bool {
	if s.recall != nil && *s.slot(hash) != hash {
		s.recall(hash)
	}
	return *s.slot(hash) == hash
}

func (a address) hash() uint64 {
	if a.title != 0 {
		return digest.Mix(1, uint64(a.title))
	}
	return digest.Mix(2, uint64(a.pointCode))
}

// transactionID keeps IDs of different length, and those of different probes, apart.
func transactionID(cx *decode.Context, octets []byte) uint64 {
	id := uint64(1)
	for _, octet := range octets {
		id = id<<8 | uint64(octet)
	}
	return id ^ uint64(cx.Probe)<<33
}

// titlePair hashes two titles, in either order.
func titlePair(a, b model.Digits) uint64 {
	return digest.Pair(uint64(min(a, b)), uint64(max(a, b)))
}

// likeness scores how well an endpoint fits the party. Below zero, its address is another.
func (d *Decoder) likeness(p *party, e endpoint) (score int) {
	switch {
	case e.title == 0 || p.title == 0:
	case model.SameNumber(e.title, p.title) || e.title == p.dialled || d.translations.holds(titlePair(e.title, p.title)):
		score += 16
	default:
		return -1
	}
	if e.pointCode == p.pointCode && e.pointCode != 0 {
		score += 4
	} else if score == 0 && e.title == 0 && p.title == 0 && e.pointCode != 0 && p.pointCode != 0 {
		return -1
	}
	if e.ssn == p.ssn {
		score += 2
	}
	if e.host == p.host {
		score++
	}
	return score
}

// search says which party a message names.
type search struct {
	// id is the party's transaction ID, and peerID the other party's, or 0.
	id, peerID uint64
	// at is where the message places the party, and peerAt the other party.
	at, peerAt endpoint
	// ended admits dialogues that have just ended.
	ended bool
}

// find gives the party that owns an ID at an address. Nodes choose their IDs alone, so several may use the same.
func (d *Decoder) find(cx *decode.Context, s *search, hop uint64) (best *party) {
	bestScore := -1
	candidates, sum := d.partiesWith(s.id), d.tcap.Digest
	for at := len(candidates) - 1; at >= 0; at-- {
		p := candidates[at].party
		if !s.ended && (!candidates[at].expected.MayHold(sum) || p.ended && !p.relays.Expects(sum, hop, cx.State.Now)) {
			continue
		}
		score := d.likeness(p, s.at)
		if peer := p.peer(); s.peerID != 0 && peer.id != 0 {
			if peer.id != s.peerID {
				continue
			}
			if s.peerID != s.id {
				score++ // two IDs that fit outweigh a rewritten address
			}
			if score >= 0 {
				score += 8
			}
		}
		if score > bestScore {
			best, bestScore = p, score
		}
	}
	return best
}

// findRelayed gives the party whose message an STP has just passed on under another address.
func (d *Decoder) findRelayed(cx *decode.Context, id, hop uint64) *party {
	for _, p := range slices.Backward(d.partiesWith(id)) {
		if !p.expected.MayHold(d.tcap.Digest) {
			continue
		}
		// Two nodes can send the same bytes only if those name no subscriber.
		follows := p.lastReceiver == d.sendingNode(cx) || d.tcap.portion.subscriber != model.Identity{}
		if follows && p.relays.Expects(d.tcap.Digest, hop, cx.State.Now) {
			return p.party
		}
	}
	return nil
}

// findTranslated gives the party that an answer is for although translation has changed the called address
// (Q.714 2.4). The ID must be in use only once.
func (d *Decoder) findTranslated(s *search) (only *party) {
	for _, p := range slices.Backward(d.partiesWith(s.id)) {
		if p.ended && !s.ended {
			continue
		}
		if only != nil {
			return nil
		}
		only = p.party
	}
	if only == nil || s.peerID != 0 && only.peer().id != 0 && only.peer().id != s.peerID {
		return nil
	}
	sameWay := s.at.host != 0 && s.at.host == only.host || s.at.pointCode != 0 && s.at.pointCode == only.pointCode
	if fromPeer := d.likeness(only.peer(), s.peerAt) >= 4; !sameWay && !fromPeer || s.at.ssn != 0 && only.ssn != 0 && mapRoles[s.at.ssn] != mapRoles[only.ssn] {
		return nil
	}
	return only
}
