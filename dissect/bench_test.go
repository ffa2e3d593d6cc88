package dissect_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"starhash/dissect"
	"starhash/internal/synth"
)

func generate(tb testing.TB, load string, frames int) []byte {
	tb.Helper()
	var file bytes.Buffer
	if err := synth.NewNetwork(&file).Fill(synth.Loads[load], frames); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

// onDisk keeps a capture out of the heap, where it would change the collector's pace.
func onDisk(b *testing.B, load string, frames int) (*os.File, int64) {
	file, err := os.Create(filepath.Join(b.TempDir(), load))
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _ = file.Close() })
	out := bufio.NewWriter(file)
	if err := errors.Join(synth.NewNetwork(out).Fill(synth.Loads[load], frames), out.Flush()); err != nil {
		b.Fatal(err)
	}
	size, _ := file.Seek(0, io.SeekCurrent)
	return file, size
}

func perFrame(b *testing.B, frames int) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(frames), "ns/frame")
}

// BenchmarkTransactions lists as the command line does, at two sizes a factor of ten apart.
func BenchmarkTransactions(b *testing.B) {
	for _, load := range []string{"um", "core", "map", "subscribers", "unfinished", "endless"} {
		for _, frames := range []int{500_000, 5_000_000} {
			b.Run(fmt.Sprintf("%s/%d", load, frames), func(b *testing.B) {
				file, size := onDisk(b, load, frames)
				var line []byte
				for b.Loop() {
					if _, err := dissect.ScanTransactions(b.Context(), io.NewSectionReader(file, 0, size), dissect.Query{Reuse: true}, func(t *dissect.Transaction) error {
						line = t.AppendJSON(line[:0])
						return nil
					}); err != nil {
						b.Fatal(err)
					}
				}
				perFrame(b, frames)
			})
		}
	}
}

func heap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// BenchmarkIndex also gives the index's size as a share of 150 bytes a frame plus 400 a transaction.
func BenchmarkIndex(b *testing.B) {
	const frames = 1_000_000
	for _, load := range []string{"um", "core", "map", "subscribers", "unfinished", "endless"} {
		b.Run(load, func(b *testing.B) {
			file := generate(b, load, frames)
			before := heap()
			var capture *dissect.Capture
			for b.Loop() {
				capture = index(b, file)
			}
			size := heap() - before
			perFrame(b, frames)
			b.ReportMetric(100*size/float64(150*frames+400*capture.Summary().Transactions), "%budget")
			b.ReportMetric(size/frames, "B/frame")
		})
	}
}

func BenchmarkFilter(b *testing.B) {
	const frames = 500_000
	capture, filter := index(b, generate(b, "core", frames)), mustParse(b, `gsm_map.ussd_string contains "*101*"`)
	for b.Loop() {
		if _, err := capture.MatchFrames(b.Context(), filter, 1, math.MaxInt); err != nil {
			b.Fatal(err)
		}
	}
	perFrame(b, frames)
}

func BenchmarkTree(b *testing.B) {
	const frames = 100_000
	capture := index(b, generate(b, "map", frames))
	for i := 0; b.Loop(); i++ {
		if _, err := capture.Frame(1+i*7919%frames, true); err != nil {
			b.Fatal(err)
		}
	}
}
