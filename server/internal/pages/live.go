package pages

import (
	"cmp"
	"net/http"
	"time"

	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/live"
	"starhash/templates"
	"starhash/web"
)

func (p *Pages) livePage(w http.ResponseWriter, r *http.Request) error {
	site := r.URL.Query().Get("site")
	status, err := p.Live.StatusOf(site)
	if err != nil {
		return err
	}
	if status.Site != "" && site == "" { // the address names the site, so that the page stays with it
		query := r.URL.Query()
		query.Set("site", status.Site)
		http.Redirect(w, r, "/live?"+query.Encode(), http.StatusFound)
		return nil
	}
	if status.Capture == "" {
		shell := p.shell("Live", "Live")
		shell.Notices, shell.Reload = p.liveNotices(status), true
		return httpx.HTML(w, r, http.StatusOK, templates.LivePaused(shell))
	}
	return p.Captures.UseSeries(r.Context(), status.Capture, func(s collection.Series) error {
		shell := p.captureShell(r, s.Current(), "Live")
		shell.Title, shell.Notices = "Live", nil // the dashboard shows the notices, and keeps them up to date
		return p.seriesBench(w, r, s, shell, transactionView(r), nil, p.dashboard(r, s, status))
	})
}

// liveRowsPart is rowsPart for the list of the Live page, which goes on from one recording to the next.
func (p *Pages) liveRowsPart(w http.ResponseWriter, r *http.Request) error {
	status, err := p.Live.StatusOf(r.URL.Query().Get("site"))
	if err != nil {
		return err
	}
	if r.URL.Query().Get("view") == "frames" {
		return httpx.Errorf(http.StatusBadRequest, "view must be flows or transactions")
	}
	return p.Captures.UseSeries(r.Context(), status.Capture, func(s collection.Series) error { return p.seriesRows(w, r, s) })
}

func (p *Pages) dashboardPart(w http.ResponseWriter, r *http.Request) error {
	status, err := p.Live.StatusOf(r.URL.Query().Get("site"))
	if err != nil {
		return err
	}
	if status.Capture == "" {
		return httpx.HTML(w, r, http.StatusOK, templates.Notices(p.liveNotices(status)))
	}
	err = p.Captures.UseSeries(r.Context(), status.Capture, func(s collection.Series) error {
		return httpx.HTML(w, r, http.StatusOK, templates.Dashboard(p.dashboard(r, s, status)))
	})
	if err != nil && p.AwayEngines() != nil {
		return httpx.HTML(w, r, http.StatusOK, templates.Notices(p.serverNotices()))
	}
	return err
}

func (p *Pages) dashboard(r *http.Request, s collection.Series, status live.Status) *web.Dashboard {
	c, described := s.Current(), p.Captures.DescribeSeries(s)
	d := &web.Dashboard{
		Capture: described[len(described)-1], Packets: status.Packets, Drops: status.Drops, Origin: p.Origin(r),
		Address: cmp.Or(p.Sources.GSMTAPAddress(), "127.0.0.1:4729"),
		Site:    status.Site, Sites: describeSites(status), Probes: describeProbes(status.Sources),
	}
	d.Notices = append(p.liveNotices(status), captureNotices(d.Capture)...)
	for _, source := range status.Sources {
		if source.Probe == nil { // probes have a table of their own
			d.Sources = append(d.Sources, describeSource(source))
		}
	}
	p.recent.Lock()
	defer p.recent.Unlock()
	if time.Since(p.recent.at) > 500*time.Millisecond || p.recent.capture != c.ID {
		p.recent.report, p.recent.findings = lastMinute(s, described, time.Now())
		p.recent.at, p.recent.capture = time.Now(), c.ID
	}
	d.Report, d.Findings = p.recent.report, p.recent.findings
	return d
}
