package server

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"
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
