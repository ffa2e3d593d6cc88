package ss7

import (
	"encoding/binary"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
)

const serviceSCCP = 3

// label is the routing label below SCCP. SCCPlite and SUA have none.
type label struct {
	origin, destination uint32
	present, ansi       bool
}

var (
	services = field.Names{0: "network management", 1: "testing", 2: "special testing", serviceSCCP: "SCCP", 4: "TUP", 5: "ISUP", 13: "BICC"}

	mtp2Layer  = field.Protocol("mtp2", "MTP2")
	mtp2Header = field.Layout{
		field.At(0, 1, field.Uint("mtp2.bsn", "Backward sequence number", field.Public).Bits(0x7f)),
		field.At(1, 1, field.Uint("mtp2.fsn", "Forward sequence number", field.Public).Bits(0x7f)),
		field.At(2, 1, field.Uint("mtp2.li", "Length indicator", field.Structural).Bits(0x3f)),
	}
	mtp3Layer  = field.Protocol("mtp3", "MTP3")
	mtp3Header = field.Layout{
		field.At(0, 1, field.Uint("mtp3.network_indicator", "Network indicator", field.Public).Bits(0xc0).Hex(2)),
		field.At(0, 1, field.Uint("mtp3.service_indicator", "Service", field.Structural).Bits(0x0f).Hex(2).Named(services).Headline(field.RankAdaptation)),
	}
	destinationCode = field.Uint("mtp3.dpc", "Destination point code", field.Structural).Sized(2, 3).Also("mtp3.pc")
	originCode      = field.Uint("mtp3.opc", "Originating point code", field.Structural).Sized(3, 3).Also("mtp3.pc")
	linkSelection   = field.Uint("mtp3.sls", "Link selection", field.Public)
	otherUser       = field.Protocol("mtp3.other_user", "SS7 other than SCCP")
)

// mtp2WithHeader skips the pseudo-header that gives the direction and the link.
func (d *Decoder) mtp2WithHeader(cx *decode.Context, b []byte) {
	size := min(4, len(b))
	cx.Add(field.Structure, b[:size])
	d.mtp2(cx, b[size:])
}

func (d *Decoder) mtp2(cx *decode.Context, b []byte) {
	const size, shortestMessage, longOrLonger = 3, 3, 63
	cx.Layer(mtp2Layer, b)
	if cx.Lay(b, mtp2Header); !cx.Need(b, size, "MTP2 header", "Q.703 2.2") {
		return
	}
	length, rest := int(b[2]&0x3f), b[size:]
	if length < shortestMessage {
		cx.AddAny(field.Data, rest)
		return
	}
	if length < longOrLonger {
		rest = rest[:min(length, len(rest))] // without a checksum
	}
	d.mtp3(cx, rest)
}

func littleEndian24(b []byte) uint32 { return uint32(b[0]) | uint32(b[1])<<8 | uint32(b[2])<<16 }

// mtp3 reads a message from its service information octet on.
func (d *Decoder) mtp3(cx *decode.Context, b []byte) {
	const ituSize, ansiSize = 5, 8
	cx.Layer(mtp3Layer, b)
	if cx.Lay(b, mtp3Header); !cx.Need(b, ituSize, "routing label", "Q.704 2.2") {
		return
	}
	service, standard := b[0]&0xf, cx.Protocols.Standard()
	if len(b) >= ansiSize && (standard == "ansi" || standard == "" && service == serviceSCCP && !isSCCP(b[ituSize:]) && isSCCP(b[ansiSize:])) {
		l := label{littleEndian24(b[4:]), littleEndian24(b[1:]), true, true}
		cx.Number(destinationCode, b[1:4], int64(l.destination))
		cx.Number(originCode, b[4:7], int64(l.origin))
		cx.Add(linkSelection, b[7:8])
		d.user(cx, l, service, b[ansiSize:])
		return
	}
	word := binary.LittleEndian.Uint32(b[1:])
	l := label{origin: word >> 14 & 0x3fff, destination: word & 0x3fff, present: true}
	cx.Number(destinationCode, b[1:3], int64(l.destination))
	cx.Number(originCode, b[2:5], int64(l.origin))
	cx.Number(linkSelection, b[4:5], int64(word>>28))
	d.user(cx, l, service, b[ituSize:])
}

func (d *Decoder) user(cx *decode.Context, l label, service byte, b []byte) {
	if service != serviceSCCP {
		cx.Layer(otherUser, b)
		cx.AddAny(field.Data, b)
		return
	}
	l.ansi = l.ansi || l.origin|l.destination > 0x3fff
	d.label = l
	d.decodeSCCP(cx, b)
}

// nodes hashes the sender and the receiver: by point code, which an STP leaves as it is, or else by socket.
func (d *Decoder) nodes(cx *decode.Context) (from, to uint64) {
	if !d.label.present {
		return cx.Ends()
	}
	probe := uint64(cx.Probe) << 32
	return probe | uint64(d.label.origin), probe | uint64(d.label.destination)
}

// hop tells the sightings of one message apart.
func (d *Decoder) hop(cx *decode.Context) uint64 {
	return digest.Mix(cx.Hop(), uint64(d.label.origin)<<32|uint64(d.label.destination))
}
