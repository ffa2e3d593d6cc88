package main

import (
	"bytes"
	"testing"
	"time"

	"starhash/internal/synth"
	"starhash/internal/testenv"
)

func TestAClusterKnowsANumberUntilItsRecordingIsDeleted(t *testing.T) {
	t.Parallel()
	e := startEngines(t, 1)
	s := startServer(t, "one", e.flags("--rotate-size", "100")...).ready()
	current := func() string { return s.json("GET", "/api/live", nil)["capture"].(string) }
	awaitRotation := func(from string) {
		s.await("/api/captures/"+from, 200, `"state":"ready"`)
		testenv.Until(t, "the next recording is the current one", func() bool {
			next := current()
			return next != from && s.json("GET", "/api/captures/"+next, nil)["state"] == "live"
		})
	}
	hours := 0
	// send returns the recording that got the packets, once that has ended.
	send := func(write func(*synth.Network)) (recording string) {
		var file bytes.Buffer
		n := synth.NewNetwork(&file)
		hours++
		n.Wait(time.Duration(hours) * time.Hour)
		write(n)
		recording = current()
		startProbe(t, "stp", file.Bytes(), "--to", e.nats).finish()
		awaitRotation(recording)
		return recording
	}
	dial := func(who synth.Phone) func(*synth.Network) {
		return func(n *synth.Network) { n.Exchange([]synth.Link{n.Um(who)}, nil, 0, synth.Menu("*100#", "Done")...) }
	}
	lastNumber := func(recording string) any {
		items := s.json("GET", "/api/captures/"+recording+"/transactions", nil)["items"].([]any)
		return items[len(items)-1].(object)["msisdn"]
	}
	one, other := synth.Subscriber(1), synth.Subscriber(2)
	first := send(func(n *synth.Network) {
		n.Attach(other)
		n.Wait(time.Minute)
		n.Attach(one)
	})
	if got := lastNumber(send(dial(one))); got != one.MSISDN {
		t.Errorf("after a rotation the number is %v", got)
	}
	s.await("/live/rows", 200, `"total":3`)

	quiet := current()
	if status, text := s.call("DELETE", "/api/captures/"+first, nil); status/100 != 2 {
		t.Fatal(text)
	}
	awaitRotation(quiet)
	if got := lastNumber(send(dial(other))); got != nil {
		t.Errorf("after the deletion the number is %v", got)
	}
}
