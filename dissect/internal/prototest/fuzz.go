package prototest

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"starhash/dissect"
	"starhash/internal/synth"
)

// FuzzStream sends any bytes each way over TCP, in segments of any size. The protocol must read them, and mask
// their transactions, without a panic. A seed has the bytes of each direction, and a uint16 for the segments' size.
func FuzzStream(f *testing.F, protocol string) {
	f.Fuzz(func(t *testing.T, there, back []byte, segment uint16) {
		var file bytes.Buffer
		n, route := synth.NewNetwork(&file), synth.Route(1, 2, 9000, true)
		for _, data := range [][]byte{there, back} {
			for piece := range slices.Chunk(data[:min(len(data), 4096)], 8+int(segment)) {
				n.Stream(route, piece)
			}
			route = route.Reverse()
		}
		capture := dissect.NewCapture(bytes.NewReader(file.Bytes()), dissect.Options{DecodeAs: []string{"tcp.port==9000," + protocol}})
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
		pasted, err := dissect.Decode(there, protocol)
		if capture.Summary().DecoderFaults > 0 || err == nil && len(pasted.Findings) > 0 && pasted.Findings[0].Rule == "decoder-fault" {
			t.Fatal("a decoder panicked")
		}
	})
}
