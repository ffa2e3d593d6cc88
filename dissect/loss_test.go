package dissect_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	. "starhash/internal/synth"
)

func indexWithout(t *testing.T, packets []capfile.Packet, lost int) *dissect.Capture {
	t.Helper()
	return index(t, writePackets(t, slices.Delete(slices.Clone(packets), lost, lost+1)))
}

// checkEachLoss leaves out each packet in turn. Where sequence numbers show the loss, no node may be blamed for it.
// It spares so many packets at each end.
func checkEachLoss(t *testing.T, file []byte, spared int, blames ...string) {
	t.Helper()
	packets := packetsOf(t, file)
	for lost := spared; lost < len(packets)-spared; lost++ {
		got := outline(indexWithout(t, packets, lost))
		if slices.ContainsFunc(blames, func(blame string) bool { return strings.Contains(got, blame) }) {
			t.Errorf("without packet %d of %d: %s", lost+1, len(packets), got)
		}
	}
}

func TestNoNodeIsBlamedForAGapInLAPDm(t *testing.T) {
	t.Parallel()
	file := record(func(n *Network) {
		n.Exchange([]Link{n.Um(alice)}, nil, 0, Menu("*100#", "One?", "1", "Two?", "2", "Done")...)
	})
	checkEachLoss(t, file, 0, "!", "unanswered", "aborted")
}

func TestAFindingIsTakenBackWhenTCPShowsAGap(t *testing.T) {
	t.Parallel()
	file := record(func(n *Network) {
		n.Exchange(nil, n.GSUP(alice), 0, Menu("*100#", "One?", "1", "Two?", "2", "Done")...)
	})
	// The first and the last message of each direction lack a neighbour that could show the gap.
	checkEachLoss(t, file, 2, "!")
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
		checkEachLoss(t, file, 0, "unanswered", "aborted")
	}
}

func TestAMessageThatLacksASegmentIsNotMalformed(t *testing.T) {
	t.Parallel()
	answer := Result(1, 59, USSD(strings.Repeat("A long text. ", 14)))
	facility := slices.Concat(Hex("8b 3a"), []byte{byte(len(answer))}, answer)
	file := record(func(n *Network) {
		link := n.Iu(alice)
		link.Send(true, register)
		link.RANAP(false, Initiating(20, Element(16, OpenType(facility)), Element(250, make([]byte, 120)))) // in three segments
		link.Close()
	})
	if got := outline(index(t, file)); !strings.Contains(got, "=result") {
		t.Fatalf("the whole capture gives %s", got)
	}
	packets := packetsOf(t, file)
	for lost := range packets {
		capture := indexWithout(t, packets, lost)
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

func TestHalvesOfConnectionsArePairedOnlyIfNothingElseFits(t *testing.T) {
	t.Parallel()
	const request = " processUnstructuredSS-Request="
	send := func(n *Network, up bool, reference byte, message []byte) {
		dataForm1(n, up, reference, DirectTransfer(up, message))
	}
	prompt := slices.Concat(Hex("8b 3a"), OpenType(Invoke(2, 60, USSD("One?"))))
	release := Initiating(1, Element(4, NormalRelease))
	for name, c := range map[string]transportCase{
		"two requests wait": {func(n *Network) {
			send(n, true, 1, register)
			send(n, true, 3, register)
			send(n, false, 2, complete)
		}, "iu open" + request + "unknown; iu open" + request + "unknown; iu ok" + request + "result"},
		"another half could be the partner": {func(n *Network) {
			dataForm1(n, false, 4, CommonID(alice))
			send(n, true, 1, register)
			send(n, false, 2, complete)
		}, "iu open" + request + "unknown; iu ok" + request + "result"},
		"a request answers nothing": {func(n *Network) {
			send(n, false, 2, prompt)
			send(n, true, 1, register)
			dataForm1(n, false, 2, release)
		}, "iu open unstructuredSS-Request=unknown; iu open" + request + "unknown"},
		"a half turns up after the pairing": {func(n *Network) {
			send(n, true, 1, register)
			send(n, false, 2, prompt)
			dataForm1(n, false, 4, CommonID(alice))
			dataForm1(n, false, 2, release)
		}, "iu open" + request + "unknown unstructuredSS-Request=unknown"},
		"a lone connection is lost": {func(n *Network) {
			send(n, true, 1, register)
			send(n, false, 2, prompt)
			dataForm1(n, false, 2, release)
		}, "iu aborted" + request + "unanswered unstructuredSS-Request=unanswered"},
		"the answer may be on another half": {func(n *Network) {
			send(n, true, 1, slices.Concat(Hex("0b 3b 1c"), OpenType(Invoke(1, 14, Sequence(Octet(4, 0x21))))))
			n.Wait(40 * time.Second)
			dataForm1(n, false, 4, CommonID(alice))
		}, "iu open interrogateSS=unknown"},
		"a later message shows the sender": {func(n *Network) {
			send(n, true, 1, slices.Concat(Hex("8b 3a"), OpenType(Result(1, 0))))
			dataForm1(n, true, 1, Successful(1))
			n.SCCP(22, 3, true, Hex("05 010000 020000"))
		}, "iu open =result"},
	} {
		if got := outline(index(t, record(c.write))); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestASnapLengthInventsNoSubscriberAndNoSilence(t *testing.T) {
	t.Parallel()
	const called = "4915557391826"
	request := Invoke(1, 59, Sequence(Octet(4, 0x0f), TLV(4, Hex("aa510c061b01")), TLV(0x80, Number(alice.MSISDN))))
	packets := packetsOf(t, record(func(n *Network) {
		n.Exchange([]Link{n.Um(alice)}, nil, 0, ask, tell)
		n.Exchange([]Link{n.A(alice)}, n.GSUP(alice), 0, ask, tell)
		n.Exchange(nil, n.MAP(alice, 19), 0, request, tell)
		n.A(alice).Send(true, slices.Concat(Hex("03 05 04 01 a0 5e"), OpenType(Number(called))))
	}))
	for length := ipHeader; length < 250; length++ {
		cut := slices.Clone(packets)
		for i := range cut {
			cut[i].Data = cut[i].Data[:min(length, len(cut[i].Data))]
		}
		for _, tx := range transactions(index(t, writePackets(t, cut))) {
			if cmp.Or(tx.IMSI, alice.IMSI) != alice.IMSI || cmp.Or(tx.MSISDN, alice.MSISDN) != alice.MSISDN ||
				cmp.Or(tx.Party, "+"+called) != "+"+called || tx.Outcome == "unanswered" {
				t.Errorf("at %d bytes, %s is %s, with %q, %q and %q", length, tx.Interface, tx.Outcome, tx.IMSI, tx.MSISDN, tx.Party)
			}
		}
	}
}
