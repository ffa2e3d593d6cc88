package live

import (
	"bytes"
	"os"
	"slices"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/probe/delivery"
	"starhash/internal/synth"
	"starhash/server/internal/indexes"
)

// deliveries gives one for each part of some traffic.
func deliveries(t *testing.T, parts ...func(*synth.Network)) (all []*delivery.Delivery) {
	var file bytes.Buffer
	n := synth.NewNetwork(&file)
	var ends []int
	for _, write := range parts {
		write(n)
		ends = append(ends, n.Frames)
		n.Wait(time.Minute)
	}
	reader, err := capfile.NewReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	first := 0
	for _, end := range ends {
		packets := make([]capfile.Packet, end-first)
		for i := range packets {
			if err := reader.Next(&packets[i]); err != nil {
				t.Fatal(err)
			}
			packets[i].Data = bytes.Clone(packets[i].Data)
		}
		all, first = append(all, deliveryOf(1, first, packets)), end
	}
	return all
}

func attachMany(n *synth.Network) {
	for i := range 50 {
		n.Attach(synth.Subscriber(i))
	}
	// Flows that have only just ended would be copied to the next recording.
	n.Wait(time.Minute)
	dialing(99)(n)
}

func dialing(subscribers ...int) func(*synth.Network) {
	return func(n *synth.Network) {
		for _, i := range subscribers {
			n.Exchange([]synth.Link{n.Um(synth.Subscriber(i))}, nil, 0, synth.Menu("*100#", "Done")...)
		}
	}
}

func lastNumber(t *testing.T, rec *recording) string {
	status := rec.index.Wait(deadline(t), func(s indexes.Status) bool { return s.Frames >= rec.frames })
	return rec.index.TransactionAt(status.Transactions - 1).MSISDN
}

func TestANumberOutlastsRecordingsThatDoNotNameIt(t *testing.T) {
	t.Parallel()
	dir, all := t.TempDir(), deliveries(t, attachMany, dialing(1), dialing(2), dialing(3), dialing(4))
	run := func(name string, want int, some ...*delivery.Delivery) {
		t.Run(name, func(t *testing.T) {
			r := startIn(t, dir, Limits{Size: 1})
			deliver(t, r, some...)
			if got := lastNumber(t, r.current); got != synth.Subscriber(want).MSISDN {
				t.Errorf("the number is %q", got)
			}
		})
	}
	run("after rotations", 2, all[:3]...)
	run("after a restart", 3, all[3])
	run("after another", 4, all[4])
}

func TestReplicasAreTheSameToTheByte(t *testing.T) {
	t.Parallel()
	all := deliveries(t, attachMany, func(n *synth.Network) { n.Um(synth.Subscriber(9)) }, dialing(7, 30, 2, 41, 11))
	build := func() (last []byte) {
		r := start(t, Limits{})
		var from dissect.Handover
		probes := Probes{}
		for _, d := range all {
			c, file, err := r.Store.NewRecording("replica", nil)
			if err != nil || file.Close() != nil {
				t.Fatal(err)
			}
			replica, err := NewReplica(r.Store, r.Indexes, r.Log, c, from, probes)
			if err != nil || replica.Apply(d, time.Now()) != nil {
				t.Fatal(err)
			}
			from, err = replica.HandOver(deadline(t), r.Panics)
			if err != nil || replica.End(deadline(t)) != nil {
				t.Fatal(err)
			}
			if got := lastNumber(t, replica.rec); d == all[2] && got != synth.Subscriber(11).MSISDN {
				t.Errorf("the number is %q", got)
			}
			last, _ = os.ReadFile(r.Store.Path(c))
			replica.Close()
		}
		return last
	}
	if !bytes.Equal(build(), build()) {
		t.Error("two servers built different files")
	}
}

func TestWhatADeletedRecordingLastShowedIsForgotten(t *testing.T) {
	t.Parallel()
	r, all := start(t, Limits{}), deliveries(t, attachMany, dialing(1), dialing(9), dialing(2), dialing(1))
	var recordings []string
	for _, d := range all[:3] {
		deliver(t, r, d)
		recordings = append(recordings, r.Status().Capture)
		r.inWriter(func() {
			if err := r.rotate(); err != nil {
				t.Error(err)
			}
		})
	}
	before, _ := os.ReadFile(r.Store.HandoverPath())
	r.Forget(recordings[0])
	after, _ := os.ReadFile(r.Store.HandoverPath())
	origins := dissect.Handover(after).Origins()
	if len(after) > len(before)/2 || slices.ContainsFunc(origins, func(o dissect.Origin) bool { return o.Name == recordings[0] }) {
		t.Errorf("of %d bytes %d are left, from %v", len(before), len(after), origins)
	}
	for i, want := range []string{"", synth.Subscriber(1).MSISDN} {
		deliver(t, r, all[3+i])
		if got := lastNumber(t, r.current); got != want {
			t.Errorf("the number is %q, want %q", got, want)
		}
	}
}

func TestWhatWasNotSeenForTheRetainedTimeIsForgotten(t *testing.T) {
	t.Parallel()
	r, all := start(t, Limits{}), deliveries(t, attachMany, dialing(1))
	deliver(t, r, all[0])
	r.inWriter(func() {
		r.current.arrived = time.Now().Add(-2 * time.Hour)
		if err := r.rotate(); err != nil {
			t.Error(err)
		}
		r.Retain = time.Hour
		r.forgetExpired()
	})
	deliver(t, r, all[1])
	kept, _ := os.ReadFile(r.Store.HandoverPath())
	if got := lastNumber(t, r.current); got != "" || len(kept) > 0 {
		t.Errorf("the number is %q, and %d bytes are kept", got, len(kept))
	}
}
