package smpp_test

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"starhash/dissect"
	. "starhash/internal/synth"
)

// FuzzStream sends any bytes each way in segments of any size. They must be read, and their transactions masked, without a panic.
func FuzzStream(f *testing.F) {
	ussd := func(command uint32, source, destination, text string, operation byte) []byte {
		return SMPP(command, 0, uint32(operation), ShortMessage(source, destination, text), SMPPOption(0x1383, 1, 2), SMPPOption(0x0501, operation))
	}
	f.Add(slices.Concat(ussd(DeliverSM, "4915550100001", "150", "*150#", PSSR), ussd(DeliverSM, "4915550100001", "150", "", USSDRelease)),
		slices.Concat(ussd(SubmitSM, "150", "4915550100001", "Да?", USSR), SMPP(DeliverSM|SMPPResponse, 0x64, PSSR)), uint16(30))
	f.Add(SMPP(BindTransceiver, 0, 1, []byte("id\x00pw\x00\x00\x34\x00\x00\x00")),
		SMPP(DataSM, 0, 1, []byte("\x00\x00\x001\x00\x00\x00alias\x00\x40\x00\x03"), SMPPOption(0x0424, 1, 0, 65), SMPPOption(0x0501, USSN)), uint16(1400))
	f.Fuzz(func(t *testing.T, there, back []byte, segment uint16) {
		var file bytes.Buffer
		n, route := NewNetwork(&file), Route(1, 2, 9000, true)
		for _, data := range [][]byte{there, back} {
			for piece := range slices.Chunk(data[:min(len(data), 4096)], 8+int(segment)) {
				n.Stream(route, piece)
			}
			route = route.Reverse()
		}
		capture := dissect.NewCapture(bytes.NewReader(file.Bytes()), dissect.Options{DecodeAs: []string{"tcp.port==9000,smpp"}})
		if err := capture.Index(t.Context(), bytes.NewReader(file.Bytes()), nil); err != nil {
			t.Fatal(err)
		}
		for number := range n.Frames {
			if _, err := capture.Frame(number+1, true); err != nil {
				t.Fatal(err)
			}
		}
		for position := range capture.Summary().Transactions {
			if _, err := capture.Isolate(t.Context(), io.Discard, []int{position}, true); err != nil {
				t.Fatal(err)
			}
		}
		pasted, err := dissect.Decode(there, "smpp")
		if capture.Summary().DecoderFaults > 0 || err == nil && len(pasted.Findings) > 0 && pasted.Findings[0].Rule == "decoder-fault" {
			t.Fatal("a decoder panicked")
		}
	})
}
