package server

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/explain"
	"starhash/internal/render"
	"starhash/server/internal/library"
	"starhash/templates"
	"starhash/web"
)

// patience is how long a page or a batch of rows waits for a filter before it shows what there is.
const patience = 120 * time.Millisecond

func (s *Server) shell(title, tab string) web.Shell {
	return web.Shell{Title: title, Tab: tab, SignOut: s.config.Token != ""}
}

// captureShell notes a fault in the request's filter, which the page then shows in the filter bar.
func (s *Server) captureShell(r *http.Request, c capture, tab string) web.Shell {
	shell := s.shell(tab+" of "+c.stored.Name, tab)
	shell.Capture, shell.Filter = s.describeOpen(c), r.URL.Query().Get("filter")
	_, err := dissect.ParseFilter(shell.Filter)
	errors.As(err, &shell.FilterError)
	return shell
}

func transactionView(r *http.Request) string {
	if r.URL.Query().Get("legs") != "" {
		return "transactions"
	}
	return "flows"
}

func (c capture) rows(view string, found library.Page) (web.List, error) {
	list := web.List{View: view, Offset: found.Offset, Total: found.Total, Rows: make([]web.Row, len(found.Items))}
	for i, item := range found.Items {
		switch row := &list.Rows[i]; view {
		case "frames":
			var err error
			if row.Frame, err = c.Frame(item, false); err != nil {
				return list, err
			}
		case "flows":
			row.Legs = c.Legs(c.TransactionAt(item))
		default:
			row.Legs = []*dissect.Transaction{c.TransactionAt(item)}
		}
	}
	return list, nil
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

// waiting shows progress in place of a page that the index cannot serve yet.
func (s *Server) waiting(w http.ResponseWriter, r *http.Request, c capture, tab string) error {
	shell := s.captureShell(r, c, tab)
	shell.Reload = true
	return page(w, r, http.StatusAccepted, templates.Waiting(shell))
}

// stillIndexing waits briefly first, unless the page is only a part that a script asks for.
func (c capture) stillIndexing(r *http.Request) bool {
	if r.URL.Query().Has("part") {
		status, _ := c.Watch()
		return status.State == library.Indexing
	}
	return c.briefly(r.Context()).State == library.Indexing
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

func headline(d *web.Detail) string {
	return render.Clip(render.Request(d.Leg.Transaction), 60) + ": " + d.Leg.FlowOutcome
}

// newDetail opens a flow at a frame, or else where it failed, or else at the transaction's first message.
func newDetail(index *dissect.Capture, t *dissect.Transaction, frame string, amend func(explain.Flow)) (*web.Detail, error) {
	flow, leg, err := explain.Load(index, t)
	if err != nil {
		return nil, err
	}
	if amend != nil {
		amend(flow)
	}
	d := &web.Detail{Leg: leg, Flow: flow, Story: explain.Tell(flow, leg), Ladder: web.NewLadder(flow)}
	number, _ := strconv.Atoi(frame) // a frame that is not there falls back to the usual one
	if d.Frame, err = index.Frame(number, true); !errors.Is(err, dissect.ErrNotFound) {
		return d, err
	}
	number = leg.Messages[0].Frame
	if failure := flow.Failure(); failure != nil && leg == &flow[0] {
		number = failure.Message.Frame
	}
	d.Frame, err = index.Frame(number, true)
	return d, err
}

func (s *Server) detail(c capture, described *web.Capture, t *dissect.Transaction, frame string) (*web.Detail, error) {
	d, err := newDetail(c.Capture, t, frame, nil)
	if err != nil {
		return nil, err
	}
	d.Capture, d.FrameLink = described, func(frame int) string { return described.Page("/t/"+t.ID, "frame", strconv.Itoa(frame)) }
	if described.Notes == 0 {
		return d, nil
	}
	notes, err := s.store.Notes(c.ID)
	for _, note := range notes {
		if note.Transaction == t.ID {
			d.Note = note.Text
		}
	}
	return d, err
}

// renderedRow is a row as the script takes it, with the rows that it unfolds into.
type renderedRow struct {
	HTML string   `json:"html"`
	Legs []string `json:"legs"`
}

// rowsPart serves the virtual list. With "locate", it also gives the row of that frame or transaction.
func (s *Server) rowsPart(w http.ResponseWriter, r *http.Request, c capture) error {
	const mostRows = 300
	view := cmp.Or(r.URL.Query().Get("view"), "flows")
	kind, known := listKinds[view]
	offset, badOffset := number(r, "offset", 0, -mostRows)
	limit, badLimit := number(r, "limit", templates.PageRows, 0)
	if err := errors.Join(badOffset, badLimit); err != nil || !known {
		return cmp.Or(err, refuse(http.StatusBadRequest, "view must be flows, transactions or frames"))
	}
	described := s.describeOpen(c)
	request := library.Request{Offset: offset, Limit: min(limit, mostRows), Patience: patience, Locate: c.locate(kind, r.URL.Query().Get("locate"))}
	found, err := c.read(r, kind, request)
	if err != nil {
		return err
	}
	list, err := c.rows(view, found)
	if err != nil {
		return err
	}
	draw := func(row web.Row) string {
		text, failure := html(r.Context(), templates.Row(described, row))
		err = errors.Join(err, failure)
		return text
	}
	rows := make([]renderedRow, len(list.Rows))
	for i, row := range list.Rows {
		rows[i] = renderedRow{draw(row), []string{}}
		for j := 0; j < len(row.Legs) && len(row.Legs) > 1; j++ {
			rows[i].Legs = append(rows[i].Legs, draw(web.Row{Legs: row.Legs[j : j+1]}))
		}
	}
	body := map[string]any{
		"total": found.Total, "offset": found.Offset, "rows": rows, "progress": found.Progress, "row": found.Row, "found": found.Found,
		"unsorted": kind == library.Frames && found.Total > library.MostSortedFrames, "start": described.Summary.Start.UnixMicro(),
	}
	if found.Total == 0 && err == nil {
		body["empty"], err = html(r.Context(), templates.Empty(described, view, r.URL.Query().Get("filter")))
	}
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, body)
}

func (c capture) locate(kind library.Kind, key string) *int {
	if number, err := strconv.Atoi(key); kind == library.Frames && err == nil && number > 0 {
		return &number
	}
	switch t := c.Transaction(key); {
	case t == nil || kind == library.Frames:
		return nil
	case kind == library.Flows:
		return &t.Legs[0]
	default:
		return &t.Position
	}
}
