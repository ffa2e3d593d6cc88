package ss7_test

import (
	"slices"
	"testing"

	"starhash/dissect/internal/prototest"
	"starhash/internal/capture/capfile"
	. "starhash/internal/synth"
)

func TestGoldenTrees(t *testing.T) {
	t.Parallel()
	called, calling := Parties(true)
	abort := UDT(called, calling, Hex("67 09 49 04 00000001 4a 01 01"))
	prototest.Frames(t, "map", "m3ua", func(n *Network) {
		n.Exchange(nil, n.MAP(Subscriber(1), 19), 0, Invoke(1, 59, USSD("*100#")), Error(1, 34))
	})
	prototest.Frames(t, "a", "sccp", func(n *Network) { n.A(Subscriber(1)).Close() })
	prototest.Frames(t, "sigtran", "sctp.chunk", func(n *Network) {
		address := slices.Concat(Hex("0002 0001"), Parameter(0x8003, Hex("00000006")))
		n.Chunk(Route(3, 5, 2905, true), 3, Sigtran(3, 1))
		n.Chunk(Route(3, 5, 3565, true), 5, Sigtran(11, 1, make([]byte, 9), Hex("85 01 80 00 00 0100 10")))
		n.Chunk(Route(3, 5, 14001, true), 4, Sigtran(7, 1, Parameter(6, Hex("00000009")), Parameter(0x0103, address), Parameter(0x010b, Hex("abcd"))))
	})
	prototest.Frames(t, "mtp", "mtp2", func(n *Network) {
		n.Frame(capfile.LinkMTP2Header, slices.Concat(Hex("01 01 0002 0580 0181"), []byte{byte(6 + len(abort)), 0}, Hex("83 01c0 02c0 06"), abort))
		n.Frame(capfile.LinkMTP2, slices.Concat(Hex("81 82 13 83 020105 280105 07"), Hex("06 010000 00 01 04 0002 21 00")))
		n.Frame(capfile.LinkMTP2, Hex("81 82 00"))
	})
}
