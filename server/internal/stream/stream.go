// Package stream serves a capture's websocket: progress, changed transactions,
// trees and live counters. docs/api.md describes the events.
package stream

import (
	"context"
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/gorilla/websocket"

	"starhash/internal/panics"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/live"
)

const maxViewers = 256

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

	viewers atomic.Int64
}

// Routes adds the websocket's route.
func (s *Server) Routes(r httpx.Router) {
	r.Handle("GET", "/api/captures/{id}/stream", s.Captures.Handler(s.serve))
}

// Viewers returns the number of open websockets.
func (s *Server) Viewers() int { return int(s.viewers.Load()) }

func (s *Server) serve(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	status, _ := c.Watch()
	since, err := httpx.QueryInt(r, "since", 0, 0)
	switch {
	case err != nil:
		return err
	case !websocket.IsWebSocketUpgrade(r):
		return httpx.Errorf(http.StatusBadRequest, "this route is a websocket")
	}
	defer s.viewers.Add(-1)
	if s.viewers.Add(1) > maxViewers {
		return httpx.Errorf(http.StatusServiceUnavailable, "%d websockets are open, which is the limit", maxViewers)
	}
	upgrader := websocket.Upgrader{CheckOrigin: s.SameOrigin, WriteBufferSize: 32 << 10}
	socket, err := upgrader.Upgrade(w, r, nil)
	if err != nil {
		return nil //nolint:nilerr // Upgrade has already sent the error.
	}
	v := &viewer{
		Capture: c, liveStatus: s.LiveStatus, socket: socket,
		quiet: r.URL.Query().Get("quiet") == "true", lastFrame: status.Frames, treesLeft: treesPerSecond,
	}
	if uint64(since) <= status.Sequence {
		v.sequence = uint64(since)
	}
	// The request's context ends with the sign-in that it came with.
	ctx, cancel := context.WithCancel(r.Context())
	defer context.AfterFunc(s.Running, cancel)()
	context.AfterFunc(ctx, func() { _ = socket.Close() })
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
