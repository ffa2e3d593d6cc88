package pages

import (
	"net/http"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/templates"
	"starhash/web"
)

// filterTimeLimit is how long a request runs a filter before it answers with the matches so far.
const filterTimeLimit = 120 * time.Millisecond

func transactionView(r *http.Request) string {
	if r.URL.Query().Get("legs") != "" {
		return "transactions"
	}
	return "flows"
}

func (p *Pages) workbench(w http.ResponseWriter, r *http.Request, c collection.Capture, shell web.Shell, view string, detail *web.Detail) error {
	return p.seriesBench(w, r, collection.Alone(c), shell, view, detail, nil)
}

func (p *Pages) seriesBench(w http.ResponseWriter, r *http.Request, s collection.Series, shell web.Shell, view string, detail *web.Detail, dashboard *web.Dashboard) error {
	if r.URL.Query().Get("part") == "detail" && detail != nil {
		return httpx.HTML(w, r, http.StatusOK, templates.Detail(detail))
	}
	request, list := indexes.Request{Limit: templates.PageRows, TimeLimit: filterTimeLimit}, web.List{View: view}
	var err error
	if request.Offset, err = httpx.QueryInt(r, "offset", 0, 0); err != nil {
		return err
	}
	if detail != nil {
		request.Limit = 0 // a permalink shows its transaction at once, and the script fetches the list
	}
	var fields []string
	if view == "frames" {
		var notices []web.Notice
		fields, notices = requestedColumns(r, s.Current())
		shell.Notices = append(shell.Notices, notices...)
	}
	if shell.FilterError == nil {
		found, err := s.ReadList(r, indexes.Kinds[view], request, 0)
		if err != nil {
			return err
		}
		if list, err = seriesList(s, p.Captures.DescribeSeries(s), view, found, fields); err != nil {
			return err
		}
	}
	list.Fields = fields
	return httpx.HTML(w, r, http.StatusOK, templates.Workbench(shell, list, detail, dashboard))
}

func (p *Pages) transactionsPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	c.WaitBriefly(r.Context())
	return p.workbench(w, r, c, p.captureShell(r, c, "Transactions"), transactionView(r), nil)
}

func (p *Pages) framesPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	c.WaitBriefly(r.Context())
	return p.workbench(w, r, c, p.captureShell(r, c, "Frames"), "frames", nil)
}

func (p *Pages) transactionPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	indexing := stillIndexing(r, c)
	t, err := c.FindTransaction(chi.URLParam(r, "tx"))
	if err != nil && indexing {
		return p.waiting(w, r, c, "Transactions")
	} else if err != nil {
		return err
	}
	shell := p.captureShell(r, c, "Transactions")
	detail, err := p.detail(c, shell.Capture, t, r.URL.Query().Get("frame"))
	if err != nil {
		return err
	}
	shell.Title, detail.Continued = detail.Headline(), p.continuation(r, c.ID, t.ID)
	return p.workbench(w, r, c, shell, transactionView(r), detail)
}

func (p *Pages) framePage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	indexing := stillIndexing(r, c)
	f, err := c.FindFrame(chi.URLParam(r, "n"))
	if err != nil && indexing {
		return p.waiting(w, r, c, "Frames")
	} else if err != nil {
		return err
	}
	shell := p.captureShell(r, c, "Frames")
	detail := &web.Detail{Capture: shell.Capture, Frame: f}
	if len(f.Transactions) > 0 {
		if detail, err = p.detail(c, shell.Capture, c.Transaction(f.Transactions[0]), strconv.Itoa(f.Number)); err != nil {
			return err
		}
	}
	detail.FrameLink, shell.Title = shell.Capture.Frame, "Frame "+strconv.Itoa(f.Number)+" of "+c.Stored.Name
	return p.workbench(w, r, c, shell, "frames", detail)
}

// detail prepares a transaction for display, with its note.
func (p *Pages) detail(c collection.Capture, described *web.Capture, t *dissect.Transaction, frame string) (*web.Detail, error) {
	flow, leg, err := c.LoadFlow(t)
	if err != nil {
		return nil, err
	}
	d, err := web.NewDetail(c.Capture, flow, leg, explain.Tell(flow, leg), frame)
	if err != nil {
		return nil, err
	}
	d.Capture, d.FrameLink = described, func(frame int) string { return described.Page("/t/"+t.ID, "frame", strconv.Itoa(frame)) }
	if described.Notes == 0 {
		return d, nil
	}
	d.Note, err = p.Captures.NoteOn(c, t)
	return d, err
}
