// Package stream serves a capture's websocket: progress, changed transactions,
// trees and live counters. docs/api.md describes the events.
package stream

import (
	"context"
	"net"
	"net/http"
	"sync"

	"github.com/gorilla/websocket"

	"starhash/internal/panics"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/live"
)

// kernelBuffer bounds what the system keeps for a viewer that does not read. Left alone, that grows to megabytes.
const kernelBuffer = 256 << 10

// Server serves the websockets of all captures.
type Server struct {
	Captures *collection.Collection
	// LiveStatus returns the counters that the viewers of a recording get each second.
	LiveStatus func(site string) (live.Status, error)
	// SameOrigin is false for a request that another site made.
	SameOrigin func(*http.Request) bool
	// Running is cancelled when the server closes, which ends every websocket.
	Running context.Context
	Panics  *panics.Guard

	audience audience
}

// Routes adds the websocket's route.
func (s *Server) Routes(r httpx.Router) {
	r.Handle("GET", "/api/captures/{id}/stream", s.Captures.Handler(s.serve))
}

// Viewers returns the number of open websockets.
func (s *Server) Viewers() int { return s.audience.size() }

func (s *Server) serve(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	status, _ := c.Watch()
	since, err := httpx.QueryInt(r, "since", 0, 0)
	switch {
	case err != nil:
		return err
	case !websocket.IsWebSocketUpgrade(r):
		return httpx.Errorf(http.StatusBadRequest, "this route is a websocket")
	}
	// The request's context ends with the sign-in that it came with.
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	defer context.AfterFunc(s.Running, cancel)()
	seat, err := s.audience.admit(c.ID, cancel)
	if err != nil {
		return err
	}
	defer s.audience.leave(seat)
	upgrader := websocket.Upgrader{CheckOrigin: s.SameOrigin, WriteBufferSize: fragmentSize}
	socket, err := upgrader.Upgrade(w, r, nil)
	if err != nil {
		return nil //nolint:nilerr // Upgrade has already sent the error.
	}
	context.AfterFunc(ctx, func() { _ = socket.Close() })
	if tcp, isTCP := socket.NetConn().(*net.TCPConn); isTCP {
		_ = tcp.SetWriteBuffer(kernelBuffer) // without it the websocket works as well
	}
	socket.SetPongHandler(func(string) error {
		s.audience.noteAnswer(seat)
		return nil
	})
	v := &viewer{
		Capture: c, liveStatus: s.LiveStatus, socket: socket, client: httpx.ClientOf(ctx),
		quiet: r.URL.Query().Get("quiet") == "true", lastFrame: status.Frames, treesLeft: treesPerSecond,
	}
	if uint64(since) <= status.Sequence {
		v.sequence = uint64(since)
	}
	var reader sync.WaitGroup
	defer reader.Wait()
	defer cancel()
	requests := make(chan treeRequest)
	reader.Go(func() {
		defer cancel()
		s.Panics.Run("reading a websocket", func() { v.readRequests(ctx, requests) })
	})
	s.Panics.Run("writing a websocket", func() { v.sendEvents(ctx, requests) })
	return nil
}
