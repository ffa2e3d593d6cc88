package server

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"path"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gorilla/websocket"
	"go.uber.org/goleak"

	"starhash/captures"
	"starhash/internal/capture/capfile"
	"starhash/internal/synth"
	"starhash/server/internal/collection"
	"starhash/server/internal/indexes"
	"starhash/server/internal/live"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type object = map[string]any

// rig is a server on loopback with a client for it.
type rig struct {
	testing.TB
	*Server
	web    *httptest.Server
	gsmtap string
	stop   func()
	logged *logBuffer
}

type logBuffer struct {
	lock sync.Mutex
	text strings.Builder
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.lock.Lock()
	defer b.lock.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) String() string {
	b.lock.Lock()
	defer b.lock.Unlock()
	return b.text.String()
}

func start(tb testing.TB, config Config) *rig {
	tb.Helper()
	if config.Data == "" {
		config.Data = tb.TempDir()
	}
	logged := new(logBuffer)
	config.Log = slog.New(slog.NewTextHandler(logged, nil))
	s, err := New(config)
	if err != nil {
		tb.Fatal(err)
	}
	if s.guard.IsOwner != nil && runtime.GOOS != "linux" {
		s.guard.IsOwner = func(*http.Request) bool { return true }
	}
	r := &rig{TB: tb, Server: s, logged: logged, web: httptest.NewServer(s)}
	r.web.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	r.stop = sync.OnceFunc(func() {
		if r.web.Close(); s.Close() != nil {
			tb.Error("the server did not close cleanly")
		}
	})
	tb.Cleanup(r.stop)
	if r.gsmtap, err = s.ListenGSMTAP("127.0.0.1:0"); err != nil {
		tb.Fatal(err)
	}
	return r
}

// call sends headers given as name and value in turn.
func (r *rig) call(method, path string, body []byte, headers ...string) (status int, text string, header http.Header) {
	r.Helper()
	request, _ := http.NewRequestWithContext(r.Context(), method, r.web.URL+path, bytes.NewReader(body))
	for pair := range slices.Chunk(headers, 2) {
		if request.Header.Set(pair[0], pair[1]); pair[0] == "Host" {
			request.Host = pair[1]
		}
	}
	response, err := r.web.Client().Do(request)
	if err != nil {
		r.Fatal(err)
	}
	defer response.Body.Close()
	content, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(content), response.Header
}

// must is a signed-in call that has to succeed.
func (r *rig) must(method, path string, body []byte) string {
	r.Helper()
	status, text, _ := r.call(method, path, body, "Authorization", "Bearer "+r.Token())
	if status/100 != 2 {
		r.Fatalf("%s %s: %d %.300s", method, path, status, text)
	}
	return text
}

func (r *rig) json(method, path string, body []byte) (value object) {
	r.Helper()
	if err := json.Unmarshal([]byte(r.must(method, path, body)), &value); err != nil {
		r.Fatal(err)
	}
	return value
}

// upload gives the capture's path in the API, once it is indexed.
func (r *rig) upload(file []byte) string {
	r.Helper()
	path := "/api/captures/" + r.json("POST", "/api/captures?name=test.pcap", file)["id"].(string)
	r.total(path + "/frames")
	return path
}

func pageOf(api string) string { return strings.Replace(api, "/api/captures", "/c", 1) }

func (r *rig) total(path string) int { return int(r.json("GET", path, nil)["total"].(float64)) }

func (r *rig) items(path string) []any { return r.json("GET", path, nil)["items"].([]any) }

// expect checks a response's status, and that it holds each of the texts.
func (r *rig) expect(method, path string, wantStatus int, texts ...string) {
	r.Helper()
	status, body, _ := r.call(method, path, nil)
	for _, text := range texts {
		if !strings.Contains(body, text) {
			r.Errorf("%s %s lacks %q: %.300s", method, path, text, body)
		}
	}
	if status != wantStatus {
		r.Errorf("%s %s: %d %.300s", method, path, status, body)
	}
}

func (r *rig) expectLogged(text string) {
	r.Helper()
	if !strings.Contains(r.logged.String(), text) {
		r.Errorf("the log lacks %q:\n%s", text, r.logged)
	}
}

// deadline ends a wait that would otherwise hang the test.
func (r *rig) deadline() context.Context {
	ctx, cancel := context.WithTimeout(r.Context(), time.Minute)
	r.Cleanup(cancel)
	return ctx
}

func (r *rig) awaitLive(wanted func(live.Status) bool) {
	r.Helper()
	if r.recorder.Wait(r.deadline(), wanted) != nil {
		r.Fatalf("gave up waiting at %+v", r.recorder.Status())
	}
}

func (r *rig) awaitFrames(api string, count int) {
	r.Helper()
	if err := r.captures.Use(path.Base(api), func(c collection.Capture) error {
		if status := c.Wait(r.deadline(), func(s indexes.Status) bool { return s.Frames >= count }); status.Frames < count {
			return fmt.Errorf("gave up waiting for %d frames at %+v", count, status)
		}
		return nil
	}); err != nil {
		r.Fatal(err)
	}
}

func (r *rig) dial(path string) *websocket.Conn {
	r.Helper()
	socket, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(r.web.URL, "http")+path, nil)
	if err != nil {
		r.Fatal(err)
	}
	_ = response.Body.Close()
	r.Cleanup(func() { _ = socket.Close() })
	return socket
}

// next skips events of other types.
func (r *rig) next(socket *websocket.Conn, kind string) (event object) {
	r.Helper()
	_ = socket.SetReadDeadline(time.Now().Add(30 * time.Second))
	for event["type"] != kind {
		if event = nil; socket.ReadJSON(&event) != nil {
			r.Fatalf("no %s event", kind)
		}
	}
	return event
}

func (r *rig) sender() net.Conn {
	socket, err := net.Dial("udp", r.gsmtap)
	if err != nil {
		r.Fatal(err)
	}
	r.Cleanup(func() { _ = socket.Close() })
	return socket
}

// send waits until each datagram has been recorded, so that none is dropped.
func (r *rig) send(datagrams [][]byte) {
	socket := r.sender()
	for _, datagram := range datagrams {
		before := r.recorder.Status().Packets
		if _, err := socket.Write(datagram); err != nil {
			r.Fatal(err)
		}
		r.awaitLive(func(s live.Status) bool { return s.Packets > before && s.Queued == 0 })
	}
}

func (r *rig) livePath() string { return "/api/captures/" + r.recorder.Status().Capture }

func sample(name string) []byte {
	data, _ := captures.Sample{File: name}.Data()
	return data
}

func record(write func(*synth.Network)) []byte {
	var file bytes.Buffer
	write(synth.NewNetwork(&file))
	return file.Bytes()
}

// datagrams gives the UDP payloads of a synthetic capture.
func datagrams(file []byte) (all [][]byte) {
	reader, _ := capfile.NewReader(bytes.NewReader(file))
	for p := new(capfile.Packet); reader.Next(p) == nil; {
		all = append(all, bytes.Clone(p.Data[28:]))
	}
	return all
}
