package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"starhash/internal/synth"
	"starhash/internal/testenv"
)

func TestAWebsocketEndsWithItsRequestsContext(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	capture := r.upload(sample("map.pcapng"))
	ctx, cancel := context.WithCancel(t.Context())
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		ending, end := context.WithCancel(request.Context())
		defer context.AfterFunc(ctx, end)()
		r.ServeHTTP(w, request.WithContext(ending))
	}))
	defer front.Close()
	socket := (&rig{TB: t, web: front}).dial(capture + "/stream")
	r.next(socket, "progress")
	cancel()
	_ = socket.SetReadDeadline(time.Now().Add(30 * time.Second))
	_, _, err := socket.ReadMessage()
	if failure, isNetwork := errors.AsType[net.Error](err); err == nil || isNetwork && failure.Timeout() {
		t.Errorf("the websocket went on: %v", err)
	}
}

// narrowListener gives each connection so small a buffer that a short response can stall.
type narrowListener struct{ net.Listener }

func (l narrowListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err == nil {
		err = conn.(*net.TCPConn).SetWriteBuffer(4096)
	}
	return conn, err
}

// staller returns what begins a request, waits for the first bytes of an answer, and then neither sends nor reads.
func (r *rig) staller() func(method, path string) {
	front := httptest.NewUnstartedServer(r.Server)
	front.Listener = narrowListener{front.Listener}
	front.Start()
	r.Cleanup(front.Close)
	return func(method, path string) {
		r.Helper()
		conn, err := net.Dial("tcp", front.Listener.Addr().String())
		if err != nil {
			r.Fatal(err)
		}
		r.Cleanup(func() { _ = conn.Close() })
		body, want := "", "HTTP/1.1 200"
		if method != "GET" {
			body, want = "Content-Length: 1000\r\nExpect: 100-continue\r\n", "HTTP/1.1 100"
		}
		fmt.Fprintf(conn, "%s %s HTTP/1.1\r\nHost: 127.0.0.1\r\n%s\r\n", method, path, body)
		got := make([]byte, len(want))
		_, err = io.ReadFull(conn, got)
		if string(got) != want {
			r.Fatalf("%s %s: %q, %v", method, path, got, err)
		}
	}
}

func TestStalledClientsHoldNothingThatPagesNeed(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	capture := r.upload(record(func(n *synth.Network) { _ = n.Fill(synth.Loads["map"], 3000) }))
	stall := r.staller()
	const moreThanTheLimit = 70
	for range moreThanTheLimit {
		stall("GET", capture+"/download")
		stall("GET", capture+"/transactions?limit=500")
		stall("POST", "/decode")
		stall("PUT", capture+"/transactions/1/note")
	}
	r.expect("GET", "/live", http.StatusOK)
	r.expect("GET", pageOf(capture), http.StatusOK)
	r.expect("GET", capture+"/download?frame=1", http.StatusOK)
}

func TestStalledExportsListsAndUploadsGiveWayToOthers(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	capture := r.upload(record(func(n *synth.Network) { _ = n.Fill(synth.Loads["map"], 3000) }))
	stall := r.staller()
	for range 8 {
		stall("POST", "/api/captures")
		stall("GET", capture+"/download?format=pcapng")
		stall("GET", capture+"/download?format=jsonl")
		stall("GET", capture+"/transactions?limit=10000")
		stall("GET", capture+"/frames?limit=10000")
	}
	if frames := len(r.items(capture + "/frames?limit=10000")); frames < 3000 {
		t.Errorf("a long list has %d frames", frames)
	}
	r.expect("GET", pageOf(capture), http.StatusOK)
	r.expect("GET", capture+"/download?format=csv&frame=1", http.StatusOK, "TC-BEGIN")
	testenv.Until(t, "an upload is taken", func() bool {
		status, text, _ := r.call("POST", "/api/captures", sample("map.pcapng"))
		return status == http.StatusCreated && strings.Contains(text, "/c/")
	})
}
