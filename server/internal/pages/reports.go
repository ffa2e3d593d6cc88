package pages

import (
	"net/http"
	"net/url"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/report/stats"
	"starhash/internal/report/subscriber"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/templates"
	"starhash/web"
)

// eachFlow visits the flows that match the page's filter. An invalid filter matches none.
func eachFlow(r *http.Request, c collection.Capture, shell web.Shell, visit func([]*dissect.Transaction)) error {
	var found indexes.Page
	var err error
	if shell.FilterError == nil {
		found, err = c.ReadList(r, indexes.Flows, indexes.Everything)
	}
	for i := 0; i < len(found.Items) && err == nil; i++ {
		if visit(c.Legs(c.TransactionAt(found.Items[i]))); i%1024 == 0 {
			err = r.Context().Err()
		}
	}
	return err
}

func (p *Pages) reportPage(w http.ResponseWriter, r *http.Request, c collection.Capture, tab string) error {
	if stillIndexing(r, c) {
		return p.waiting(w, r, c, tab)
	}
	shell := p.captureShell(r, c, tab)
	report, err := indexes.Memoize(c.Index, shell.Filter, func() (*stats.Report, error) {
		counter := stats.NewCounter()
		err := eachFlow(r, c, shell, counter.Add)
		return counter.Report(), err
	})
	if err != nil {
		return err
	}
	own, _ := dissect.ParseFilter(shell.Filter) // the filter bar shows any error
	list := func(filters ...string) string {
		return shell.Capture.Page("", "filter", web.And(append([]string{own.String()}, filters...)...))
	}
	if tab == "Findings" {
		return httpx.HTML(w, r, http.StatusOK, templates.Findings(shell, report, list))
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Statistics(shell, report, list))
}

func (p *Pages) statisticsPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	return p.reportPage(w, r, c, "Statistics")
}

func (p *Pages) findingsPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	return p.reportPage(w, r, c, "Findings")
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
	all, err := indexes.Memoize(c.Index, shell.Filter, func() ([]subscriber.Summary, error) {
		var directory subscriber.Directory
		err := eachFlow(r, c, shell, directory.Add)
		return directory.List, err
	})
	if err != nil {
		return err
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Subscribers(shell, all, min(offset, len(all))))
}

func (p *Pages) subscriberPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	const maxTransactions = 20_000
	if stillIndexing(r, c) {
		return p.waiting(w, r, c, "Subscribers")
	}
	key, _ := url.PathUnescape(chi.URLParam(r, "key"))
	read := func(kind indexes.Kind, request indexes.Request) (indexes.Page, error) {
		list, err := c.List(kind, subscriber.Filter(key))
		if err != nil {
			return indexes.Page{}, err
		}
		return list.Read(r.Context(), request)
	}
	offset, err := httpx.QueryInt(r, "offset", 0, 0)
	if err != nil {
		return err
	}
	latest, err := read(indexes.Transactions, indexes.Request{Offset: -maxTransactions, Limit: maxTransactions})
	if err != nil {
		return err
	} else if latest.Total == 0 {
		return httpx.Errorf(http.StatusNotFound, "this capture has no transaction of that subscriber")
	}
	profile, err := subscriber.Describe(c.Capture, latest.Items)
	if err != nil {
		return err
	}
	found, err := read(indexes.Flows, indexes.Request{Offset: offset, Limit: templates.PageRows})
	if err != nil {
		return err
	}
	flows, err := listRows(c, "flows", found)
	if err != nil {
		return err
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Subscriber(p.captureShell(r, c, "Subscribers"), key, profile, flows))
}
