package iu_test

import (
	"testing"

	"starhash/dissect/internal/prototest"
	. "starhash/internal/synth"
)

// FuzzMessages puts two messages in the middle of a transaction, as RANAP, RUA and HNBAP in turn.
func FuzzMessages(f *testing.F) {
	register := SS(true, Register, Facility(Invoke(1, 59, USSD("*100#"))))
	context, identity := Element(3, Hex("000002")), Element(5, Hex("0a"), TBCD(phone.IMSI))
	f.Add(InitialUE(CircuitDomain, phone.TemporaryRequest()), DirectTransfer(false, SS(false, ReleaseComplete)))
	f.Add(Paging(phone), Initiating(1, Element(4, RadioConnectionLost)))
	f.Add(CommonID(phone), InitialUE(PacketDomain, Hex("08 0c")))
	f.Add(Successful(3, identity, Element(4, Hex("000002"))), Initiating(2, Element(7, Hex("00")), context, Element(4, OpenType(DirectTransfer(true, register)))))
	f.Add(Initiating(3, Element(7, Hex("00")), context, Element(1, Hex("04"))), Initiating(4, Element(4, Hex("000002")), Element(1, Hex("07"))))
	f.Fuzz(func(t *testing.T, one, other []byte) {
		if len(one) > 2000 || len(other) > 2000 {
			return
		}
		prototest.Survive(t, func(n *Network) {
			const rua, hnbap = 19, 20
			iu, iuh := n.Iu(phone), n.Iuh(phone)
			iu.Send(true, register)
			iuh.Send(true, register)
			for i, message := range [][]byte{one, other} {
				up := i == 0
				iu.RANAP(up, message)
				iuh.RANAP(up, message)
				n.Chunk(Route(20, 21, 29169, up), hnbap, message)
				n.Chunk(Route(20, 21, 29169, up), rua, message)
			}
		})
	})
}
