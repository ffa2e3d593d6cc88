package csfb_test

import (
	"testing"

	"starhash/dissect/internal/prototest"
	. "starhash/internal/synth"
)

// FuzzMessages puts a message of SGsAP and one of LTE NAS before transactions that a fallback may lead to.
func FuzzMessages(f *testing.F) {
	imsi := TLV(1, Hex("09 10 10 00 70 13 00 10"))
	f.Add(append([]byte{SGsMOIndication}, imsi...), Hex("07 4c 10 05 f4 c7000001 57 02 2000"))
	f.Add(append(append([]byte{SGsPaging}, imsi...), Hex("20 01 01 03 04 c7000001 02 02 0176 24 07 00f110 00000101")...), Hex("07 64 01 61 21"))
	f.Add(append([]byte{SGsPagingReject}, imsi...), Hex("17 a1b2c3d4 05 07 4c 11 05 f4 c7000001 b0"))
	register := SS(true, Register, Facility(Invoke(1, 59, USSD("*100#"))))
	f.Fuzz(func(t *testing.T, sgsap, nas []byte) {
		if len(sgsap) > 2000 || len(nas) > 2000 {
			return
		}
		prototest.Survive(t, func(n *Network) {
			n.Chunk(Route(23, 3, 29118, true), 0, sgsap)
			n.Log(LoggedLTE, true, nas)
			n.Iu(phone).Send(true, register)
			n.Log(LoggedLayer3, true, register)
		})
	})
}
