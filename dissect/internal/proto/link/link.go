// Package link decodes a frame from its link layer up to UDP, TCP and SCTP, and
// hands their contents to whichever protocol claims them.
package link

import (
	"encoding/binary"
	"net"
	"strings"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/reassembly"
	"starhash/internal/capture/capfile"
)

// maxNesting bounds the VLAN tags, tunnels and extension headers of a frame.
const maxNesting = 16

var big = binary.BigEndian

// Decoder holds the fragments, streams and associations of a first pass.
type Decoder struct {
	vlan         layers.Dot1Q
	ip4          layers.IPv4
	udp          layers.UDP
	tcp          layers.TCP
	fragments    reassembly.Assemblies
	streams      container.Table[uint64, *connection]
	chunks       decode.History
	associations container.Table[uint64, *sequence]
	messages     reassembly.Assemblies
	// userLinks holds the protocol that each user link type was last certain to carry.
	userLinks container.Table[uint64, *decode.Protocol]
	// earlierProtocols holds those of the streams that an earlier recording followed, for the copies from it.
	earlierProtocols container.Table[uint64, *decode.Protocol]
	// nesting counts the headers of the frame at hand.
	nesting int
}

// FrameLayer is the node of the frame itself.
var FrameLayer = field.Protocol("frame", "Frame")

var (
	numberField = field.Uint("frame.number", "Number", field.NoValue)
	epochField  = field.New(field.KindSeconds, "frame.time_epoch", "Time", field.NoValue).Described(func(item *field.Item) string {
		return time.Unix(0, item.Number).UTC().Format("2006-01-02 15:04:05.000000 UTC")
	}).AlsoAs(field.Alias{Name: "frame.time", Kind: field.KindSeconds, Value: arrivalTime}).
		AlsoAs(field.Alias{Name: "frame.time_utc", Kind: field.KindSeconds, Value: arrivalTime})
	relativeField = field.New(field.KindSeconds, "frame.time_relative", "Seconds since the first frame", field.NoValue)
	lengthField   = field.Uint("frame.len", "Length", field.NoValue)
	capturedField = field.Uint("frame.cap_len", "Captured length", field.NoValue)
	cutShortField = field.Group("_ws.short", "Cut short").Headline(field.RankRemark).
			Described(func(*field.Item) string { return "[cut short by the snap length]" })
	probeField = field.Text("frame.interface_name", "Source", field.NoValue, func(item *field.Item) string { return string(item.Raw) })

	frameFamily = field.FamilyWhere(func(def *field.Def) bool { return def == FrameLayer || strings.HasPrefix(def.Name, "frame.") })
)

// arrivalTime prints a time as tshark does where the time zone is UTC.
func arrivalTime(item *field.Item) string {
	return time.Unix(0, item.Number).UTC().Format("Jan _2, 2006 15:04:05.000000000 UTC")
}

func hardwareAddress(name, label string) *field.Def {
	return field.Bytes(name, label, field.Hidden).Valued(func(item *field.Item) string { return net.HardwareAddr(item.Raw).String() }).Also("eth.addr")
}

var (
	etherTypes = field.Names{0x0800: "IPv4", 0x0806: "ARP", 0x8100: "VLAN", 0x86dd: "IPv6", 0x8847: "MPLS", 0x88a8: "VLAN", 0x88cc: "LLDP"}

	ethernetLayer  = field.Protocol("eth", "Ethernet")
	ethernetHeader = field.Layout{
		field.At(0, 6, hardwareAddress("eth.dst", "Destination")),
		field.At(6, 6, hardwareAddress("eth.src", "Source")),
		field.At(12, 2, field.Uint("eth.type", "Type", field.Public).Hex(4).Named(etherTypes)),
	}
	vlanLayer  = field.Protocol("vlan", "VLAN")
	vlanHeader = field.Layout{
		field.At(0, 2, field.Uint("vlan.id", "ID", field.Public).Bits(0x0fff)),
		field.At(2, 2, field.Uint("vlan.etype", "Type", field.Public).Hex(4).Named(etherTypes)),
	}
	cookedLayer   = field.Protocol("sll", "Linux cooked capture")
	cookedType    = field.Uint("sll.etype", "Protocol", field.Public).Hex(4).Named(etherTypes)
	loopbackLayer = field.Protocol("null", "Loopback")
	mplsLayer     = field.Protocol("mpls", "MPLS")
	arpLayer      = field.Protocol("arp", "ARP")
	otherNetwork  = field.Protocol("other_network", "Other than IP")
)

// DescribeFrame adds what the capture file says of the frame b. first is the time of the capture's first frame.
func DescribeFrame(cx *decode.Context, p *capfile.Packet, b []byte, first int64) {
	if cx.Link, cx.Interface = p.Link, p.Interface; cx.WantsAny(frameFamily) {
		cx.Open(FrameLayer, b)
		cx.Number(numberField, b[:0], int64(cx.Frame))
		cx.Number(epochField, b[:0], p.Time)
		cx.Number(relativeField, b[:0], p.Time-first)
		cx.Number(lengthField, b[:0], int64(max(p.Length, len(b))))
		cx.Number(capturedField, b[:0], int64(len(b)))
		if p.Probe != "" && cx.Wants(probeField) {
			cx.Value(probeField, b[:0], []byte(p.Probe), 0)
		}
	}
}

// Decode reads the frame b that cx has begun. first is as for DescribeFrame.
func Decode(cx *decode.Context, p *capfile.Packet, b []byte, first int64) {
	DescribeFrame(cx, p, b, first)
	if cx.Missing = max(p.Length-len(b), 0); cx.Missing > 0 {
		cx.Add(cutShortField, b[len(b):])
		cx.Lose(model.LostTruncated)
	}
	protocol := cx.Protocols.ByNumber(decode.OverLink, uint32(p.Link))
	if protocol == nil {
		protocol = cx.Protocols.Unclaimed
	}
	cx.Dispatch(protocol, b)
}

func (d *Decoder) loopback(cx *decode.Context, b []byte) {
	if header(cx, loopbackLayer, b, 4, nil) {
		d.ip(cx, b[4:])
	}
}

// header starts a layer with a header of fixed size, and tells whether b holds all of it.
func header(cx *decode.Context, layer *field.Def, b []byte, size int, layout field.Layout) bool {
	cx.Layer(layer, b[:min(size, len(b))])
	cx.Lay(b, layout)
	return cx.Need(b, size, "header", layer.Label)
}

func undecoded(cx *decode.Context, layer *field.Def, b []byte) {
	cx.Layer(layer, b)
	cx.AddAny(field.Data, b)
}

func (d *Decoder) tooDeep(cx *decode.Context, b []byte) bool {
	if d.nesting++; d.nesting <= maxNesting {
		return false
	}
	cx.Malformed("RFC 2473 4.1", b, "Expected at most %d nested headers.", maxNesting)
	return true
}

func (d *Decoder) decodeEthernet(cx *decode.Context, b []byte) {
	const size, leastType = 14, 0x0600
	if !header(cx, ethernetLayer, b, size, ethernetHeader) {
		return
	}
	kind, payload := big.Uint16(b[12:]), b[size:]
	if kind < leastType { // IEEE 802.3 has a length here
		payload = payload[:min(int(kind), len(payload))]
	}
	d.network(cx, layers.EthernetType(kind), payload)
}

func (d *Decoder) cooked(cx *decode.Context, b []byte, size, typeAt int) {
	if header(cx, cookedLayer, b, size, nil) {
		cx.Add(cookedType, b[typeAt:typeAt+2])
		d.network(cx, layers.EthernetType(big.Uint16(b[typeAt:])), b[size:])
	}
}

func (d *Decoder) network(cx *decode.Context, kind layers.EthernetType, b []byte) {
	if d.tooDeep(cx, b) {
		return
	}
	switch kind {
	case layers.EthernetTypeIPv4, layers.EthernetTypeIPv6:
		d.ip(cx, b)
	case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ, 0x9100:
		if header(cx, vlanLayer, b, 4, vlanHeader) && d.vlan.DecodeFromBytes(b, gopacket.NilDecodeFeedback) == nil {
			d.network(cx, d.vlan.Type, d.vlan.Payload)
		}
	case layers.EthernetTypeMPLSUnicast:
		if header(cx, mplsLayer, b, 4, nil) {
			if bottom := b[2]&1 != 0; bottom {
				kind = layers.EthernetTypeIPv4
			}
			d.network(cx, kind, b[4:])
		}
	case layers.EthernetTypeTransparentEthernetBridging:
		d.decodeEthernet(cx, b)
	case layers.EthernetTypeARP:
		undecoded(cx, arpLayer, b)
	default:
		undecoded(cx, otherNetwork, b)
	}
}
