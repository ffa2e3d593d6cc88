package link

import (
	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/reassembly"
)

func address(protocol, name, label string) *field.Def {
	return field.New(field.KindAddress, protocol+"."+name, label, field.Hidden).Also(protocol + ".addr")
}

var (
	ipProtocols = field.Names{1: "ICMP", 2: "IGMP", 4: "IPv4", 6: "TCP", 17: "UDP", 41: "IPv6", 47: "GRE", 50: "ESP", 58: "ICMPv6", 132: "SCTP"}

	ip4Layer  = field.Protocol("ip", "IPv4")
	ip4Header = field.Layout{
		field.At(0, 1, field.Uint("ip.version", "Version", field.Public).Bits(0xf0)),
		field.At(2, 2, field.Uint("ip.len", "Total length", field.Public)),
		field.At(4, 2, field.Uint("ip.id", "Identification", field.Public).Hex(4)),
		field.At(6, 2, field.Uint("ip.flags.mf", "More fragments", field.Public).Bits(0x2000).Named(field.YesNo)),
		field.At(6, 2, field.Uint("ip.frag_offset", "Fragment offset", field.Public).Bits(0x1fff)),
		field.At(8, 1, field.Uint("ip.ttl", "Time to live", field.Public)),
		field.At(9, 1, field.Uint("ip.proto", "Protocol", field.Public).Named(ipProtocols)),
		field.At(12, 4, address("ip", "src", "Source")),
		field.At(16, 4, address("ip", "dst", "Destination")),
	}
	ip6Layer  = field.Protocol("ipv6", "IPv6")
	ip6Header = field.Layout{
		field.At(4, 2, field.Uint("ipv6.plen", "Payload length", field.Public)),
		field.At(6, 1, field.Uint("ipv6.nxt", "Next header", field.Public).Named(ipProtocols)),
		field.At(7, 1, field.Uint("ipv6.hlim", "Hop limit", field.Public)),
		field.At(8, 16, address("ipv6", "src", "Source")),
		field.At(24, 16, address("ipv6", "dst", "Destination")),
	}
	extensionField = field.Bytes("ipv6.extension", "Extension header", field.Hidden)

	icmpLayer  = field.Protocol("icmp", "ICMP")
	icmpHeader = field.Layout{
		field.At(0, 1, field.Uint("icmp.type", "Type", field.Public).Headline(field.RankTransport).
			Named(field.Names{0: "echo reply", 3: "destination unreachable", 8: "echo request", 11: "time exceeded"})),
		field.At(1, 1, field.Uint("icmp.code", "Code", field.Public)),
	}
	icmp6Layer  = field.Protocol("icmpv6", "ICMPv6")
	icmp6Header = field.Layout{field.At(0, 1, field.Uint("icmpv6.type", "Type", field.Public).Headline(field.RankTransport))}
	quoteField  = field.Group("icmp.quote", "Quoted packet").Headline(field.RankMessage).
			Described(func(*field.Item) string { return "[quoted in an ICMP error]" })
	greLayer    = field.Protocol("gre", "GRE")
	erspanLayer = field.Protocol("erspan", "ERSPAN")
	otherIP     = field.Protocol("other_transport", "Other IP protocol")
)

const ip4HeaderSize, ip6HeaderSize = 20, 40

var datagramJoined = decode.NewDecision("the IP fragment completes a datagram")

func (d *Decoder) ip(cx *decode.Context, b []byte) {
	switch {
	case len(b) > 0 && b[0]>>4 == 4:
		d.decodeIPv4(cx, b)
	case len(b) > 0 && b[0]>>4 == 6:
		d.decodeIPv6(cx, b)
	default:
		undecoded(cx, otherNetwork, b)
	}
}

// ipLength gives the size of the whole packet, as the header says. That is 0 where the network card was left to set it.
func ipLength(header []byte) int {
	if header[0]>>4 == 4 {
		return int(big.Uint16(header[2:]))
	}
	if payload := int(big.Uint16(header[4:])); payload > 0 {
		return ip6HeaderSize + payload
	}
	return 0
}

// limitCut counts only the bytes that are missing from the IP packet b itself, and not from what follows it in the frame.
func limitCut(cx *decode.Context, b []byte) {
	if cx.Missing > 0 && ipLength(b) > 0 {
		cx.Missing = max(ipLength(b)-len(b), 0)
	}
}

func (d *Decoder) decodeIPv4(cx *decode.Context, b []byte) {
	const moreFragments, fragmentOffset = 0x2000, 0x1fff
	size := 4 * int(b[0]&0xf)
	if !header(cx, ip4Layer, b, max(ip4HeaderSize, size), ip4Header) {
		return
	}
	length := ipLength(b)
	if length == 0 {
		length = len(b)
	}
	if size < ip4HeaderSize || size > length || size > ip4HeaderSize && !d.hasValidOptions(b) {
		cx.Malformed("RFC 791 3.1", b, "Expected the header length, total length and options of IPv4 to agree.")
		return
	}
	cx.From.SetAddress(b[12:16])
	cx.To.SetAddress(b[16:20])
	protocol, payload := b[9], b[size:min(length, len(b))]
	limitCut(cx, b)
	if word := big.Uint16(b[6:]); word&(moreFragments|fragmentOffset) != 0 {
		id := uint32(protocol)<<16 | uint32(big.Uint16(b[4:]))
		if payload = d.defragment(cx, id, 8*uint32(word&fragmentOffset), word&moreFragments != 0, payload); payload == nil {
			return
		}
	}
	d.transport(cx, layers.IPProtocol(protocol), payload)
}

func (d *Decoder) hasValidOptions(b []byte) bool {
	return d.ip4.DecodeFromBytes(b, gopacket.NilDecodeFeedback) == nil
}

// decodeIPv6 reads the header itself: gopacket slices hop-by-hop options unchecked.
func (d *Decoder) decodeIPv6(cx *decode.Context, b []byte) {
	if !header(cx, ip6Layer, b, ip6HeaderSize, ip6Header) {
		return
	}
	cx.From.SetAddress(b[8:24])
	cx.To.SetAddress(b[24:40])
	limitCut(cx, b)
	next, payload := layers.IPProtocol(b[6]), b[ip6HeaderSize:]
	if length := int(big.Uint16(b[4:])); length > 0 && length < len(payload) {
		payload = payload[:length]
	}
	for next == layers.IPProtocolIPv6HopByHop || next == layers.IPProtocolIPv6Routing ||
		next == layers.IPProtocolIPv6Destination || next == layers.IPProtocolIPv6Fragment {
		length, isFragment := 8, next == layers.IPProtocolIPv6Fragment
		if len(payload) > 1 && !isFragment {
			length += 8 * int(payload[1])
		}
		if !cx.Need(payload, length, "extension header", "RFC 8200 4") || d.tooDeep(cx, payload) {
			return
		}
		extension := payload[:length]
		cx.Add(extensionField, extension)
		next, payload = layers.IPProtocol(extension[0]), payload[length:]
		if word := big.Uint16(extension[2:]); isFragment && word&^6 != 0 {
			if payload = d.defragment(cx, big.Uint32(extension[4:]), uint32(word&^7), word&1 != 0, payload); payload == nil {
				return
			}
		}
	}
	d.transport(cx, next, payload)
}

func (d *Decoder) defragment(cx *decode.Context, id, offset uint32, more bool, b []byte) []byte {
	cx.Add(decode.Fragment, b)
	var joined *reassembly.Joined
	if cx.Tracking() && len(b) > 0 {
		joined = d.fragments.Add(cx, digest.Pair(cx.Hop(), uint64(id)), reassembly.Segment{Position: offset, Span: uint32(len(b) + cx.Missing), First: offset == 0, Last: !more, Data: b})
	}
	return cx.Join(datagramJoined, "IP", joined)
}

func (d *Decoder) transport(cx *decode.Context, protocol layers.IPProtocol, b []byte) {
	switch protocol {
	case layers.IPProtocolUDP:
		d.decodeUDP(cx, b)
	case layers.IPProtocolTCP:
		d.decodeTCP(cx, b)
	case layers.IPProtocolSCTP:
		d.sctp(cx, b)
	case layers.IPProtocolICMPv4:
		if header(cx, icmpLayer, b, 8, icmpHeader) {
			d.icmp(cx, b[0] == 3 || b[0] == 11 || b[0] == 12, b[8:])
		}
	case layers.IPProtocolICMPv6:
		if header(cx, icmp6Layer, b, 8, icmp6Header) {
			d.icmp(cx, b[0] < 128, b[8:])
		}
	case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		d.network(cx, layers.EthernetTypeIPv4, b)
	case layers.IPProtocolGRE:
		d.gre(cx, b)
	case layers.IPProtocolESP:
		d.esp(cx, b)
	default:
		undecoded(cx, otherIP, b)
	}
}

// icmp shows the packet that an error quotes, which may be cut anywhere.
func (d *Decoder) icmp(cx *decode.Context, isError bool, b []byte) {
	if !isError || cx.Quoted {
		cx.AddAny(field.Data, b)
		return
	}
	cx.Add(quoteField, b)
	from, to, faults := cx.From, cx.To, len(cx.Faults)
	cx.Quoted, cx.Missing = true, 1
	d.ip(cx, b)
	cx.From, cx.To, cx.Faults, cx.Quoted = from, to, cx.Faults[:faults], false
}

func (d *Decoder) gre(cx *decode.Context, b []byte) {
	const checksum, key, sequence, erspan2, erspan3 = 0x80, 0x20, 0x10, 0x88be, 0x22eb
	size := 4
	for _, flag := range [...]byte{checksum, key, sequence} {
		if len(b) > 0 && b[0]&flag != 0 {
			size += 4
		}
	}
	if !header(cx, greLayer, b, size, nil) {
		return
	}
	kind, payload, mirror := layers.EthernetType(big.Uint16(b[2:])), b[size:], 0
	switch {
	case kind == erspan3 && len(payload) >= 12 && payload[11]&1 != 0:
		mirror = 20 // with a platform subheader
	case kind == erspan3:
		mirror = 12
	case kind == erspan2 && b[0]&sequence != 0: // type I has neither a sequence number nor a header
		mirror = 8
	}
	if kind == erspan2 || kind == erspan3 {
		if kind = layers.EthernetTypeTransparentEthernetBridging; !header(cx, erspanLayer, payload, mirror, nil) {
			return
		}
	}
	d.network(cx, kind, payload[mirror:])
}
