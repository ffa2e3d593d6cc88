package dissect_test

import (
	"bytes"
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/synth"
)

// recordingAfter writes packets into a recording that goes on from a handover, a few at a time. It also counts the copies.
func recordingAfter(tb testing.TB, from dissect.Handover, packets []capfile.Packet) (file []byte, copies int) {
	tb.Helper()
	continuation, err := dissect.Continue(from, dissect.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	var pending bytes.Buffer
	out, _ := capfile.NewWriter(&pending)
	file = slices.Clone(continuation.Head())
	if len(file) > 0 {
		copies = len(packetsOf(tb, file))
	}
	for batch := range slices.Chunk(packets, 7) {
		for i := range batch {
			_ = out.Write(&batch[i])
		}
		facts, err := continuation.Recall(pending.Bytes())
		if err != nil {
			tb.Fatal(err)
		}
		file = append(append(file, facts...), pending.Bytes()...)
		pending.Reset()
	}
	return file, copies
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(b []byte) (int, error) { return f(b) }

// handOver indexes a recording as it grows, and takes its handover before it ends.
func handOver(tb testing.TB, file []byte, earlier dissect.Handover) (capture *dissect.Capture, h dissect.Handover) {
	tb.Helper()
	capture = dissect.NewCapture(bytes.NewReader(file), dissect.Options{})
	frames := len(packetsOf(tb, file))
	var failure error
	stream := readerFunc(bytes.NewReader(file).Read)
	err := capture.Index(context.Background(), stream, func(p dissect.Progress) {
		if p.Frames == frames && h == nil {
			h, failure = capture.HandOver(context.Background(), earlier, dissect.Origin{})
		}
	})
	if err != nil || failure != nil {
		tb.Fatal(err, failure)
	}
	return capture, h
}

// chain records each part in a recording of its own, and gives the last.
func chain(tb testing.TB, parts ...func(*synth.Network)) (file []byte) {
	tb.Helper()
	var ends []int
	packets := fromProbe("north", packetsOf(tb, record(func(n *synth.Network) {
		for _, write := range parts {
			write(n)
			ends = append(ends, n.Frames)
		}
	})))
	var from dissect.Handover
	begin := 0
	for _, end := range ends {
		file, _ = recordingAfter(tb, from, packets[begin:end])
		_, from = handOver(tb, file, from)
		begin = end
	}
	return file
}

func attach(count int) func(*synth.Network) {
	return func(n *synth.Network) {
		for i := range count {
			synth.Loads["subscribers"](n, i)
		}
		n.Wait(time.Minute)
		n.Exchange([]synth.Link{n.Um(bob)}, nil, 0, askForwarding, notActive)
		n.Wait(time.Minute)
	}
}

func askOnUm(who synth.Phone) func(*synth.Network) {
	return func(n *synth.Network) {
		n.Exchange([]synth.Link{n.Um(who)}, nil, 0, askForwarding, notActive)
		n.Wait(time.Minute)
	}
}

func TestARecordingHoldsOnlyTheFactsThatItNeeds(t *testing.T) {
	t.Parallel()
	who := synth.Subscriber(7)
	few, many := chain(t, attach(10), askOnUm(bob), askOnUm(who)), chain(t, attach(3000), askOnUm(bob), askOnUm(who))
	if len(many) > len(few)+32 {
		t.Errorf("a recording has %d bytes after 10 subscribers, and %d after 3,000", len(few), len(many))
	}
	capture := index(t, many)
	last := capture.TransactionAt(capture.Summary().Transactions - 1)
	if last.IMSI != who.IMSI || last.MSISDN != who.MSISDN {
		t.Errorf("the subscriber is %s with the number %q", last.IMSI, last.MSISDN)
	}
	var listed *dissect.Transaction
	_, err := dissect.ScanTransactions(t.Context(), bytes.NewReader(many), dissect.Query{}, func(t *dissect.Transaction) error {
		listed = t
		return nil
	})
	if err != nil || listed.MSISDN != who.MSISDN {
		t.Errorf("a listing gives %+v, %v", listed, err)
	}
}

func TestAnExportCarriesNobodyElsesFacts(t *testing.T) {
	t.Parallel()
	own, stranger := synth.Subscriber(7), synth.Subscriber(8)
	capture := index(t, chain(t, attach(10), func(n *synth.Network) {
		askOnUm(stranger)(n)
		askOnUm(own)(n)
	}))
	selected := []int{capture.Summary().Transactions - 1}
	var exported bytes.Buffer
	if err := capture.Export(t.Context(), &exported, dissect.Selection{Transactions: selected}); err != nil {
		t.Fatal(err)
	}
	// What an export knows shows in the flows that follow it.
	later, _ := recordingAfter(t, nil, fromProbe("south", packetsOf(t, record(askOnUm(stranger)))))
	all := transactions(index(t, append(exported.Bytes(), later...)))
	if len(all) != 2 || all[0].MSISDN != own.MSISDN || all[1].MSISDN != "" {
		t.Errorf("it reads %+v and %+v", all[0], all[len(all)-1])
	}
	for _, masked := range []bool{false, true} {
		if slices.ContainsFunc(packetsOf(t, isolate(t, capture, selected, masked)), func(p capfile.Packet) bool { return p.Carried != nil }) {
			t.Errorf("a link's file carries facts; masked: %t", masked)
		}
	}
}

func TestANumberThatPassesOnJoinsNoTwoPeople(t *testing.T) {
	t.Parallel()
	former, next := synth.Subscriber(1), synth.Phone{IMSI: synth.Subscriber(2).IMSI, MSISDN: synth.Subscriber(1).MSISDN}
	for name, c := range map[string]struct {
		write  func(*synth.Network)
		imsi   string
		number string
	}{
		"its former holder": {write: askOnUm(former), imsi: former.IMSI},
		"its new holder":    {write: askOnUm(next), imsi: next.IMSI, number: next.MSISDN},
		"an old registration in IMS": {
			write: func(n *synth.Network) { n.IMS(former).Converse(nil, "*100#", "Done") }, number: next.MSISDN,
		},
	} {
		register := func(n *synth.Network) { n.IMS(former).Register() }
		pass := func(n *synth.Network) { n.Attach(next) }
		whole := func(n *synth.Network) {
			register(n)
			pass(n)
			c.write(n)
		}
		for _, file := range [][]byte{record(whole), chain(t, register, pass, c.write)} {
			all := transactions(index(t, file))
			if last := all[len(all)-1]; last.IMSI != c.imsi || last.MSISDN != c.number {
				t.Errorf("%s: the IMSI is %q and the number %q", name, last.IMSI, last.MSISDN)
			}
		}
	}
}

func TestAnEarlierReleasesHandoverGoesOn(t *testing.T) {
	t.Parallel()
	packets := fromProbe("north", packetsOf(t, record(askOnUm(alice))))
	copies, _ := recordingAfter(t, nil, packets[:4]) // it was only a pcapng
	file, count := recordingAfter(t, copies, packets[4:])
	if got := outline(index(t, file)); got != "um ok interrogateSS=result" || count != 4 || !bytes.HasPrefix(file, copies) {
		t.Errorf("with %d copies it reads %q", count, got)
	}
}

func TestSegmentsThatEndAnywhereAreTakenOver(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 4))
	sessions := record(func(n *synth.Network) {
		var pending [2][]byte
		for i := range 60 {
			session := n.GSUP(synth.Subscriber(i % 5))
			pending[0] = append(pending[0], session.Message(synth.Begins, askForwarding)...)
			pending[1] = append(pending[1], session.Message(synth.Ends, notActive)...)
			for side := range pending {
				size := len(pending[side]) - random.IntN(20+20*side)
				n.Stream(synth.Route(3, 5, 4222, side == 0), pending[side][:max(size, 1)])
				pending[side] = pending[side][max(size, 1):]
			}
			n.Wait(time.Second)
		}
	})
	checkCuts(t, fromProbe("north", packetsOf(t, sessions)), 4, random)
}

func TestOneRadioConnectionsTrafficProvesNothingOfAnothers(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *synth.Network) {
		silent, talking := n.Um(alice), n.Um(bob)
		silent.Send(true, synth.SS(true, synth.Register, synth.Facility(askForwarding)))
		n.Wait(31 * time.Second)
		n.Exchange([]synth.Link{talking}, nil, 0, askForwarding, notActive)
	}))
	if got := capture.TransactionAt(0).Outcome; got != "open" {
		t.Errorf("the silent one is %s", got)
	}
}

// BenchmarkRotation times what holds up the packets at a rotation, and what each costs more afterwards.
func BenchmarkRotation(b *testing.B) {
	const frames = 400_000
	for _, load := range []string{"subscribers", "core", "unfinished"} {
		packets := fromProbe("north", packetsOf(b, generate(b, load, 2*frames)))
		file, _ := recordingAfter(b, nil, packets[:frames])
		var from dissect.Handover
		b.Run(load+"/hand over", func(b *testing.B) {
			capture := dissect.NewCapture(bytes.NewReader(file), dissect.Options{})
			_ = capture.Index(b.Context(), readerFunc(bytes.NewReader(file).Read), func(p dissect.Progress) {
				if p.Frames < frames || from != nil {
					return
				}
				for b.Loop() {
					from, _ = capture.HandOver(b.Context(), nil, dissect.Origin{})
				}
			})
			b.ReportMetric(float64(len(from)), "bytes")
		})
		b.Run(load+"/continue", func(b *testing.B) {
			for b.Loop() {
				_, _ = dissect.Continue(from, dissect.Options{})
			}
		})
		b.Run(load+"/record", func(b *testing.B) {
			for b.Loop() {
				recordingAfter(b, from, packets[frames:])
			}
			perFrame(b, frames)
		})
	}
}
