package dissect_test

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	"starhash/dissect"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	. "starhash/internal/synth"
)

// The buggy protocol fails in the way that its payload names. No port is its own, so only a rule leads to it.
var (
	buggyLayer                 = field.Protocol("buggy", "Buggy")
	buggyValue                 = field.Text("buggy.value", "Value", field.Hidden, func(item *field.Item) string { return string(item.Raw[99:100]) })
	oneDecision, otherDecision = decode.NewDecision("buggy: one"), decode.NewDecision("buggy: other")
	buggyOptions               = dissect.Options{DecodeAs: []string{"udp.port==6666,buggy"}}
)

func init() {
	dissect.AddFamily(func(r *decode.Registry) {
		r.Add(decode.Protocol{Name: "buggy", Over: decode.OverUDP, Decode: decodeBuggy})
	})
}

func decodeBuggy(cx *decode.Context, b []byte) {
	cx.BeginPDU(b)
	cx.Layer(buggyLayer, b)
	switch bug, first := string(b), cx.Tracking(); {
	case bug == "always", bug == "first pass" && first, bug == "replay" && !first:
		_ = b[99]
	case bug == "value":
		cx.Add(buggyValue, slices.Clip(b))
	case bug == "correlator":
		cx.Deliver(&model.Message{Conn: new(model.Conn)}) // it has no interface
	case bug == "note left over" && first, bug == "note of another kind" && first:
		cx.Decide(oneDecision, 1)
	case bug == "note missing" && !first, bug == "note of another kind":
		cx.Decide(otherDecision, 0)
	}
}

// withBug gives a dialogue with a buggy frame in its middle, and enough frames after it for a filter to use several goroutines.
func withBug(bug string) []byte {
	return record(func(n *Network) {
		session := n.GSUP(alice)
		session.Send(true, Begins, ask)
		n.Packet(Route(1, 2, 6666, true).AppendUDP(nil, []byte(bug)))
		session.Send(false, Ends, tell)
		for range 1200 {
			n.Packet(Route(1, 2, 53, true).AppendUDP(nil, []byte("other")))
		}
	})
}

func TestAPanicCostsOneFrame(t *testing.T) {
	t.Parallel()
	for bug, text := range map[string]string{
		"always": "panics_test.go:", "first pass": "index out of range", "replay": "index out of range", "value": "slice bounds", "correlator": "nil pointer",
		"note left over": `the note for "buggy: one" is left over`, "note missing": `no note answers "buggy: other"`,
		"note of another kind": `the note is for "buggy: one", but the replay asks "buggy: other"`,
	} {
		t.Run(bug, func(t *testing.T) {
			t.Parallel()
			file := withBug(bug)
			capture := dissect.NewStrictCapture(file, buggyOptions)
			if err := capture.Index(t.Context(), bytes.NewReader(file), nil); err != nil {
				t.Fatal(err)
			}
			if found := matchingFrames(t, capture, `gsup || buggy.value == "x"`); !slices.Equal(found, []int{1, 3}) || outline(capture) != "gsup"+answered {
				t.Errorf("the other frames are %v, and make %q", found, outline(capture))
			}
			frame, err := capture.Frame(2, true)
			if err != nil || len(frame.Findings) != 1 || frame.Findings[0].Rule != "decoder-fault" || !strings.Contains(frame.Findings[0].Text, text) {
				t.Fatalf("%+v, %v", frame, err)
			}
			if faults := capture.Summary().DecoderFaults; faults != 1 {
				t.Errorf("%d faults are counted", faults)
			}
		})
	}
}

func TestAPanicEndsNoScan(t *testing.T) {
	t.Parallel()
	for _, bug := range []string{"always", "correlator"} {
		for _, in := range []io.Reader{bytes.NewReader(withBug(bug)), bytes.NewBuffer(withBug(bug))} {
			summary, err := dissect.ScanTransactions(t.Context(), in, dissect.Query{Options: buggyOptions}, func(*dissect.Transaction) error { return nil })
			if err != nil || summary.DecoderFaults != 1 || summary.Transactions != 1 {
				t.Errorf("%s from a %T: %+v, %v", bug, in, summary, err)
			}
		}
	}
	frames := 0
	summary, err := dissect.ScanFrames(t.Context(), bytes.NewReader(withBug("value")), dissect.Query{Options: buggyOptions, Tree: true}, func(*dissect.Frame) error {
		frames++
		return nil
	})
	if err != nil || summary.DecoderFaults != 1 || frames != 1203 {
		t.Errorf("%d frames, %+v, %v", frames, summary, err)
	}
}
