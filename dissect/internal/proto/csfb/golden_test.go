package csfb_test

import (
	"testing"

	"starhash/dissect/internal/prototest"
	. "starhash/internal/synth"
)

var phone = Subscriber(1)

func TestGoldenTrees(t *testing.T) {
	t.Parallel()
	prototest.Frames(t, "sgsap", "sgsap", func(n *Network) {
		n.SGs(SGsPaging, phone, TLV(2, []byte("\x03vlr\x07example")), Octet(0x20, 1), Hex("03 04 c7000001"), Hex("04 05 00f110 0001"), Octet(0x1f, 0x21))
		n.SGs(SGsServiceRequest, phone, Octet(0x20, 1), TLV(0x15, TBCD("3534560000000101")), Octet(0x25, 0), Hex("7e 01 00"))
		n.SGs(SGsPagingReject, phone, Octet(0x08, 13))
		n.SGs(SGsMOIndication, phone, Hex("23 05 00f110 0001"), Hex("24 07 00f110 00000101"))
		n.SGs(SGsMOIndication, phone, Hex("23 09 00f110"))
	})
	prototest.Messages(t, "nas", "nas-eps",
		Hex("07 4c 10 05 f4 c7000001 57 02 2000"),
		Hex("17 a1b2c3d4 05 07 4c 11 05 f4 c7000001 b1"),
		Hex("07 64 01 60 03 91 9451 61 21"),
		Hex("07 4e 27 5b 21"),
		Hex("27 a1b2c3d4 06 9f3e"),
		Hex("07 4c 10 05 f4 c7"),
	)
}
