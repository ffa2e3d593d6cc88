package link

import (
	"github.com/google/gopacket/layers"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/internal/capture/packet"
)

var (
	gtpLayer  = field.Protocol("gtp", "GTP-U")
	gtpHeader = field.Layout{
		field.At(0, 1, field.Uint("gtp.flags", "Flags", field.Public).Hex(2)),
		field.At(1, 1, field.Uint("gtp.message", "Message type", field.Public).Hex(2).Headline(field.RankTransport).Named(field.Names{
			1: "echo request", 2: "echo response", 26: "error indication", 254: "end marker", packet.GTPUserData: "user data",
		})),
		field.At(2, 2, field.Uint("gtp.length", "Length", field.Public)),
		field.At(4, 4, field.Uint("gtp.teid", "Tunnel endpoint", field.Hidden).Hex(8)),
	}
)

// gtp reads the tunnel that carries a phone's packets through the packet core (TS 29.281 5).
func (d *Decoder) gtp(cx *decode.Context, b []byte) {
	if !packet.IsGTP(b) {
		cx.AddAny(field.Data, b)
		return
	}
	size := packet.GTPHeaderSize(b)
	switch {
	case !header(cx, gtpLayer, b, size, gtpHeader):
	case b[1] == packet.GTPUserData:
		d.network(cx, layers.EthernetTypeIPv4, b[size:])
	default:
		cx.AddAny(field.Data, b[size:])
	}
}
