package web

import (
	"time"

	"starhash/internal/report/stats"
)

// Dashboard is the top of the live page.
type Dashboard struct {
	Capture        *Capture
	Packets, Drops int64
	Notices        []Notice
	Sources        []Source
	Probes         []Probe
	// In a cluster, the dashboard is about Site, which is one of Sites.
	Site  string
	Sites []Site
	// Address is where GSMTAP is received, and Origin where probes reach the server.
	Address, Origin string
	Report          *stats.Report
	Findings        []LatestFinding
}

// LatestFinding is a finding on the dashboard, with the recording that has it.
type LatestFinding struct {
	stats.Example
	Capture *Capture
}

// Source is a row of the dashboard's table of sources.
type Source struct {
	Name, Error    string
	Active         bool
	Packets, Drops int64
	Last           time.Time
}
