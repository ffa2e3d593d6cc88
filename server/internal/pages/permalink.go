package pages

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"starhash/server/internal/history"
	"starhash/server/internal/httpx"
	"starhash/templates"
	"starhash/web"
)

// permalink serves a transaction's page. If its flow went on in a later recording it leads
// there, and if its packets are gone it shows what the history knows.
func (p *Pages) permalink(w http.ResponseWriter, r *http.Request) error {
	id, tx := chi.URLParam(r, "id"), chi.URLParam(r, "tx")
	flow, present := p.flowOf(r), p.Captures.Has(id)
	switch {
	case flow == nil:
	case flow.Capture.ID != id && (!present || p.leadsOn(r, flow)):
		http.Redirect(w, r, web.Link(flow.URL(), "filter", r.URL.Query().Get("filter")), http.StatusFound)
		return nil
	case !present:
		shell := p.shell("Transaction "+tx+" of "+flow.Capture.Name, "History")
		return httpx.HTML(w, r, http.StatusOK, templates.FlowWithoutPackets(shell, p.Captures.DescribeFlows(flow)[0], flow.Received.Add(p.Feeder.Retain)))
	}
	return p.Captures.Handler(p.transactionPage)(w, r)
}

// flowOf returns the history's flow for the route's transaction, or nil. A capture's pages work without the history.
func (p *Pages) flowOf(r *http.Request) *history.Flow {
	flow, _ := p.History.Find(r.Context(), chi.URLParam(r, "id"), chi.URLParam(r, "tx"))
	return flow
}

// leadsOn reports whether a later recording's page is better than the transaction's own.
// It is not if that has no packets, if this has a note, or for a list that shows the transaction beside it.
func (p *Pages) leadsOn(r *http.Request, later *history.Flow) bool {
	if r.URL.Query().Has("part") || !p.Captures.Has(later.Capture.ID) {
		return false
	}
	noted, _ := p.Captures.HasNote(chi.URLParam(r, "id"), chi.URLParam(r, "tx")) // the page reports a failure
	return !noted
}

// continuation returns the permalink of a transaction's flow in a later recording, if it went on there.
func (p *Pages) continuation(r *http.Request, capture, transaction string) string {
	if flow, _ := p.History.Find(r.Context(), capture, transaction); flow != nil && flow.Capture.ID != capture {
		return flow.URL()
	}
	return ""
}
