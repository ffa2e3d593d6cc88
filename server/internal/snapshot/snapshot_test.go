package snapshot

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"

	"starhash/captures"
	"starhash/dissect"
	"starhash/internal/report/explain"
	. "starhash/internal/synth"
	"starhash/web"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write(traffic func(n *Network)) []byte {
	var file bytes.Buffer
	traffic(NewNetwork(&file))
	return file.Bytes()
}

// bothViews gives what the owner of a flow sees, and what its link shows.
func bothViews(t *testing.T, capture *dissect.Capture, position int, masked bool) (own, shared *web.Detail) {
	t.Helper()
	flow, leg, err := explain.Load(capture, capture.TransactionAt(position))
	if err != nil {
		t.Fatal(err)
	}
	var legs []*dissect.Transaction
	for _, each := range flow {
		legs = append(legs, each.Transaction)
	}
	taken, _, err := Take(t.Context(), capture, legs, Options{Masked: masked})
	if err != nil {
		t.Fatal(err)
	}
	own = must(web.NewDetail(capture, flow, leg, explain.Tell(flow, leg), ""))
	return own, must(taken.Detail(t.Context(), dissect.Options{}, ""))
}

// judgement gives the verdicts of a flow, and nothing that the mask changes.
func judgement(d *web.Detail) string {
	var facts []any
	for _, leg := range d.Flow {
		facts = append(facts, leg.Interface, leg.Outcome, leg.Verdict, leg.Waited, leg.FailedAt.Role)
		for _, o := range leg.Operations {
			facts = append(facts, o.Outcome, o.WrongPasswords)
		}
		for _, f := range leg.Findings {
			facts = append(facts, f.Rule)
		}
	}
	return string(must(json.Marshal(facts)))
}

func TestEveryFlowOfTheSamplesIsSharedAsItsOwnerSawIt(t *testing.T) {
	t.Parallel()
	var stories strings.Builder
	files := [][]byte{write(func(n *Network) {
		n.GSUP(Subscriber(1)).Send(true, Begins, Menu("*100#", "Done")[0])
		n.Wait(11400 * time.Millisecond)
		n.Packet([]byte{0})
	})}
	for _, sample := range captures.Samples() {
		files = append(files, must(sample.Data()))
	}
	for _, file := range files {
		capture := must(index(t.Context(), file, dissect.Options{}))
		for position := range capture.Summary().Transactions {
			if capture.FlowAt(position)[0] != position {
				continue
			}
			own, open := bothViews(t, capture, position, false)
			_, masked := bothViews(t, capture, position, true)
			if open.Story.Sentence != own.Story.Sentence {
				t.Errorf("%q became %q", own.Story.Sentence, open.Story.Sentence)
			}
			if want := judgement(own); judgement(open) != want || judgement(masked) != want {
				t.Errorf("%s became %s, and masked %s", want, judgement(open), judgement(masked))
			}
			stories.WriteString(masked.Story.Sentence)
		}
	}
	for _, want := range []string{"had waited 11.4 s", "the third in a row"} {
		if !strings.Contains(stories.String(), want) {
			t.Errorf("no masked story says %q", want)
		}
	}
}

func TestAFindingQuotesNoByteThatTheMaskHid(t *testing.T) {
	t.Parallel()
	file := write(func(n *Network) {
		n.A(Subscriber(1)).Send(true, SS(true, Register, Facility(Menu("*100#", "Done")[0]), Hex("5c 5e 1e d3")))
	})
	own, shared := bothViews(t, must(index(t.Context(), file, dissect.Options{})), 0, true)
	const length = "94"
	if !strings.Contains(own.Leg.Findings[0].Text, length) {
		t.Fatalf("the owner's finding is %q, so this test shows nothing", own.Leg.Findings[0].Text)
	}
	if f := shared.Leg.Findings[0]; f.Rule != "malformed" || strings.Contains(f.Text, length) {
		t.Errorf("the link's finding is %+v", f)
	}
}

func TestUpgradingMovesFindingsWithTheirFrames(t *testing.T) {
	t.Parallel()
	// Two packets that belong to no transaction come first. The mask leaves them out, so every frame moves.
	packets := write(func(n *Network) {
		n.Packet([]byte{0})
		n.Packet([]byte{0})
		n.Exchange([]Link{n.A(Subscriber(1))}, nil, 0, Menu("*100#", "Done")...)
	})
	before := must(index(t.Context(), packets, dissect.Options{})).TransactionAt(0).Operations[0].AnswerFrame
	findings := must(json.Marshal([]outdatedFinding{
		{Interface: "a", Finding: dissect.Finding{Rule: "one", Frame: before}},
		{Interface: "a", Finding: dissect.Finding{Rule: "other", Frame: 1}},
	}))
	if err := (Snapshot{Packets: packets, Record: findings}).Check(); !errors.Is(err, ErrUnreadable) {
		t.Errorf("before the upgrade, the check gives %v", err)
	}
	old := must(ReadOutdated(t.Context(), packets, findings, dissect.Options{}))
	upgraded := must(old.Upgrade(t.Context(), Options{Masked: true}, PublicTexts(nil).Has))
	leg := must(upgraded.Detail(t.Context(), dissect.Options{}, "")).Leg
	if after := leg.Operations[0].AnswerFrame; after == before || leg.Findings[0].Frame != after || leg.Findings[1].Frame != 0 {
		t.Errorf("the answer moved from frame %d to %d, and the findings to %+v", before, after, leg.Findings)
	}
}
