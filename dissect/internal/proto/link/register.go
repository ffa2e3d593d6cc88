package link

import (
	"math"
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/memory"
	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
)

// Register adds the link types that carry IP, exported PDUs, and the tunnels over UDP.
func Register(r *decode.Registry) {
	const vxlanPort, linuxVXLANPort, sctpTunnelPort = 4789, 8472, 9899 // RFC 7348, RFC 6951
	d := new(Decoder)
	d.userLinks.Life = math.MaxInt64
	r.Remember(func() []memory.Topic { return d.topics(r) })
	add := func(p decode.Protocol, read func(*decode.Context, []byte), links ...capfile.Link) {
		p.Over, p.Decode = decode.OverLink, func(cx *decode.Context, b []byte) {
			d.nesting = 0
			read(cx, b)
		}
		for _, link := range links {
			p.Numbers = append(p.Numbers, uint32(link))
		}
		if p.Resembles != nil {
			p.PasteOrder = 10
		}
		r.Add(p)
	}
	add(decode.Protocol{
		Name: "ethernet", Dissectors: []string{"eth", "eth_withoutfcs", "eth_withfcs", "eth_maybefcs"}, Resembles: carriesIP(12),
		Detect: decode.CertainIf(func(b []byte) bool { return carriesIP(12)(b) && resemblesIP(b[14:]) }),
	}, d.decodeEthernet, capfile.LinkEthernet)
	add(decode.Protocol{Name: "sll", Resembles: carriesIP(14)}, func(cx *decode.Context, b []byte) { d.cooked(cx, b, 16, 14) }, capfile.LinkSLL)
	add(decode.Protocol{Name: "sll2", Resembles: carriesIP(0)}, func(cx *decode.Context, b []byte) { d.cooked(cx, b, 20, 0) }, capfile.LinkSLL2)
	add(decode.Protocol{
		Name: "ip", Dissectors: []string{"ip", "ipv6", "raw_ip"}, Resembles: resemblesIP,
		Detect: decode.CertainIf(func(b []byte) bool { return resemblesIP(b) && ipLength(b) == len(b) }),
	}, d.ip, capfile.LinkRaw, capfile.LinkRawBSD, capfile.LinkRawOpenBSD, capfile.LinkIPv4, capfile.LinkIPv6)
	add(decode.Protocol{Name: "null"}, d.loopback, capfile.LinkNull, capfile.LinkLoop)
	add(decode.Protocol{Name: "sctp", Dissectors: []string{"sctp"}}, d.sctp, capfile.LinkSCTP)
	add(decode.Protocol{Name: "exported_pdu"}, exported, capfile.LinkExportedPDU)
	r.Unclaimed = &decode.Protocol{Name: "other", Over: decode.OverLink, Decode: d.unclaimed}
	r.Add(decode.Protocol{Name: "vxlan", Over: decode.OverUDP, Ports: []uint16{vxlanPort, linuxVXLANPort}, DestinationOnly: true, Decode: d.vxlan})
	r.Add(decode.Protocol{Name: "gtp", Over: decode.OverUDP, Ports: []uint16{packet.GTPPort}, DestinationOnly: true, Decode: d.gtp})
	r.Add(decode.Protocol{Name: "esp", Over: decode.OverUDP, Ports: []uint16{espTunnelPort}, Decode: d.tunnelledESP})
	r.Add(decode.Protocol{Name: "sctp", Over: decode.OverUDP, Ports: []uint16{sctpTunnelPort}, Decode: d.sctp})
}

// carriesIP tells whether an EtherType at an offset announces IP or a VLAN.
func carriesIP(at int) func([]byte) bool {
	return func(b []byte) bool {
		return len(b) >= 42 && slices.Contains([]string{"\x08\x00", "\x86\xdd", "\x81\x00", "\x88\xa8"}, string(b[at:at+2]))
	}
}

func resemblesIP(b []byte) bool { return len(b) > 28 && (b[0] == 0x45 || b[0] == 0x60 && len(b) > 48) }
