package iu_test

import (
	"bytes"
	"testing"

	"starhash/dissect/internal/prototest"
	. "starhash/internal/synth"
)

var phone = Subscriber(1)

func TestGoldenTrees(t *testing.T) {
	t.Parallel()
	prototest.Frames(t, "iu", "ranap", func(n *Network) {
		link := n.Iu(phone)
		link.Send(false, SS(true, Register, Facility(Invoke(1, 61, USSD("Hello")))))
		link.Cause = RadioConnectionLost
		link.RANAP(false, Initiating(1, Element(4, link.Cause)))
	})
	prototest.Frames(t, "iuh", "sctp.chunk", func(n *Network) { n.Iuh(phone).Close() })
	prototest.Messages(t, "procedures", "ranap",
		Paging(phone),
		InitialUE(PacketDomain, Hex("08 0c 10 05 f4 c0000001")),
		Initiating(6, Element(12, Hex("00"), bytes.Repeat([]byte{0xa5}, 17)), Element(75, Hex("40"))), // Security Mode Command
		Initiating(1, Element(4, Hex("80 01 0b"))),                                                    // a cause of the extension
		Initiating(200, Element(250, Hex("00"))),
		Hex("00 0b 40 0f 40 0001 0004 40 01 22 0000 00fc 40 01 00"), // with a list of extensions
	)
	release := Initiating(1, Element(4, NormalRelease))
	prototest.Messages(t, "damaged", "ranap",
		release[:len(release)-1],
		Initiating(15, Element(23, Hex("50 0001"))),
		Initiating(20, Element(16, Hex("05 0b2a"))),
		Hex("00 14 40 c1 00"),
		Hex("00 01 40 08 00 0002 0004 40 01 22"),
	)
}
