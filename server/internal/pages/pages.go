// Package pages serves the HTML pages, and the parts of them that their scripts fetch.
package pages

import (
	"errors"
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/intake"
	"starhash/server/internal/collection"
	"starhash/server/internal/history"
	"starhash/server/internal/history/feed"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/server/internal/live"
	"starhash/server/internal/shares"
	"starhash/server/internal/store"
	"starhash/static"
	"starhash/templates"
	"starhash/web"
)

// Pages holds what its handlers use.
type Pages struct {
	Captures *collection.Collection
	Shares   *shares.Service
	Live     live.Service
	// Sources holds the server's own.
	Sources     *intake.Intake
	ProbeTokens func() ([]store.ProbeToken, error)
	// AwayEngines lists those of a cluster that do not answer.
	AwayEngines func() []string
	History     *history.DB
	Feeder      *feed.Feeder
	Disk        func() store.Disk
	// Origin returns the scheme and host by which people reach the server.
	Origin func(*http.Request) string

	recent lastMinuteCache
}

// PublicRoutes adds the routes that need no sign-in.
func (p *Pages) PublicRoutes(r httpx.Router) {
	r.Handle("GET", "/static/{version}/{name}", serveAsset)
	r.HandleCostly("GET", "/s/{token}", p.sharedPage)
	r.HandleCostly("GET", "/s/{token}/download", p.sharedDownload)
}

// Routes adds the routes that need sign-in.
func (p *Pages) Routes(r httpx.Router) {
	r.Handle("GET", "/", p.homePage)
	r.Handle("GET", "/shares", p.sharesPage)
	r.Handle("GET", "/nodes", p.nodesPage)
	r.HandleCostly("GET", "/compare", p.comparePage)
	r.HandleCostly("GET", "/decode", p.decodePage)
	r.HandleCostly("POST", "/decode", p.decodePage)
	r.HandleCostly("GET", "/live", p.livePage)
	r.HandleCostly("GET", "/live/rows", p.liveRowsPart)
	r.HandleCostly("GET", "/live/dashboard", p.dashboardPart)
	r.Handle("GET", "/probes", p.probesPage)

	p.historyRoutes(r)

	open := p.Captures.Handler
	r.HandleCostly("GET", "/c/{id}", open(p.transactionsPage))
	r.HandleCostly("GET", "/c/{id}/frames", open(p.framesPage))
	r.HandleCostly("GET", "/c/{id}/t/{tx}", p.permalink)
	r.HandleCostly("GET", "/c/{id}/t/{tx}/share", open(p.previewPage))
	r.HandleCostly("GET", "/c/{id}/f/{n}", open(p.framePage))
	r.HandleCostly("GET", "/c/{id}/rows", open(p.rowsPart))
	r.HandleCostly("GET", "/c/{id}/subscribers", open(p.subscribersPage))
	r.HandleCostly("GET", "/c/{id}/subscribers/{key}", open(p.subscriberPage))
	r.HandleCostly("GET", "/c/{id}/findings", open(p.findingsPage))
	r.HandleCostly("GET", "/c/{id}/statistics", open(p.statisticsPage))
	r.HandleCostly("GET", "/c/{id}/menus", open(p.menusPage))
	r.HandleCostly("GET", "/c/{id}/about", open(p.aboutPage))
}

func serveAsset(w http.ResponseWriter, r *http.Request) error {
	if strings.HasPrefix(r.URL.Path, static.Prefix()) {
		w.Header().Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	name := chi.URLParam(r, "name")
	if strings.HasSuffix(name, ".js") { // the Windows registry may give scripts another type
		w.Header().Set("Content-Type", "text/javascript; charset=utf-8")
	}
	http.ServeFileFS(w, r, static.Files, name)
	return nil
}

func (p *Pages) homePage(w http.ResponseWriter, r *http.Request) error {
	all, err := p.Captures.List()
	if err != nil {
		return err
	}
	shell := p.shell("Captures", "Captures")
	if restored := p.Captures.Restored(); restored > 0 {
		shell.Notices = append(shell.Notices, restoredNotice(restored))
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Home(shell, all, p.Captures.MaxUpload))
}

func (p *Pages) aboutPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	c.WaitBriefly(r.Context())
	notes, err := p.Captures.Notes(c)
	if err != nil {
		return err
	}
	noted := make([]templates.Noted, len(notes))
	for i, note := range notes {
		noted[i] = templates.Noted{ID: note.Transaction, Text: note.Text}
	}
	links, err := p.Shares.List(r, c.ID)
	if err != nil {
		return err
	}
	return httpx.HTML(w, r, http.StatusOK, templates.About(p.captureShell(r, c, "About"), noted, links))
}

func (p *Pages) shell(title, tab string) web.Shell {
	return web.Shell{Title: title, Tab: tab, Notices: p.serverNotices()}
}

// captureShell is the shell of a capture's page. An invalid filter does not fail the page; the filter bar shows the error.
func (p *Pages) captureShell(r *http.Request, c collection.Capture, tab string) web.Shell {
	shell := p.shell(tab+" of "+c.Stored.Name, tab)
	shell.Capture, shell.Filter = p.Captures.Describe(c), r.URL.Query().Get("filter")
	shell.Notices = append(shell.Notices, captureNotices(shell.Capture)...)
	_, err := dissect.ParseFilter(shell.Filter)
	errors.As(err, &shell.FilterError)
	return shell
}

// waiting shows progress in place of a page that the index cannot serve yet.
func (p *Pages) waiting(w http.ResponseWriter, r *http.Request, c collection.Capture, tab string) error {
	shell := p.captureShell(r, c, tab)
	shell.Reload = true
	return httpx.HTML(w, r, http.StatusAccepted, templates.Waiting(shell))
}

// stillIndexing reports whether the index is incomplete. A whole page waits briefly first; a part that a script fetches does not.
func stillIndexing(r *http.Request, c collection.Capture) bool {
	if r.URL.Query().Has("part") {
		status, _ := c.Watch()
		return status.State == indexes.Indexing
	}
	return c.WaitBriefly(r.Context()).State == indexes.Indexing
}
