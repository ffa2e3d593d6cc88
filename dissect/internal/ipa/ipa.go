// Package ipa decodes the IPA multiplex and what it carries: RSL on the Abis
// interface, GSUP, and SCCPlite.
package ipa

import (
	"encoding/binary"

	"starhash/dissect/internal/field"
	"starhash/dissect/internal/l3"
	"starhash/dissect/internal/pass"
	"starhash/dissect/internal/ss7"
)

const (
	headerSize = 3

	lastRSLStream = 0x20
	streamOsmocom = 0xee
	streamMGCP    = 0xfc
	streamSCCP    = 0xfd
	streamControl = 0xfe
	streamOML     = 0xff

	extensionGSUP = 0x05
)

var big = binary.BigEndian

var (
	layer  = field.Protocol("gsm_ipa", "IPA")
	header = field.Layout{
		field.At(0, 2, field.Uint("gsm_ipa.data_len", "Length", field.Structural)),
		field.At(2, 1, field.Uint("gsm_ipa.protocol", "Stream", field.Structural).Hex(2).Headline(field.RankAdaptation).Named(field.Names{
			0: "RSL", streamOsmocom: "Osmocom", streamMGCP: "MGCP", streamSCCP: "SCCP", streamControl: "IPA control", streamOML: "OML",
		})),
	}
	extension = field.Uint("gsm_ipa.osmo.protocol", "Osmocom protocol", field.Structural).Hex(2).Headline(field.RankAdaptation).
			Named(field.Names{0: "CTRL", 1: "MGCP", 2: "LAC", 3: "SMSC", 4: "ORC", extensionGSUP: "GSUP", 6: "OAP", 7: "RSPRO"})
	controlType = field.Uint("ipaccess.msg_type", "Message type", field.Public).Hex(2).Headline(field.RankAdaptation).
			Named(field.Names{0: "PING", 1: "PONG", 4: "identity request", 5: "identity response", 6: "identity acknowledge"})
)

// OnPort tells whether the segment at hand uses a port of OML, RSL, GSUP or SCCPlite.
func OnPort(cx *pass.Context) bool {
	return cx.OnPort(3002) || cx.OnPort(3003) || cx.OnPort(4222) || cx.OnPort(5000)
}

// Size gives that of the message that b begins, or a least size if b is too short to tell.
func Size(b []byte) int {
	if len(b) < 2 {
		return headerSize
	}
	return headerSize + int(big.Uint16(b))
}

// Fit says how well bytes divide into messages.
type Fit uint8

// The fits.
const (
	Broken Fit = iota
	// Partial ends inside a message.
	Partial
	Exact
)

// Chain tells whether b is a run of plausible messages.
func Chain(b []byte) Fit {
	for ; len(b) > 0; b = b[Size(b):] {
		if len(b) > headerSize && !plausible(b) {
			return Broken
		}
		if len(b) <= headerSize || Size(b) > len(b) {
			return Partial
		}
	}
	return Exact
}

func plausible(b []byte) bool {
	const longestUsual = 8192
	if size := Size(b); size == headerSize || size > longestUsual {
		return false
	}
	switch stream, first := b[2], b[headerSize]; {
	case stream <= lastRSLStream:
		return Size(b) >= headerSize+2 && discriminators[int64(first>>1)] != ""
	case stream == streamOsmocom, stream == streamControl:
		return first <= 7
	case stream == streamSCCP:
		return first >= 1 && first <= 0x14
	case stream == streamOML:
		return first == 0x80 || first == 0x10
	}
	return b[2] == streamMGCP
}

// Resync gives the offset of the first message in bytes that may begin inside one, or else len(b).
func Resync(b []byte) int {
	const furthest = 2048
	for at := 0; at+headerSize < len(b) && at < furthest; at++ {
		if rest := b[at:]; Chain(rest) != Broken && (at == 0 || Size(rest) <= len(rest)) {
			return at
		}
	}
	if len(b) <= headerSize && b[0] == 0 {
		return 0
	}
	return len(b)
}

// Decoder holds the channels and sessions of a first pass.
type Decoder struct {
	l3        l3.Decoder
	channels  pass.Table[channelKey, *channel]
	transfers l3.Transfers

	message  pass.Message
	sessions pass.Table[sessionKey, *session]
	ended    pass.Lingering[*session]
	// directions holds the directions of GSUP links that were seen to carry anything.
	directions pass.Table[uint64, bool]
}

// Unfinished shows the start of a message that goes on in a later segment.
func Unfinished(cx *pass.Context, b []byte) {
	cx.Layer(layer, b)
	cx.Add(pass.Fragment, b)
}

// Decode reads one whole message.
func (d *Decoder) Decode(cx *pass.Context, b []byte, sccp *ss7.Decoder) {
	cx.NextUnit()
	cx.Carry(pass.PDU{Carrier: pass.OverTCP, Data: b})
	cx.Layer(layer, b)
	cx.Lay(b, header)
	switch stream, payload := b[2], b[headerSize:]; {
	case len(payload) == 0:
	case stream <= lastRSLStream:
		d.rsl(cx, stream, payload)
	case stream == streamSCCP:
		sccp.SCCP(cx, payload)
	case stream == streamOsmocom:
		if cx.Add(extension, payload[:1]); payload[0] == extensionGSUP {
			d.GSUP(cx, payload[1:])
		} else {
			cx.AddAny(field.Data, payload[1:])
		}
	case stream == streamControl:
		cx.Add(controlType, payload[:1])
		cx.AddAny(field.Data, payload[1:])
	default:
		cx.Add(field.Data, payload)
	}
}
