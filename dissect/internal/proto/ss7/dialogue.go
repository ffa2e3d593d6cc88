package ss7

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
)

// mostSharers bounds the dialogues that are told apart under one transaction ID.
const mostSharers = 64

// party is an end of a dialogue. Those with the same transaction ID form a list, newest first.
type party struct {
	*dialogue
	// id is 0 until the party has named its transaction ID.
	id   uint64
	next *party
	address
	// dialled is the title that the party was first called by, which it need not answer from.
	dialled model.Digits
	host    uint64
	side    model.Side
	spoke   bool
}

type dialogue struct {
	model.Conn
	parties [2]party
	relays  decode.RelayDetector
	user    application
	ended   bool
}

// addressSet holds the latest addresses in fixed room.
type addressSet [256]uint64

func (a address) hash() uint64 {
	if a.title != 0 {
		return digest.Mix(1, uint64(a.title))
	}
	return digest.Mix(2, uint64(a.pointCode))
}

func (s *addressSet) add(a address) { s[a.hash()>>56] = a.hash() }

func (s *addressSet) holds(a address) bool { return s[a.hash()>>56] == a.hash() }

// transactionID keeps IDs of different length, and those of different probes, apart.
func transactionID(cx *decode.Context, octets []byte) uint64 {
	id := uint64(1)
	for _, octet := range octets {
		id = id<<8 | uint64(octet)
	}
	return id ^ uint64(cx.Probe)<<33
}

// sameTitle allows for a country code or prefix that an STP adds or strips.
func sameTitle(a, b model.Digits) bool {
	const leastShared = 8
	shared := min(a.Len(), b.Len())
	return a == b || shared >= leastShared && (a^b)&(1<<(4*shared)-1) == 0
}

// likeness scores how well an address fits the party. Below zero it is another node.
func (p *party) likeness(a address, host uint64) (score int) {
	switch {
	case a.title == 0 || p.title == 0:
	case sameTitle(a.title, p.title) || a.title == p.dialled:
		score += 16
	default:
		return -1
	}
	if a.pointCode == p.pointCode && a.pointCode != 0 {
		score += 4
	} else if score == 0 && a.title == 0 && p.title == 0 && a.pointCode != 0 && p.pointCode != 0 {
		return -1
	}
	if a.ssn == p.ssn {
		score += 2
	}
	if host == p.host {
		score++
	}
	return score
}

// find gives the party that owns an ID at an address. peerID, if not 0, is the other party's.
func (d *Decoder) find(cx *decode.Context, id, peerID uint64, at address, host, hop uint64) (best *party) {
	bestScore := -1
	for p := d.dialogues.Get(id); p != nil; p = p.next {
		if p.ended && !p.relays.Expects(d.tcap.Digest, hop, cx.State.Now) {
			continue
		}
		score := p.likeness(at, host)
		if peer := &p.parties[p.side.Other()]; peerID != 0 && peer.id != 0 {
			if peer.id != peerID {
				continue
			}
			if peerID != id {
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

func (d *Decoder) addParty(cx *decode.Context, p *party, id uint64) {
	p.id, p.next = id, d.dialogues.Get(id)
	d.dialogues.Put(cx, id, p)
	for count := 1; p != nil; p, count = p.next, count+1 {
		if count == mostSharers && p.next != nil {
			p.next = nil
			cx.Lose(model.LostState)
		}
	}
}

func (d *Decoder) forgetEnded(cx *decode.Context) {
	for old, due := d.ended.Due(cx.State.Now); due; old, due = d.ended.Due(cx.State.Now) {
		for i := range old.parties {
			d.removeParty(cx, &old.parties[i])
		}
		d.free.Put(old)
	}
}

func (d *Decoder) removeParty(cx *decode.Context, p *party) {
	if p.id == 0 {
		return
	}
	switch first := d.dialogues.Get(p.id); {
	case first == p && p.next == nil:
		d.dialogues.Delete(p.id)
	case first == p:
		d.dialogues.Put(cx, p.id, p.next)
	default:
		for ; first != nil; first = first.next {
			if first.next == p {
				first.next = p.next
			}
		}
	}
}

func (d *Decoder) finish(cx *decode.Context, over *dialogue) {
	if !over.ended {
		over.ended = true
		d.ended.Add(cx.State.Now+model.RelayWindow, over)
	}
}

// trackDialogue finds the dialogue of the message at hand and gives its user.
func (d *Decoder) trackDialogue(cx *decode.Context, guess application) application {
	d.forgetEnded(cx)
	m, now, hop := &d.tcap, cx.State.Now, d.hop(cx)
	origin, destination := m.origin, m.destination
	called, calling := d.sccp.called, d.sccp.calling
	if called.pointCode == 0 {
		called.pointCode = d.label.destination
	}
	if calling.pointCode == 0 {
		calling.pointCode = d.label.origin
	}
	from, to := cx.From.Host, cx.To.Host
	d.reached.add(called)
	returned := d.sccp.kind == unitDataService
	if returned {
		origin, destination = 0, origin
	}
	var sender *party
	switch {
	case m.kind == begin && !returned:
		sender = d.find(cx, origin, 0, calling, from, hop)
	case destination != 0:
		if receiver := d.find(cx, destination, origin, called, to, hop); receiver != nil {
			sender = &receiver.parties[receiver.side.Other()]
		}
	}
	if sender != nil {
		m.Relayed = sender.relays.Observe(m.Digest, hop, sender.side, now)
	}
	if !m.Relayed && (sender == nil || m.kind == begin && !returned) {
		if returned {
			return guess
		}
		if sender != nil && sender.likeness(calling, from) > 3 {
			d.finish(cx, sender.dialogue) // its node uses the ID anew
		}
		fresh := d.free.Get()
		*fresh = dialogue{}
		caller, callee := &fresh.parties[0], &fresh.parties[1]
		caller.dialogue, caller.address, caller.host = fresh, calling, from
		callee.dialogue, callee.address, callee.host, callee.side, callee.dialled = fresh, called, to, 1, called.title
		fresh.user, fresh.Interface, fresh.Ends[0], fresh.Ends[1] = guess, model.MAP, node(calling), node(called)
		fresh.Seen[1] = d.reached.holds(calling)
		fresh.relays.Observe(m.Digest, hop, 0, now)
		if sender = caller; destination != 0 {
			d.addParty(cx, callee, destination)
		}
	}
	if !m.Relayed {
		d.advance(cx, sender, origin, calling, from, returned)
		if m.Versioned && !m.Refused {
			sender.user = guess
		}
	}
	m.Conn, m.Side = &sender.Conn, sender.side
	return sender.user
}

// advance notes what a new message tells of its sender and its dialogue.
func (d *Decoder) advance(cx *decode.Context, sender *party, id uint64, at address, host uint64, returned bool) {
	m := &d.tcap
	if sender.Seen[sender.side] = true; !sender.spoke && !returned {
		sender.spoke, sender.address, sender.host = true, at, host
		if known := node(at); known.Role != model.SomeNode || sender.Ends[sender.side].Role == model.SomeNode {
			sender.Ends[sender.side] = known
		}
	}
	if sender.id == 0 && id != 0 {
		d.addParty(cx, sender, id)
	}
	if m.portion.subscriber != (model.Identity{}) {
		sender.Identity = m.portion.subscriber
	}
	if returned || m.kind != begin && m.kind != proceed {
		d.finish(cx, sender.dialogue)
	}
}

func node(a address) model.Node {
	switch role := mapRoles[a.ssn]; {
	case a.title != 0:
		return model.TitleNode(role, a.title)
	case a.pointCode != 0:
		return model.PointCodeNode(role, a.pointCode)
	default:
		return model.Node{Role: role}
	}
}
