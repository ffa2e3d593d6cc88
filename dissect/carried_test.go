package dissect_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"starhash/captures"
	"starhash/internal/capture/capfile"
	"starhash/internal/report/explain"
	"starhash/internal/synth"
)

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
