package l3_test

import (
	"testing"

	"starhash/dissect/internal/prototest"
	. "starhash/internal/synth"
)

func TestGoldenTrees(t *testing.T) {
	t.Parallel()
	prototest.Messages(t, "ss", "l3",
		SS(true, Register, Facility(Invoke(1, 14, Sequence(Octet(4, 0x21)))), Hex("7f 01 00")),
		SS(false, ReleaseComplete, Hex("08"), Cause(29)),
		Hex("0b 3b 1c 20 a1 03 02 01 01"))
	prototest.Messages(t, "call", "l3", Hex("03 05 04 01 a0 5e 03 81 21 43 a2"), Hex("03 18"), CC(0, false, 0x25, Cause(17)))
	prototest.Messages(t, "mobility", "l3", Hex("05 24 08 03 5758a6 08 0910100000001010"), Hex("05 02 00f110 0001 17 05 f4 01020304"), Hex("06 2e 0a 000a 05"))
}
