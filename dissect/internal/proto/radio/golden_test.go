package radio_test

import (
	"testing"

	"starhash/dissect/internal/prototest"
	. "starhash/internal/synth"
)

func TestGoldenTrees(t *testing.T) {
	t.Parallel()
	prototest.Frames(t, "um", "gsmtap", func(n *Network) {
		n.Um(Subscriber(1)).Send(true, SS(true, Register, Facility(Invoke(1, 59, USSD("*100#")))))
	})
	prototest.Frames(t, "other_payloads", "gsmtap", func(n *Network) {
		for _, datagram := range []string{
			"02 04 01 00 000a 00 00 00000000 01 00 00 00 49 06 1b 0001",  // BCCH
			"02 04 02 00 4000 00 00 00000000 00 00 00 00 0b 2a",          // a phone's log
			"02 04 0c 00 4000 00 00 00000000 01 00 00 00 6c 00 08 59 50", // UMTS RRC
			"02 04 0d 00 0000 00 00 00000000 00 00 00 00 abcd",           // LTE RRC
			"02 04 01 00 000a 00 00 00000000 08 00 00 00 01 00 fd 05 21", // a length that does not fit
		} {
			n.Packet(Route(1, 2, 4729, true).AppendUDP(nil, Hex(datagram)))
		}
	})
}
