package sip

import (
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/text/mime"
	"starhash/dissect/internal/text/xml"
	"starhash/internal/service"
)

// mostRemembered bounds the sightings that a dialog keeps to know repeats by, and its operations that wait for an answer.
const mostRemembered = 128

// dialogKey is a hash of the probe, the Call-ID, and the tag of the side that sent the INVITE.
type dialogKey uint64

// dialog is one that carries USSD. Its Uplink is the side that sent the INVITE.
type dialog struct {
	model.Conn
	key dialogKey
	// invite is the INVITE's message.request, and began the time of its first sighting.
	invite uint32
	began  int64
	// network is the network's side. If doubtful, the INVITE is the phone's only for want of a marker.
	network  model.Side
	doubtful bool
	// responded tells that the INVITE is known to have had a response.
	responded, ended bool
	pending          []invoke
	lastKey          uint32
	passages         []passage
}

// invoke is an operation that waits for its answer.
type invoke struct {
	operation    operation
	request, key uint32
}

// passage is the first sighting of a message on one hop.
type passage struct{ message, hop, frame uint32 }

// sighting is what the first pass makes of a message.
type sighting struct {
	meaning meaning
	key     uint32
	// original is the frame that had it on the same hop, or 0. relayed tells that only other hops had it.
	original      uint32
	relayed, ends bool
}

// path leaves the ports out, because a phone sends and receives on different ones (TS 33.203 7.1).
func path(cx *decode.Context, from, to *decode.Socket) uint64 {
	return decode.Hop(digest.Mix(from.Host, uint64(cx.Probe)), to.Host)
}

func (m *message) dialogKey(cx *decode.Context, tag []byte) dialogKey {
	callID := m.values[callIDHeader]
	return dialogKey(digest.Pair(uint64(cx.Probe), uint64(digest.Bytes(1, callID))<<32|uint64(digest.Bytes(digest.Bytes(2, callID), tag))))
}

// find gives the message's dialog, or nil, and the side that made the request which the message is or answers.
func (d *Decoder) find(cx *decode.Context, m *message) (*dialog, model.Side) {
	for old, due := d.ended.Due(cx.State.Common.Now); due; old, due = d.ended.Due(cx.State.Common.Now) {
		if d.dialogs.Get(old.key) == old {
			d.dialogs.Delete(old.key)
		}
	}
	if d.dialogs.Empty() || len(m.method) == 0 {
		return nil, model.Uplink
	}
	if g := d.dialogs.Get(m.dialogKey(cx, m.fromTag)); g != nil {
		return g, model.Uplink
	}
	return d.dialogs.Get(m.dialogKey(cx, m.toTag())), model.Downlink
}

// follow places a message in its dialog, if it has one, and sets the connection, the side and the act of out.
func (d *Decoder) follow(cx *decode.Context, m *message, over transport, out *model.Message) (seen sighting) {
	g, side := d.find(cx, m)
	// After a challenge, the INVITE comes again with the same Call-ID and the next number.
	if m.opens() != noOperation && (g == nil || len(m.toTag()) == 0 && !g.hasSeen(m.digest())) {
		g, side = d.begin(cx, m, over, g), model.Uplink
	}
	if g == nil {
		return seen
	}
	if m.status != 0 {
		side = side.Other()
	}
	out.Conn, out.Side = &g.Conn, side
	seen.meaning = meaning{inDialog: true, surelyNetwork: side == g.network && !g.doubtful}
	seen.original, seen.relayed = g.observe(cx, m)
	ofInvite := m.request == g.invite
	if ofInvite && m.status == 0 && seen.original == 0 {
		g.reach(cx, m)
	}
	if seen.original != 0 || seen.relayed || g.ended {
		return seen
	}
	if !g.responded && cx.State.Now-g.began > int64(model.IMS.FirstReaction) {
		d.end(cx, g) // the correlator has ended its transaction by its own clock
		seen.ends = true
		return seen
	}
	g.noteDirection(m, side)
	g.operate(m, side, &seen)
	switch {
	case ofInvite && m.status == 0:
		out.Act = model.Opens
	case ofInvite && m.status >= firstFailure, m.isRequest("BYE"):
		out.Act, seen.ends = model.Ends, true
		d.end(cx, g)
	}
	return seen
}

func (d *Decoder) begin(cx *decode.Context, m *message, over transport, earlier *dialog) *dialog {
	const usualPassages = 16
	g := &dialog{key: m.dialogKey(cx, m.fromTag), invite: m.request, began: cx.State.Now, network: model.Downlink}
	if earlier != nil {
		cx.Release(&earlier.Conn, false)
		g.passages = earlier.passages
	} else {
		g.passages = make([]passage, 0, usualPassages)
	}
	sender := model.IPNode(model.MS, cx.From.Addr())
	if m.opens() == dial {
		g.Identity, g.doubtful = m.identity(assertedHeader, preferredHeader, fromHeader), service.CodeLength(xml.Text(m.ussd.text)) == 0
		vias := 0
		if m.eachValue(viaHeader, func([]byte) { vias++ }); vias > 1 {
			sender = model.Node{Role: model.MS} // the packet is a proxy's
		}
	} else {
		g.Identity, g.network, sender.Role = m.identity(toHeader), model.Uplink, model.IMSCore
	}
	cx.Connect(&g.Conn, model.IMS, [2]model.Node{sender})
	g.Seen, g.OverStream = [2]bool{true, true}, over == stream
	g.Paths = [2]uint64{path(cx, &cx.From, &cx.To), path(cx, &cx.To, &cx.From)}
	if registered := d.imsis.Get(g.MSISDN); g.IMSI == 0 {
		g.IMSI, g.Dependencies, g.IMSIByNumber = registered.Digits, registered.Dependencies, registered.Digits != 0
	}
	d.dialogs.Put(cx, g.key, g)
	return g
}

// end keeps the dialog for as long as its last messages may be sent again.
func (d *Decoder) end(cx *decode.Context, g *dialog) {
	g.ended = true
	d.ended.Add(cx.State.Common.Now+int64(model.IMS.FirstReaction), g)
}

// reach takes the furthest node that the INVITE is seen to get to for the other end.
func (g *dialog) reach(cx *decode.Context, m *message) {
	switch {
	case g.network == model.Downlink:
		g.Ends[model.Downlink] = model.IPNode(model.IMSCore, cx.To.Addr())
	case m.values[routeHeader] == nil:
		g.Ends[model.Downlink] = model.IPNode(model.MS, cx.To.Addr())
	default: // there are proxies still to pass
		g.Ends[model.Downlink] = model.Node{Role: model.MS}
	}
}

func (g *dialog) hasSeen(message uint32) bool {
	return slices.ContainsFunc(g.passages, func(p passage) bool { return p.message == message })
}

// observe gives the frame that had the message on the same hop, or else tells whether another hop had it.
func (g *dialog) observe(cx *decode.Context, m *message) (original uint32, relayed bool) {
	var branch []byte
	for via := range mime.Split(m.values[viaHeader], ',') {
		branch = mime.Parameter(via, "branch")
		break
	}
	this := passage{m.digest(), digest.Bytes(uint32(path(cx, &cx.From, &cx.To)), branch), cx.Frame}
	for _, p := range g.passages {
		if p.message == this.message && p.hop == this.hop {
			return p.frame, false
		}
	}
	relayed, g.passages = g.hasSeen(this.message), appendBounded(g.passages, this)
	return 0, relayed
}

func appendBounded[T any](list []T, item T) []T {
	if len(list) == mostRemembered {
		list = slices.Delete(list, 0, 1)
	}
	return append(list, item)
}

// noteDirection sees from an ACK, say, that a response was sent which the capture does not hold.
func (g *dialog) noteDirection(m *message, side model.Side) {
	switch {
	case side == model.Downlink:
		g.responded, g.Seen[model.Downlink] = true, true
	case !g.responded && !m.isRequest("INVITE") && !m.isRequest("CANCEL"):
		g.responded, g.Seen[model.Downlink] = true, false
	}
}

// operate finds the operation that a new message invokes or answers.
func (g *dialog) operate(m *message, side model.Side, seen *sighting) {
	request, fromNetwork := m.request, side == g.network
	switch {
	case m.status >= firstFailure && m.status != requestTerminated:
		g.answer(seen, func(i invoke) bool { return i.request == request })
	case m.ussd == nil || m.status != 0:
	case request == g.invite:
		g.invoke(seen, m.opens(), request)
	case m.isRequest("INFO") && fromNetwork && len(m.ussd.text) > 0:
		g.invoke(seen, max(m.ussd.marked, ask), request)
	case m.isRequest("INFO") && !fromNetwork:
		g.answer(seen, func(i invoke) bool { return i.operation != dial })
	case m.isRequest("BYE") && fromNetwork:
		g.answer(seen, func(i invoke) bool { return i.operation == dial })
	}
}

func (g *dialog) invoke(seen *sighting, o operation, request uint32) {
	g.lastKey++
	g.pending = appendBounded(g.pending, invoke{o, request, g.lastKey})
	seen.meaning.operation, seen.key = o, g.lastKey
}

// answer takes the latest pending operation that fits.
func (g *dialog) answer(seen *sighting, fits func(invoke) bool) {
	for at, i := range slices.Backward(g.pending) {
		if fits(i) {
			seen.meaning.operation, seen.meaning.answers, seen.key = i.operation, true, i.key
			g.pending = slices.Delete(g.pending, at, at+1)
			return
		}
	}
}
