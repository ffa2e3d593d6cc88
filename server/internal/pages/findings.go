package pages

import (
	"net/http"
	"time"

	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/templates"
	"starhash/web"
)

// strayFilter matches the frames with a finding that none of their transactions has.
const strayFilter = `_ws.expert && !tx.id || _ws.malformed && !(tx.finding == "malformed") || _ws.expert.rule == "decoder-fault"`

func (p *Pages) findingsPage(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	if stillIndexing(r, c) {
		return p.waiting(w, r, c, "Findings")
	}
	shell := p.captureShell(r, c, "Findings")
	report, err := c.Statistics(r.Context(), reportFilter(shell))
	if err != nil {
		return err
	}
	stray := web.StrayFindings{Filter: narrowed(shell, strayFilter), Searched: 1}
	if shell.FilterError == nil {
		if err := findStrays(r, c, &stray); err != nil {
			return err
		}
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Findings(shell, report, stray, lister(shell)))
}

// findStrays has to decode every frame. In a large capture it stops early, and the list of frames goes on from there.
func findStrays(r *http.Request, c collection.Capture, stray *web.StrayFindings) error {
	const maxShown, timeLimit = 20, time.Second
	found, err := c.Read(r.Context(), indexes.Frames, stray.Filter, indexes.Request{Limit: maxShown, TimeLimit: timeLimit})
	if err != nil {
		return err
	}
	list, err := listRows(c, "frames", found)
	stray.Rows, stray.Total, stray.Searched = list.Rows, found.Total, found.Progress
	return err
}
