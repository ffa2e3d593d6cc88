package server

import (
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"starhash/static"
)

func (s *Server) routes() chi.Router {
	r := chi.NewRouter()
	r.Use(s.protect, middleware.GetHead)
	r.NotFound(s.handle(func(http.ResponseWriter, *http.Request) error {
		return refuse(http.StatusNotFound, "there is no such page; check that the link is whole")
	}))
	r.MethodNotAllowed(s.handle(func(_ http.ResponseWriter, r *http.Request) error {
		return refuse(http.StatusMethodNotAllowed, "this address does not take %s", r.Method)
	}))
	r.Get("/healthz", s.handle(func(w http.ResponseWriter, _ *http.Request) error {
		return reply(w, http.StatusOK, map[string]string{"status": "ok"})
	}))
	r.Get("/static/{version}/{name}", serveAsset)
	r.Get("/signin", s.handle(s.signInPage))
	r.Post("/signin", s.handle(s.signIn))
	r.Post("/signout", s.handle(s.signOut))
	r.Get("/s/{token}", s.work(s.sharedPage))
	r.Get("/s/{token}/download", s.handle(s.sharedDownload))
	r.Group(func(r chi.Router) {
		r.Use(s.requireSignIn)
		s.pageRoutes(r)
		s.apiRoutes(r)
	})
	return r
}

func (s *Server) pageRoutes(r chi.Router) {
	r.Get("/", s.handle(s.homePage))
	r.Get("/shares", s.handle(s.sharesPage))
	r.Get("/decode", s.work(s.decodePage))
	r.Post("/decode", s.work(s.decodePage))
	r.Get("/live", s.work(s.livePage))
	r.Get("/live/dashboard", s.work(s.dashboardPart))
	for path, page := range map[string]captureHandler{
		"": s.transactionsPage, "/frames": s.framesPage, "/t/{tx}": s.transactionPage, "/f/{n}": s.framePage, "/rows": s.rowsPart,
		"/t/{tx}/share": s.previewPage, "/subscribers": s.subscribersPage, "/subscribers/{key}": s.subscriberPage,
		"/findings": s.findingsPage, "/statistics": s.statisticsPage, "/about": s.aboutPage,
	} {
		r.Get("/c/{id}"+path, s.work(s.withCapture(page)))
	}
}

func (s *Server) apiRoutes(r chi.Router) {
	const capture = "/api/captures/{id}"
	r.Method(http.MethodGet, "/metrics", s.metrics())
	r.Get("/api/captures", s.handle(s.listCaptures))
	r.Post("/api/captures", s.handle(s.upload))
	r.Post("/api/samples/{name}", s.work(s.addSample))
	r.Get(capture, s.handle(s.withCapture(s.getCapture)))
	r.Patch(capture, s.handle(s.editCapture))
	r.Delete(capture, s.handle(s.deleteCapture))
	r.Get(capture+"/stream", s.handle(s.withCapture(s.stream)))
	for path, get := range map[string]captureHandler{
		"/transactions": s.listTransactions, "/transactions/{tx}": s.getTransaction, "/transactions/{tx}/story": s.getStory,
		"/transactions/{tx}/ladder": s.getLadder, "/frames": s.listFrames, "/frames/{n}": s.getFrame, "/download": s.download, "/notes": s.listNotes,
	} {
		r.Get(capture+path, s.work(s.withCapture(get)))
	}
	r.Put(capture+"/transactions/{tx}/note", s.work(s.withCapture(s.putNote)))
	r.Post(capture+"/transactions/{tx}/share", s.work(s.withCapture(s.createShare)))
	r.Get("/api/shares", s.handle(s.listShares))
	r.Delete("/api/shares/{id}", s.handle(s.revokeShare))
	r.Get("/api/live", s.handle(s.getLive))
	r.Post("/api/live/probes/{name}", s.handle(s.receiveProbe))
	r.Post("/api/live/sample", s.handle(s.playSample))
	r.Get("/api/fields", s.handle(listFields))
	r.Get("/api/filter", s.work(checkFilter))
	r.Post("/api/decode", s.work(decodeHex))
}

func serveAsset(w http.ResponseWriter, r *http.Request) {
	if strings.HasPrefix(r.URL.Path, static.Prefix()) {
		w.Header().Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	name := chi.URLParam(r, "name")
	if strings.HasSuffix(name, ".js") { // Windows may have another type on record
		w.Header().Set("Content-Type", "text/javascript; charset=utf-8")
	}
	http.ServeFileFS(w, r, static.Files, name)
}
