package link

import (
	"strconv"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
)

// ports declares the two ports that begin a header.
func ports(protocol string, more ...field.Slot) field.Layout {
	port := func(name, label string) *field.Def {
		return field.Uint(protocol+"."+name, label, field.Public).Also(protocol + ".port")
	}
	return append(field.Layout{field.At(0, 2, port("srcport", "Source port")), field.At(2, 2, port("dstport", "Destination port"))}, more...)
}

// describePorts reads a layer's header, which may be cut short.
func describePorts(item *field.Item) string {
	if len(item.Raw) < 4 {
		return ""
	}
	return strconv.Itoa(int(big.Uint16(item.Raw))) + " → " + strconv.Itoa(int(big.Uint16(item.Raw[2:])))
}

var (
	udpLayer    = field.Protocol("udp", "UDP").Headline(field.RankPorts).Described(describePorts)
	udpHeader   = ports("udp", field.At(4, 2, field.Uint("udp.length", "Length", field.Public)))
	udpPayload  = field.Bytes("udp.payload", "Payload", field.Hidden).Described(func(item *field.Item) string { return strconv.Itoa(len(item.Raw)) + " bytes" })
	vxlanLayer  = field.Protocol("vxlan", "VXLAN")
	vxlanHeader = field.Layout{field.At(4, 3, field.Uint("vxlan.vni", "Network identifier", field.Public))}
)

func (d *Decoder) decodeUDP(cx *decode.Context, b []byte) {
	if !header(cx, udpLayer, b, 8, udpHeader) {
		return
	}
	if d.udp.DecodeFromBytes(b, gopacket.NilDecodeFeedback) != nil {
		cx.Malformed("RFC 768", b, "Expected a UDP length of at least 8.")
		return
	}
	cx.From.Port, cx.To.Port = uint16(d.udp.SrcPort), uint16(d.udp.DstPort)
	payload := d.udp.Payload
	cx.AddAny(udpPayload, payload)
	protocol, ruled := cx.ByPortRule(decode.UDPPort)
	if !ruled {
		protocol = cx.ByPortOrContent(decode.OverUDP, payload)
	}
	if protocol != nil {
		cx.Dispatch(protocol, payload)
	}
}

func (d *Decoder) vxlan(cx *decode.Context, b []byte) {
	if header(cx, vxlanLayer, b, 8, vxlanHeader) {
		d.network(cx, layers.EthernetTypeTransparentEthernetBridging, b[8:])
	}
}
