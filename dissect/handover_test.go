package dissect_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"starhash/captures"
	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/column"
	"starhash/internal/report/explain"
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

// truth is a transaction with all its columns, in words that do not depend on which file holds it.
type truth struct {
	*dissect.Transaction
	text string
}

// isComparable leaves out the columns that are frame numbers, or that no filter has.
func isComparable(c *column.Column[dissect.Transaction]) bool { return c.Label != "" && !c.Ordinal }

// truthsOf writes each frame as its time, and each leg as its start.
func truthsOf(tb testing.TB, capture *dissect.Capture, file []byte) (truths []truth) {
	tb.Helper()
	packets := packetsOf(tb, file)
	timeOf := func(frame *int) {
		if *frame != 0 {
			*frame = int(packets[*frame-1].Time / 1000 % 1e9)
		}
	}
	for position, t := range transactions(capture) {
		type columns dissect.Transaction
		c := columns(*capture.TransactionAt(position))
		c.ID, c.Flow, c.Position = "", "", 0
		for i, leg := range c.Legs {
			c.Legs[i] = capture.TransactionAt(leg).Start.Nanosecond()
		}
		for i := range c.Frames {
			timeOf(&c.Frames[i])
		}
		for i := range c.Operations {
			timeOf(&c.Operations[i].InvokeFrame)
			timeOf(&c.Operations[i].AnswerFrame)
		}
		for i := range c.Findings {
			timeOf(&c.Findings[i].Frame)
		}
		for i := 0; c.Fallback != nil && i < len(c.Fallback.Steps); i++ {
			timeOf(&c.Fallback.Steps[i].Frame)
		}
		timeOf(&c.FailedFrame)
		var declared []any
		for _, each := range dissect.FlowColumns().Where(isComparable) {
			if each.IsText() {
				declared = append(declared, each.AppendTexts(nil, t))
			} else {
				declared = append(declared, each.AppendSpans(nil, t))
			}
		}
		text, err := json.Marshal([]any{c, declared})
		if err != nil {
			tb.Fatal(err)
		}
		truths = append(truths, truth{t, string(text)})
	}
	return truths
}

// withoutOriginal removes the transaction that another is the copy of. One frame may begin several.
func withoutOriginal(tb testing.TB, earlier []truth, copied truth) []truth {
	tb.Helper()
	best, bestLength := -1, -1
	for i, t := range earlier {
		if !t.Start.Equal(copied.Start) || t.Interface != copied.Interface {
			continue
		}
		length := 0
		for length < min(len(t.text), len(copied.text)) && t.text[length] == copied.text[length] {
			length++
		}
		if t.IMSI == copied.IMSI && t.MSISDN == copied.MSISDN && t.MMI == copied.MMI {
			length += 1 << 20
		}
		if length > bestLength {
			best, bestLength = i, length
		}
	}
	if best < 0 {
		tb.Errorf("the copies hold a transaction that the recording before did not: %s", copied.text)
		return earlier
	}
	return slices.Delete(earlier, best, best+1)
}

// checkCuts records packets in pieces of about some length, and holds all that the recordings say against the whole file.
func checkCuts(t *testing.T, packets []capfile.Packet, length int, random *rand.Rand) {
	t.Helper()
	whole, _ := recordingAfter(t, nil, packets)
	want := truthsOf(t, index(t, whole), whole)
	var got, last []truth
	var from dissect.Handover
	for rest := packets; len(rest) > 0; {
		size := min(1+random.IntN(2*length), len(rest))
		file, copies := recordingAfter(t, from, rest[:size])
		rest = rest[size:]
		_, next := handOver(t, file, from)
		if random.IntN(3) == 0 { // a restart finds the handover that was kept, and reads the recording again
			_, next = handOver(t, file, next)
		}
		own := truthsOf(t, index(t, file), file)
		for _, copied := range own {
			if firstFrame(copied.ID) <= copies {
				last = withoutOriginal(t, last, copied)
			}
		}
		got, last, from = append(got, last...), own, next
	}
	got = append(got, last...)
	has := func(list []truth) func(truth) bool {
		count := map[string]int{}
		for _, t := range list {
			count[t.text]++
		}
		return func(t truth) bool {
			count[t.text]--
			return count[t.text] >= 0
		}
	}
	missing, extra := slices.DeleteFunc(slices.Clone(want), has(got)), slices.DeleteFunc(slices.Clone(got), has(want))
	if len(missing)+len(extra) > 0 || len(want) == 0 {
		t.Errorf("of %d transactions %d are missing and %d are extra:\nwant %s\n got %s", len(want), len(missing), len(extra), earliest(missing), earliest(extra))
	}
}

func firstFrame(id string) (frame int) {
	_, _ = fmt.Sscanf(id, "%d", &frame)
	return frame
}

func earliest(list []truth) string {
	if len(list) == 0 {
		return "nothing"
	}
	return slices.MinFunc(list, func(a, b truth) int { return a.Start.Compare(b.Start) }).text
}

// fromProbe labels packets as a recording does.
func fromProbe(name string, packets []capfile.Packet) []capfile.Packet {
	for i := range packets {
		packets[i].Probe, packets[i].Interface = name, 0
	}
	return packets
}

// disturbed loses some packets, and has others twice.
func disturbed(packets []capfile.Packet, random *rand.Rand) (kept []capfile.Packet) {
	for _, p := range packets {
		switch random.IntN(40) {
		case 0:
		case 1:
			again := p
			again.Time += 1000
			kept = append(kept, p, again)
		default:
			kept = append(kept, p)
		}
	}
	return kept
}

func TestRecordingsOfSamplesReadAsOneFile(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, file []byte) {
		packets := fromProbe("north", packetsOf(t, file))
		random := rand.New(rand.NewPCG(1, 1))
		checkCuts(t, packets, max(3, len(packets)/30), random)
		checkCuts(t, disturbed(packets, random), max(3, len(packets)/30), random)
	})
}

// busyDay writes what a few subscribers do on every interface. Some requests get no answer, and some wrong passwords follow each other.
func busyDay(n *synth.Network, random *rand.Rand) {
	const dial, registerPassword, wrongPassword = 59, 17, 38
	loads := []string{"um", "core", "map", "stp", "iu", "sip", "smpp"}
	var silent []synth.Link
	for range 120 {
		who := synth.Subscriber(random.IntN(8))
		link := func() synth.Link {
			return []func(synth.Phone) synth.Link{n.Um, n.Abis, n.A, func(p synth.Phone) synth.Link { return n.Iuh(p) }}[random.IntN(4)](who)
		}
		switch random.IntN(10) {
		case 0:
			synth.Loads["subscribers"](n, random.IntN(8))
		case 1:
			silent = append(silent, link())
			silent[len(silent)-1].Send(true, synth.SS(true, synth.Register, synth.Facility(synth.Invoke(1, dial, synth.USSD("*7#")))))
		case 2:
			if len(silent) > 0 {
				silent[0].Close()
				silent = silent[1:]
			}
		case 3:
			request := synth.Invoke(1, registerPassword, synth.Octet(4, 0x90))
			n.Exchange([]synth.Link{n.Um(synth.Subscriber(1))}, nil, 0, synth.WithPasswords(request, synth.Error(1, wrongPassword), "0000")...)
		case 4:
			n.Exchange([]synth.Link{link()}, n.GSUP(who), time.Duration(random.IntN(900))*time.Millisecond, synth.Menu("*150#", "Menu", "1", "Done")...)
		case 5:
			n.Wait(time.Duration(random.IntN(400)) * time.Second)
		default:
			n.ViaSTP = false
			synth.Loads[loads[random.IntN(len(loads))]](n, random.IntN(8))
		}
		n.Wait(time.Duration(random.IntN(1500)) * time.Millisecond)
	}
}

func TestRecordingsOfBusyDaysReadAsOneFile(t *testing.T) {
	t.Parallel()
	// In the last three, a leg learns its number only when it closes, long after a like one has ended.
	for _, seed := range []uint64{0, 1, 2, 3, 4, 5, 6, 7, 30, 37, 47} {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 2))
			day := func(probe string) []capfile.Packet {
				return fromProbe(probe, packetsOf(t, record(func(n *synth.Network) {
					n.Wait(time.Duration(random.IntN(1e6)) * time.Microsecond)
					busyDay(n, random)
				})))
			}
			packets := day("north")
			if seed%2 == 1 {
				packets = append(packets, day("south")...)
				slices.SortStableFunc(packets, func(a, b capfile.Packet) int { return cmp.Compare(a.Time, b.Time) })
			}
			if seed%4 >= 2 {
				packets = disturbed(packets, random)
			}
			checkCuts(t, packets, 40, random)
		})
	}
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

// withCarried rewrites a recording with other data before its first packet.
func withCarried(tb testing.TB, file, data []byte) []byte {
	tb.Helper()
	var changed bytes.Buffer
	out, _ := capfile.NewWriter(&changed)
	changed.Write(capfile.AppendCarried(nil, data))
	for _, p := range packetsOf(tb, file) {
		_ = out.Write(&p)
	}
	return changed.Bytes()
}

// recordingsWithCopies gives one from the middle of each sample.
func recordingsWithCopies(tb testing.TB) (files [][]byte) {
	tb.Helper()
	for _, s := range captures.Samples() {
		packets := fromProbe("north", packetsOf(tb, sample(tb, s.File)))
		middle := len(packets) / 2
		first, _ := recordingAfter(tb, nil, packets[:middle])
		_, from := handOver(tb, first, nil)
		file, _ := recordingAfter(tb, from, packets[middle:min(middle+40, len(packets))])
		files = append(files, file)
	}
	return files
}

// checkHostile reads a recording in every way. It may say anything, but nothing may fail.
func checkHostile(t *testing.T, file []byte) {
	t.Helper()
	capture, _ := handOver(t, file, nil)
	for position, tx := range transactions(capture) {
		tx.AppendJSON(nil)
		if _, _, err := explain.Load(capture, tx); err != nil {
			t.Fatal(err)
		}
		isolate(t, capture, []int{position}, true)
	}
	if faults := capture.Summary().DecoderFaults; faults > 0 {
		t.Fatalf("%d frames made a decoder fail", faults)
	}
}

func TestDamagedKnowledgeDoesNoHarm(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 3))
	for _, file := range recordingsWithCopies(t) {
		checkScans(t, file)
		for range 8 {
			data := slices.Clone(packetsOf(t, file)[0].Carried.Bytes())
			for range 1 + random.IntN(8) {
				data[random.IntN(len(data))] = []byte{0, 1, 0x7f, 0xff, byte(random.Uint32())}[random.IntN(5)]
			}
			checkHostile(t, withCarried(t, file, data))
		}
	}
}

func FuzzCarried(f *testing.F) {
	files := recordingsWithCopies(f)
	for i, file := range files {
		f.Add(uint8(i), packetsOf(f, file)[0].Carried.Bytes())
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		checkHostile(t, withCarried(t, files[int(which)%len(files)], data))
	})
}

func TestKnowledgeOfANewerVersionIsPassedOver(t *testing.T) {
	t.Parallel()
	capture := index(t, withCarried(t, record(askOnUm(alice)), []byte("\x02\x02\x03new")))
	if warnings := capture.Summary().Warnings; len(warnings) != 1 || outline(capture) != "um ok interrogateSS=result" {
		t.Errorf("it reads %q, with the warnings %q", outline(capture), warnings)
	}
}

// TestARecordingOfVersion1KeepsItsMeaning reads a stored file, which must never be made anew.
func TestARecordingOfVersion1KeepsItsMeaning(t *testing.T) {
	t.Parallel()
	file, err := os.ReadFile("testdata/carried-1.pcapng")
	if err != nil {
		t.Fatal(err)
	}
	capture := index(t, file)
	const want = "map unanswered interrogateSS=unanswered !no-answer; map ok interrogateSS=result; um ok interrogateSS=result"
	if got := outline(capture); got != want || capture.TransactionAt(2).MSISDN != synth.Subscriber(7).MSISDN {
		t.Errorf("it reads %q, and the number is %q", got, capture.TransactionAt(2).MSISDN)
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
