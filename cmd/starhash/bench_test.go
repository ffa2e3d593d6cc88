package main

import (
	"io"
	"os"
	"testing"
)

// BenchmarkCommands runs the commands that are compared with tshark. Its CPU profile is default.pgo.
func BenchmarkCommands(b *testing.B) {
	const frames = 500_000
	for _, load := range []string{"um", "core", "map"} {
		capture := largeCapture(b, load, frames)
		for _, args := range [][]string{
			{"transactions", capture, "--format", "json"},
			{"frames", capture, "-Y", `gsm_map.ussd_string contains "*101*"`, "-e", "frame.number"},
		} {
			b.Run(load+"/"+args[0], func(b *testing.B) {
				for b.Loop() {
					if code := run(b.Context(), args, nil, io.Discard, os.Stderr); code != 0 {
						b.Fatalf("exit code %d", code)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/frames, "ns/frame")
			})
		}
	}
}
