package pages

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"starhash/dissect"
	"starhash/internal/report/stats"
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
	return p.Captures.Use(status.Capture, func(c collection.Capture) error {
		shell := p.captureShell(r, c, "Live")
		shell.Title, shell.Notices = "Live", nil // the dashboard shows the notices, and keeps them up to date
		return p.workbench(w, r, c, shell, transactionView(r), nil, p.dashboard(r, c, status))
	})
}

func (p *Pages) dashboardPart(w http.ResponseWriter, r *http.Request) error {
	status, err := p.Live.StatusOf(r.URL.Query().Get("site"))
	if err != nil {
		return err
	}
	if status.Capture == "" {
		return httpx.HTML(w, r, http.StatusOK, templates.Notices(p.liveNotices(status)))
	}
	err = p.Captures.Use(status.Capture, func(c collection.Capture) error {
		return httpx.HTML(w, r, http.StatusOK, templates.Dashboard(p.dashboard(r, c, status)))
	})
	if err != nil && p.AwayEngines() != nil {
		return httpx.HTML(w, r, http.StatusOK, templates.Notices(p.serverNotices()))
	}
	return err
}

func (p *Pages) dashboard(r *http.Request, c collection.Capture, status live.Status) *web.Dashboard {
	d := &web.Dashboard{
		Capture: p.Captures.Describe(c), Packets: status.Packets, Drops: status.Drops, Origin: p.Origin(r),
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
		p.recent.report, p.recent.findings = lastMinute(c, d.Capture.Transactions, time.Now())
		p.recent.at, p.recent.capture = time.Now(), c.ID
	}
	d.Report, d.Findings = p.recent.report, p.recent.findings
	return d
}

// lastMinute returns the statistics of the flows that arrived in the last minute, and the latest findings.
// Under heavy traffic it covers only as much of that minute as maxCounted transactions span.
func lastMinute(c collection.Capture, transactions int, now time.Time) (*stats.Report, []stats.Example) {
	const maxCounted, maxFindings = 20_000, 6
	start, oldest := now.Add(-59*time.Second).Truncate(time.Second), max(transactions-maxCounted, 0)
	if oldest > 0 {
		if arrived := c.Arrival(firstFrame(c.TransactionAt(oldest))); arrived.After(start) {
			start = arrived
		}
	}
	counter := stats.NewCounter()
	var findings []stats.Example
	var counted []arrivedFlow
	for position := transactions - 1; position >= oldest; position-- {
		t := c.TransactionAt(position)
		arrived := c.Arrival(firstFrame(t))
		if arrived.Before(start) && (len(findings) == maxFindings || position < transactions-1000) {
			break
		}
		if t.Legs[0] == position && !arrived.Before(start) {
			counter.AddAt(c.Legs(t), arrived)
			counted = append(counted, arrivedFlow{firstFrame(t), arrived})
		}
		for _, f := range t.Findings {
			if len(findings) < maxFindings && !slices.ContainsFunc(findings, func(e stats.Example) bool { return e.Rule == f.Rule && e.Transaction.Flow == t.Flow }) {
				findings = append(findings, stats.Example{Finding: f, Transaction: t})
			}
		}
	}
	report := counter.ReportBetween(start, now)
	filterByArrival(report, counted)
	return report, findings
}

type arrivedFlow struct {
	frame   int
	arrived time.Time
}

// firstFrame returns the frame that a transaction's ID names.
func firstFrame(t *dissect.Transaction) int {
	text, _, _ := strings.Cut(t.ID, ".")
	frame, _ := strconv.Atoi(text) // an ID begins with a number
	return frame
}

// filterByArrival lets each step of a timeline list its flows by their IDs, because their own times may be wrong.
func filterByArrival(report *stats.Report, flows []arrivedFlow) {
	frames := map[int][]int{}
	for _, flow := range flows {
		step := int(flow.arrived.Sub(report.Start) / report.Step)
		frames[step] = append(frames[step], flow.frame)
	}
	for step := range report.Timeline {
		if own := frames[step]; own != nil {
			report.Timeline[step].Filter = "tx.flow >= " + strconv.Itoa(slices.Min(own)) + " && tx.flow < " + strconv.Itoa(slices.Max(own)+1)
		}
	}
}

// lastMinuteCache holds the result of lastMinute, so that many viewers cost no more than one.
type lastMinuteCache struct {
	sync.Mutex
	at       time.Time
	capture  string
	report   *stats.Report
	findings []stats.Example
}
