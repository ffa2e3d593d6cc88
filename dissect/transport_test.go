package dissect_test

import (
	"encoding/binary"
	"net/netip"
	"slices"
	"testing"

	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
	. "starhash/internal/synth"
)

var (
	alice, bob = Subscriber(1), Subscriber(2)
	ask        = Invoke(1, 59, USSD("*100#"))
	tell       = Result(1, 59, USSD("Your balance is 12.50 EUR."))
	register   = SS(true, Register, Facility(ask), Hex("7f 01 00"))
	complete   = SS(false, ReleaseComplete, Facility(tell))
)

const answered = " ok processUnstructuredSS-Request=result"

// overSCCP writes a dialogue, leaving to carry how each SCCP message travels.
func overSCCP(carry func(n *Network, up bool, sccp []byte)) func(*Network) {
	return overTCAP(func(n *Network, up bool, tcap []byte) {
		called, calling := Parties(up)
		carry(n, up, UDT(called, calling, tcap))
	})
}

func overTCAP(carry func(n *Network, up bool, tcap []byte)) func(*Network) {
	return func(n *Network) {
		d := n.MAP(alice, 19)
		carry(n, true, d.TCAP(true, Begins, ask))
		carry(n, false, d.TCAP(false, Ends, tell))
	}
}

func sctpPacket(up bool, chunks ...packet.Chunk) []byte {
	return Route(3, 5, 2905, up).AppendSCTP(nil, 7, chunks...)
}

// overIP is overSCCP for whole IP packets.
func overIP(carry func(n *Network, ip []byte)) func(*Network) {
	return overSCCP(func(n *Network, up bool, sccp []byte) {
		carry(n, sctpPacket(up, packet.Chunk{PPID: 3, Payload: M3UA(1, 2, sccp)}))
	})
}

func ethernet(tags string, ip []byte) []byte {
	return slices.Concat(make([]byte, 12), Hex(tags+"0800"), ip)
}

func ipv4(protocol byte, flagsAndOffset uint16, payload ...[]byte) []byte {
	body := slices.Concat(payload...)
	header := binary.BigEndian.AppendUint16([]byte{0x45, 0}, uint16(20+len(body)))
	return slices.Concat(binary.BigEndian.AppendUint16(append(header, 0, 9), flagsAndOffset), []byte{64, protocol}, Hex("0000 c0000263 c0000264"), body)
}

func mtp3(sccp []byte) []byte { return append(Hex("83 01 80 00 00"), sccp...) }

func gsmtap(n *Network, port uint16, kind, flags, subtype byte, payload []byte) {
	n.Packet(Route(1, 2, port, true).AppendUDP(nil, slices.Concat([]byte{2, 4, kind, 0, flags}, make([]byte, 7), []byte{subtype, 0, 0, 0}, payload)))
}

// shifted packs a prefix of bits and then a message, as unaligned PER does.
func shifted(prefix string, message []byte) []byte {
	bits := []byte(prefix)
	for i := 11; i >= 0; i-- {
		bits = append(bits, '0'+byte((len(message)-1)>>i&1))
	}
	for i := range 8 * len(message) {
		bits = append(bits, '0'+message[i/8]>>(7-i%8)&1)
	}
	packed := make([]byte, (len(bits)+7)/8)
	for i, bit := range bits {
		packed[i/8] |= (bit - '0') << (7 - i%8)
	}
	return packed
}

type transportCase struct {
	write func(*Network)
	want  string
}

var transportCases = map[string]transportCase{
	"LAPDm segments": {func(n *Network) { n.Exchange([]Link{n.Um(alice)}, nil, 0, ask, tell) }, "um" + answered},
	"Abis":           {func(n *Network) { n.Exchange([]Link{n.Abis(alice)}, nil, 0, ask, tell) }, "abis" + answered},
	"A":              {func(n *Network) { n.Exchange([]Link{n.A(alice)}, nil, 0, ask, tell) }, "a" + answered},
	"GSUP":           {func(n *Network) { n.Exchange(nil, n.GSUP(alice), 0, ask, tell) }, "gsup" + answered},
	"GSUP error": {func(n *Network) {
		s := n.GSUP(alice)
		s.Send(true, Begins, ask)
		s.Send(false, Aborts, nil)
	}, "gsup aborted processUnstructuredSS-Request=unanswered"},
	"phone log without the uplink bit, on another port": {func(n *Network) {
		gsmtap(n, 9999, 2, 0, 0, register)
		gsmtap(n, 9999, 2, 0, 0, complete)
	}, "um" + answered},
	"UMTS RRC": {func(n *Network) {
		gsmtap(n, 4729, 12, 0x40, 1, shifted("0"+"11011"+"00"+"0", register))
		gsmtap(n, 4729, 12, 0, 0, shifted("0"+"00101"+"0"+"0"+"00"+"0", complete))
	}, "um" + answered},
	"GSMTAP of another type": {func(n *Network) { gsmtap(n, 4729, 13, 0x40, 0, register) }, ""},

	"Ethernet with two VLAN tags": {overIP(func(n *Network, ip []byte) { n.Frame(capfile.LinkEthernet, ethernet("88a8 0001 8100 0002", ip)) }), "map" + answered},
	"Linux cooked": {overIP(func(n *Network, ip []byte) {
		n.Frame(capfile.LinkSLL, slices.Concat(make([]byte, 14), Hex("0800"), ip))
	}), "map" + answered},
	"Linux cooked v2": {overIP(func(n *Network, ip []byte) {
		n.Frame(capfile.LinkSLL2, slices.Concat(Hex("0800"), make([]byte, 18), ip))
	}), "map" + answered},
	"BSD loopback": {overIP(func(n *Network, ip []byte) { n.Frame(capfile.LinkNull, append(Hex("02000000"), ip...)) }), "map" + answered},
	"VXLAN": {overIP(func(n *Network, ip []byte) {
		n.Packet(Route(8, 9, 4789, true).AppendUDP(nil, append(Hex("08000000 00000100"), ethernet("", ip)...)))
	}), "map" + answered},
	"GRE": {overIP(func(n *Network, ip []byte) { n.Packet(ipv4(47, 0, Hex("2000 0800 00000001"), ip)) }), "map" + answered},
	"ERSPAN": {overIP(func(n *Network, ip []byte) {
		n.Packet(ipv4(47, 0, Hex("1000 88be 00000001 1000000000000000"), ethernet("", ip)))
	}), "map" + answered},
	"IP fragments out of order": {overIP(func(n *Network, ip []byte) {
		n.Packet(ipv4(132, 6, ip[68:]))
		n.Packet(ipv4(132, 0x2000, ip[20:68]))
	}), "map" + answered},
	"packets captured twice and quoted by ICMP": {overIP(func(n *Network, ip []byte) {
		n.Packet(ip)
		n.Packet(ip)
		n.Packet(ipv4(1, 0, Hex("0303 0000 00000000"), ip))
	}), "map" + answered},
	"IPv6": {overSCCP(func(n *Network, _ bool, sccp []byte) {
		route := packet.Route{From: netip.MustParseAddrPort("[2001:db8::1]:1"), To: netip.MustParseAddrPort("[2001:db8::2]:2")}
		n.Packet(route.AppendSCTP(nil, 1, packet.Chunk{PPID: 3, Payload: M3UA(1, 2, sccp)}))
	}), "map" + answered},
	"SCTP fragments, bundled": {overSCCP(func(n *Network, up bool, sccp []byte) {
		m := M3UA(1, 2, sccp)
		n.Packet(sctpPacket(up, packet.Chunk{TSN: 1, PPID: 3, Continues: true, Payload: m[:21]}))
		n.Packet(sctpPacket(up, packet.Chunk{TSN: 2, PPID: 3, Continues: true, Continued: true, Payload: m[21:30]},
			packet.Chunk{TSN: 3, PPID: 3, Continued: true, Payload: m[30:]}))
	}), "map" + answered},
	"M2PA on M3UA's port": {overSCCP(func(n *Network, up bool, sccp []byte) {
		n.Chunk(Route(3, 5, 2905, up), 5, Sigtran(11, 1, make([]byte, 9), mtp3(sccp)))
	}), "map" + answered},
	"M2UA without an identifier": {overSCCP(func(n *Network, up bool, sccp []byte) {
		n.Chunk(Route(3, 5, 7000, up), 0, Sigtran(6, 1, Parameter(0x0300, mtp3(sccp))))
	}), "map" + answered},
	"SUA": {overTCAP(func(n *Network, up bool, tcap []byte) {
		address := slices.Concat(Hex("0002 0001"), Parameter(0x8003, Hex("00000006")))
		n.Chunk(Route(3, 5, 14001, up), 4, Sigtran(7, 1, Parameter(0x0102, address), Parameter(0x0103, address), Parameter(0x010b, tcap)))
	}), "map" + answered},
	"MTP2": {overSCCP(func(n *Network, _ bool, sccp []byte) {
		n.Frame(capfile.LinkMTP2, append(Hex("01 01 3f"), mtp3(sccp)...))
	}), "map" + answered},
	"ANSI MTP3": {overTCAP(func(n *Network, up bool, tcap []byte) {
		label := map[bool]string{true: "83 010203 040506 00", false: "83 040506 010203 00"}[up]
		n.Frame(capfile.LinkMTP3, append(Hex(label), UDT(Hex("c1 06"), Hex("c1 07"), tcap)...))
	}), "map" + answered},
	"SCCPlite": {overSCCP(func(n *Network, up bool, sccp []byte) { n.Stream(Route(2, 3, 5000, up), IPA(0xfd, sccp)) }), "map" + answered},
	"XUDT segments out of order": {overTCAP(func(n *Network, up bool, tcap []byte) {
		called, calling := Parties(up)
		n.SCCP(3, 5, up, XUDT(called, calling, tcap[30:], false, 0))
		n.SCCP(3, 5, up, XUDT(called, calling, tcap[:30], true, 1))
	}), "map" + answered},
	"LUDT": {overTCAP(func(n *Network, up bool, tcap []byte) {
		n.SCCP(3, 5, up, slices.Concat(Hex("13 01 0f 0700 0800 0900 0000 024206 024207"), []byte{byte(len(tcap)), 0}, tcap))
	}), "map" + answered},
	"returned undelivered": {func(n *Network) {
		called, calling := Parties(true)
		begin := n.MAP(alice, 19).TCAP(true, Begins, ask)
		n.SCCP(3, 5, true, UDT(called, calling, begin))
		n.SCCP(3, 5, false, append(Hex("0a 01"), UDT(calling, called, begin)[2:]...))
	}, "map aborted processUnstructuredSS-Request=unanswered"},
	"CAMEL is not MAP": {func(n *Network) {
		n.SCCP(3, 5, true, UDT(Party(HLRTitle, 146), Party(MSCTitle, 146), n.MAP(alice, 0).TCAP(true, Begins, ask)))
	}, ""},
	"both sides of an STP": {func(n *Network) {
		n.ViaSTP = true
		n.Exchange(nil, n.MAP(alice, 19), 0, ask, tell)
	}, "map" + answered},
	"two nodes with one transaction ID, answered from another title": {func(n *Network) {
		d, nodes := n.MAP(alice, 0), [][]byte{Party("4915550007001", 7), Party("4915550007002", 7)}
		for _, node := range nodes {
			n.SCCP(3, 5, true, UDT(Party(HLRTitle, 6), node, d.TCAP(true, Begins, ask)))
		}
		n.SCCP(3, 6, false, UDT(nodes[0], Party("4915550009999", 6), d.TCAP(false, Ends, Error(1, 34))))
		n.SCCP(3, 6, false, UDT(nodes[1], Party("4915550009999", 6), d.TCAP(false, Ends, tell)))
	}, "map error processUnstructuredSS-Request=error; map" + answered},
	"LAPDm frames sent again": {func(n *Network) {
		frame := func(up byte, control byte, info []byte) {
			gsmtap(n, 4729, 1, up, 8, slices.Concat([]byte{1, control, byte(len(info))<<2 | 1}, info))
		}
		request := SS(true, Register, Facility(Invoke(1, 14, Sequence(Octet(4, 0x21)))))
		frame(0x40, 0, request)
		frame(0x40, 0, request)
		frame(0, 0x20, SS(false, ReleaseComplete, Facility(Result(1, 14, Octet(0x80, 4)))))
	}, "um ok interrogateSS=result"},
	"phone log with each message twice": {func(n *Network) {
		gsmtap(n, 4729, 12, 0x40, 1, shifted("0"+"11011"+"00"+"0", register))
		gsmtap(n, 4729, 2, 0x40, 0, register)
		gsmtap(n, 4729, 2, 0, 0, complete)
	}, "um" + answered},
	"A in segments, through an STP": {func(n *Network) {
		viaSTP := func(up bool, sccp []byte) {
			n.Chunk(Route(2, 4, 2905, up), 3, M3UA(map[bool]byte{true: 1, false: 2}[up], map[bool]byte{true: 2, false: 1}[up], sccp))
			n.Chunk(Route(4, 3, 2905, up), 3, M3UA(map[bool]byte{true: 1, false: 2}[up], map[bool]byte{true: 2, false: 1}[up], sccp))
		}
		data := func(up bool, reference string, more byte, b []byte) {
			viaSTP(up, slices.Concat(Hex("06"+reference), []byte{more, 1, byte(len(b))}, b))
		}
		viaSTP(true, Hex("01 010000 02 02 00 02 42fe"))
		viaSTP(false, Hex("02 010000 020000 02 00"))
		request := slices.Concat([]byte{1, 0, byte(len(register))}, register)
		data(true, "020000", 1, request[:9])
		data(true, "020000", 0, request[9:])
		data(false, "010000", 0, slices.Concat([]byte{1, 0, byte(len(complete))}, complete, []byte{0})) // only the connection shows this to be BSSAP
	}, "a" + answered},
	"GSUP relayed to a USSD server": {func(n *Network) {
		s := n.GSUP(alice)
		n.Stream(Route(3, 5, 4222, true), s.Message(Begins, ask))
		n.Stream(Route(9, 5, 4222, false), s.Message(Begins, ask))
		n.Stream(Route(9, 5, 4222, true), s.Message(Ends, tell))
		n.Stream(Route(3, 5, 4222, false), s.Message(Ends, tell))
	}, "gsup" + answered},
	"IPA split, joined and sent again": {func(n *Network) {
		s, route := n.GSUP(alice), Route(3, 5, 6000, true)
		stream := slices.Concat(IPA(0xfe, []byte{0}), s.Message(Begins, ask), IPA(0xfe, []byte{0}))
		for _, cut := range [][2]int{{0, 4}, {4, 5}, {5, 20}, {5, 20}, {10, len(stream)}} {
			n.Packet(route.AppendTCP(nil, uint32(cut[0]), 0, stream[cut[0]:cut[1]]))
		}
		n.Stream(route.Reverse(), s.Message(Ends, tell))
	}, "gsup" + answered},
}

func TestTransports(t *testing.T) {
	t.Parallel()
	for name, c := range transportCases {
		t.Run(name, func(t *testing.T) {
			capture := index(t, record(c.write))
			if got := outline(capture); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			if losses := capture.Summary().Losses; len(losses) > 0 {
				t.Errorf("losses: %v", losses)
			}
		})
	}
}

func TestDecodeAsCoversWhatDetectionCannot(t *testing.T) {
	t.Parallel()
	file := record(overTCAP(func(n *Network, up bool, tcap []byte) {
		n.SCCP(3, 5, up, UDT(Party(HLRTitle, 200), Party(HLRTitle, 200), tcap))
	}))
	for rule, want := range map[string]string{"sccp.ssn==200,map": "map" + answered, "sccp.ssn==200,none": "", "sctp.ppid==3,none": ""} {
		if got := outline(index(t, file, rule)); got != want {
			t.Errorf("%s: got %q, want %q", rule, got, want)
		}
	}
}

func TestIncompleteReassemblyIsCounted(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		called, calling := Parties(true)
		n.SCCP(3, 5, true, XUDT(called, calling, Hex("62 7f 48"), true, 1))
	}))
	if losses := capture.Summary().Losses; len(losses) != 1 || losses[0].Count != 1 {
		t.Errorf("losses: %v", losses)
	}
}
