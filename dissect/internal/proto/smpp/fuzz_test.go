package smpp_test

import (
	"slices"
	"testing"

	"starhash/dissect/internal/prototest"
	. "starhash/internal/synth"
)

func FuzzStream(f *testing.F) {
	ussd := func(command uint32, source, destination, text string, operation byte) []byte {
		return SMPP(command, 0, uint32(operation), ShortMessage(source, destination, text), SMPPOption(0x1383, 1, 2), SMPPOption(0x0501, operation))
	}
	f.Add(slices.Concat(ussd(DeliverSM, "4915550100001", "150", "*150#", PSSR), ussd(DeliverSM, "4915550100001", "150", "", USSDRelease)),
		slices.Concat(ussd(SubmitSM, "150", "4915550100001", "Да?", USSR), SMPP(DeliverSM|SMPPResponse, 0x64, PSSR)), uint16(30))
	f.Add(SMPP(BindTransceiver, 0, 1, []byte("id\x00pw\x00\x00\x34\x00\x00\x00")),
		SMPP(DataSM, 0, 1, []byte("\x00\x00\x001\x00\x00\x00alias\x00\x40\x00\x03"), SMPPOption(0x0424, 1, 0, 65), SMPPOption(0x0501, USSN)), uint16(1400))
	prototest.FuzzStream(f, "smpp")
}
