package pages

import (
	"net/http"
	"net/url"
	"strconv"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/templates"
	"starhash/web"
)

// reportFilter returns the page's filter. In place of an invalid one, which the filter bar reports, it returns one that nothing matches.
func reportFilter(shell web.Shell) string {
	if shell.FilterError != nil {
		return "!tx.id"
	}
	return shell.Filter
}

// narrowed returns the page's own filter joined with others.
func narrowed(shell web.Shell, filters ...string) string {
	own, _ := dissect.ParseFilter(shell.Filter) // the filter bar shows any error
	return web.And(append([]string{own.String()}, filters...)...)
}

// lister gives links to the list of flows, within the page's own filter.
func lister(shell web.Shell) templates.Lister {
	return func(filters ...string) string { return shell.Capture.Page("", "filter", narrowed(shell, filters...)) }
}

func (p *Pages) statisticsPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	if stillIndexing(r, c) {
		return p.waiting(w, r, c, "Statistics")
	}
	shell := p.captureShell(r, c, "Statistics")
	report, err := c.Statistics(r.Context(), reportFilter(shell))
	if err != nil {
		return err
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Statistics(shell, report, lister(shell)))
}

func (p *Pages) menusPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	if stillIndexing(r, c) {
		return p.waiting(w, r, c, "Menus")
	}
	shell := p.captureShell(r, c, "Menus")
	services, err := c.Menus(r.Context(), reportFilter(shell))
	if err != nil {
		return err
	}
	only := func(code string) string {
		return shell.Capture.Page("/menus", "filter", narrowed(shell, "tx.service == "+strconv.Quote(code)))
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Menus(shell, services, only))
}

func (p *Pages) subscribersPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	if stillIndexing(r, c) {
		return p.waiting(w, r, c, "Subscribers")
	}
	shell := p.captureShell(r, c, "Subscribers")
	offset, err := httpx.QueryInt(r, "offset", 0, 0)
	if err != nil {
		return err
	}
	all, err := c.Subscribers(r.Context(), reportFilter(shell))
	if err != nil {
		return err
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Subscribers(shell, all, min(offset, len(all))))
}

func (p *Pages) subscriberPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	if stillIndexing(r, c) {
		return p.waiting(w, r, c, "Subscribers")
	}
	key, _ := url.PathUnescape(chi.URLParam(r, "key"))
	offset, err := httpx.QueryInt(r, "offset", 0, 0)
	if err != nil {
		return err
	}
	profile, err := c.Profile(r.Context(), key)
	if err != nil {
		return err
	}
	found, err := c.Read(r.Context(), indexes.Flows, profile.Filter, indexes.Request{Offset: offset, Limit: templates.PageRows})
	if err != nil {
		return err
	}
	flows, err := listRows(c, "flows", found)
	if err != nil {
		return err
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Subscriber(p.captureShell(r, c, "Subscribers"), key, profile, flows))
}
