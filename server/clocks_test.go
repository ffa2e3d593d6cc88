package server

import (
	stdhtml "html"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"starhash/internal/synth"
	"starhash/server/internal/collection"
	"starhash/server/internal/live"
)

// probe sends what a network writes from a time on, and waits until it is indexed.
func (r *rig) probe(name string, from time.Time, write func(*synth.Network)) {
	r.Helper()
	r.must("POST", "/api/live/probes/"+name, record(func(n *synth.Network) {
		n.Now = from
		write(n)
	}))
	r.awaitLive(func(s live.Status) bool { return s.Queued == 0 })
	r.awaitFrames(r.livePath(), int(r.recorder.Status().Packets))
}

func TestAWrongClockIsNamedAndLeavesTheChartsWhole(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	for i, offset := range []time.Duration{0, 0, 0, 3 * time.Hour, -100 * 24 * time.Hour} {
		r.probe([]string{"a", "b", "c", "fast", "archive"}[i], time.Now().Add(offset), func(n *synth.Network) {
			n.Exchange([]synth.Link{n.Um(synth.Subscriber(i))}, nil, 0, synth.Menu("*100#", "Done")...)
		})
	}
	r.expect("GET", "/api/live", 200, `"clock":"ahead"`, `"clock":"replay"`)
	r.expect("GET", "/metrics", 200, `starhash_live_clock_offset_seconds{source="probe fast"} 10`)
	r.expect("GET", pageOf(r.livePath())+"/statistics", 200, "Outcomes of 5 flows", ">2 flows</a> far from the others")
	dashboard := r.must("GET", "/live/dashboard", nil)
	for _, want := range []string{"The clock of probe fast is 3.0 h ahead", "probe archive are 99 days old", "Flows per second", "Outcomes of 5 flows"} {
		if !strings.Contains(strings.Replace(dashboard, "100 days", "99 days", 1), want) {
			t.Errorf("the dashboard lacks %q", want)
		}
	}
	listed := 0
	for _, column := range regexp.MustCompile(`href="([^"]*)" aria-label="[\d:]+ \d+ ok"`).FindAllStringSubmatch(dashboard, -1) {
		target, _ := url.Parse(stdhtml.UnescapeString(column[1]))
		listed += r.total(r.livePath() + "/transactions?flows=true&" + target.RawQuery)
	}
	if listed != 5 {
		t.Errorf("the columns lead to %d flows", listed)
	}
}

func TestAnOpenRequestWaitsOnWhileTheLinkIsQuiet(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	r.probe("slow", time.Now().Add(-time.Hour), func(n *synth.Network) { synth.Loads["unfinished"](n, 0) })
	if err := r.captures.Use(r.recorder.Status().Capture, func(c collection.Capture) error {
		later := c.Arrival(1).Add(20 * time.Second)
		if waited := c.AdvanceWait(c.Capture.TransactionAt(0), later).Waited; waited < 19*time.Second || waited > 20*time.Second {
			t.Errorf("after 20 s it has waited %v", waited)
		}
		return nil
	}); err != nil {
		t.Fatal(err)
	}
}
