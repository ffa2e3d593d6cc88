package server

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"starhash/internal/capture/capfile"
	"starhash/internal/synth"
	"starhash/server/internal/history"
	"starhash/server/internal/live"
)

// awaitHistory waits until a query of the history has a number of flows, and returns them.
func (r *rig) awaitHistory(query string, count int) (items []any) {
	r.Helper()
	if r.feeder.Wait(r.deadline(), func() bool {
		items = r.items("/api/history?limit=10000&" + query)
		return len(items) == count
	}) != nil {
		r.Fatalf("%s: the history has %d flows, want %d; %+v", query, len(items), count, r.feeder.Status())
	}
	return items
}

func filterOf(text string) string { return "filter=" + url.QueryEscape(text) }

// dialogues returns the datagrams of a USSD dialogue for each of some subscribers.
func dialogues(first, count int) [][]byte {
	return datagrams(record(func(n *synth.Network) {
		for i := range count {
			n.Exchange([]synth.Link{n.Um(synth.Subscriber(first + i))}, nil, time.Millisecond, synth.Menu("*150*4821#", "1. Balance", "1", "You have 12.50")...)
		}
	}))
}

// sendUntilOpen sends the first half of a dialogue, and returns the rest and the flow's permalink.
func (r *rig) sendUntilOpen() (rest [][]byte, permalink string) {
	packets := dialogues(1, 1)
	r.send(packets[:len(packets)/2])
	return packets[len(packets)/2:], r.awaitHistory(filterOf(`tx.outcome == "open"`), 1)[0].(object)["url"].(string)
}

func (r *rig) expectToLeadToTheFinishedFlow(early string) {
	r.Helper()
	finished := r.awaitHistory(filterOf(`tx.outcome == "ok"`), 1)[0].(object)["url"].(string)
	if status, _, header := r.call("GET", early, nil); status != 302 || header.Get("Location") != finished || r.total("/api/history") != 1 {
		r.Errorf("%s: %d to %q, want %s; %d flows", early, status, header.Get("Location"), finished, r.total("/api/history"))
	}
	r.expect("GET", finished, 200, "You have 12.50")
	r.total("/api/captures/" + strings.Split(early, "/")[2] + "/frames") // waits for the index
	r.expect("GET", early+"?part=detail", 200, "See how it went on")
}

func TestAFlowThatSpansARestartCountsOnce(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	rest, early := r.sendUntilOpen()
	r.stop()
	start(t, r.config).stop() // a run without packets changes nothing
	r = start(t, r.config)
	r.send(rest)
	r.expectToLeadToTheFinishedFlow(early)
	r.must("PUT", strings.NewReplacer("/c/", "/api/captures/", "/t/", "/transactions/").Replace(early)+"/note", []byte(`{"text": "look here"}`))
	r.expect("GET", early, 200, "look here", "See how it went on")

	// Built again from the files, the history is the same.
	before := r.must("GET", "/api/history", nil)
	r.stop()
	if err := os.Remove(filepath.Join(r.config.Data, history.FileName)); err != nil {
		t.Fatal(err)
	}
	r = start(t, r.config)
	if r.awaitHistory(filterOf(`tx.outcome == "ok"`), 1); r.must("GET", "/api/history", nil)[:len(before)-2] != before[:len(before)-2] {
		t.Errorf("got %s\nwant %s", r.must("GET", "/api/history", nil), before)
	}
}

func TestAQuietRecordingRotatesAndItsOpenFlowCountsOnce(t *testing.T) {
	t.Parallel()
	r := start(t, Config{RotateAge: 300 * time.Millisecond})
	first := r.recorder.Status().Capture
	r.send(dialogues(1, 1)[:1])
	r.awaitLive(func(s live.Status) bool { return s.Capture != first })

	r = start(t, Config{RotateSize: 1}) // each packet begins a recording
	rest, early := r.sendUntilOpen()
	r.send(rest)
	r.expectToLeadToTheFinishedFlow(early)
	r.expect("GET", "/metrics", 200, `outcome="ok",service="*150#"} 1`+"\n")
}

func TestFlowsOutliveTheirPacketsUntilTheyExpire(t *testing.T) {
	t.Parallel()
	r := start(t, Config{RotateSize: 8 << 10, DiskBudget: 24 << 10})
	r.upload(sample("map.pcapng"))
	r.send(dialogues(100, 30))
	oldest := r.awaitHistory(filterOf(`tx.interface == "um" && tx.outcome == "ok"`), 30)[29].(object)
	if oldest["packets"] != false || oldest["mmi"] != "*150#" {
		t.Errorf("%v", oldest)
	}
	r.expect("GET", oldest["url"].(string), 200, "The packets are gone", synth.Subscriber(100).IMSI, "*150#")
	r.expect("GET", "/history/subscribers/"+synth.Subscriber(100).IMSI, 200, "no packets")
	r.expect("GET", "/metrics", 200, `outcome="ok",service="*150#"} 30`, `starhash_flow_answer_seconds_count{`, "starhash_history_ok 1")
	inPackets := r.json("GET", "/api/history?"+filterOf(`tx.text contains "You have 12.50"`), nil)
	if found, gone := inPackets["total"].(float64), inPackets["unsearched"].(float64); found == 0 || gone == 0 || found+gone != 30 {
		t.Errorf("%v found in packets, %v passed over", found, gone)
	}
	r.stop()
	r.config.Retain = time.Millisecond
	r = start(t, r.config)
	r.awaitHistory(filterOf(`tx.interface == "um"`), 0)
	r.expect("GET", oldest["url"].(string), 404)
	if r.total("/api/history") == 0 {
		t.Error("the upload's flows have expired")
	}
}

func TestDeletingACaptureRemovesItsFlowsAndOtherRulesRenewThem(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	r.send(dialogues(100, 2))
	recording := r.livePath()
	r.stop()
	r = start(t, r.config)
	api := r.upload(record(func(n *synth.Network) { synth.Loads["map"](n, 0) }))
	r.awaitHistory("", 3)
	r.must("PATCH", api, []byte(`{"decodeAs": ["sctp.port==2905,none"]}`))
	r.awaitHistory("", 2)
	r.must("PATCH", api, []byte(`{"decodeAs": []}`))
	r.awaitHistory("", 3)
	r.must("DELETE", recording, nil)
	if r.total("/api/history") != 1 {
		t.Error("a deleted recording's flows are still listed")
	}
	if r.feeder.Wait(r.deadline(), func() bool {
		_, err := os.Stat(filepath.Join(r.config.Data, "forget-"+path.Base(recording)))
		return err != nil
	}) != nil {
		t.Fatal("the removal does not end")
	}
	files, _ := filepath.Glob(filepath.Join(r.config.Data, history.FileName+"*"))
	for _, name := range files {
		if content, _ := os.ReadFile(name); strings.Contains(string(content), synth.Subscriber(100).IMSI) {
			t.Errorf("%s still holds a deleted subscriber", name)
		}
	}
}

func TestAReleasedFolderGainsItsHistory(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/released")); err != nil {
		t.Fatal(err)
	}
	r, flows := start(t, Config{Data: dir, Retain: 100 * 365 * 24 * time.Hour}), 0
	for _, c := range r.items("/api/captures") {
		flows += int(r.json("GET", "/api/captures/"+c.(object)["id"].(string)+"/statistics", nil)["all"].(object)["flows"].(float64))
	}
	if len(r.awaitHistory("", flows)) == 0 {
		t.Error("the folder has no flows")
	}
}

func TestTheHistoryReadsRangesAndRefusesWhatItCannot(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	r.upload(record(func(n *synth.Network) {
		for i := range 3 { // at 09:00, 17:00 and 01:00 UTC
			synth.Loads["core"](n, i)
			n.Wait(8 * time.Hour)
		}
	}))
	r.awaitHistory("", 3)
	for query, want := range map[string]int{
		"from=2026-03-02&to=2026-03-02": 2, "from=2026-03-02&to=2026-03-02&tz=Asia/Tokyo": 1, "from=2026-03-02T17:30": 1, "from=2026-03-02T17:30&tz=Europe/Berlin": 2,
		"from=2026-03-02T17:30:00+01:00": 2, "to=0002-01-01": 0, "to=9999-12-31": 3, "packets=true&filter=topped": 1, "filter=topped": 0, "filter=sccp": 3,
	} {
		if got := r.total("/api/history?" + query); got != want {
			t.Errorf("%s: %d flows, want %d", query, got, want)
		}
		r.expect("GET", "/history?"+query, 200)
		r.expect("GET", "/history/statistics?"+query, 200)
	}
	if next := r.json("GET", "/api/history?limit=1", nil)["next"].(string); r.total("/api/history?after="+next) != 2 {
		t.Error("next does not lead to the other flows")
	}
	for query, text := range map[string]string{"from=soon": "from must be a time", "tz=Mars": "time zone", "from=2026-03-03&to=2026-03-01": "ends before", "filter=tx.imsy==1": "tx.imsi"} {
		r.expect("GET", "/api/history?"+query, 400, text)
		r.expect("GET", "/history?"+query, 200, text)
	}
	r.expect("GET", "/api/history?after=x", 400)
	r.expect("GET", "/history/subscribers/nobody", 404)
	r.expect("GET", "/history?tz=Asia/Tokyo", 200, "2026-03-02 18:00:00")
}

func TestRotationChangesNoFlow(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"map.pcapng", "interworking.pcapng", "multiparty.pcapng", "ussd-menus.pcapng", "passwords.pcapng"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := start(t, Config{RotateSize: 1000})
			var want, got []string
			describe := func(item any) string {
				return fmt.Sprint(item.(object)["start"], item.(object)["imsi"], item.(object)["flowOutcome"])
			}
			api := r.upload(sample(name))
			for _, item := range r.items(api + "/transactions?limit=10000") {
				if item.(object)["id"] == item.(object)["flow"] {
					want = append(want, describe(item))
				}
			}
			r.must("DELETE", api, nil)
			r.streamSlowly(sample(name))
			r.stop()
			r = start(t, r.config)
			for _, item := range r.awaitBacklog().items("/api/history?limit=10000") {
				got = append(got, describe(item))
			}
			slices.Sort(want)
			slices.Sort(got)
			if diff := cmp.Diff(want, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

// awaitBacklog waits until every capture but the current recording is wholly in the history.
func (r *rig) awaitBacklog() *rig {
	if r.feeder.Wait(r.deadline(), func() bool {
		known, _ := r.history.Captures(r.Context())
		return len(slices.DeleteFunc(known, func(c *history.Capture) bool { return !c.Complete })) >= r.total("/api/captures")
	}) != nil {
		r.Fatalf("gave up waiting at %+v", r.feeder.Status())
	}
	return r
}

// streamSlowly records a capture a packet at a time, so that a rotation can come between any two.
func (r *rig) streamSlowly(file []byte) {
	stream, probe := io.Pipe()
	ended := make(chan error)
	go func() { ended <- r.Record("probe", stream) }()
	reader, _ := capfile.NewReader(bytes.NewReader(file))
	out, _ := capfile.NewWriter(probe)
	for p, sent := new(capfile.Packet), int64(1); reader.Next(p) == nil && out.Write(p) == nil; sent++ {
		r.awaitLive(func(s live.Status) bool { return s.Packets == sent && s.Queued == 0 })
	}
	if err := errors.Join(probe.Close(), <-ended); err != nil {
		r.Fatal(err)
	}
}

func TestTheHistorySaysThatItIsBehindAsSoonAsAnUploadIsAccepted(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	r.feeder.Close() // so that nothing catches up
	r.must("POST", "/api/captures", sample("map.pcapng"))
	if backlog, _ := r.json("GET", "/api/history", nil)["backlog"].(object); backlog["captures"] != 1.0 || backlog["progress"] != 0.0 {
		t.Errorf("the backlog is %v", backlog)
	}
	r.expect("GET", "/history", 200, "The flows of 1 capture are still being added")
	r.feeder.Start(r.recorder.IsBusy)
	if r.feeder.Wait(r.deadline(), func() bool { return !r.feeder.Status().IsBehind() }) != nil || r.total("/api/history") == 0 {
		t.Errorf("%d flows at %+v", r.total("/api/history"), r.feeder.Status())
	}
}

func TestDeletingTheRecordingInWhichAFlowEndedKeepsItsBeginning(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	rest, early := r.sendUntilOpen()
	r.stop()
	r = start(t, r.config)
	r.send(rest)
	r.expectToLeadToTheFinishedFlow(early)
	ending := r.livePath()
	r.stop()
	r = start(t, r.config)
	r.awaitBacklog().feeder.Close()
	r.must("DELETE", ending, nil)
	if r.json("GET", "/api/history", nil)["backlog"] == nil {
		t.Error("the history does not say that a flow is missing for now")
	}
	r.feeder.Start(r.recorder.IsBusy)
	if got := r.awaitHistory("", 1)[0].(object)["url"]; got != early {
		t.Errorf("the history lists %s, want %s", got, early)
	}
}
