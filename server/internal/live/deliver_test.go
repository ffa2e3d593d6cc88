package live

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"syscall"
	"testing"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/internal/probe/delivery"
	"starhash/server/internal/store"
)

// numbered returns a delivery of a series' packets from first up to end. Each packet is one octet, its number.
func numbered(series uint64, first, end int) *delivery.Delivery {
	var packets []capfile.Packet
	for number := first; number < end; number++ {
		packets = append(packets, capfile.Packet{Time: time.Now().UnixNano(), Link: capfile.LinkRaw, Data: []byte{byte(number)}})
	}
	return deliveryOf(series, first, packets)
}

func deliveryOf(series uint64, first int, packets []capfile.Packet) *delivery.Delivery {
	var b delivery.Builder
	for i := range packets {
		b.Add(&packets[i])
	}
	message, _ := delivery.Encode(delivery.Report{Site: "north", Sent: time.Now()}, b.Seal(series, int64(first)))
	d, _ := delivery.Parse("stp", message)
	return d
}

func deliver(t *testing.T, r *Recorder, deliveries ...*delivery.Delivery) {
	t.Helper()
	for _, d := range deliveries {
		if err := r.Deliver(t.Context(), d); err != nil {
			t.Fatal(err)
		}
	}
}

// recorded returns the packets of all recordings, in order.
func recorded(t *testing.T, r *Recorder) (numbers []byte) {
	t.Helper()
	all, err := r.Store.Recordings()
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range slices.Backward(all) {
		file, _ := os.ReadFile(r.Store.Path(c))
		reader, err := capfile.NewReader(bytes.NewReader(file))
		for p := new(capfile.Packet); err == nil && reader.Next(p) == nil; {
			numbers = append(numbers, p.Data...)
		}
	}
	return numbers
}

func TestDuplicatesAreSkippedAndGapsAreCounted(t *testing.T) {
	t.Parallel()
	r := start(t, Limits{})
	// A probe's restart begins a new series, and a late copy of the old one may follow.
	deliver(t, r, numbered(1, 0, 3), numbered(1, 0, 3), numbered(1, 2, 5), numbered(1, 7, 8), numbered(2, 0, 2), numbered(1, 2, 5))
	if got, status := recorded(t, r), r.Status(); !slices.Equal(got, []byte{0, 1, 2, 3, 4, 7, 0, 1}) || status.Packets != 8 || status.Drops != 2 {
		t.Errorf("%v, %+v", got, status)
	}
}

// The copy of a running server's folder is what a kill would leave. Its recording is then cut at each packet of the last write, and within one.
func TestAKillAtAnyPointOfAWriteDoublesAndLosesNothing(t *testing.T) {
	t.Parallel()
	for _, earlier := range []int{0, 3} {
		dir := t.TempDir()
		r := startIn(t, dir, Limits{})
		if earlier > 0 {
			deliver(t, r, numbered(1, 0, earlier))
		}
		before := current(r).size
		deliver(t, r, numbered(1, earlier, 6))
		const packetSize = 36
		for size := current(r).size; size >= before; size -= packetSize / 2 {
			killed := t.TempDir()
			if err := errors.Join(os.CopyFS(killed, os.DirFS(dir)), os.Truncate(killed+"/captures/"+current(r).ID+".cap", size)); err != nil {
				t.Fatal(err)
			}
			next := startIn(t, killed, Limits{})
			if deliver(t, next, numbered(1, earlier, 6), numbered(1, 6, 7)); !slices.Equal(recorded(t, next), []byte{0, 1, 2, 3, 4, 5, 6}) || next.Status().Packets != 7 {
				t.Errorf("cut to %d bytes after %d packets: %v, %+v", size, earlier, recorded(t, next), next.Status())
			}
		}
	}
}

func TestADeliveryThatCannotBeWrittenIsRefusedAndTakenLater(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	r := startIn(t, dir, Limits{})
	file := &failingDisk{disk: current(r).file}
	r.update(func() { r.current.file = file })
	deliver(t, r, numbered(1, 0, 2))
	file.fault.Store(new(func() error { return syscall.ENOSPC }))
	if err := r.Deliver(t.Context(), numbered(1, 2, 4)); !errors.Is(err, ErrNotStored) || !store.IsDiskFull(err) {
		t.Error(err)
	}
	// Another source's packets then take the place of the failed write, and the server is killed.
	file.fault.Store(nil)
	others := feed(t, r)
	killed := t.TempDir()
	if err := os.CopyFS(killed, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	for _, r := range []*Recorder{r, startIn(t, killed, Limits{})} {
		deliver(t, r, numbered(1, 2, 4))
		if got := recorded(t, r); others == 0 || !bytes.HasSuffix(got, []byte{2, 3}) {
			t.Errorf("the recordings end with %v", got[len(got)-2:])
		}
	}
}

func TestAProbesClockAndLagAreToldApart(t *testing.T) {
	t.Parallel()
	now, probes := time.Now(), Probes{}
	d := numbered(1, 0, 1)
	d.Sent, d.Batches[0].Taken = now.Add(time.Hour), now.Add(time.Hour-time.Minute)
	probes.take(d, now, new(batch))
	source := probes.Sources(now)[0]
	if source.Clock != "ahead" || source.ClockOffset != 3600 || source.Probe.Lag < 60 || source.Probe.Lag > 600 || !source.Active || probes.Sources(now.Add(time.Minute))[0].Active {
		t.Errorf("%+v, %+v", source, source.Probe)
	}
}

func TestADeliveryCannotUseUpARecordingsInterfaces(t *testing.T) {
	t.Parallel()
	var sealed []byte
	for number := range 2 * maxLinks {
		var b delivery.Builder
		b.Add(&capfile.Packet{Interface: uint16(number), Data: []byte{0}})
		sealed = append(sealed, b.Seal(1, int64(number))...)
	}
	message, _ := delivery.Encode(delivery.Report{Site: "north"}, sealed)
	d, _ := delivery.Parse("stp", message)
	r := start(t, Limits{})
	if deliver(t, r, d); r.Status().Packets != maxLinks || r.Status().Drops != maxLinks {
		t.Errorf("%+v", r.Status())
	}
}
