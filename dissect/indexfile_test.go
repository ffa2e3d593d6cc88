package dissect_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	. "starhash/internal/synth"
)

func emptyFile(t *testing.T) *os.File {
	file, err := os.Create(filepath.Join(t.TempDir(), "index"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	return file
}

func storeIndex(t *testing.T, file []byte, into dissect.IndexFile) *dissect.Capture {
	capture := dissect.NewCapture(bytes.NewReader(file), dissect.Options{})
	capture.StoreIndex(into)
	if err := capture.Index(t.Context(), bytes.NewReader(file), nil); err != nil {
		t.Fatal(err)
	}
	return capture
}

// checkSameIndex compares the summaries, and every so many transactions with their frames and exports.
func checkSameIndex(t *testing.T, want, got *dissect.Capture, every int) {
	t.Helper()
	if diff := cmp.Diff(want.Summary(), got.Summary()); diff != "" {
		t.Fatal(diff)
	}
	for position := 0; position < want.Summary().Transactions; position += every {
		tx := want.TransactionAt(position)
		checkSame(t, "by ID", tx, got.Transaction(tx.ID))
		wantFrame, _ := want.Frame(tx.Frames[len(tx.Frames)-1], true)
		gotFrame, err := got.Frame(wantFrame.Number, true)
		if err != nil || !cmp.Equal(wantFrame, gotFrame) || !bytes.Equal(isolate(t, want, tx.Legs, false), isolate(t, got, tx.Legs, false)) {
			t.Fatalf("the last frame or the export of %s differs: %v", tx.ID, err)
		}
	}
}

func TestARestoredIndexIsTheSame(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, file []byte, every int) {
		stored := emptyFile(t)
		built, restored := storeIndex(t, file, stored), dissect.NewCapture(bytes.NewReader(file), dissect.Options{})
		var progress dissect.Progress
		if err := errors.Join(restored.RestoreIndex(stored), restored.Index(t.Context(), nil, func(p dissect.Progress) { progress = p }), restored.CheckIndex(t.Context())); err != nil {
			t.Fatal(err)
		}
		if summary := built.Summary(); progress.Frames != summary.Frames || len(progress.Changed) != summary.Transactions {
			t.Errorf("it reports %d frames and %d transactions", progress.Frames, len(progress.Changed))
		}
		checkSameIndex(t, built, restored, every)
	}
	eachSample(t, func(t *testing.T, file []byte) { check(t, file, 1) })
	t.Run("larger than the cache", func(t *testing.T) { check(t, generate(t, "core", 150_000), 997) })
}

func TestAStaleOrDamagedIndexIsRefused(t *testing.T) {
	t.Parallel()
	file, stored := sample(t, "network.pcap"), emptyFile(t)
	storeIndex(t, file, stored)
	sound, err := io.ReadAll(stored)
	if err != nil {
		t.Fatal(err)
	}
	refused := func(capture, index []byte, rules ...string) bool {
		c := dissect.NewCapture(bytes.NewReader(capture), dissect.Options{DecodeAs: rules})
		return c.RestoreIndex(bytes.NewReader(index)) != nil || c.CheckIndex(t.Context()) != nil
	}
	if refused(file, sound) || !refused(file[:len(file)-1], sound) || !refused(file, sound, "mtp3,ansi") || !refused(file, sound[:len(sound)-1]) || !refused(file, nil) {
		t.Error("a sound index is refused, or one of another file or other rules, or a cut one, is taken")
	}
	for at := 0; at < len(sound); at += 1 + at/8 {
		damaged := bytes.Clone(sound)
		if damaged[at] ^= 0x10; !refused(file, damaged) {
			t.Errorf("damage at byte %d of %d goes unnoticed", at, len(sound))
		}
	}
}

// smallDisk refuses to grow past a size.
type smallDisk struct {
	*os.File
	size int64
}

var errFull = errors.New("full")

func (d smallDisk) WriteAt(b []byte, offset int64) (int, error) {
	if offset+int64(len(b)) > d.size {
		return 0, errFull
	}
	return d.File.WriteAt(b, offset)
}

func TestWithoutRoomTheIndexStaysInMemory(t *testing.T) {
	t.Parallel()
	file := generate(t, "core", 150_000)
	cramped := storeIndex(t, file, smallDisk{emptyFile(t), 1 << 20})
	if damaged, err := cramped.IndexError(); damaged || !errors.Is(err, errFull) {
		t.Errorf("damaged %v, %v", damaged, err)
	}
	checkSameIndex(t, index(t, file), cramped, 997)
}

func TestASearchOfTheIndexFindsWhatTheFilterAloneDoes(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, file []byte) {
		capture, found := index(t, file), 0
		first := transactions(capture)[0]
		for _, text := range []string{first.IMSI, first.IMSI[9:], "4915550", "+49 1555 01", HLRTitle, `tx.imsi == "` + first.IMSI + `" && tx.outcome == "ok"`, `tx.text contains "55501"`,
			`e212.imsi matches "` + first.IMSI + `$"`} {
			// Negated twice, the filter is the same, but the index cannot be searched for it.
			quick := mustParse(t, mustParse(t, text).String())
			slow := mustParse(t, "!(!("+quick.String()+"))")
			for _, match := range []func(*dissect.Filter) ([]int, error){
				func(f *dissect.Filter) ([]int, error) {
					return capture.MatchTransactions(t.Context(), f, 0, math.MaxInt)
				},
				func(f *dissect.Filter) ([]int, error) { return capture.MatchFrames(t.Context(), f, 0, math.MaxInt) },
			} {
				got, err := match(quick)
				want, _ := match(slow)
				if found += len(got); err != nil || !slices.Equal(got, want) {
					t.Errorf("%s finds %v, want %v; %v", text, got, want, err)
				}
			}
		}
		if found == 0 || dissect.RequiredDigits(mustParse(t, first.IMSI)) != first.IMSI {
			t.Errorf("%d matches, and the index is not searched for an IMSI", found)
		}
	})
}
