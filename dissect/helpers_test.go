package dissect_test

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"starhash/captures"
	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/synth"
)

func index(tb testing.TB, file []byte, rules ...string) *dissect.Capture {
	tb.Helper()
	capture := dissect.NewStrictCapture(file, dissect.Options{DecodeAs: rules})
	// The product survives a panic, so a test has to look for one.
	tb.Cleanup(func() {
		if faults := capture.OwnFaults(); faults != nil {
			tb.Errorf("panics, by frame: %v", faults)
		}
	})
	if err := capture.Index(tb.Context(), bytes.NewReader(file), nil); err != nil {
		tb.Fatal(err)
	}
	return capture
}

func mustParse(tb testing.TB, text string) *dissect.Filter {
	tb.Helper()
	filter, err := dissect.ParseFilter(text)
	if err != nil {
		tb.Fatalf("%s: %v", text, err)
	}
	return filter
}

func sample(tb testing.TB, name string) []byte {
	tb.Helper()
	data, err := captures.Sample{File: name}.Data()
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func eachSample(t *testing.T, test func(t *testing.T, file []byte)) {
	for _, s := range captures.Samples() {
		t.Run(s.File, func(t *testing.T) { test(t, sample(t, s.File)) })
	}
}

func record(write func(*synth.Network)) []byte {
	var file bytes.Buffer
	write(synth.NewNetwork(&file))
	return file.Bytes()
}

func transactions(capture *dissect.Capture) (all []*dissect.Transaction) {
	for position := range capture.Summary().Transactions {
		all = append(all, capture.TransactionAt(position))
	}
	return all
}

// outline gives each transaction as "interface outcome operation=outcome... !rule...", joined by "; ".
func outline(capture *dissect.Capture) string {
	var lines []string
	for _, t := range transactions(capture) {
		line := t.Interface + " " + t.Outcome
		for _, o := range t.Operations {
			line += fmt.Sprintf(" %s=%s", o.Name, o.Outcome)
		}
		for _, f := range t.Findings {
			line += " !" + f.Rule
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

func matchingFrames(tb testing.TB, capture *dissect.Capture, filter string) []int {
	tb.Helper()
	found, err := capture.MatchFrames(tb.Context(), mustParse(tb, filter), 1, math.MaxInt)
	if err != nil {
		tb.Fatal(err)
	}
	return found
}

func packetsOf(tb testing.TB, file []byte) (packets []capfile.Packet) {
	reader, err := capfile.NewReader(bytes.NewReader(file))
	if err != nil {
		tb.Fatal(err)
	}
	for p := new(capfile.Packet); reader.Next(p) == nil; {
		p.Data = bytes.Clone(p.Data)
		packets = append(packets, *p)
	}
	return packets
}

const ipHeader = 20
