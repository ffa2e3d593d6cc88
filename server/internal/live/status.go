package live

import (
	"context"
	"time"

	"starhash/internal/intake"
	"starhash/internal/probe/delivery"
)

// Status describes live capture as a whole.
type Status struct {
	// Capture is the ID of the current recording. It is empty if the disk has been too full to begin one.
	Capture string `json:"capture"`
	Packets int64  `json:"packets"`
	// Queued counts the packets that wait to be written.
	Queued int64 `json:"queued"`
	// Drops counts every loss: the sources', the kernel's, and Unstored.
	Drops int64 `json:"drops"`
	// Unstored counts packets that could not be written, and Error says why while that lasts.
	Unstored int64                 `json:"unstored"`
	Error    string                `json:"error,omitempty"`
	Sources  []intake.SourceStatus `json:"sources"`
	Budget   Budget                `json:"budget"`
	// In a cluster, the above is about one Site, and Sites lists them all.
	Site  string       `json:"site,omitempty"`
	Sites []SiteStatus `json:"sites,omitempty"`
}

// SiteStatus describes a site of a cluster.
type SiteStatus struct {
	Name string `json:"name"`
	// Capture is the ID of its current recording.
	Capture string `json:"capture"`
	// Server names the one that writes the site's history. It is empty while there is none.
	Server  string `json:"server"`
	Packets int64  `json:"packets"`
}

// Service is live capture as the pages and the API see it: a single server's, or a cluster's.
type Service interface {
	// StatusOf describes a site, or with "" the default one. A single server has one site, whatever is asked for.
	StatusOf(site string) (Status, error)
	// AllSources lists the sources of every site.
	AllSources() []intake.SourceStatus
	// Deliver returns once a probe's packets are safe.
	Deliver(context.Context, *delivery.Delivery) error
}

// StatusOf is Status.
func (r *Recorder) StatusOf(string) (Status, error) { return r.Status(), nil }

// AllSources lists the server's own sources and the probes.
func (r *Recorder) AllSources() []intake.SourceStatus { return r.Status().Sources }

// Status gives the counters.
func (r *Recorder) Status() Status {
	sources := r.Sources() // first, so that each packet that they count is queued or written
	r.lock.Lock()
	defer r.lock.Unlock()
	status := Status{Queued: r.queued, Drops: r.unstored, Unstored: r.unstored, Error: describeFailure(r.failure), Budget: r.budget.Status()}
	if r.current != nil {
		status.Capture = r.current.ID
	}
	status.Count(append(sources, r.probes.Sources(time.Now())...)...)
	return status
}

// Count lists some sources, and adds their counters to the totals.
func (s *Status) Count(sources ...intake.SourceStatus) {
	s.Sources = append(append([]intake.SourceStatus{}, s.Sources...), sources...)
	for _, source := range sources {
		s.Packets, s.Drops = s.Packets+source.Packets, s.Drops+source.Drops+source.KernelDrops
	}
}
