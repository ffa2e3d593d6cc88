package server

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	stdhtml "html"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	"starhash/internal/synth"
)

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	zipper := gzip.NewWriter(&out)
	_, _ = zipper.Write(data)
	_ = zipper.Close()
	return out.Bytes()
}

func zipped(files ...[]byte) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for i, content := range files {
		member, _ := archive.Create(fmt.Sprint("file", i+1))
		_, _ = member.Write(content)
	}
	_ = archive.Close()
	return out.Bytes()
}

func TestAnArchiveIsOneCaptureThatNamesWhatWasSkipped(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	api := r.upload(zipped(sample("map.pcapng"), []byte("some notes")))
	if note := r.json("GET", api, nil)["note"].(string); r.total(api+"/transactions") != 7 || !strings.Contains(note, "file2") {
		t.Errorf("the note is %q", note)
	}
}

func TestUploadsComeBackUnchangedAndAreFoundAgain(t *testing.T) {
	t.Parallel()
	r, file := start(t, Config{}), gzipped(sample("map.pcapng"))
	api := r.upload(file)
	if got := r.must("GET", api+"/download", nil); got != string(file) || r.total(api+"/transactions") != 7 {
		t.Error("the gzipped capture changed")
	}
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	part, _ := form.CreateFormFile("file", "again.pcap")
	_, _ = part.Write(file)
	_ = form.Close()
	if status, text, _ := r.call("POST", "/api/captures", body.Bytes(), "Content-Type", form.FormDataContentType()); status != 201 || !strings.Contains(text, pageOf(api)) {
		t.Errorf("the second upload: %d %s", status, text)
	}
}

func TestRefusalsNameTheirCauseAndLeaveNothing(t *testing.T) {
	t.Parallel()
	r := start(t, Config{MaxUpload: 20_000})
	api := r.upload(sample("map.pcapng"))
	large := bytes.Repeat(sample("map.pcapng"), 20)
	for _, c := range []struct {
		method, path string
		body         []byte
		status       int
		says         string
	}{
		{"POST", "/api/captures", []byte("%PDF-1.7 and more"), 415, "PDF"},
		{"POST", "/api/captures", large, 413, "upload limit"},
		{"POST", "/api/captures", gzipped(large), 413, "after decompression"},
		{"POST", "/api/captures", zipped(large), 413, "after decompression"},
		{"POST", "/api/captures", zipped([]byte("some notes")), 415, "capture"},
		{"GET", api + "/frames?filter=tx.imsy==1", nil, 400, "did you mean tx.imsi"},
		{"GET", api + "/frames?limit=-1", nil, 400, "limit"},
		{"GET", api + "/frames?sort=colour", nil, 400, "sorted"},
		{"GET", api + "/download?format=csv&columns=tcap.otdi", nil, 400, "did you mean tcap.otid"},
		{"GET", api + "/frames/999", nil, 404, "no frame"},
		{"GET", api + "/transactions/2", nil, 404, "no transaction"},
		{"PATCH", api, []byte(`{"decodeAs": ["tcp.port==1,nothing"]}`), 400, "decode as"},
		{"PATCH", api, []byte(`{"nmae": "x"}`), 400, "nmae"},
		{"POST", "/api/decode", []byte("0b 7g"), 400, "column 5"},
		{"DELETE", r.livePath(), nil, 409, "still being written"},
	} {
		if status, text, _ := r.call(c.method, c.path, c.body); status != c.status || !json.Valid([]byte(text)) || !strings.Contains(text, c.says) {
			t.Errorf("%s %s: %d %s", c.method, c.path, status, text)
		}
	}
	if left, _ := os.ReadDir(filepath.Join(r.config.Data, "incoming")); len(left) > 0 || r.total("/api/captures") != 1 {
		t.Errorf("a refused upload left %v", left)
	}
}

func TestNotesSurviveARestartAndDeletingRemovesTheBytes(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	api := r.upload(sample("map.pcapng"))
	r.must("PATCH", api, []byte(`{"name": "Robert'); DROP TABLE notes;--", "pinned": true}`))
	r.must("PUT", api+"/transactions/9/note", []byte(`{"text": "<b>seen</b> twice"}`))
	r.must("POST", api+"/transactions/9/share", nil)
	r.stop()
	r = start(t, r.config)
	if page := r.must("GET", pageOf(api)+"/t/9", nil); !strings.Contains(page, "&lt;b&gt;seen&lt;/b&gt; twice") || !strings.Contains(page, "DROP TABLE") {
		t.Error("the note or the name is missing")
	}
	if broken := r.json("DELETE", api, nil)["brokenShares"].([]any); len(broken) != 1 {
		t.Errorf("broken shares: %v", broken)
	}
	r.stop()
	if left, _ := os.ReadDir(filepath.Join(r.config.Data, "captures")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestAddedColumnsAreInTheDownloadOfFrames(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	api := r.upload(sample("map.pcapng"))
	const query = "/download?frame=1&columns=ip.version,tx.kind&format="
	r.expect("GET", api+query+"csv", 200, ",findings,ip.version,tx.kind\n", ",4,mobility\n")
	r.expect("GET", api+query+"jsonl", 200, `"frame":1,`, `"columns":{"ip.version":["4"],"tx.kind":["mobility"]}`)
	r.expect("GET", pageOf(api)+"/frames?columns=ip.version,tx.kind", 200, "/download?columns=ip.version%2Ctx.kind&amp;format=csv")
}

func TestListsFilterSortAndExport(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	api := r.upload(sample("ussd-menus.pcapng"))
	var ids []any
	for _, item := range r.items(api + "/transactions?flows=true&sort=-took&offset=1&limit=2") {
		ids = append(ids, item.(object)["id"])
	}
	if !cmp.Equal(ids, []any{"83", "73"}) {
		t.Errorf("the second and third slowest flows are %v", ids)
	}
	query := "/download?of=flows&filter=" + url.QueryEscape(`tx.interface == "map" && tx.outcome == "error"`)
	if got := r.total(r.upload([]byte(r.must("GET", api+query, nil))) + "/transactions"); got != 4 {
		t.Errorf("the pcapng has %d transactions", got)
	}
	for format, lines := range map[string]int{"csv": 5, "jsonl": 4} {
		if got := r.must("GET", api+query+"&format="+format, nil); strings.Count(got, "\n") != lines {
			t.Errorf("%s:\n%s", format, got)
		}
	}
}

var links = regexp.MustCompile(`href="(/[^"]*)"[^>]*>([^<]*)`)

func TestEveryFigureLeadsToItsFlows(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	api := r.upload(sample("network.pcap"))
	checked := 0
	for _, link := range links.FindAllStringSubmatch(r.must("GET", pageOf(api)+"/statistics", nil), -1) {
		var count int
		target, _ := url.Parse(stdhtml.UnescapeString(link[1]))
		if _, err := fmt.Sscanf(link[2]+"$", "%d$", &count); err != nil {
			continue
		}
		if checked++; r.total(api+"/transactions?flows=true&"+target.RawQuery) != count {
			t.Errorf("%s does not list %d flows", target.Query().Get("filter"), count)
		}
	}
	if checked < 30 {
		t.Errorf("only %d figures", checked)
	}
}

func TestEveryLinkWorksAndHostileTextStaysText(t *testing.T) {
	t.Parallel()
	const hostile = `"><script>alert(1)</script>`
	r := start(t, Config{})
	phone := synth.Subscriber(1)
	r.upload(append(record(func(n *synth.Network) {
		n.Exchange([]synth.Link{n.A(phone)}, n.MAP(phone, 19), 0, synth.Menu(hostile, hostile, hostile, hostile)...)
	}), sample("map.pcapng")...))
	seen, todo := map[string]bool{}, []string{"/"}
	for ; len(todo) > 0 && len(seen) < 400; todo = todo[1:] {
		if seen[todo[0]] {
			continue
		}
		seen[todo[0]] = true
		page := r.must("GET", todo[0], nil)
		if isPage := strings.HasPrefix(page, "<"); isPage && strings.Contains(page, "<script>alert") {
			t.Errorf("%s has markup from the capture", todo[0])
		}
		for _, link := range links.FindAllStringSubmatch(page, -1) {
			todo = append(todo, stdhtml.UnescapeString(link[1]))
		}
	}
	if len(seen) < 100 {
		t.Errorf("only %d pages", len(seen))
	}
}

func TestTreesComeOverTheWebsocket(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	socket := r.dial(r.upload(sample("map.pcapng")) + "/stream")
	if got := r.next(socket, "progress"); got["state"] != "ready" || got["transactions"] != 7.0 {
		t.Errorf("progress: %v", got)
	}
	for frame, kind := range map[int]string{9: "tree", 999: "error"} {
		if err := socket.WriteJSON(object{"frame": frame}); err != nil || r.next(socket, kind)["frame"] != float64(frame) {
			t.Errorf("frame %d: %v", frame, err)
		}
	}
}

func TestOpenAPIDescribesEveryRoute(t *testing.T) {
	t.Parallel()
	var spec struct{ Paths map[string]map[string]any }
	text, err := os.ReadFile("../docs/openapi.json")
	if err != nil || json.Unmarshal(text, &spec) != nil {
		t.Fatal("docs/openapi.json cannot be read: ", err)
	}
	var described, served []string
	for path, methods := range spec.Paths {
		for method := range methods {
			if method != "parameters" {
				described = append(described, strings.ToUpper(method)+" "+path)
			}
		}
	}
	_ = chi.Walk(start(t, Config{}).router, func(method, route string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		if strings.HasPrefix(route, "/api/") || route == "/healthz" || route == "/metrics" || route == "/s/{token}/download" {
			served = append(served, method+" "+route)
		}
		return nil
	})
	if diff := cmp.Diff(slices.Sorted(slices.Values(served)), slices.Sorted(slices.Values(described))); diff != "" {
		t.Error(diff)
	}
}

func TestALargeFileThatIsNoCaptureIsStillToldWhy(t *testing.T) {
	t.Parallel()
	status, text, _ := start(t, Config{}).call("POST", "/api/captures", append([]byte("%PDF-1.7"), make([]byte, 20<<20)...))
	if status != 415 || !strings.Contains(text, "PDF") {
		t.Errorf("%d %s", status, text)
	}
}

func TestOpenAPIListsEveryInterface(t *testing.T) {
	t.Parallel()
	var spec struct {
		Components struct {
			Schemas map[string]struct {
				Properties map[string]struct{ Enum []string }
			}
		}
	}
	text, err := os.ReadFile("../docs/openapi.json")
	if err != nil || json.Unmarshal(text, &spec) != nil {
		t.Fatal("docs/openapi.json cannot be read: ", err)
	}
	var want []string
	for _, over := range dissect.Interfaces() {
		want = append(want, over.Name)
	}
	if diff := cmp.Diff(want, spec.Components.Schemas["Transaction"].Properties["interface"].Enum); diff != "" {
		t.Error(diff)
	}
}

// formOf gives a multipart body with files, and its content type.
func formOf(files ...[]byte) (body []byte, contentType string) {
	var out bytes.Buffer
	form := multipart.NewWriter(&out)
	for i, content := range files {
		part, _ := form.CreateFormFile("file", fmt.Sprintf("part%d.pcap", i+1))
		_, _ = part.Write(content)
	}
	_ = form.Close()
	return out.Bytes(), form.FormDataContentType()
}

func TestTheFilesOfAFormAreOneCaptureMergedByTime(t *testing.T) {
	t.Parallel()
	dialled := func(code string, after time.Duration) []byte {
		return record(func(n *synth.Network) {
			n.Wait(after)
			n.Exchange([]synth.Link{n.Um(synth.Subscriber(int(after.Minutes())))}, nil, 0, synth.Menu(code, "Done")...)
		})
	}
	r := start(t, Config{MaxUpload: 20_000})
	body, kind := formOf([]byte("some notes"), dialled("*102#", time.Minute), gzipped(dialled("*101#", 0)))
	for cut, want := range map[int]int{0: 201, 20: 400, 60: 400, 300: 400} {
		if status, text, _ := r.call("POST", "/api/captures", body[:len(body)-cut], "Content-Type", kind); status != want {
			t.Errorf("without its last %d bytes: %d %s", cut, status, text)
		}
	}
	large, kind := formOf(make([]byte, 15_000), make([]byte, 15_000))
	if status, text, _ := r.call("POST", "/api/captures", large, "Content-Type", kind); status != 413 {
		t.Errorf("too large together: %d %s", status, text)
	}
	all := r.items("/api/captures")
	capture := all[0].(object)
	var got []any
	for _, item := range r.items("/api/captures/" + capture["id"].(string) + "/transactions") {
		got = append(got, item.(object)["mmi"])
	}
	if len(all) != 1 || !cmp.Equal(got, []any{"*101#", "*102#"}) || capture["name"] != "part1 and 2 more.pcapng" || !strings.Contains(capture["note"].(string), "part1.pcap") {
		t.Errorf("%v in %v", got, all)
	}
	if left, _ := os.ReadDir(filepath.Join(r.config.Data, "incoming")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestAPastedModemLineHasALink(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	form := url.Values{"hex": {`+CUSD: 0,"00480065006C006C006F",72`}}.Encode()
	_, _, header := r.call("POST", "/decode", []byte(form))
	r.expect("GET", header.Get("Location"), 200, "Hello")
}
