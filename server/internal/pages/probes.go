package pages

import (
	"net/http"
	"time"

	"starhash/internal/intake"
	"starhash/server/internal/httpx"
	"starhash/server/internal/live"
	"starhash/templates"
	"starhash/web"
)

func (p *Pages) probesPage(w http.ResponseWriter, r *http.Request) error {
	tokens, err := p.ProbeTokens()
	if err != nil {
		return err
	}
	status, err := p.Live.StatusOf("")
	if err != nil {
		return err
	}
	page := web.Probes{Origin: p.Origin(r), Probes: describeProbes(p.Live.AllSources()), Sites: describeSites(status)}
	for _, token := range tokens {
		page.Tokens = append(page.Tokens, web.ProbeToken(token))
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Probes(p.shell("Probes", "Live"), page))
}

func describeSource(source intake.SourceStatus) web.Source {
	return web.Source{Name: source.Name, Error: source.Error, Active: source.Active, Packets: source.Packets, Drops: source.Drops + source.KernelDrops, Last: source.Last}
}

func describeProbes(sources []intake.SourceStatus) (probes []web.Probe) {
	seconds := func(value float64) time.Duration { return time.Duration(value * float64(time.Second)) }
	for _, source := range sources {
		if own := source.Probe; own != nil {
			described := web.Probe{
				Source: describeSource(source), Site: own.Site, Heard: own.Heard, Lag: seconds(own.Lag), Spool: own.Spool, SpoolBudget: own.SpoolBudget,
				ClockOffset: seconds(source.ClockOffset), ClockIsWrong: source.Clock != "", Uncovered: own.Uncovered,
			}
			described.Name = own.Name
			probes = append(probes, described)
		}
	}
	return probes
}

func describeSites(status live.Status) (sites []web.Site) {
	for _, site := range status.Sites {
		sites = append(sites, web.Site{Name: site.Name, Server: site.Server, Packets: site.Packets})
	}
	return sites
}
