package server

import (
	"bytes"
	"encoding/json"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"starhash/internal/panics"
	"starhash/internal/probe"
)

// testdata/history-1/README.md says what the folder holds.
func TestAFolderWithTheFirstHistoryOpensWhole(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/history-1")); err != nil {
		t.Fatal(err)
	}
	r := start(t, Config{Data: filepath.Join(dir, "data"), Retain: 100 * 365 * 24 * time.Hour})
	stored, _ := os.ReadFile(filepath.Join(dir, "history.jsonl"))
	lines := slices.Collect(bytes.Lines(stored))
	for i, item := range r.awaitHistory("", len(lines)) {
		var want object
		if err := json.Unmarshal(lines[i], &want); err != nil {
			t.Fatal(err)
		}
		for key, value := range want { // a later release may add keys
			if diff := cmp.Diff(value, item.(object)[key]); diff != "" {
				t.Errorf("%s of %s: %s", key, want["url"], diff)
			}
		}
		r.expect("GET", want["url"].(string), 200)
	}
	if r.json("GET", "/api/history?limit=1000&"+filterOf(`tx.interface == "um"`), nil)["items"].([]any)[0].(object)["packets"] != false {
		t.Error("the flows of the removed recording have packets")
	}
	r.expect("GET", "/c/dknqqtela6/t/4", 200, "On a transaction", "HLR Berlin")
	r.expect("GET", "/s/zlkq67roy2nvnrfsl66khn5loc", 200, "Masked:")
	r.expect("GET", "/s/r3zm5y5rdaxfi224edyhb3dn4t", 200, "all text hidden")

	const token, packetsBefore, packetsSpooled, flowsSpooled = "probe-pn5zlflypyeycc6chyo3wccngzrwtqcbdcy5", 271, 79, 9
	log := slog.New(slog.DiscardHandler)
	send, _ := probe.HTTPSender(r.web.URL, "stp", token, "")
	p, err := probe.Start(probe.Config{Site: "default", Spool: filepath.Join(dir, "spool"), SpoolBudget: probe.MinSpoolBudget, Sender: send, Log: log, Panics: panics.NewGuard(log)})
	if err == nil {
		err = errors.Join(p.Finish(r.deadline()), p.Close())
	}
	if packets := r.recorder.Status().Packets; err != nil || packets != packetsBefore+packetsSpooled {
		t.Fatalf("%d packets, %v", packets, err)
	}
	r.awaitHistory("", len(lines)+flowsSpooled)
}
