package pages

import (
	"fmt"
	"math"
	"time"

	"starhash/internal/intake"
	"starhash/internal/report/render"
	"starhash/server/internal/cluster"
	"starhash/server/internal/live"
	"starhash/web"
)

// serverNotices is what every page says while the server is not well.
func (p *Pages) serverNotices() []web.Notice {
	notices := p.diskNotices()
	for _, engine := range p.AwayEngines() {
		text := "NATS cannot be reached. Uploads and deletions are refused, captures that this server has not opened lately cannot be shown, and live capture stands still."
		if engine == cluster.PostgreSQL {
			text = "PostgreSQL cannot be reached. Captures, links and the history cannot be shown or changed."
		}
		notices = append(notices, web.Notice{Severe: true, Text: text + " No packet is lost while the probes’ spools have room, and all resumes by itself."})
	}
	return notices
}

// diskNotices is what every page says while the disk is full.
func (p *Pages) diskNotices() []web.Notice {
	disk := p.Disk()
	if !disk.Full() {
		return nil
	}
	return []web.Notice{{Severe: true, Text: fmt.Sprintf("The server’s disk is full, with %s left. Live capture is paused, and uploads, notes and new links may fail. "+
		"You can still read and delete captures, and revoke links.", render.Size(disk.Free))}}
}

// captureNotices is what each page of a capture says about it.
func captureNotices(c *web.Capture) (notices []web.Notice) {
	switch {
	case c.Damage != "":
		notices = append(notices, web.Notice{Severe: true, Text: web.Sentence(c.Error)})
	case c.Error != "":
		notices = append(notices, web.Notice{Severe: true, Text: "This capture could not be read to its end: " + c.Error + "."})
	}
	if faults := c.Summary.DecoderFaults; faults > 0 {
		notices = append(notices, web.Notice{Text: fmt.Sprintf("starhash failed to decode %s. This is a bug in starhash, not a fault of the capture or the network; please report it. "+
			"Such a frame has the finding decoder-fault, and its transaction may lack a message.", render.Count(faults, "frame"))})
	}
	return notices
}

// liveNotices is what the dashboard says about live capture.
func (p *Pages) liveNotices(status live.Status) []web.Notice {
	notices := p.serverNotices()
	if status.Error != "" && notices == nil { // these already say why capture is paused
		notices = append(notices, web.Notice{Severe: true, Text: status.Error})
	}
	if status.Budget.Full {
		notices = append(notices, web.Notice{Severe: true, Text: status.Budget.Warning()})
	}
	notices = append(notices, outageNotices(status.Sources, time.Now())...)
	return append(notices, clockNotices(status.Sources, time.Now())...)
}

// outageNotices names the latest time that a probe did not cover, for an hour. The table of probes shows it for longer.
func outageNotices(sources []intake.SourceStatus, now time.Time) []web.Notice {
	outages := web.Outages(describeProbes(sources))
	if len(outages) == 0 || now.Sub(outages[0].Until) > time.Hour {
		return nil
	}
	latest := outages[0]
	text := fmt.Sprintf("The probe %s %s, and captured nothing for %s from %s UTC. Flows of that time are missing or incomplete.",
		latest.Probe, latest.Cause(), latest.Length(), latest.From.UTC().Format(time.DateTime))
	return []web.Notice{{Text: text}}
}

// clockNotices names the first few sources whose times are wrong, until a while after they have ended.
func clockNotices(sources []intake.SourceStatus, now time.Time) (notices []web.Notice) {
	const mostNotices, shownFor = 3, 5 * time.Minute
	const advice = " Its legs may not join those of other sources. Set both clocks by NTP."
	for _, source := range sources {
		if !source.Active && now.Sub(source.Last) > shownFor {
			continue
		}
		distance := longSpan(math.Abs(source.ClockOffset))
		switch source.Clock {
		case intake.ClockAhead:
			notices = append(notices, web.Notice{Text: fmt.Sprintf("The clock of %s is %s ahead of this server’s.", source.Name, distance) + advice})
		case intake.ClockBehind:
			if source.Probe != nil {
				notices = append(notices, web.Notice{Text: fmt.Sprintf("The clock of %s is %s behind this server’s.", source.Name, distance) + advice})
				break
			}
			notices = append(notices, web.Notice{Text: fmt.Sprintf("The clock of %s is %s behind this server’s, unless it replays an old capture.", source.Name, distance) + advice})
		case intake.ClockReplay:
			notices = append(notices, web.Notice{Plain: true, Text: fmt.Sprintf("The packets of %s are %s old by their own clock, as in a replayed capture. "+
				"The charts show them as they arrive.", source.Name, distance)})
		}
	}
	return notices[:min(len(notices), mostNotices)]
}

func longSpan(seconds float64) string {
	const day, year = 24 * 60 * 60, 365 * 24 * 60 * 60
	switch {
	case seconds >= 2*year:
		return render.Count(int(seconds/year), "year")
	case seconds >= 2*day:
		return render.Count(int(seconds/day), "day")
	}
	return render.Span(time.Duration(seconds * float64(time.Second)))
}

// restoredNotice says what was lost with the catalogue.
func restoredNotice(captures int) web.Notice {
	return web.Notice{Text: fmt.Sprintf("The catalogue was lost or out of date: %s had to be restored from the files on disk. "+
		"Permalinks work as before. Names, notes, pins, “decode as” rules and share links could not be restored. "+
		"Recordings among them now count as uploads, so the disk budget does not remove them.", render.Count(captures, "capture"))}
}
