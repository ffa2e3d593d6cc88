package cluster

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"time"

	"starhash/internal/intake"
	"starhash/internal/probe/delivery"
	"starhash/server/internal/httpx"
	"starhash/server/internal/live"
)

// Deliver passes on to NATS what a probe has sent to this server.
func (c *Cluster) Deliver(ctx context.Context, d *delivery.Delivery) error {
	sites := c.view.Load().sites
	if len(sites) >= maxSites && !slices.ContainsFunc(sites, func(s site) bool { return s.name == d.Site }) {
		return httpx.Errorf(http.StatusForbidden, "the cluster has %d sites, which is the limit", maxSites)
	}
	return c.publish(ctx, d.Site, d.Probe, d.Message)
}

func (c *Cluster) publish(ctx context.Context, site, probeName string, message []byte) error {
	if err := c.need(NATS); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, answerTime)
	defer cancel()
	return c.natsFailure(c.nats.Publish(ctx, site, probeName, message))
}

var notInProbeName = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

func (c *Cluster) sendOwn(ctx context.Context, message []byte) error {
	name := fmt.Sprintf("%.*s", delivery.MaxNameLength, "server-"+notInProbeName.ReplaceAllString(c.config.Name, "-"))
	return c.publish(ctx, delivery.DefaultSite, name, message)
}

func (s *site) sources() []intake.SourceStatus {
	probes, _ := live.ParseProbes(s.latestProbes) // the holder reports text that cannot be read
	return probes.Sources(time.Now())
}

// StatusOf describes a site as of the last tick. Without a name it is the default site, or the first other one while that is unused.
func (c *Cluster) StatusOf(name string) (live.Status, error) {
	view := c.view.Load()
	if used := slices.IndexFunc(view.sites, func(s site) bool { return !s.isUnused() }); name == "" && used >= 0 {
		if !slices.ContainsFunc(view.sites, func(s site) bool { return s.name == delivery.DefaultSite && !s.isUnused() }) {
			name = view.sites[used].name
		}
	}
	status := live.Status{Site: cmp.Or(name, delivery.DefaultSite), Budget: c.budget.Status()}
	for _, s := range view.sites {
		var own live.Status
		own.Count(s.sources()...)
		described := live.SiteStatus{Name: s.name, Capture: s.capture, Packets: own.Packets}
		if at := slices.IndexFunc(view.leases, func(l leaseRow) bool { return l.name == sitePrefix+s.name }); at >= 0 {
			described.Server = view.leases[at].serverName
		}
		if status.Sites = append(status.Sites, described); s.name == status.Site {
			status.Capture = s.capture
			status.Count(own.Sources...)
		}
	}
	if status.Capture == "" {
		return status, httpx.Errorf(http.StatusNotFound, "there is no site %.80q; a site begins with the first delivery of its probe", name)
	}
	if status.Site == delivery.DefaultSite { // their packets are counted as this server's probe delivers them
		status.Sources = append(status.Sources, c.Sources.Sources()...)
	}
	if _, isFailing := c.failures.Load(status.Site); isFailing {
		status.Error = "The site's packets wait in NATS, because they cannot be recorded now. Nothing is lost; the server's log says why."
	}
	return status, nil
}

// AllSources lists this server's own sources, and the probes of every site.
func (c *Cluster) AllSources() []intake.SourceStatus {
	all := c.Sources.Sources()
	for _, s := range c.view.Load().sites {
		all = append(all, s.sources()...)
	}
	return all
}
