package main

import (
	"bytes"
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"starhash/internal/synth"
	"starhash/internal/testenv"
)

// BenchmarkProbe sends MAP through a probe to a single server, and through three brokers to a cluster of two servers.
// In the cluster, the dashboard is that of the server which does not hold the site.
func BenchmarkProbe(b *testing.B) {
	b.Run("single", func(b *testing.B) {
		s := startServer(b, "alone").ready()
		measureProbe(b, s.origin, s)
	})
	b.Run("cluster", func(b *testing.B) {
		var e engines
		e.nats, e.brokers = testenv.NATS(b, 3)
		e.databaseURL, e.database = testenv.PostgreSQLDaemon(b, nil, "-c", "fsync=on")
		one, two := startServer(b, "one", e.flags()...).ready(), startServer(b, "two", e.flags()...).ready()
		testenv.Until(b, "a server has the site", func() bool { return one.holderOf("default") != "" })
		holder, other := one, two
		if one.holderOf("default") != one.Name {
			holder, other = two, one
		}
		measureProbe(b, e.nats, other)

		// The server that takes over starts afresh, and so has to read the whole recording first.
		other.Kill()
		other.Start()
		flows := other.ready().flows()
		holder.Kill()
		killed := time.Now()
		startProbe(b, "late", traffic(900_000, 2), "--to", e.nats).finish()
		testenv.Until(b, "the other server stores flows", func() bool { return other.flows() > flows })
		b.ReportMetric(time.Since(killed).Seconds(), "takeover-s")
	})
}

func measureProbe(b *testing.B, to string, s *serverProcess) {
	const steadyRate, steadySeconds, slice, burst = 5000, 20, 10 * time.Millisecond, 700_000
	// Together they must fit one recording of the default size.
	const perSlice = steadyRate * int(slice) / int(time.Second)
	var file bytes.Buffer
	n := synth.NewNetwork(&file)
	if n.Now = time.Now(); n.Fill(synth.Loads["map"], steadyRate*steadySeconds+burst) != nil {
		b.Fatal(n.Err)
	}
	probe := startProbe(b, "stp", file.Bytes(), "--to", to)
	arrivals := watchFrames(b, s)
	next := func() arrival {
		seen, isOpen := <-arrivals
		if !isOpen {
			b.Fatal("the recording has ended")
		}
		return seen
	}
	for b.Loop() {
		var delays []time.Duration
		began := time.Now()
		for fed := 0; fed < steadyRate*steadySeconds; fed += perSlice {
			time.Sleep(time.Until(began.Add(time.Duration(fed/perSlice) * slice)))
			probe.feed(perSlice)
		}
		for fed, seen := perSlice, (arrival{}); fed <= steadyRate*steadySeconds; fed += perSlice {
			for seen.frames < fed {
				seen = next()
			}
			delays = append(delays, seen.at.Sub(began.Add(time.Duration(fed/perSlice-1)*slice)))
		}
		slices.Sort(delays)
		b.ReportMetric(delays[len(delays)/2].Seconds()*1000, "median-ms")
		b.ReportMetric(delays[len(delays)*99/100].Seconds()*1000, "p99-ms")

		flowsBefore, frames := s.flows(), float64(len(probe.waiting))
		began = time.Now()
		probe.finish()
		seen := next()
		for seen.frames < n.Frames {
			seen = next()
		}
		b.ReportMetric(frames/seen.at.Sub(began).Seconds(), "frames/s")
		recording := s.json("GET", "/api/captures/"+s.json("GET", "/api/live", nil)["capture"].(string), nil)
		flows := recording["transactions"].(float64)
		b.ReportMetric(recording["size"].(float64)/(1<<20), "recorded-MiB")
		testenv.Until(b, "the history has every flow", func() bool {
			time.Sleep(200 * time.Millisecond)
			return s.flows() == flows
		})
		b.ReportMetric((flows-flowsBefore)/time.Since(began).Seconds(), "flows/s")
	}
}

func (s *serverProcess) flows() float64 {
	return s.json("GET", "/api/history?limit=0", nil)["total"].(float64)
}

type arrival struct {
	frames int
	at     time.Time
}

// watchFrames listens to the current recording as the dashboard does.
func watchFrames(b *testing.B, s *serverProcess) <-chan arrival {
	address := "ws" + strings.TrimPrefix(s.origin, "http") + "/api/captures/" + s.json("GET", "/api/live", nil)["capture"].(string) + "/stream?quiet=true"
	socket, response, err := websocket.DefaultDialer.Dial(address, http.Header{"Authorization": {"Bearer " + clusterToken}})
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _ = errors.Join(response.Body.Close(), socket.Close()) })
	arrivals := make(chan arrival, 1<<16)
	go func() {
		defer close(arrivals)
		for {
			var event struct {
				Frames int
				State  string
			}
			if socket.ReadJSON(&event) != nil || event.State == "ready" {
				return
			}
			arrivals <- arrival{event.Frames, time.Now()}
		}
	}()
	return arrivals
}
