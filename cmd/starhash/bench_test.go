package main

import (
	"io"
	"maps"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"starhash/internal/testenv"
)

// BenchmarkCommands runs the commands that are compared with tshark, indexing, and the history. Its CPU profile is default.pgo.
func BenchmarkCommands(b *testing.B) {
	const frames = 200_000
	const filter = `gsm_map.ussd_string contains "*101*"`
	usual := map[string][]string{
		"list":   {"transactions", "--format", "json"},
		"filter": {"frames", "-Y", filter, "-e", "frame.number"},
	}
	others := map[string][]string{
		"table":         {"transactions"},
		"csv":           {"transactions", "--format", "csv"},
		"filtered-list": {"transactions", "-Y", filter, "--format", "json"},
		"summaries":     {"frames"},
		"trees":         {"frames", "--tree"},
	}
	b.Run("history", benchmarkUploadToHistory)
	for _, load := range []string{"um", "core", "map", "stp", "iu", "sip", "smpp", "mixed"} {
		b.Run(load, func(b *testing.B) {
			capture, commands := largeCapture(b, load, frames), maps.Clone(usual)
			if load == "core" {
				maps.Copy(commands, others)
			}
			if load == "map" {
				// A filter on transactions makes "frames" index the capture first, as the server does.
				commands["index"] = []string{"frames", "-Y", `tx.imsi == "001019999999999"`, "-e", "frame.number"}
			}
			for _, name := range slices.Sorted(maps.Keys(commands)) {
				b.Run(name, func(b *testing.B) {
					for b.Loop() {
						if code := run(b.Context(), append(commands[name], capture), nil, io.Discard, os.Stderr); code != 0 {
							b.Fatalf("exit code %d", code)
						}
					}
					b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/frames, "ns/frame")
				})
			}
		})
	}
}

// benchmarkUploadToHistory times an upload until the history has all its flows.
func benchmarkUploadToHistory(b *testing.B) {
	capture := largeCapture(b, "map", 800_000)
	answer := func(response *http.Response, err error) string {
		if err != nil {
			b.Fatal(err)
		}
		defer response.Body.Close()
		text, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode/100 != 2 {
			b.Fatalf("%s: %v %s", response.Status, err, text)
		}
		return string(text)
	}
	for b.Loop() {
		file, err := os.Open(capture)
		if err != nil {
			b.Fatal(err)
		}
		origin := serve(b).origin
		answer(http.Post(origin+"/api/captures", "", file)) //nolint:bodyclose // answer closes it
		testenv.Until(b, "the history has caught up", func() bool {
			return !strings.Contains(answer(http.Get(origin+"/api/history?limit=1")), `"backlog"`) //nolint:bodyclose // as above
		})
	}
}
