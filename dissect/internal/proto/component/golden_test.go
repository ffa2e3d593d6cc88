package component_test

import (
	"testing"

	"starhash/dissect/internal/prototest"
	. "starhash/internal/synth"
)

func TestGoldenTrees(t *testing.T) {
	t.Parallel()
	prototest.Messages(t, "kinds", "component",
		Invoke(1, 10, Sequence(Octet(4, 0x2a), Octet(0x83, 0x11), TLV(0x84, Number("4930123")), Octet(0x85, 20))),
		Linked(2, 1, 18, Octet(0x0a, 0)),
		Result(1, 14, Octet(0x80, 0x04)),
		Result(1, 59, USSD("Hello")),
		Error(1, 34),
		Reject(1, 2))
	prototest.Messages(t, "faults", "component",
		Invoke(1, 59, Sequence(Octet(4, 0x0f))),
		Invoke(1, 14, Sequence(Octet(4, 0x21), Octet(0x9e, 1))),
		Invoke(1, 59, USSD("*100#"))[:17],
		Hex("a1 03 04 01 01"))
}
