package server

import (
	"bytes"
	"errors"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"starhash/internal/panics"
)

func (r *rig) filePath(api, suffix string) string {
	return filepath.Join(r.config.Data, "captures", path.Base(api)+suffix)
}

func TestALostOrCutFileIsShownAndUploadingItAgainMendsIt(t *testing.T) {
	t.Parallel()
	plain := sample("map.pcapng")
	cut := func(path string) error { return os.Truncate(path, 600) }
	for name, c := range map[string]struct {
		file   []byte
		suffix string
		harm   func(string) error
		says   string
	}{
		"lost":               {plain, ".cap", os.Remove, "is missing from"},
		"cut":                {plain, ".cap", cut, "cut short"},
		"emptied":            {plain, ".cap", func(path string) error { return os.Truncate(path, 0) }, "cut short"},
		"gzipped, copy lost": {gzipped(plain), ".cap", os.Remove, "is missing from"},
		"gzipped, copy cut":  {gzipped(plain), ".cap", cut, "cut short"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := start(t, Config{})
			api := r.upload(c.file)
			r.must("PUT", api+"/transactions/9/note", []byte(`{"text": "my note"}`))
			r.stop()
			if err := c.harm(r.filePath(api, c.suffix)); err != nil {
				t.Fatal(err)
			}
			r = start(t, r.config)
			r.expect("GET", api+"/transactions/9", 410, c.says)
			r.expect("GET", api, 200, `"state":"failed"`, c.says)
			r.expect("GET", "/", 200, `tag bad">file `)
			r.expect("GET", pageOf(api)+"/t/9", 410, c.says)
			for _, tab := range []string{"", "/frames", "/subscribers", "/findings", "/statistics", "/about"} {
				r.expect("GET", pageOf(api)+tab, 200, c.says, "upload the same file again")
			}
			if again := r.json("POST", "/api/captures", c.file); again["mended"] != true || again["url"] != pageOf(api) {
				t.Fatal(again)
			}
			if r.total(api+"/transactions") != 7 || r.json("GET", api, nil)["state"] != "ready" || r.must("GET", api+"/download", nil) != string(c.file) {
				t.Error("the capture is not whole again")
			}
			r.expect("GET", pageOf(api)+"/t/9", 200, "my note")
		})
	}
}

func TestALostRecordingIsMendedByItsDownload(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	recording := r.livePath()
	r.send(menus(1))
	r.stop()
	r = start(t, r.config)
	file := []byte(r.must("GET", recording+"/download", nil))
	if r.upload(file) == recording {
		t.Error("an upload became a recording, which the disk budget may remove")
	}
	if err := os.Remove(r.filePath(recording, ".cap")); err != nil {
		t.Fatal(err)
	}
	r.expect("GET", recording+"/transactions", 410, "is missing")
	r.expect("GET", recording+"/download", 410, "is missing")
	if r.upload(file) != recording || r.total(recording+"/transactions") != 1 {
		t.Error("the recording was not mended")
	}
}

func TestWithTheCatalogueLostCapturesAreListedAgain(t *testing.T) {
	t.Parallel()
	r, original := start(t, Config{}), gzipped(sample("passwords.pcapng"))
	plain, compressed, recording := r.upload(sample("map.pcapng")), r.upload(original), r.livePath()
	r.send(menus(1))
	r.stop()
	if err := os.Remove(filepath.Join(r.config.Data, "catalogue.db")); err != nil {
		t.Fatal(err)
	}
	r = start(t, Config{Data: r.config.Data, DiskBudget: 1})
	if r.total("/api/captures") != 3 || r.total(plain+"/transactions") != 7 || r.total(recording+"/transactions") != 1 {
		t.Error(r.must("GET", "/api/captures", nil))
	}
	if r.must("GET", compressed+"/download", nil) != string(original) || r.upload(original) != compressed {
		t.Error("the gzipped capture is not the one that was uploaded")
	}
	r.expect("GET", "/", 200, "3 captures had to be restored", "share links could not be restored")
	r.expect("GET", pageOf(plain)+"/about", 200, "without its name, notes")
	r.expectLogged("captures=3")
}

func TestADamagedCatalogueIsLeftUntouched(t *testing.T) {
	t.Parallel()
	const pageSize = 4096
	for name, harm := range map[string]func([]byte) []byte{
		"header": func(b []byte) []byte { return append([]byte("not SQLite at all"), b[17:]...) },
		"cut":    func(b []byte) []byte { return b[:len(b)/2] },
		"links":  func(b []byte) []byte { clear(b[len(b)-2*pageSize:]); return b },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := start(t, Config{})
			api := r.upload(sample("map.pcapng"))
			r.stop()
			catalogue := filepath.Join(r.config.Data, "catalogue.db")
			sound, _ := os.ReadFile(catalogue)
			damaged := harm(sound)
			if err := os.WriteFile(catalogue, damaged, 0o600); err != nil {
				t.Fatal(err)
			}
			_, err := New(r.config)
			if after, _ := os.ReadFile(catalogue); err == nil || !strings.Contains(err.Error(), "out of the folder and start again") || !bytes.Equal(after, damaged) {
				t.Fatal(err)
			}
			if err := os.Rename(catalogue, filepath.Join(t.TempDir(), "damaged.db")); err != nil {
				t.Fatal(err)
			}
			start(t, r.config).expect("GET", api+"/transactions/9", 200)
		})
	}
}

func TestKeptRecordingsLieOutsideTheBudget(t *testing.T) {
	t.Parallel()
	const size, kept = 2000, 5
	r, packets := start(t, Config{RotateSize: size, DiskBudget: 4 * size}), menus(30)
	var ended []string
	for n := range kept + 1 {
		recording := r.livePath()
		if n < kept {
			r.must("PATCH", recording, []byte([]string{`{"pinned": true}`, `{"note": "keep"}`}[n%2]))
		}
		for ended = append(ended, recording); r.livePath() == recording; packets = packets[1:] {
			r.send(packets[:1])
		}
	}
	r.stop()
	r = start(t, r.config)
	for _, recording := range ended {
		r.expect("GET", recording, 200)
	}
	if budget := r.recorder.Status().Budget; budget.Full || budget.Kept < kept*size {
		t.Errorf("%+v", budget)
	}
}

func TestABudgetTooSmallForTwoRecordingsIsReported(t *testing.T) {
	t.Parallel()
	r := start(t, Config{RotateSize: 2000, DiskBudget: 3000})
	r.expect("GET", "/live", 200, "disk budget of", "removed as soon as it ends")
	r.expect("GET", "/metrics", 200, "starhash_disk_budget_full 1")
	r.expectLogged("removed as soon as it ends")
}

func TestWhatWasRevokedStaysSoWithAnOlderCatalogue(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	kept, deleted := r.upload(sample("map.pcapng")), r.upload(sample("passwords.pcapng"))
	open, _ := r.share(kept, "9", "")
	revoked, made := r.share(kept, "9", "")
	ended, _ := r.share(deleted, "129", "")
	token := r.json("POST", "/api/probe-tokens", []byte(`{"probe": "north"}`))
	catalogue := filepath.Join(r.config.Data, "catalogue.db")
	r.stop()
	backup, _ := os.ReadFile(catalogue)
	r = start(t, r.config)
	for _, path := range []string{"/api/shares/" + made["id"].(string), deleted, "/api/probe-tokens/" + token["id"].(string)} {
		r.must("DELETE", path, nil)
	}
	r.stop()
	if err := os.WriteFile(catalogue, backup, 0o600); err != nil {
		t.Fatal(err)
	}
	r = start(t, r.config)
	for path, status := range map[string]int{open: 200, revoked: 404, ended: 404} {
		r.expect("GET", path, status)
	}
	if r.total("/api/probe-tokens") != 0 {
		t.Error("the probe's token is back")
	}
}

type panickingReader struct{}

func (panickingReader) Read([]byte) (int, error) { panic("a bug") }

func TestAPanicIsLoggedAndCountedAndRecordingGoesOn(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	if err := r.Record("standard input", panickingReader{}); !errors.Is(err, panics.ErrPanic) {
		t.Error(err)
	}
	response := httptest.NewRecorder()
	r.ServeHTTP(response, httptest.NewRequest("POST", "http://localhost/api/decode", panickingReader{}))
	if response.Code != 500 || !strings.Contains(response.Body.String(), "starhash has a bug") {
		t.Errorf("%d %s", response.Code, response.Body)
	}
	if err := r.Record("standard input", bytes.NewReader(sample("map.pcapng"))); err != nil {
		t.Error(err)
	}
	r.awaitFrames(r.livePath(), 38)
	r.expect("GET", "/metrics", 200, "starhash_panics_total 2", "starhash_decoder_faults_total 0")
	r.expectLogged("panickingReader")
}
