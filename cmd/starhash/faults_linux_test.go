package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"starhash/internal/testenv"
)

var (
	faultCount = flag.Int("faults", 12, "how many kills and pauses TestFaults makes")
	faultSeed  = flag.Uint64("seed", 1, "the seed of TestFaults")
)

// outage is a kill or a pause that has yet to end.
type outage struct {
	victim *testenv.Daemon
	until  time.Time
	end    func()
}

// TestFaults kills and pauses every part of a cluster while packets flow. Outages overlap, and some outlast a lease.
func TestFaults(t *testing.T) {
	const flowsPerFault, steps = 60, 6
	e := startEngines(t, 3)
	var servers []*serverProcess
	for i := range 3 {
		servers = append(servers, startServer(t, fmt.Sprint("server", i+1), e.flags("--rotate-size", "192KiB")...))
	}
	servers[0].ready()
	// Two probes share a site, and one sends through a server.
	var probes []*probeProcess
	var captures [][]byte
	for i, site := range []string{"north", "north", "south", "west"} {
		to := e.nats
		if site == "west" {
			to = servers[0].origin
		}
		captures = append(captures, traffic(i*20_000, *faultCount*flowsPerFault))
		probes = append(probes, startProbe(t, fmt.Sprint("probe", i+1), captures[i], "--to", to, "--site", site))
	}
	packetsPerStep := len(probes[0].waiting)/(*faultCount*steps) + 1

	random := rand.New(rand.NewPCG(*faultSeed, 0))
	var outages []outage
	isOut := func(d *testenv.Daemon) bool {
		return slices.ContainsFunc(outages, func(o outage) bool { return o.victim == d })
	}
	endOutages := func(due time.Time) {
		outages = slices.DeleteFunc(outages, func(o outage) bool {
			if o.until.After(due) {
				return false
			}
			o.end()
			return true
		})
	}
	made, permalinks := map[string]int{}, map[string]any{}
	for range *faultCount {
		// The choices depend on the seed alone, so an outage of the same victim is ended early.
		var victim *testenv.Daemon
		var probe *probeProcess
		kind, pick, pauses := []string{"server", "server", "broker", "database", "probe"}[random.IntN(5)], random.IntN(12), random.IntN(2) == 0
		length := []time.Duration{0, 300, 1000, 2500, 9000}[random.IntN(5)] * time.Millisecond
		switch kind {
		case "server":
			victim = servers[pick%len(servers)].Daemon
		case "broker":
			victim = e.brokers[pick%len(e.brokers)]
		case "database":
			victim, length = e.database, length/2
		case "probe":
			probe = probes[pick%len(probes)]
			victim = probe.Daemon
		}
		for i, o := range outages {
			if o.victim == victim {
				outages[i].until = time.Time{}
			}
		}
		endOutages(time.Now())
		if pauses {
			victim.Pause()
			outages = append(outages, outage{victim, time.Now().Add(length), victim.Resume})
			made[kind+" paused"]++
		} else {
			if probe != nil {
				probe.feed(1)
				probe.awaitSpooled()
			}
			victim.Kill()
			outages = append(outages, outage{victim, time.Now().Add(length), victim.Start})
			made[kind+" killed"]++
		}
		for range steps {
			for _, p := range probes {
				// One packet is kept for each fault that may follow.
				if !isOut(p.Daemon) && len(p.waiting) > packetsPerStep+*faultCount {
					p.feed(packetsPerStep)
				}
			}
			time.Sleep(250 * time.Millisecond)
			endOutages(time.Now())
		}
		if s := servers[pick%len(servers)]; !isOut(s.Daemon) && !isOut(e.database) {
			notePermalinks(s, permalinks)
		}
	}
	endOutages(time.Now().Add(time.Hour))
	t.Logf("seed %d: %v", *faultSeed, made)
	for _, p := range probes {
		p.finish()
	}
	servers[1].ready().awaitHistoryOf(captures...)
	t.Logf("%d flows; %d permalinks were noted on the way", len(servers[1].history()), len(permalinks))
	for permalink, imsi := range permalinks {
		servers[2].await(permalink, 200, fmt.Sprint(imsi))
	}
	for _, s := range servers {
		if log := s.Log(); strings.Contains(log, "a bug in starhash") {
			t.Errorf("%s has panicked", s.Name)
		}
	}
}

// notePermalinks notes those of the newest flows, most of which are still open, with their subscribers.
func notePermalinks(s *serverProcess, permalinks map[string]any) {
	var page struct{ Items []object }
	if _, text := s.call("GET", "/api/history?limit=3", nil); json.Unmarshal([]byte(text), &page) == nil {
		for _, flow := range page.Items {
			if flow["imsi"] != nil {
				permalinks[flow["url"].(string)] = flow["imsi"]
			}
		}
	}
}
