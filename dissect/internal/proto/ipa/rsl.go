package ipa

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/l3"
)

// TS 48.058 9.2 and 9.3.
const (
	dataRequest         = 0x01
	dataIndication      = 0x02
	establishIndication = 0x06
	releaseIndication   = 0x09
	unitDataRequest     = 0x0a
	unitDataIndication  = 0x0b
	channelActivation   = 0x21
	connectionFailure   = 0x24
	channelRelease      = 0x2e

	channelNumberIE = 0x01
	linkIE          = 0x02
	layer3IE        = 0x0b
)

var (
	discriminators = field.Names{
		1: "radio link layer", 4: "dedicated channel", 6: "common channel", 8: "transceiver", 16: "location services", 63: "ip.access",
	}
	rslLayer  = field.Protocol("gsm_abis_rsl", "Abis RSL")
	rslHeader = field.Layout{
		field.At(0, 1, field.Uint("gsm_abis_rsl.msg_dsc", "Discriminator", field.Structural).Bits(0xfe).Named(discriminators)),
		field.At(1, 1, field.Uint("gsm_abis_rsl.msg_type", "Message type", field.Structural).Hex(2).Headline(field.RankLink).Named(field.Names{
			dataRequest: "DATA REQUEST", dataIndication: "DATA INDICATION", 0x03: "ERROR INDICATION", 0x04: "ESTABLISH REQUEST",
			0x05: "ESTABLISH CONFIRM", establishIndication: "ESTABLISH INDICATION", 0x07: "RELEASE REQUEST", 0x08: "RELEASE CONFIRM",
			releaseIndication: "RELEASE INDICATION", unitDataRequest: "UNIT DATA REQUEST", unitDataIndication: "UNIT DATA INDICATION",
			0x11: "BCCH INFORMATION", 0x12: "CCCH LOAD INDICATION", 0x13: "CHANNEL REQUIRED", 0x14: "DELETE INDICATION",
			0x15: "PAGING COMMAND", 0x16: "IMMEDIATE ASSIGN COMMAND", 0x19: "RF RESOURCE INDICATION", 0x1a: "SACCH FILLING",
			0x1b: "OVERLOAD", 0x1c: "ERROR REPORT", channelActivation: "CHANNEL ACTIVATION", 0x22: "CHANNEL ACTIVATION ACK",
			0x23: "CHANNEL ACTIVATION NACK", connectionFailure: "CONNECTION FAILURE", 0x25: "DEACTIVATE SACCH",
			0x26: "ENCRYPTION COMMAND", 0x27: "HANDOVER DETECTION", 0x28: "MEASUREMENT RESULT", 0x29: "MODE MODIFY REQUEST",
			0x2a: "MODE MODIFY ACK", 0x2b: "MODE MODIFY NACK", channelRelease: "RF CHANNEL RELEASE", 0x2f: "MS POWER CONTROL",
			0x30: "BS POWER CONTROL", 0x33: "RF CHANNEL RELEASE ACK", 0x34: "SACCH INFO MODIFY", 0x70: "CRCX", 0x71: "CRCX ACK",
			0x73: "MDCX", 0x74: "MDCX ACK", 0x76: "DLCX INDICATION", 0x77: "DLCX", 0x78: "DLCX ACK",
		})),
	}
	channelNumber = field.Layout{
		field.At(1, 1, field.Uint("gsm_abis_rsl.ch_no_Cbits", "Channel", field.Structural).Bits(0xf8).Described(l3.DescribeChannel)),
		field.At(1, 1, field.Uint("gsm_abis_rsl.ch_no_TN", "Timeslot", field.Structural).Bits(0x07)),
	}
	linkIdentifier = field.Layout{
		field.At(1, 1, field.Uint("gsm_abis_rsl.ch_type", "Link", field.Structural).Bits(0xc0).Named(field.Names{0: "main channel", 1: "SACCH"})),
		field.At(1, 1, field.Uint("gsm_abis_rsl.sapi", "SAPI", field.Structural).Bits(0x07)),
	}
	furtherElements = field.Bytes("gsm_abis_rsl.elements", "Further elements", field.Hidden)
)

type channelKey struct {
	transceiver uint64
	number      byte
}

func (k channelKey) hash() uint64 { return digest.Pair(k.transceiver, uint64(k.number)) }

type channel struct {
	conn *model.Conn
	// left tells that the MS was sent elsewhere, so the channel's release does not concern it.
	left bool
	// taps holds the one on which each side was last heard.
	taps [2]*tap
}

// carriesLayer3 tells whether b is a message of the radio link layer that ends with its layer 3.
func carriesLayer3(b []byte) bool {
	return len(b) > 9 && b[0]>>1 == 1 && b[2] == channelNumberIE && b[4] == linkIE && b[6] == layer3IE && int(big.Uint16(b[7:])) == len(b)-9
}

// rsl reads a message. terminal tells apart the transceivers on one link: it is IPA's stream, or LAPD's TEI.
func (d *Decoder) rsl(cx *decode.Context, terminal byte, b []byte) {
	cx.Layer(rslLayer, b)
	cx.Lay(b, rslHeader)
	if !cx.Need(b, 2, "RSL header", "TS 48.058 9") {
		return
	}
	kind, rest := b[1], b[2:]
	if len(rest) < 2 || rest[0] != channelNumberIE {
		cx.AddAny(furtherElements, rest)
		return
	}
	cx.Add(field.Structure, rest[:1])
	cx.Lay(rest, channelNumber)
	from, to := cx.Ends()
	key, sapi := channelKey{digest.Mix(from+to, uint64(terminal)), rest[1]}, byte(0)
	var message []byte
	if rest = rest[2:]; b[0]>>1 == 1 && len(rest) >= 2 && rest[0] == linkIE {
		cx.Add(field.Structure, rest[:1])
		cx.Lay(rest, linkIdentifier)
		sapi = rest[1] & 7
		if rest = rest[2:]; len(rest) >= 3 && rest[0] == layer3IE {
			cx.Add(field.Structure, rest[:3])
			size := int(big.Uint16(rest[1:]))
			if rest = rest[3:]; cx.Missing > 0 {
				size = min(size, len(rest))
			} else if !cx.Need(rest, size, "layer 3", "TS 48.058 9.3.11") {
				return
			}
			message, rest = rest[:size], rest[size:]
		}
	}
	cx.AddAny(furtherElements, rest)
	side := model.Uplink
	if kind == dataRequest || kind == unitDataRequest || kind == channelActivation || kind == channelRelease {
		side = model.Downlink
	}
	d.l3.Decode(cx, message)
	var conn *model.Conn
	if cx.Tracking() && sapi == 0 {
		conn = d.follow(cx, key, kind, side, len(message) > 0)
	}
	d.l3.Deliver(conn, side)
}

// follow applies a message to its channel, and gives the connection that its layer 3 belongs to.
func (d *Decoder) follow(cx *decode.Context, key channelKey, kind byte, side model.Side, hasMessage bool) *model.Conn {
	ends := kind == releaseIndication || kind == connectionFailure || kind == channelRelease || kind == channelActivation
	if !ends && kind != establishIndication && kind != dataIndication && kind != dataRequest {
		return nil
	}
	opens, on := kind == establishIndication && hasMessage, d.lines.hear(cx, side)
	c := d.lines.find(key.hash(), on, side, opens)
	if ends {
		if c != nil && !c.left && !c.conn.Released {
			if kind != channelActivation { // an activation belongs to the channel's next subscriber
				cx.NeededBy(c.conn)
			}
			cx.Release(c.conn, true)
		}
		if kind == channelRelease || kind == channelActivation {
			d.lines.replace(cx, key.hash(), c, nil)
		}
		return nil
	}
	message, slot := &d.l3, l3.SlotOf(key.number)
	var conn *model.Conn
	if !opens && (c == nil || c.left || c.conn.Released || kind == establishIndication) {
		conn = d.transfers.Claim(cx, slot, key.transceiver, kind == establishIndication || message.Event == l3.Moved)
	}
	if conn == nil && (opens || c == nil || c.conn.Released && message.Event != l3.Releases) {
		if !hasMessage {
			return nil
		}
		bts, bsc := cx.From.Addr(), cx.To.Addr()
		if side == model.Downlink {
			bts, bsc = bsc, bts
		}
		conn = cx.Connect(new(model.Conn), model.Abis, [2]model.Node{model.IPNode(model.BTS, bts), model.IPNode(model.BSC, bsc)})
		if conn.OverStream = bts.IsValid(); conn.OverStream {
			from, to := cx.Ends()
			conn.Paths[side], conn.Paths[side.Other()] = decode.Hop(from, to), decode.Hop(to, from)
		}
	}
	if conn != nil {
		if c != nil && !c.left && c.conn != conn {
			cx.Release(c.conn, true)
		}
		next := &channel{conn: conn}
		d.lines.replace(cx, key.hash(), c, next)
		c = next
	}
	c.taps[side] = on
	switch message.Event {
	case l3.Moves:
		c.left = true
		d.transfers.Expect(cx, c.conn, message.Target.Slot, key.transceiver)
	case l3.Moved:
		c.left = false
	}
	return c.conn
}
