package server

import (
	"net/http"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/server/internal/library"
	"starhash/templates"
	"starhash/web"
)

// patience is how long a page or a batch of rows waits for a filter before it shows what there is.
const patience = 120 * time.Millisecond

func transactionView(r *http.Request) string {
	if r.URL.Query().Get("legs") != "" {
		return "transactions"
	}
	return "flows"
}

func (s *Server) workbench(w http.ResponseWriter, r *http.Request, c capture, shell web.Shell, view string, detail *web.Detail, dashboard *web.Dashboard) error {
	if r.URL.Query().Get("part") == "detail" && detail != nil {
		return page(w, r, http.StatusOK, templates.Detail(detail))
	}
	request, list := library.Request{Limit: templates.PageRows, Patience: patience}, web.List{View: view}
	var err error
	if request.Offset, err = number(r, "offset", 0, 0); err != nil {
		return err
	}
	if detail != nil {
		request.Limit = 0 // a permalink is about its one transaction; the script brings the list
	}
	if shell.FilterError == nil {
		found, err := c.read(r, listKinds[view], request)
		if err != nil {
			return err
		}
		if list, err = c.rows(view, found); err != nil {
			return err
		}
	}
	return page(w, r, http.StatusOK, templates.Workbench(shell, list, detail, dashboard))
}

func (s *Server) transactionsPage(w http.ResponseWriter, r *http.Request, c capture) error {
	c.briefly(r.Context())
	return s.workbench(w, r, c, s.captureShell(r, c, "Transactions"), transactionView(r), nil, nil)
}

func (s *Server) framesPage(w http.ResponseWriter, r *http.Request, c capture) error {
	c.briefly(r.Context())
	return s.workbench(w, r, c, s.captureShell(r, c, "Frames"), "frames", nil, nil)
}

func (s *Server) transactionPage(w http.ResponseWriter, r *http.Request, c capture) error {
	indexing := c.stillIndexing(r)
	t, err := c.transaction(chi.URLParam(r, "tx"))
	if err != nil && indexing {
		return s.waiting(w, r, c, "Transactions")
	} else if err != nil {
		return err
	}
	shell := s.captureShell(r, c, "Transactions")
	detail, err := s.detail(c, shell.Capture, t, r.URL.Query().Get("frame"))
	if err != nil {
		return err
	}
	shell.Title = headline(detail)
	return s.workbench(w, r, c, shell, transactionView(r), detail, nil)
}

func (s *Server) framePage(w http.ResponseWriter, r *http.Request, c capture) error {
	indexing := c.stillIndexing(r)
	f, err := c.frame(chi.URLParam(r, "n"))
	if err != nil && indexing {
		return s.waiting(w, r, c, "Frames")
	} else if err != nil {
		return err
	}
	shell := s.captureShell(r, c, "Frames")
	detail := &web.Detail{Capture: shell.Capture, Frame: f}
	if len(f.Transactions) > 0 {
		if detail, err = s.detail(c, shell.Capture, c.Transaction(f.Transactions[0]), strconv.Itoa(f.Number)); err != nil {
			return err
		}
	}
	detail.FrameLink, shell.Title = shell.Capture.Frame, "Frame "+strconv.Itoa(f.Number)+" of "+c.stored.Name
	return s.workbench(w, r, c, shell, "frames", detail, nil)
}
