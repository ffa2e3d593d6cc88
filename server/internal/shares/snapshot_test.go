package shares

import (
	"bytes"
	"encoding/json"
	"testing"

	"starhash/dissect"
	"starhash/internal/synth"
	"starhash/server/internal/store"
)

func TestMaskingAgainMovesFindingsWithTheirFrames(t *testing.T) {
	t.Parallel()
	// Two packets that belong to no transaction come first. The mask leaves them out, so every frame moves.
	var packets bytes.Buffer
	n := synth.NewNetwork(&packets)
	n.Packet([]byte{0})
	n.Packet([]byte{0})
	n.Exchange([]synth.Link{n.A(synth.Subscriber(1))}, nil, 0, synth.Menu("*100#", "Done")...)
	old := store.Snapshot{Mask: store.OutdatedMask, Packets: packets.Bytes(), Findings: []byte("[]")}
	answerAndFindings := func(snapshot store.Snapshot) (int, []storedFinding) {
		index, findings, err := load(t.Context(), snapshot, nil)
		if err != nil {
			t.Fatal(err)
		}
		return index.TransactionAt(0).Operations[0].AnswerFrame, findings
	}
	before, _ := answerAndFindings(old)
	old.Findings, _ = json.Marshal([]storedFinding{{Interface: "a", Finding: dissect.Finding{Frame: before}}, {Interface: "a", Finding: dissect.Finding{Frame: 1}}})
	masked, err := maskAgain(t.Context(), old)
	if err != nil {
		t.Fatal(err)
	}
	if after, findings := answerAndFindings(masked); after == before || findings[0].Finding.Frame != after || findings[1].Finding.Frame != 0 {
		t.Errorf("the answer moved from frame %d to %d, and the findings to %+v", before, after, findings)
	}
}
