package server

import (
	"context"
	"net/http"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"starhash/server/internal/api"
	"starhash/server/internal/cluster"
	"starhash/server/internal/httpx"
	"starhash/server/internal/metrics"
	"starhash/server/internal/pages"
	"starhash/server/internal/shares"
	"starhash/server/internal/stream"
)

// routes builds the handlers, and gives each the parts of the server that it uses.
func (s *Server) routes(running context.Context) chi.Router {
	links := shares.New(s.store, s.guard.Origin)
	site := &pages.Pages{
		Captures:    s.captures,
		Shares:      links,
		Live:        s.live,
		Sources:     s.sources,
		AwayEngines: s.awayEngines,
		ProbeTokens: s.store.ProbeTokens,
		History:     s.history,
		Feeder:      s.feeder,
		Disk:        s.store.Disk,
		Origin:      s.guard.Origin,
	}
	jsonAPI := &api.API{
		Captures: s.captures,
		Shares:   links,
		Live:     s.live,
		Sources:  s.sources,
		Tokens:   s.store,
		History:  s.history,
		Feeder:   s.feeder,
		DecodeAs: s.config.DecodeAs,
		Running:  running,
	}
	sockets := &stream.Server{
		Captures:   s.captures,
		LiveStatus: s.live.StatusOf,
		SameOrigin: s.guard.SameOrigin,
		Running:    running,
		Panics:     s.panics,
	}
	monitoring := &metrics.Metrics{
		Live:        s.live,
		AwayEngines: s.awayEngines,
		Indexes:     s.indexes,
		Panics:      s.panics,
		Disk:        s.store.Disk,
		Flows:       s.flowCounts,
		History:     s.feeder.Status,
		Viewers:     sockets.Viewers,
	}

	mux := chi.NewRouter()
	public := httpx.NewRouter(mux, s.panics, s.writeError)
	public.Use(s.guard.Protect)
	mux.Use(middleware.GetHead, s.feeder.NoteRequests)
	mux.NotFound(public.Adapt(notFound))
	mux.MethodNotAllowed(public.Adapt(methodNotAllowed))
	public.Handle("GET", "/healthz", s.health)
	s.guard.Routes(public)
	site.PublicRoutes(public)

	jsonAPI.SenderRoutes(public.With(s.guard.RequireSender))

	signedIn := public.With(s.guard.RequireSignIn)
	site.Routes(signedIn)
	jsonAPI.Routes(signedIn)
	sockets.Routes(signedIn)
	monitoring.Routes(signedIn)
	return mux
}

// health is 200 also while an engine is away, so that a load balancer still shows the pages that say so. A strict check fails then.
func (s *Server) health(w http.ResponseWriter, r *http.Request) error {
	away := s.awayEngines()
	switch {
	case away == nil:
		return httpx.JSON(w, http.StatusOK, map[string]string{"status": "ok"})
	case r.URL.Query().Get("strict") == "true":
		return &cluster.AwayError{Engines: away}
	}
	return httpx.JSON(w, http.StatusOK, map[string]any{"status": "degraded", "away": away})
}

func notFound(http.ResponseWriter, *http.Request) error {
	return httpx.Errorf(http.StatusNotFound, "there is no such page; check that the link is whole")
}

func methodNotAllowed(_ http.ResponseWriter, r *http.Request) error {
	return httpx.Errorf(http.StatusMethodNotAllowed, "this address does not take %s", r.Method)
}
