package dissect_test

import (
	"bytes"
	"strings"
	"testing"

	"starhash/dissect"
	"starhash/dissect/internal/decode"
)

// comparePasses holds each frame's tree in the first pass against its tree in a replay.
func comparePasses(t *testing.T, file []byte, reached func(*decode.Decision)) {
	capture := dissect.NewStrictCapture(file, dissect.Options{})
	if capture.Index(t.Context(), bytes.NewReader(file), nil) != nil {
		return // not a capture
	}
	if err := capture.ComparePasses(t.Context(), file, reached); err != nil || capture.OwnFaults() != nil {
		t.Fatal(err, capture.OwnFaults())
	}
}

func FuzzPasses(f *testing.F) {
	for _, file := range seeds(f) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) { comparePasses(t, file, nil) })
}

func TestTheSeedsReachEveryDecision(t *testing.T) {
	t.Parallel()
	reached := map[*decode.Decision]bool{}
	for _, file := range seeds(t) {
		comparePasses(t, file, func(decision *decode.Decision) { reached[decision] = true })
	}
	for _, decision := range decode.Decisions() {
		if !reached[decision] && !strings.HasPrefix(decision.Name, "buggy") {
			t.Errorf("no seed decides that %s: add a case to transportCases", decision.Name)
		}
	}
}
