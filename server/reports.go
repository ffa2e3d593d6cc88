package server

import (
	"net/http"
	"net/url"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/report/stats"
	"starhash/internal/report/subscriber"
	"starhash/server/internal/library"
	"starhash/templates"
	"starhash/web"
)

// eachFlow visits the flows that pass the page's filter; a faulty filter passes none.
func (c capture) eachFlow(r *http.Request, shell web.Shell, visit func([]*dissect.Transaction)) error {
	var found library.Page
	var err error
	if shell.FilterError == nil {
		found, err = c.read(r, library.Flows, library.Everything)
	}
	for i := 0; i < len(found.Items) && err == nil; i++ {
		if visit(c.Legs(c.TransactionAt(found.Items[i]))); i%1024 == 0 {
			err = r.Context().Err()
		}
	}
	return err
}

func (s *Server) reportPage(w http.ResponseWriter, r *http.Request, c capture, tab string) error {
	if c.stillIndexing(r) {
		return s.waiting(w, r, c, tab)
	}
	shell := s.captureShell(r, c, tab)
	report, err := library.Remember(c.Open, shell.Filter, func() (*stats.Report, error) {
		counter := stats.NewCounter(shell.Capture.Summary.Start, shell.Capture.Summary.End)
		err := c.eachFlow(r, shell, counter.Add)
		return counter.Report(), err
	})
	if err != nil {
		return err
	}
	own, _ := dissect.ParseFilter(shell.Filter) // the shell shows any fault
	list := func(filters ...string) string {
		return shell.Capture.Page("", "filter", web.And(append([]string{own.String()}, filters...)...))
	}
	if tab == "Findings" {
		return page(w, r, http.StatusOK, templates.Findings(shell, report, list))
	}
	return page(w, r, http.StatusOK, templates.Statistics(shell, report, list))
}

func (s *Server) statisticsPage(w http.ResponseWriter, r *http.Request, c capture) error {
	return s.reportPage(w, r, c, "Statistics")
}

func (s *Server) findingsPage(w http.ResponseWriter, r *http.Request, c capture) error {
	return s.reportPage(w, r, c, "Findings")
}

func (s *Server) subscribersPage(w http.ResponseWriter, r *http.Request, c capture) error {
	if c.stillIndexing(r) {
		return s.waiting(w, r, c, "Subscribers")
	}
	shell := s.captureShell(r, c, "Subscribers")
	offset, err := number(r, "offset", 0, 0)
	if err != nil {
		return err
	}
	all, err := library.Remember(c.Open, shell.Filter, func() ([]subscriber.Summary, error) {
		var directory subscriber.Directory
		err := c.eachFlow(r, shell, directory.Add)
		return directory.List, err
	})
	if err != nil {
		return err
	}
	return page(w, r, http.StatusOK, templates.Subscribers(shell, all, min(offset, len(all))))
}

func (s *Server) subscriberPage(w http.ResponseWriter, r *http.Request, c capture) error {
	const mostRemembered = 20_000
	if c.stillIndexing(r) {
		return s.waiting(w, r, c, "Subscribers")
	}
	key, _ := url.PathUnescape(chi.URLParam(r, "key"))
	read := func(kind library.Kind, request library.Request) (library.Page, error) {
		list, err := c.List(kind, subscriber.Filter(key))
		if err != nil {
			return library.Page{}, err
		}
		return list.Read(r.Context(), request)
	}
	offset, err := number(r, "offset", 0, 0)
	if err != nil {
		return err
	}
	latest, err := read(library.Transactions, library.Request{Offset: -mostRemembered, Limit: mostRemembered})
	if err != nil {
		return err
	} else if latest.Total == 0 {
		return refuse(http.StatusNotFound, "this capture has no transaction of that subscriber")
	}
	profile, err := subscriber.Describe(c.Capture, latest.Items)
	if err != nil {
		return err
	}
	found, err := read(library.Flows, library.Request{Offset: offset, Limit: templates.PageRows})
	if err != nil {
		return err
	}
	flows, err := c.rows("flows", found)
	if err != nil {
		return err
	}
	return page(w, r, http.StatusOK, templates.Subscriber(s.captureShell(r, c, "Subscribers"), key, profile, flows))
}
