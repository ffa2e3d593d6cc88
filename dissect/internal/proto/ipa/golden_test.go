package ipa_test

import (
	"testing"

	"starhash/dissect/internal/prototest"
	"starhash/internal/capture/capfile"
	. "starhash/internal/synth"
)

func TestGoldenTrees(t *testing.T) {
	t.Parallel()
	prototest.Frames(t, "ipa", "gsm_ipa", func(n *Network) {
		n.Abis(Subscriber(1))
		n.GSUP(Subscriber(1)).Send(true, Begins, Invoke(1, 59, USSD("*100#")))
		n.Stream(Route(3, 5, 4222, true), IPA(0xfe, []byte{0}))
	})
	prototest.Frames(t, "lapd", "lapd", func(n *Network) {
		accept := Hex("02 51 04 06 03 01 01 41 02 00 0b 0002 05 21")
		for _, frame := range [][]byte{Hex("fa 51 7f"), accept, accept, Hex("02 51 01 06"), Hex("fa 51 00 00 80 80 00 01 74"), Hex("00 01 00 00 08 01 01 05")} {
			n.Frame(capfile.LinkLAPD, frame)
		}
	})
}
