package smpp

import (
	"bytes"
	"slices"
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
)

const (
	// patience is how long a dialogue may be silent. The correlator gives its transaction up then.
	patience = int64(15 * time.Minute)
	// aftermath is how long a late answer or response is still known to belong to a dialogue.
	aftermath = int64(2 * time.Minute)
	// mostPending bounds the operations of a dialogue that wait for an answer.
	mostPending = 16
)

// dialogueKey names a subscriber between two hosts. The references in PDUs
// differ by vendor and are not unique, and each direction may have its own connection.
type dialogueKey uint64

type dialogue struct {
	model.Conn
	key dialogueKey
	// heard is the time of its last message.
	heard int64
	// pending holds the operations that wait for an answer, the oldest first. keys counts those handed out.
	pending []invoked
	keys    uint32
	// first is the key of the operation that began it, or 0 if that was not captured.
	first           uint32
	byPhone, isOver bool
}

// codeEnded remembers a dialogue that is over, whose late answers begin nothing. Open ones are rebuilt from their frames.
func codeEnded(c *record.Coder, held **dialogue) {
	if *held == nil {
		*held = &dialogue{isOver: true}
	}
	if (*held).isOver {
		decode.CodeTime(c, &(*held).heard)
	}
}

type invoked struct {
	key       uint32
	operation *model.OperationType
}

// sequenceKey names a request: each side of each connection numbers its own (SMPP 3.4 5.1.4).
type sequenceKey uint64

func (p *pdu) sequenceKey(hop uint64) sequenceKey {
	return sequenceKey(digest.Pair(hop, uint64(p.sequence)))
}

type sentPDU struct {
	dialogue *dialogue
	command  uint32
	// key is that of the operation that it invoked, or 0 if it answered one.
	key    uint32
	sender model.Side
}

// path names the way from one host to another, over any of their connections.
func path(cx *decode.Context, from, to *decode.Socket) uint64 {
	return digest.Mix(decode.Hop(from.Host, to.Host), uint64(cx.Probe))
}

func (d *Decoder) noteTraffic(cx *decode.Context) {
	way := path(cx, &cx.From, &cx.To)
	if !d.directions.Get(way) {
		d.directions.Put(cx, way, true)
	}
	if !d.dialogues.Empty() {
		cx.Traffic(way)
	}
	for old, due := d.ended.Due(cx.State.Common.Now); due; old, due = d.ended.Due(cx.State.Common.Now) {
		if d.dialogues.Get(old.key) == old {
			d.dialogues.Delete(old.key)
		}
	}
}

// parties gives the sockets of the gateway and the application, and the subscriber's address, in a PDU of the sender.
func (p *pdu) parties(cx *decode.Context, sender model.Side) (sockets [2]*decode.Socket, subscriber []byte) {
	sockets[sender], sockets[sender.Other()] = &cx.From, &cx.To
	if subscriber = p.source; sender == application {
		subscriber = p.destination
	}
	return sockets, bytes.TrimPrefix(subscriber, []byte("+"))
}

// life is how long after its last message the dialogue is still known.
func (g *dialogue) life() int64 {
	if g.isOver {
		return aftermath
	}
	return patience
}

// find gives the subscriber's latest dialogue, or nil. It may be over.
func (d *Decoder) find(cx *decode.Context, p *pdu, sender model.Side) (*dialogue, dialogueKey) {
	sockets, subscriber := p.parties(cx, sender)
	hosts := path(cx, sockets[gateway], sockets[application])
	key := dialogueKey(digest.Pair(hosts, uint64(digest.Bytes(1, subscriber))<<32|uint64(digest.Bytes(2, subscriber))))
	if found := d.dialogues.Get(key); found != nil && cx.State.Now-found.heard <= found.life() {
		return found, key
	}
	return nil, key
}

func (d *Decoder) begin(cx *decode.Context, p *pdu, key dialogueKey, sender model.Side) *dialogue {
	sockets, subscriber := p.parties(cx, sender)
	begun := &dialogue{key: key, pending: make([]invoked, 0, 2)}
	begun.Interface, begun.OverStream = model.SMPP, true
	// Some gateways give the application an alias in place of the number.
	if isNumber(subscriber) {
		begun.MSISDN = model.ParseDigits(string(subscriber))
	}
	for side, socket := range sockets {
		begun.Ends[side], begun.Paths[side] = model.IPNode(model.SMPP.Roles[side], socket.Addr()), path(cx, socket, sockets[1-side])
	}
	d.dialogues.Put(cx, key, begun)
	return begun
}

// advance finds or begins the dialogue of a request or an answer.
func (d *Decoder) advance(cx *decode.Context, p *pdu, s step, m *model.Message) {
	current, key := d.find(cx, p, s.sender)
	open := current != nil && !current.isOver
	switch {
	case s.kind == model.Result && current != nil && !open:
		return // it came too late to answer anything
	case s.dials() && open:
		current.Superseded = true
		d.noteDirections(current)
		cx.Release(&current.Conn, false)
		current.isOver, open = true, false
	}
	if !open {
		if current = d.begin(cx, p, key, s.sender); s.kind == model.Invoke {
			current.first, current.byPhone, m.Act = 1, s.dials(), model.Opens
		}
	}
	sent := sentPDU{dialogue: current, command: p.command, sender: s.sender}
	if c := &m.Components[0]; s.kind == model.Invoke {
		c.Key = current.invoke(s.operation)
		sent.key = c.Key
	} else if c.Key = current.answer(s.operation); s.operation == dial || s.operation == notification && !current.byPhone {
		m.Act = model.Ends
	}
	d.unacknowledged.Put(cx, p.sequenceKey(cx.Hop()), sent)
	d.admit(cx, current, m)
}

// release finds the dialogue that a vendor's operation ends. Its command only suggests who sent it.
func (d *Decoder) release(cx *decode.Context, p *pdu, m *model.Message) {
	likely := application
	if p.command == deliverSM {
		likely = gateway
	}
	for _, sender := range [...]model.Side{likely, likely.Other()} {
		if current, _ := d.find(cx, p, sender); current != nil && !current.isOver {
			m.Side = sender
			d.admit(cx, current, m)
			return
		}
	}
}

// acknowledge gives the USSD PDU that a response is for. Its dialogue is nil if there is none.
func (d *Decoder) acknowledge(cx *decode.Context, p *pdu) sentPDU {
	if d.unacknowledged.Empty() {
		return sentPDU{}
	}
	from, to := cx.Ends()
	key := p.sequenceKey(decode.Hop(to, from))
	sent := d.unacknowledged.Get(key)
	if sent.dialogue == nil || p.command != genericNack && p.command != sent.command|response {
		return sentPDU{}
	}
	d.unacknowledged.Delete(key)
	// In an export, it may be all that shows the capture to hold the way back.
	cx.NeededBy(&sent.dialogue.Conn)
	return sent
}

// refuse takes a refusal into the dialogue, unless the operation that it would answer waits no longer.
func (d *Decoder) refuse(cx *decode.Context, sent sentPDU, m *model.Message) {
	current := sent.dialogue
	if sent.key != 0 {
		at := slices.IndexFunc(current.pending, func(o invoked) bool { return o.key == sent.key })
		if at < 0 || current.isOver {
			return
		}
		if current.pending = slices.Delete(current.pending, at, at+1); sent.key == current.first {
			m.Act = model.Ends
		}
	}
	m.Side = sent.sender.Other()
	d.admit(cx, current, m)
}

// admit makes a message one of the dialogue.
func (d *Decoder) admit(cx *decode.Context, current *dialogue, m *model.Message) {
	d.noteDirections(current)
	if m.Conn, current.heard = &current.Conn, cx.State.Now; m.Act == model.Ends {
		current.isOver = true
		d.ended.Add(cx.State.Common.Now+aftermath, current)
	}
}

func (d *Decoder) noteDirections(current *dialogue) {
	for side, way := range current.Paths {
		current.Seen[side] = current.Seen[side] || d.directions.Get(way)
	}
}

// invoke gives the key of a new operation.
func (g *dialogue) invoke(operation *model.OperationType) uint32 {
	if g.keys++; len(g.pending) == mostPending {
		g.pending = slices.Delete(g.pending, 1, 2) // the first is answered last
	}
	g.pending = append(g.pending, invoked{g.keys, operation})
	return g.keys
}

// answer gives the key of the operation that is answered, or an unused one if none waits.
// Notifications are confirmed in order, while a subscriber replies to the latest prompt.
func (g *dialogue) answer(operation *model.OperationType) uint32 {
	at := -1
	for i, o := range g.pending {
		if o.operation == operation && (at < 0 || operation == prompt) {
			at = i
		}
	}
	if at < 0 {
		g.keys++
		return g.keys
	}
	key := g.pending[at].key
	g.pending = slices.Delete(g.pending, at, at+1)
	return key
}
