package dissect_test

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/packet"
	. "starhash/internal/synth"
)

// exportsOf gives the transactions at some positions in each form that they can be exported in.
func exportsOf(t *testing.T, capture *dissect.Capture, positions []int) map[string][]byte {
	t.Helper()
	var plain bytes.Buffer
	if err := capture.Export(t.Context(), &plain, dissect.Selection{Transactions: positions}); err != nil {
		t.Fatal(err)
	}
	return map[string][]byte{
		"plain": plain.Bytes(), "isolated": isolate(t, capture, positions, false), "masked": isolate(t, capture, positions, true),
	}
}

// stuckAnswer has the gateway get an answer that it never passes on, which only other subscribers' traffic proves.
func stuckAnswer(t *testing.T) *dissect.Capture {
	capture := index(t, record(func(n *Network) {
		bind := n.SMPP(2775)
		bind.Dial(alice, "*100#", 0)
		bind.Send(alice, PSSRResponse, "Done")
		for i := range 8 {
			n.Wait(100 * time.Second)
			bind.Converse(Subscriber(10+i), 0, "*100#", "Done")
		}
	}))
	if first := capture.TransactionAt(0); first.Verdict != "unanswered" || capture.TransactionAt(1).Outcome != "ok" {
		t.Fatalf("the capture is %s", outline(capture))
	}
	return capture
}

func TestAnExportSaysTheVerdictThatItCannotProveAndIsNotOK(t *testing.T) {
	t.Parallel()
	capture := stuckAnswer(t)
	for what, positions := range map[string][]int{"the flow": capture.FlowAt(0), "the leg that went well": {1}} {
		for form, file := range exportsOf(t, capture, positions) {
			if !bytes.Contains(file, []byte("starhash verdict: unanswered")) {
				t.Errorf("%s, %s, has no comment", what, form)
			}
			once := index(t, file)
			twice := index(t, exportsOf(t, once, once.FlowAt(0))["masked"])
			for _, tx := range append(transactions(once), transactions(twice)...) {
				if tx.Verdict != "open" {
					t.Errorf("%s, %s, reads back as %s", what, form, tx.Verdict)
				}
			}
		}
	}
}

func TestAnExportThatProvesItsVerdictsHasNoComment(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		n.Exchange([]Link{n.A(alice)}, n.GSUP(alice), 0, ask, Error(1, 34))
		n.Exchange([]Link{n.A(bob)}, n.GSUP(bob), 0, ask, tell)
	}))
	for form, file := range exportsOf(t, capture, upTo(4)) {
		if bytes.Contains(file, []byte("verdict")) {
			t.Errorf("%s has a comment", form)
		}
	}
}

func TestFramesWithoutTheErrorDoNotReadAsOK(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		dialogue := n.MAP(alice, 19)
		dialogue.Send(true, Begins, ask)
		dialogue.Send(false, Continues, Error(1, 34))
		dialogue.Send(true, Ends, nil)
	}))
	var file bytes.Buffer
	if err := capture.Export(t.Context(), &file, dissect.Selection{Frames: []int{3}}); err != nil {
		t.Fatal(err)
	}
	back := index(t, file.Bytes()).TransactionAt(0)
	if back.Verdict == "ok" || back.Outcome == "ok" || !strings.Contains(file.String(), "starhash verdict: error.") {
		t.Errorf("it reads back as %s and %s from %q", back.Verdict, back.Outcome, file.String())
	}
}

func TestAStatedVerdictLeavesTheOtherMessagesOfItsPacketAlone(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		called, calling := Parties(true)
		dialogues := []*Dialogue{n.MAP(alice, 19), n.MAP(bob, 19)}
		var chunks []packet.Chunk
		for i, d := range dialogues {
			message := M3UA(1, 2, UDT(called, calling, d.TCAP(true, Begins, ask)))
			chunks = append(chunks, packet.Chunk{TSN: uint32(i), PPID: 3, Payload: message})
		}
		n.Packet(sctpPacket(true, chunks...))
		dialogues[0].Send(false, Ends, tell)
		dialogues[1].Send(false, Ends, nil)
	}))
	file := exportsOf(t, capture, upTo(2))["plain"]
	if !bytes.Contains(file, []byte("of this packet)")) || index(t, file).TransactionAt(0).Verdict != "ok" {
		t.Errorf("%s reads back as %s", outline(capture), outline(index(t, file)))
	}
}

func TestAFlowThatAnExportTakesAlongDoesNotReadAsOK(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		good, bad := n.MAP(alice, 19), n.MAP(bob, 19)
		good.Send(true, Begins, ask)
		bad.Send(true, Begins, ask)
		bad.Send(false, Continues, Error(1, 34))
		called, calling := Parties(false)
		var chunks []packet.Chunk
		for i, end := range [][]byte{good.TCAP(false, Ends, tell), bad.TCAP(false, Ends, tell)} {
			chunks = append(chunks, packet.Chunk{TSN: uint32(i), PPID: 3, Payload: M3UA(2, 1, UDT(called, calling, end))})
		}
		n.Packet(sctpPacket(false, chunks...))
	}))
	back := index(t, exportsOf(t, capture, []int{0})["plain"])
	if all := transactions(back); len(all) != 2 || all[0].Verdict != "ok" || all[1].Verdict != "open" {
		t.Errorf("%s reads back as %s", outline(capture), outline(back))
	}
}
