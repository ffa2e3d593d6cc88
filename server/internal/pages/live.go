package pages

import (
	"cmp"
	"net/http"
	"slices"
	"sync"
	"time"

	"starhash/internal/report/stats"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/templates"
	"starhash/web"
)

func (p *Pages) livePage(w http.ResponseWriter, r *http.Request) error {
	status := p.Recorder.Status()
	if status.Capture == "" {
		shell := p.shell("Live", "Live")
		shell.Notices, shell.Reload = p.liveNotices(status), true
		return httpx.HTML(w, r, http.StatusOK, templates.LivePaused(shell))
	}
	return p.Captures.Use(status.Capture, func(c collection.Capture) error {
		shell := p.captureShell(r, c, "Live")
		shell.Title, shell.Notices = "Live", nil // the dashboard shows the notices, and keeps them up to date
		return p.workbench(w, r, c, shell, transactionView(r), nil, p.dashboard(r, c))
	})
}

func (p *Pages) dashboardPart(w http.ResponseWriter, r *http.Request) error {
	status := p.Recorder.Status()
	if status.Capture == "" {
		return httpx.HTML(w, r, http.StatusOK, templates.Notices(p.liveNotices(status)))
	}
	return p.Captures.Use(status.Capture, func(c collection.Capture) error {
		return httpx.HTML(w, r, http.StatusOK, templates.Dashboard(p.dashboard(r, c)))
	})
}

func (p *Pages) dashboard(r *http.Request, c collection.Capture) *web.Dashboard {
	status := p.Recorder.Status()
	d := &web.Dashboard{
		Capture: p.Captures.Describe(c), Packets: status.Packets, Drops: status.Drops, Origin: p.Origin(r),
		Address: cmp.Or(p.Recorder.GSMTAPAddress(), "127.0.0.1:4729"),
	}
	d.Notices = append(p.liveNotices(status), captureNotices(d.Capture)...)
	for _, source := range status.Sources {
		d.Sources = append(d.Sources, web.Source{
			Name: source.Name, Error: source.Error, Active: source.Active, Packets: source.Packets, Drops: source.Drops + source.KernelDrops, Last: source.Last,
		})
	}
	p.recent.Lock()
	defer p.recent.Unlock()
	if time.Since(p.recent.at) > 500*time.Millisecond || p.recent.capture != c.ID {
		p.recent.report, p.recent.findings = lastMinute(c, d.Capture)
		p.recent.at, p.recent.capture = time.Now(), c.ID
	}
	d.Report, d.Findings = p.recent.report, p.recent.findings
	return d
}

// lastMinute returns the statistics of the minute before the newest frame, and the latest findings.
// Under heavy traffic it covers only as much of that minute as maxCounted transactions span.
func lastMinute(c collection.Capture, described *web.Capture) (*stats.Report, []stats.Example) {
	const maxCounted, maxFindings = 20_000, 6
	end := described.Summary.End
	if now := time.Now(); now.Sub(end).Abs() < 10*time.Second || end.IsZero() {
		end = now
	}
	start, oldest := end.Add(-59*time.Second), max(described.Transactions-maxCounted, 0)
	if oldest > 0 && c.TransactionAt(oldest).Start.After(start) {
		start = c.TransactionAt(oldest).Start
	}
	counter := stats.NewCounter(start, end)
	var findings []stats.Example
	for position := described.Transactions - 1; position >= oldest; position-- {
		t := c.TransactionAt(position)
		if t.Start.Before(start) && (len(findings) == maxFindings || position < described.Transactions-1000) {
			break
		}
		if t.Legs[0] == position && !t.Start.Before(start) {
			counter.Add(c.Legs(t))
		}
		for _, f := range t.Findings {
			if len(findings) < maxFindings && !slices.ContainsFunc(findings, func(e stats.Example) bool { return e.Rule == f.Rule && e.Transaction.Flow == t.Flow }) {
				findings = append(findings, stats.Example{Finding: f, Transaction: t})
			}
		}
	}
	return counter.Report(), findings
}

// lastMinuteCache holds the result of lastMinute, so that many viewers cost no more than one.
type lastMinuteCache struct {
	sync.Mutex
	at       time.Time
	capture  string
	report   *stats.Report
	findings []stats.Example
}
