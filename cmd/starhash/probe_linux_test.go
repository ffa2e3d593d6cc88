package main

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"testing"
)

func TestAProbeAndItsServerBothSurviveKills(t *testing.T) {
	t.Parallel()
	file := traffic(0, 100)
	s := startServer(t, "alone", "--rotate-size", "32KiB")
	probe := startProbe(t, "stp", file, "--to", s.origin)
	for part, size := 0, len(probe.waiting)/7; part < 6; part++ {
		probe.feed(size)
		if probe.awaitSpooled(); part%2 == 0 {
			s.await("/api/live", 200, `"spool":0,`)
		}
		for _, d := range []interface {
			Kill()
			Start()
		}{s, probe}[part%3/2:] {
			d.Kill()
			d.Start()
		}
	}
	probe.finish()
	s.awaitHistoryOf(file)
	s.await("/live", 200, "Lag", "Spool", "of 1 GiB", "The probe stp was killed or lost power, and captured nothing for")
	s.await("/probes", 200, "Not covered", "It was killed or lost power")
	s.await("/api/live", 200, `"uncovered":[{"from":"`, `"killed":true`)
	s.await("/metrics", 200, `starhash_probe_spool_bytes{source="probe stp"} 0`)
}

func TestAProbesTokenOnlySendsAndCanBeRevoked(t *testing.T) {
	t.Parallel()
	s, spool := startServer(t, "alone").ready(), t.TempDir()
	made := s.json("POST", "/api/probe-tokens", []byte(`{"probe": "stp", "site": "north"}`))
	send := func(token any, capture []byte, args ...string) (output string, err error) {
		command := program([]string{"STARHASH_TOKEN=" + token.(string)}, append([]string{"probe", "-", "--to", s.origin, "--spool", spool, "--name", "stp", "--site", "north"}, args...)...)
		command.Stdin = bytes.NewReader(capture)
		printed, err := command.CombinedOutput()
		return string(printed), err
	}
	first, second := traffic(0, 4), traffic(100, 4)
	if output, err := send(made["token"], first); err != nil {
		t.Fatal(output)
	}
	for _, route := range []string{"GET /api/captures", "GET /api/live", "GET /history", "GET /metrics", "POST /api/captures", "POST /api/probe-tokens", "POST /api/live/probes/other"} {
		method, path, _ := strings.Cut(route, " ")
		request, _ := http.NewRequest(method, s.origin+path, nil)
		request.Header.Set("Authorization", "Bearer "+made["token"].(string))
		if response, err := http.DefaultClient.Do(request); err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusForbidden {
			t.Errorf("%s: %v, %v", route, response, err)
		}
	}
	for reason, args := range map[string][]string{"for the probe stp": {"--name", "other"}, "for the site north": {"--site", "south"}} {
		if output, err := send(made["token"], second, append(args, "--spool", t.TempDir())...); err == nil || !strings.Contains(output, reason) {
			t.Errorf("%v: %s", args, output)
		}
	}
	s.json("DELETE", "/api/probe-tokens/"+made["id"].(string), nil)
	if output, err := send(made["token"], second); err == nil || !strings.Contains(output, "revoked") || !strings.Contains(output, "stay in the spool") {
		t.Errorf("with a revoked token: %s", output)
	}
	s.awaitHistoryOf(first)
	// With a new token, what was kept is delivered.
	if output, err := send(s.json("POST", "/api/probe-tokens", []byte(`{"probe": "stp"}`))["token"], traffic(0, 0)); err != nil {
		t.Fatal(output)
	}
	s.awaitHistoryOf(first, second)
}

func TestRevokingATokenEndsItsStream(t *testing.T) {
	t.Parallel()
	s := startServer(t, "alone").ready()
	made := s.json("POST", "/api/probe-tokens", []byte(`{"probe": "lab"}`))
	body, sending := io.Pipe()
	defer sending.Close()
	request, _ := http.NewRequestWithContext(t.Context(), "POST", s.origin+"/api/live/probes/lab", io.MultiReader(bytes.NewReader(traffic(0, 2)), body))
	request.Header.Set("Authorization", "Bearer "+made["token"].(string))
	go func() {
		if response, err := http.DefaultClient.Do(request); err == nil {
			_ = response.Body.Close()
		}
	}()
	s.await("/api/live", 200, `"active":true`)
	s.json("DELETE", "/api/probe-tokens/"+made["id"].(string), nil)
	s.await("/api/live", 200, `"active":false`)
}

func TestAClusterShowsTheTimeThatAKilledProbeDidNotCover(t *testing.T) {
	t.Parallel()
	e := startEngines(t, 1)
	s := startServer(t, "one", e.flags()...).ready()
	probe := startProbe(t, "stp", traffic(0, 4), "--to", e.nats, "--site", "north")
	probe.feed(len(probe.waiting))
	probe.awaitSpooled()
	probe.Kill()
	probe.Start()
	probe.finish()
	s.await("/api/live?site=north", 200, `"uncovered":[{"from":"`, `"killed":true`)
	s.await("/live?site=north", 200, "The probe stp was killed or lost power")
	s.await("/probes", 200, "It was killed or lost power")
}
