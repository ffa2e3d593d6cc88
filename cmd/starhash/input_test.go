package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
)

// splitNetwork deals the sample's packets out to two captures, as two taps would see them. Packets of equal time stay together.
func splitNetwork(t *testing.T) (halves [2][]byte) {
	whole, err := os.ReadFile(network)
	if err != nil {
		t.Fatal(err)
	}
	for i := range halves {
		var half bytes.Buffer
		reader, readErr := capfile.NewReader(bytes.NewReader(whole))
		writer, err := capfile.NewWriter(&half)
		err = errors.Join(err, readErr)
		for p := new(capfile.Packet); err == nil && reader.Next(p) == nil; {
			if p.Time/1e8%2 == int64(i) {
				err = writer.Write(p)
			}
		}
		if halves[i] = half.Bytes(); err != nil {
			t.Fatal(err)
		}
	}
	return halves
}

func saved(t *testing.T, name string, content []byte) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func zippedNetwork(t *testing.T) []byte {
	var file bytes.Buffer
	archive, halves := zip.NewWriter(&file), splitNetwork(t)
	for name, content := range map[string][]byte{"a.pcapng": halves[0], "b.pcapng": halves[1], "notes.txt": []byte("Two taps")} {
		w, _ := archive.Create(name) // writing to memory cannot fail
		_, _ = w.Write(content)
	}
	_ = archive.Close()
	return file.Bytes()
}

func TestEveryCommandMergesFilesAndArchives(t *testing.T) {
	t.Parallel()
	halves := splitNetwork(t)
	a, b, archive := saved(t, "a", halves[0]), saved(t, "b", halves[1]), saved(t, "taps.zip", zippedNetwork(t))
	for _, command := range [][]string{
		{"transactions", "--format", "json"},
		{"transactions", "-Y", "gsup.cause == 96"},
		{"frames", "-e", "frame.number", "-e", "tx.id"},
		{"ladder", "1668"},
		{"export", "-Y", "tx.id == 1668"},
	} {
		with := func(files ...string) []string { return slices.Concat(command[:1], files, command[1:]) }
		_, want, _ := execute(t, nil, with(network)...)
		for _, files := range [][]string{{b, a}, {a, "-"}, {archive}} {
			if code, got, says := execute(t, halves[1], with(files...)...); code != 0 || got != want || got == "" {
				t.Errorf("%q: exit %d, %d bytes for %d: %s", with(files...), code, len(got), len(want), says)
			}
		}
	}
}

func TestWhatIsSaidAboutFiles(t *testing.T) {
	t.Parallel()
	archive := saved(t, "taps\n.zip", zippedNetwork(t))
	for _, c := range []struct {
		args []string
		code int
		says string
	}{
		{[]string{archive}, 0, `taps\n.zip: skipped "notes.txt", which seems to be text`},
		{[]string{network, "main.go"}, 0, `2 files: skipped "main.go"`},
		{[]string{"main.go", "input.go"}, 1, `"main.go" is text`},
		{[]string{network, "missing\n.pcap"}, 1, `missing\n.pcap`},
		{[]string{archive, "--max-size", "100KiB"}, 1, "limit of 100 KiB; raise it with --max-size"},
		{[]string{"-", "-"}, 2, "only once"},
	} {
		if code, _, says := execute(t, nil, append([]string{"transactions"}, c.args...)...); code != c.code || !strings.Contains(says, c.says) {
			t.Errorf("%q: exit %d: %s", c.args, code, says)
		}
	}
}

func TestTheLibraryReadsArchivesToo(t *testing.T) {
	t.Parallel()
	archive := zippedNetwork(t)
	scanned, err := dissect.ScanTransactions(t.Context(), bytes.NewBuffer(archive), dissect.Query{}, func(*dissect.Transaction) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	capture, release, err := dissect.Load(t.Context(), bytes.NewReader(archive), dissect.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, summary := range []dissect.Summary{scanned, capture.Summary()} {
		if summary.Transactions == 0 || summary.Frames != scanned.Frames || !slices.Equal(summary.Warnings, []string{`skipped "notes.txt", which seems to be text`}) {
			t.Errorf("%+v", summary)
		}
	}
	if err := release(); err != nil {
		t.Error(err)
	}
}

func TestADecoderFaultIsWarnedOf(t *testing.T) {
	t.Parallel()
	if got := warningsOf(dissect.Summary{DecoderFaults: 2}); len(got) != 1 || !strings.Contains(got[0], "failed on 2 frames") {
		t.Errorf("got %q", got)
	}
}
