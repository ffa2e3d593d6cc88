package ss7

import (
	"slices"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
)

// dialogueState is what the first pass knows of TCAP.
type dialogueState struct {
	dialogues   container.Table[uint64, *sharers]
	freeSharers container.FreeList[sharers]
	// ended holds dialogues for a while after their end, for copies and returns.
	ended     container.DelayQueue[*dialogue]
	free      container.FreeList[dialogue]
	segmented container.Table[uint64, *segmented]
	// reached holds the addresses that the capture shows messages to.
	reached hashSet
	// owners holds the addresses that have named a transaction ID of their own.
	owners container.Table[uint64, bool]
	// stps holds the nodes that were seen to pass messages on.
	stps hashSet
	// translations holds the pairs of titles of which an STP was seen to put one for the other.
	translations hashSet
}

type dialogue struct {
	// damaged tells that the components of some message had a fault.
	ended, damaged bool
	relays         decode.RelayDetector
	model.Conn
	parties [2]party
	// lastReceiver is the node that the latest message was seen going to.
	lastReceiver uint64
	user         application
}

// parties gives the addresses of the message at hand, completed from the routing label.
func (d *Decoder) parties() (called, calling address) {
	called, calling = d.sccp.called, d.sccp.calling
	if called.pointCode == 0 {
		called.pointCode = d.label.destination
	}
	if calling.pointCode == 0 {
		calling.pointCode = d.label.origin
	}
	return called, calling
}

// sendingNode and receivingNode hash the ends of the hop at hand.
func (d *Decoder) sendingNode(cx *decode.Context) uint64 { return hopEnd(&cx.From, d.label.origin) }

func (d *Decoder) receivingNode(cx *decode.Context) uint64 {
	return hopEnd(&cx.To, d.label.destination)
}

// hopEnd goes by the IP address if there is one, and else by the point code.
func hopEnd(socket *decode.Socket, pointCode uint32) uint64 {
	if socket.Host != 0 {
		return socket.Host
	}
	return digest.Mix(3, uint64(pointCode))
}

// pathTo names the way to an address, for model.ConnInfo.Paths.
func pathTo(cx *decode.Context, a address) uint64 { return digest.Mix(a.hash(), uint64(cx.Probe)) }

// trackDialogue finds the dialogue of the message at hand, and gives its user.
func (d *Decoder) trackDialogue(cx *decode.Context, guess application) application {
	d.forgetEnded(cx)
	m, hop := &d.tcap, d.hop(cx)
	called, calling := d.parties()
	to, from := endpoint{called, cx.To.Host}, endpoint{calling, cx.From.Host}
	way := pathTo(cx, called)
	d.reached.add(called.hash())
	cx.Traffic(way)

	returned := d.sccp.kind == unitDataService
	sender := d.findSender(cx, from, to, hop)
	if sender != nil {
		m.Relayed = sender.relays.Observe(m.Digest, hop, sender.side, cx.State.Now)
	}
	switch {
	case m.Relayed:
		d.stps.add(d.sendingNode(cx))
		if m.kind == begin && !returned && d.likeness(sender, from) < 0 {
			d.translations.add(titlePair(sender.title, from.title))
		}
	case sender == nil && returned:
		return guess
	case sender == nil || m.kind == begin && !returned:
		if sender != nil && d.likeness(sender, from) > 3 {
			d.finish(cx, sender.dialogue) // its node uses the ID anew
		}
		sender = d.newDialogue(cx, from, to, guess)
		sender.relays.Observe(m.Digest, hop, sender.side, cx.State.Now)
		fallthrough
	default:
		d.advance(cx, sender, from, returned)
		if m.Versioned && !m.Refused {
			sender.user = guess
		}
	}
	if m.origin != 0 && !returned && !d.owners.Get(from.hash()) {
		d.owners.Put(cx, from.hash(), true)
	}
	if path := sender.Paths[sender.side]; path != way {
		cx.Traffic(path) // the receiver is reached under another address than its own
	}
	if sender.lastReceiver = d.receivingNode(cx); d.stps.holds(sender.lastReceiver) {
		m.Receiver = d.stpNode(cx)
	}
	m.dialogue, m.Conn, m.Side = sender.dialogue, &sender.Conn, sender.side
	return sender.user
}

// findSender gives the party that sends the message at hand, or nil. A returned
// message counts as sent by the party that it did not reach.
func (d *Decoder) findSender(cx *decode.Context, from, to endpoint, hop uint64) *party {
	m, returned := &d.tcap, d.sccp.kind == unitDataService
	s := &search{}
	switch {
	case returned && m.origin != 0: // it goes back to the owner of its origin ID (Q.714 4.2)
		s.id, s.at, s.peerID, s.peerAt, s.ended = m.origin, to, m.destination, from, true
	case returned: // an End or an Abort names only the party that it was meant for
		s.id, s.at, s.peerAt, s.ended = m.destination, from, to, true
		if p := d.find(cx, s, hop); p != nil {
			return p
		}
		return d.findByPeer(s)
	case m.kind == begin:
		s.id, s.at = m.origin, from
		if p := d.find(cx, s, hop); p != nil {
			return p
		}
		return d.findRelayed(cx, m.origin, hop)
	default:
		s.id, s.at, s.peerID, s.peerAt = m.destination, to, m.origin, from
	}
	if s.id == 0 {
		return nil
	}
	receiver := d.find(cx, s, hop)
	// An address that has dialogues of its own is another node, whose Begin was not captured.
	if receiver == nil && !d.owners.Get(to.hash()) {
		if receiver = d.findRelayed(cx, s.id, hop); receiver == nil {
			receiver = d.findTranslated(s)
		}
	}
	if receiver != nil {
		return receiver.peer()
	}
	if m.kind == proceed && !returned {
		return d.findAfterLostAnswer(cx, from, hop)
	}
	return nil
}

// findAfterLostAnswer gives the sender of a Continue to an ID that the capture missed being announced.
func (d *Decoder) findAfterLostAnswer(cx *decode.Context, from endpoint, hop uint64) *party {
	sender := d.find(cx, &search{id: d.tcap.origin, at: from}, hop)
	if sender == nil || sender.peer().id != 0 || d.likeness(sender, from) < 4 {
		return nil
	}
	d.addParty(cx, sender.peer(), d.tcap.destination)
	sender.Incomplete = true
	return sender
}

// findByPeer serves a return in which the STP names itself as the caller. The dialogue must just have been ended by the node that gets the return.
func (d *Decoder) findByPeer(s *search) *party {
	for _, p := range slices.Backward(d.partiesWith(s.id)) {
		if p.ended && d.likeness(p.peer(), s.peerAt) >= 0 {
			return p.party
		}
	}
	return nil
}

// newDialogue begins one with the message at hand, and gives its sender.
func (d *Decoder) newDialogue(cx *decode.Context, from, to endpoint, user application) *party {
	fresh := d.free.Get()
	*fresh = dialogue{user: user}
	caller, callee := &fresh.parties[0], &fresh.parties[1]
	caller.dialogue, caller.address, caller.host = fresh, from.address, from.host
	callee.dialogue, callee.address, callee.host, callee.side, callee.dialled = fresh, to.address, to.host, 1, to.title
	fresh.Interface, fresh.Ends[0], fresh.Ends[1] = model.MAP, node(from.address), node(to.address)
	fresh.Paths = [2]uint64{pathTo(cx, to.address), pathTo(cx, from.address)}
	fresh.Seen[1] = d.reached.holds(from.hash())
	if d.tcap.destination != 0 {
		d.addParty(cx, callee, d.tcap.destination)
	}
	return caller
}

// advance notes what a new message tells of its sender and its dialogue.
func (d *Decoder) advance(cx *decode.Context, sender *party, from endpoint, returned bool) {
	m := &d.tcap
	if sender.Seen[sender.side] = true; returned {
		d.finish(cx, sender.dialogue)
		return
	}
	if !sender.spoke {
		sender.spoke, sender.address, sender.host = true, from.address, from.host
		sender.Paths[sender.side.Other()] = pathTo(cx, from.address)
		if known := node(from.address); known.Role != model.SomeNode || sender.Ends[sender.side].Role == model.SomeNode {
			sender.Ends[sender.side] = known
		}
	}
	if sender.id == 0 && m.origin != 0 {
		d.addParty(cx, sender, m.origin)
	}
	if m.portion.subscriber != (model.Identity{}) {
		sender.Identity = m.portion.subscriber
	}
	if m.kind != begin && m.kind != proceed {
		d.finish(cx, sender.dialogue)
	}
}

func (d *Decoder) finish(cx *decode.Context, over *dialogue) {
	if !over.ended {
		over.ended = true
		d.ended.Add(cx.State.Common.Now+model.RelayWindow, over)
	}
	for i := range over.parties {
		over.parties[i].expectOnly(over.relays.Digests())
	}
}

func (d *Decoder) forgetEnded(cx *decode.Context) {
	now := cx.State.Common.Now
	for old, due := d.ended.Due(now); due; old, due = d.ended.Due(now) {
		for i := range old.parties {
			d.removeParty(&old.parties[i])
		}
		d.free.Put(old)
	}
}

// stpNode names the receiver of the hop at hand as an STP.
func (d *Decoder) stpNode(cx *decode.Context) model.Node {
	if address := cx.To.Addr(); address.IsValid() {
		return model.IPNode(model.STP, address)
	}
	return model.PointCodeNode(model.STP, d.label.destination)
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
