package link

import (
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/internal/capture/capfile"
)

// Register adds the link types that carry IP, and the tunnels over UDP.
func Register(r *decode.Registry) {
	const vxlanPort, linuxVXLANPort, sctpTunnelPort = 4789, 8472, 9899 // RFC 7348, RFC 6951
	d := new(Decoder)
	add := func(name string, resembles func([]byte) bool, read func(*decode.Context, []byte), links ...capfile.Link) {
		p := decode.Protocol{Name: name, Over: decode.OverLink, Resembles: resembles, Decode: func(cx *decode.Context, b []byte) {
			d.nesting = 0
			read(cx, b)
		}}
		for _, link := range links {
			p.Numbers = append(p.Numbers, uint32(link))
		}
		if resembles != nil {
			p.PasteOrder = 10
		}
		r.Add(p)
	}
	add("ethernet", carriesIP(12), d.decodeEthernet, capfile.LinkEthernet)
	add("sll", carriesIP(14), func(cx *decode.Context, b []byte) { d.cooked(cx, b, 16, 14) }, capfile.LinkSLL)
	add("sll2", carriesIP(0), func(cx *decode.Context, b []byte) { d.cooked(cx, b, 20, 0) }, capfile.LinkSLL2)
	add("ip", resemblesIP, d.ip, capfile.LinkRaw, capfile.LinkRawBSD, capfile.LinkRawOpenBSD, capfile.LinkIPv4, capfile.LinkIPv6)
	add("null", nil, d.loopback, capfile.LinkNull, capfile.LinkLoop)
	add("sctp", nil, d.sctp, capfile.LinkSCTP)
	r.Add(decode.Protocol{Name: "vxlan", Over: decode.OverUDP, Ports: []uint16{vxlanPort, linuxVXLANPort}, DestinationOnly: true, Decode: d.vxlan})
	r.Add(decode.Protocol{Name: "sctp", Over: decode.OverUDP, Ports: []uint16{sctpTunnelPort}, Decode: d.sctp})
}

// carriesIP tells whether an EtherType at an offset announces IP or a VLAN.
func carriesIP(at int) func([]byte) bool {
	return func(b []byte) bool {
		return len(b) >= 42 && slices.Contains([]string{"\x08\x00", "\x86\xdd", "\x81\x00", "\x88\xa8"}, string(b[at:at+2]))
	}
}

func resemblesIP(b []byte) bool { return len(b) > 28 && (b[0] == 0x45 || b[0] == 0x60 && len(b) > 48) }
