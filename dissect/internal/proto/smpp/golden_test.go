package smpp_test

import (
	"testing"

	"starhash/dissect/internal/prototest"
	. "starhash/internal/synth"
)

func TestGoldenTrees(t *testing.T) {
	t.Parallel()
	prototest.Frames(t, "smpp", "smpp", func(n *Network) {
		b := n.SMPP(2775)
		b.Send(Subscriber(1), PSSR, "*150#")
		b.Refuse(Subscriber(1), USSR, "Сумма?", 0x58)
		b.Request(false, DataSM, 0, []byte("\x00\x00\x00150\x00\x01\x01+4915550100001\x00\x00\x00\x03"),
			SMPPOption(0x0424, []byte("Gr\xfc\xdfe")...), SMPPOption(0x1383, 7, 3), SMPPOption(0x1501, 1, 2), SMPPOption(0x0501, PSSRResponse))
	})
	message := ShortMessage("150", "4915550100001", "Hello")
	prototest.Messages(t, "damaged", "smpp", SMPP(SubmitSM, 0, 1, message[:12]), SMPP(SubmitSM, 0, 1, message, Hex("0501 0009 02")), Hex("00000004 00000015"))
}
