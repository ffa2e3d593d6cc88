package server

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/captures"
	"starhash/internal/report/stats"
	"starhash/templates"
	"starhash/web"
)

func (s *Server) getLive(w http.ResponseWriter, _ *http.Request) error {
	return reply(w, http.StatusOK, s.recorder.Status())
}

// receiveProbe has no read deadline: a quiet network is no fault, and TCP keep-alives find a dead probe.
func (s *Server) receiveProbe(w http.ResponseWriter, r *http.Request) error {
	name, _ := url.PathUnescape(chi.URLParam(r, "name"))
	if name == "" || name != cleanName(name) || len(name) > 64 {
		return refuse(http.StatusBadRequest, "a probe's name must be 1 to 64 plain characters")
	}
	control := http.NewResponseController(w)
	defer context.AfterFunc(s.ctx, func() { _ = control.SetReadDeadline(time.Now()) })()
	packets, err := s.recorder.Stream("probe "+name, r.Body)
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, map[string]int{"packets": packets})
}

func (s *Server) playSample(w http.ResponseWriter, _ *http.Request) error {
	data, err := captures.Samples()[0].Data()
	if err == nil {
		err = s.recorder.Play(data)
	}
	if err != nil {
		return err
	}
	return reply(w, http.StatusAccepted, s.recorder.Status())
}

func (s *Server) livePage(w http.ResponseWriter, r *http.Request) error {
	return s.using(s.recorder.Status().Capture, func(c capture) error {
		shell := s.captureShell(r, c, "Live")
		shell.Title = "Live"
		return s.workbench(w, r, c, shell, transactionView(r), nil, s.dashboard(r, c))
	})
}

func (s *Server) dashboardPart(w http.ResponseWriter, r *http.Request) error {
	return s.using(s.recorder.Status().Capture, func(c capture) error {
		return page(w, r, http.StatusOK, templates.Dashboard(s.dashboard(r, c)))
	})
}

func (s *Server) dashboard(r *http.Request, c capture) *web.Dashboard {
	status := s.recorder.Status()
	d := &web.Dashboard{
		Capture: s.describeOpen(c), Packets: status.Packets, Drops: status.Drops, Problem: status.Error, Origin: s.origin(r), Address: "127.0.0.1:4729",
	}
	if address, ok := s.gsmtap.Load().(string); ok {
		d.Address = address
	}
	for _, source := range status.Sources {
		d.Sources = append(d.Sources, web.Source{
			Name: source.Name, Error: source.Error, Active: source.Active, Packets: source.Packets, Drops: source.Drops + source.KernelDrops, Last: source.Last,
		})
	}
	s.recent.Lock()
	defer s.recent.Unlock()
	if time.Since(s.recent.at) > 500*time.Millisecond || s.recent.capture != c.ID {
		s.recent.report, s.recent.findings = lastMinute(c, d.Capture)
		s.recent.at, s.recent.capture = time.Now(), c.ID
	}
	d.Report, d.Findings = s.recent.report, s.recent.findings
	return d
}

// lastMinute counts the minute up to the newest frame, or as much of it as the latest transactions span.
func lastMinute(c capture, described *web.Capture) (*stats.Report, []stats.Example) {
	const mostCounted, mostFindings = 20_000, 6
	end := described.Summary.End
	if now := time.Now(); now.Sub(end).Abs() < 10*time.Second || end.IsZero() {
		end = now
	}
	start, oldest := end.Add(-59*time.Second), max(described.Transactions-mostCounted, 0)
	if oldest > 0 && c.TransactionAt(oldest).Start.After(start) {
		start = c.TransactionAt(oldest).Start
	}
	counter := stats.NewCounter(start, end)
	var findings []stats.Example
	for position := described.Transactions - 1; position >= oldest; position-- {
		t := c.TransactionAt(position)
		if t.Start.Before(start) && (len(findings) == mostFindings || position < described.Transactions-1000) {
			break
		}
		if t.Legs[0] == position && !t.Start.Before(start) {
			counter.Add(c.Legs(t))
		}
		for _, f := range t.Findings {
			if len(findings) < mostFindings && !slices.ContainsFunc(findings, func(e stats.Example) bool { return e.Rule == f.Rule && e.Transaction.Flow == t.Flow }) {
				findings = append(findings, stats.Example{Finding: f, Transaction: t})
			}
		}
	}
	return counter.Report(), findings
}

// recent is the dashboard's count, which all its viewers share.
type recent struct {
	sync.Mutex
	at       time.Time
	capture  string
	report   *stats.Report
	findings []stats.Example
}
