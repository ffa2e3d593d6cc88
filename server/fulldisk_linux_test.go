package server

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"starhash/internal/sandbox"
	"starhash/server/internal/live"
)

// smallDisk is a file system of 16 MiB that only this test can see.
type smallDisk struct {
	*testing.T
	dir string
}

// mountSmallDisk returns nil in the parent process, where the test must return.
func mountSmallDisk(t *testing.T) *smallDisk {
	if t.Parallel(); !sandbox.Enter(t, syscall.CLONE_NEWNS) {
		return nil
	}
	dir := t.TempDir()
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=16m"); err != nil {
		sandbox.Refused(t, err)
	}
	t.Cleanup(func() { _ = syscall.Unmount(dir, syscall.MNT_DETACH) })
	return &smallDisk{t, dir}
}

// fill takes all the space but for some bytes.
func (d *smallDisk) fill(leave int64) {
	file, err := os.OpenFile(filepath.Join(d.dir, "filler"), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	if err != nil {
		d.Fatal(err)
	}
	defer file.Close()
	if _, err := file.Write(make([]byte, 16<<20)); !errors.Is(err, syscall.ENOSPC) {
		d.Fatal(err)
	}
	if info, err := file.Stat(); err != nil || file.Truncate(info.Size()-leave) != nil {
		d.Fatal("the filler cannot be shortened")
	}
}

func (d *smallDisk) free() {
	if err := os.Remove(filepath.Join(d.dir, "filler")); err != nil {
		d.Fatal(err)
	}
}

func TestOnAFullDiskLinksAreRevokedAndCapturesDeletedForGood(t *testing.T) {
	disk := mountSmallDisk(t)
	if disk == nil {
		return
	}
	r := start(t, Config{Data: disk.dir})
	kept, deleted := r.upload(sample("map.pcapng")), r.upload(sample("passwords.pcapng"))
	open, _ := r.share(kept, "9", "")
	revoked, made := r.share(kept, "9", "")
	broken, _ := r.share(deleted, "129", "")
	disk.fill(0)
	r.expect("DELETE", "/api/shares/"+made["id"].(string), 200)
	r.expect("DELETE", "/api/shares/"+made["id"].(string), 404)
	r.expect("DELETE", deleted, 200)
	check := func() {
		t.Helper()
		for path, status := range map[string]int{open: 200, open + "/download": 200, pageOf(kept) + "/t/9": 200, revoked: 404, broken: 404, deleted: 404} {
			r.expect("GET", path, status)
		}
		if r.total("/api/shares") != 1 || r.total("/api/captures") != 1 || r.json("GET", kept, nil)["shares"] != 1.0 {
			t.Error("what was removed is still listed or counted")
		}
	}
	check()
	r.stop()
	disk.fill(0)
	r = start(t, r.config)
	check()
	disk.free()
	if err := r.housekeeping(); err != nil {
		t.Fatal(err)
	}
	r.stop()
	if markers, _ := filepath.Glob(filepath.Join(disk.dir, "removed-*")); len(markers) > 0 {
		t.Error("left behind:", markers)
	}
	r = start(t, r.config)
	check()
}

func TestAServerStartsOnAFullDiskSaysSoAndRecordsOnceThereIsRoom(t *testing.T) {
	disk := mountSmallDisk(t)
	if disk == nil {
		return
	}
	if err := os.CopyFS(disk.dir, os.DirFS("testdata/released")); err != nil {
		t.Fatal(err)
	}
	disk.fill(0)
	r := start(t, Config{Data: disk.dir})
	for _, page := range []string{"/", "/live", "/live/dashboard", "/shares", r.items("/api/captures")[0].(object)["url"].(string)} {
		r.expect("GET", page, 200, "disk is full")
	}
	r.expect("GET", "/metrics", 200, "starhash_disk_full 1", "starhash_live_recording_ok 0")
	if status, text, _ := r.call("POST", "/api/captures", sample("map.pcapng")); status != 507 || !strings.Contains(text, "disk is full") {
		t.Errorf("an upload: %d %s", status, text)
	}
	packets := menus(1)
	r.send(packets)
	disk.free()
	r.awaitLive(func(s live.Status) bool { return s.Capture != "" && s.Error == "" })
	r.send(packets)
	r.awaitFrames(r.livePath(), len(packets))
	r.expect("GET", "/metrics", 200, "starhash_disk_full 0", fmt.Sprintf(`where="disk"} %d`, len(packets)))
	if strings.Contains(r.must("GET", "/live", nil), "disk is full") {
		t.Error("the dashboard still says that the disk is full")
	}
	r.stop()
	r.expectLogged("the disk is full")
}

func TestACatalogueThatAFullDiskKeepsFromUpgradingIsStillUsed(t *testing.T) {
	disk := mountSmallDisk(t)
	if disk == nil {
		return
	}
	if err := os.CopyFS(disk.dir, os.DirFS("testdata/history-1/data")); err != nil {
		t.Fatal(err)
	}
	const upload, kept, revoked = "dknqqtela6", "/s/zlkq67roy2nvnrfsl66khn5loc", "/s/r3zm5y5rdaxfi224edyhb3dn4t"
	config := Config{Data: disk.dir, Token: "sesame", Retain: 100 * 365 * 24 * time.Hour}
	disk.fill(0)
	r := start(t, config)
	if page := r.must("GET", "/c/"+upload+"/t/4", nil); !strings.Contains(page, "On a transaction") {
		t.Error("the note is not shown")
	}
	if status, _, _ := r.call("GET", "/api/captures", nil, "Cookie", r.signIn()); status != 200 {
		t.Error("signing in:", status)
	}
	if status, _, _ := r.call("PATCH", "/api/captures/"+upload, []byte(`{"note": "lost"}`), "Cookie", r.signIn()); status != 507 {
		t.Error("a change that cannot be stored:", status)
	}
	recordings := r.items("/api/captures?filter=Live")
	deleted := "/api/captures/" + recordings[0].(object)["id"].(string)
	for _, item := range r.items("/api/shares") {
		if link := item.(object); strings.HasSuffix(link["url"].(string), revoked) {
			r.must("DELETE", "/api/shares/"+link["id"].(string), nil)
		}
	}
	r.must("DELETE", "/api/probe-tokens/"+r.items("/api/probe-tokens")[0].(object)["id"].(string), nil)
	r.must("DELETE", deleted, nil)
	check := func() {
		t.Helper()
		r.expect("GET", kept, 200)
		r.expect("GET", revoked, 404)
		if r.total("/api/probe-tokens") != 0 || strings.Contains(r.must("GET", "/api/captures", nil), filepath.Base(deleted)) {
			t.Error("what was removed is listed")
		}
	}
	check()
	r.stop()
	disk.fill(0)
	r = start(t, config)
	check()
	disk.free()
	if err := r.housekeeping(); err != nil {
		t.Fatal(err)
	}
	r.must("PATCH", "/api/captures/"+upload, []byte(`{"note": "stored"}`))
	check()
	r.stop()
	r = start(t, config)
	check()
}

func TestLiveCaptureStopsShortOfFillingTheDisk(t *testing.T) {
	disk := mountSmallDisk(t)
	if disk == nil {
		return
	}
	r := start(t, Config{Data: disk.dir})
	api := r.upload(sample("map.pcapng"))
	disk.fill(2 << 20)
	var streaming sync.WaitGroup
	const streams, framesOfEach = 8, 4218 // about 4 MiB
	streaming.Go(func() {
		for range streams {
			_ = r.Record("lab", bytes.NewReader(sample("network.pcap")))
			_ = r.recorder.Wait(t.Context(), func(s live.Status) bool { return s.Queued == 0 })
		}
	})
	r.awaitLive(func(s live.Status) bool { return s.Error != "" })
	if space := r.store.Disk(); space.Free < space.Reserve-4096 {
		t.Errorf("%+v", space)
	}
	r.expect("GET", "/live", 200, "disk is full")
	// A datagram cannot wait.
	disk.fill(r.store.Disk().Reserve / 2)
	_, _ = r.sender().Write(menus(1)[0])
	r.awaitLive(func(s live.Status) bool { return s.Unstored == 1 })
	r.expect("GET", "/live", 200, "disk is full")
	r.must("PUT", api+"/transactions/9/note", []byte(`{"text": "there is still room for this"}`))
	disk.free()
	streaming.Wait()
	r.awaitLive(func(s live.Status) bool { return s.Error == "" })
	r.awaitFrames(r.livePath(), streams*framesOfEach)
	if status := r.recorder.Status(); status.Drops != 1 {
		t.Errorf("the stream did not wait: %+v", status)
	}
}
