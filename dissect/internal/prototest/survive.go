package prototest

import (
	"bytes"
	"io"
	"testing"

	"starhash/dissect"
	"starhash/internal/synth"
)

// Survive is the body of a fuzz target. The frames that write makes must be indexed and shown, and their transactions masked, without a panic.
func Survive(t *testing.T, write func(*synth.Network), decodeAs ...string) {
	t.Helper()
	var file bytes.Buffer
	write(synth.NewNetwork(&file))
	capture := dissect.NewCapture(bytes.NewReader(file.Bytes()), dissect.Options{DecodeAs: decodeAs})
	if err := capture.Index(t.Context(), bytes.NewReader(file.Bytes()), nil); err != nil {
		t.Fatal(err)
	}
	for number := range capture.Summary().Frames {
		if _, err := capture.Frame(number+1, true); err != nil {
			t.Fatal(err)
		}
	}
	for position := range capture.Summary().Transactions {
		if _, err := capture.Isolate(t.Context(), io.Discard, []int{position}, true); err != nil {
			t.Fatal(err)
		}
	}
	if capture.Summary().DecoderFaults > 0 {
		t.Fatal("a decoder panicked")
	}
}
