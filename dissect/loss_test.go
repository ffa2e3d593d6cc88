package dissect_test

import (
	"slices"
	"strings"
	"testing"

	. "starhash/internal/synth"
)

// checkEachLoss leaves out each packet in turn. Where sequence numbers show the loss, no node may be blamed for it.
func checkEachLoss(t *testing.T, file []byte, from, to int, blames ...string) {
	t.Helper()
	packets := packetsOf(t, file)
	for lost := from; lost < len(packets)+to; lost++ {
		got := outline(index(t, writePackets(t, slices.Delete(slices.Clone(packets), lost, lost+1))))
		if slices.ContainsFunc(blames, func(blame string) bool { return strings.Contains(got, blame) }) {
			t.Errorf("without packet %d of %d: %s", lost+1, len(packets), got)
		}
	}
}

func TestNoNodeIsBlamedForAGapInLAPDm(t *testing.T) {
	t.Parallel()
	file := record(func(n *Network) { n.Exchange([]Link{n.Um(alice)}, nil, 0, Menu("*100#", "One?", "1", "Two?", "2", "Done")...) })
	checkEachLoss(t, file, 0, 0, "!", "unanswered", "aborted")
}

func TestAFindingIsTakenBackWhenTCPShowsAGap(t *testing.T) {
	t.Parallel()
	file := record(func(n *Network) { n.Exchange(nil, n.GSUP(alice), 0, Menu("*100#", "One?", "1", "Two?", "2", "Done")...) })
	// The last message of each direction has none after it that could show the gap.
	checkEachLoss(t, file, 2, -2, "!")
}

func TestAFINShowsThatAResponseWasLost(t *testing.T) {
	t.Parallel()
	for _, requests := range []int{1, 2} {
		file := record(func(n *Network) {
			u := n.Ut(80)
			for range requests {
				u.Request("GET", waitingPath, "")
				u.Respond("200 OK", Service("communication-waiting"))
			}
			u.Close(true, false)
		})
		checkEachLoss(t, file, 0, 0, "unanswered", "aborted")
	}
}

func TestAMessageThatLacksASegmentIsNotMalformed(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("A long text. ", 14)
	file := record(func(n *Network) {
		link := n.Iu(alice)
		link.Send(true, register)
		link.RANAP(false, Initiating(20, Element(16, OpenType(slices.Concat(Hex("8b 3a"), OpenType(Result(1, 59, USSD(long)))[1:]))),
			Element(250, make([]byte, 120))))
		link.Close()
	})
	if got := outline(index(t, file)); !strings.Contains(got, "=result") {
		t.Fatalf("the whole capture gives %s", got)
	}
	packets := packetsOf(t, file)
	for lost := range packets {
		capture := index(t, writePackets(t, slices.Delete(slices.Clone(packets), lost, lost+1)))
		if found := matchingFrames(t, capture, "_ws.malformed"); len(found) > 0 || strings.Contains(outline(capture), "!") {
			t.Errorf("without packet %d, the frames %v are malformed: %s", lost+1, found, outline(capture))
		}
	}
}

func TestAMessageThatLacksItsLastSegmentDoesNotSwallowTheNext(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		n.SCCP(22, 3, true, Hex("01 070000 02 02 00 02 42 8e"))
		n.SCCP(22, 3, false, Hex("02 070000 080000 02 00"))
		dataForm1(n, true, 8, DirectTransfer(true, register))
		n.SCCP(22, 3, false, slices.Concat(Hex("06 070000 01 01 08"), CommonID(alice)[:8]))
		dataForm1(n, false, 7, DirectTransfer(false, complete))
	}))
	if got, losses := outline(capture), capture.Summary().Losses; got != "iu"+answered || len(losses) != 1 || losses[0].Count != 1 {
		t.Errorf("got %q with the losses %v", got, losses)
	}
}
