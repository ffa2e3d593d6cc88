package link_test

import (
	"slices"
	"testing"

	"starhash/dissect/internal/prototest"
	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
	. "starhash/internal/synth"
)

func TestGoldenTrees(t *testing.T) {
	t.Parallel()
	udp := Route(1, 2, 53, true).AppendUDP(nil, []byte("query"))
	prototest.Frames(t, "links", "", func(n *Network) {
		n.Frame(capfile.LinkEthernet, slices.Concat(Hex("020000000002 020000000001 8100 0007 0800"), udp))
		n.Frame(capfile.LinkSLL, slices.Concat(make([]byte, 14), Hex("0806 0001")))
		n.Frame(capfile.LinkExportedPDU, Hex("000c 0004 646e7300 0014 0004 c0000201 0015 0004 c0000202 0063 0004 00000000 0000 0000 abcd"))
		n.Frame(300, Hex("abcd"))
		n.Packet(udp[:12])
	})
	prototest.Frames(t, "tcp", "tcp", func(n *Network) {
		segment := Route(1, 2, 80, true).AppendTCP(nil, 1, 1, []byte("GET"))
		n.Packet(segment)
	})
	prototest.Frames(t, "sctp", "sctp", func(n *Network) {
		route := Route(1, 2, 3868, true)
		first := route.AppendSCTP(nil, 7, packet.Chunk{TSN: 1, PPID: 46, Continues: true, Payload: []byte("one ")})
		n.Packet(first)
		n.Packet(first)
		n.Packet(route.AppendSCTP(nil, 7, packet.Chunk{TSN: 2, PPID: 46, Continued: true, Payload: []byte("two")}))
	})
}
