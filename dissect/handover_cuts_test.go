package dissect_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/column"
	"starhash/internal/synth"
)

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
