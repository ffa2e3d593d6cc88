package dissect_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	. "starhash/internal/synth"
)

var askForwarding, notActive = Invoke(1, 14, Sequence(Octet(4, 0x21))), Result(1, 14, Octet(0x80, 4))

// otherTraffic lets some time pass, and then has another subscriber served.
func otherTraffic(n *Network, after time.Duration, core Core) {
	n.Wait(after)
	n.Exchange(nil, core, 0, askForwarding, notActive)
}

func TestSilence(t *testing.T) {
	t.Parallel()
	const silent, open = " unanswered interrogateSS=unanswered !no-answer", " open interrogateSS=unknown"
	overMAP := func(n *Network) {
		n.MAP(alice, 18).Send(true, Begins, askForwarding)
		otherTraffic(n, 31*time.Second, n.MAP(bob, 18))
	}
	for name, c := range map[string]struct {
		write func(*Network)
		// keep, if set, gives how often each frame is in the capture.
		keep       func(frame int, p *capfile.Packet) int
		want, node string
	}{
		"on MAP": {write: overMAP, want: "map" + silent, node: "HLR"},
		"on GSUP": {write: func(n *Network) {
			n.GSUP(alice).Send(true, Begins, askForwarding)
			otherTraffic(n, 31*time.Second, n.GSUP(bob))
		}, want: "gsup" + silent, node: "HLR"},
		"on A": {write: func(n *Network) {
			n.A(alice).Send(true, SS(true, Register, Facility(askForwarding)))
			n.Wait(31 * time.Second)
			n.Exchange([]Link{n.A(bob)}, nil, 0, askForwarding, notActive)
		}, want: "a" + silent, node: "MSC"},
		"before the timer runs out": {write: func(n *Network) {
			n.MAP(alice, 18).Send(true, Begins, askForwarding)
			otherTraffic(n, 29*time.Second, n.MAP(bob, 18))
		}, want: "map" + open, node: "HLR"},
		"USSD has ten minutes": {write: func(n *Network) {
			n.MAP(alice, 19).Send(true, Begins, ask)
			otherTraffic(n, 9*time.Minute, n.MAP(bob, 18))
		}, want: "map open processUnstructuredSS-Request=unknown", node: "HLR"},
		"in a one-way capture": {write: overMAP, keep: func(frame int, _ *capfile.Packet) int { return min(3-frame, 1) }, want: "map" + open, node: "HLR"},
		"with a gap on the way back": {write: func(n *Network) {
			otherTraffic(n, 0, n.MAP(bob, 18))
			n.Exchange(nil, n.MAP(alice, 18), 0, askForwarding, notActive)
			otherTraffic(n, 31*time.Second, n.MAP(bob, 18))
		}, keep: func(frame int, _ *capfile.Packet) int { return min(max(frame-4, 4-frame), 1) }, want: "map" + open, node: "HLR"},
		"with a late answer": {write: func(n *Network) {
			d := n.MAP(alice, 18)
			d.Send(true, Begins, askForwarding)
			otherTraffic(n, 31*time.Second, n.MAP(bob, 18))
			n.Wait(10 * time.Second)
			d.Send(false, Ends, notActive)
		}, want: "map ok interrogateSS=result !no-answer"},
		"while the subscriber types a password": {write: func(n *Network) {
			d := n.MAP(alice, 18)
			d.Send(true, Begins, Invoke(1, 12, Sequence(Octet(4, 0x92))))
			d.Send(false, Continues, Invoke(2, 18, Octet(0x0a, 0)))
			otherTraffic(n, 28*time.Second, n.MAP(bob, 18))
			d.Send(true, Continues, Result(2, 18, TLV(0x12, []byte("1234"))))
			otherTraffic(n, 5*time.Second, n.MAP(bob, 18))
			d.Send(false, Ends, Result(1, 12))
		}, want: "map ok activateSS=result getPassword=result"},
		"lost in an STP": {write: func(n *Network) {
			n.ViaSTP = true
			otherTraffic(n, 0, n.MAP(bob, 18))
			called, calling := Parties(true)
			n.SCCP(3, 4, true, UDT(called, calling, n.MAP(alice, 18).TCAP(true, Begins, askForwarding)))
			otherTraffic(n, 31*time.Second, n.MAP(bob, 18))
		}, want: "map" + silent, node: "STP"},
	} {
		t.Run(name, func(t *testing.T) {
			file := record(c.write)
			if c.keep != nil {
				file = keep(t, file, c.keep)
			}
			position := slices.IndexFunc(transactions(index(t, file)), func(tx *dissect.Transaction) bool { return tx.IMSI == alice.IMSI })
			for _, file := range [][]byte{file, maskAll(t, file, dissect.MaskOptions{})} {
				capture := index(t, file)
				tx, got := capture.TransactionAt(position), strings.Split(outline(capture), "; ")[position]
				if got != c.want || tx.WaitingFor.Role != c.node || (tx.Waited > 25*time.Second) != (c.node != "") {
					t.Errorf("got %q, waiting %v for %v; want %q and %s", got, tx.Waited, tx.WaitingFor, c.want, c.node)
				}
			}
		})
	}
}

func TestASubscribersOwnTitleIsNotCountedAsANode(t *testing.T) {
	t.Parallel()
	p := Subscriber(1)
	for title, want := range map[string]string{"49155" + p.IMSI[5:]: "HLR", "4915559000": "HLR 4915559000"} {
		request := transactions(index(t, record(func(n *Network) {
			_, calling := Parties(true)
			n.SCCP(3, 5, true, UDT(Party(title, 6), calling, n.MAP(p, 19).TCAP(true, Begins, Invoke(1, 59, USSD("*100#")))))
		})))[0]
		if request.FlowNode.String() != want || request.To.Address != title {
			t.Errorf("to %s: the flow reaches %s", request.To, request.FlowNode)
		}
	}
}
