// Package metrics serves the server's Prometheus metrics.
package metrics

import (
	"net/http"
	"slices"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"starhash/internal/intake"
	"starhash/internal/panics"
	"starhash/server/internal/cluster"
	"starhash/server/internal/collection"
	"starhash/server/internal/history/feed"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/server/internal/live"
	"starhash/server/internal/store"
)

// Metrics holds what is measured.
type Metrics struct {
	Live live.Service
	// AwayEngines lists those of a cluster that do not answer.
	AwayEngines func() []string
	Indexes     *indexes.Cache
	Panics      *panics.Guard
	Disk        func() store.Disk
	Flows       *Flows
	History     func() feed.Status
	// Viewers returns the number of open websockets.
	Viewers func() int
}

// Routes adds /metrics.
func (m *Metrics) Routes(r httpx.Router) {
	// The registry runs each collector on a goroutine of its own.
	own := prometheus.CollectorFunc(func(out chan<- prometheus.Metric) { m.Panics.Run("metrics", func() { m.collect(out) }) })
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), own)
	registry.MustRegister(m.Flows.collectors()...)
	handler := promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
	r.Handle("GET", "/metrics", func(w http.ResponseWriter, r *http.Request) error {
		handler.ServeHTTP(w, r)
		return nil
	})
}

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("starhash_"+name, help, labels, nil)
}

var (
	livePackets      = describe("live_packets_total", "Packets received.", "source")
	liveDrops        = describe("live_drops_total", "Packets lost, by the kernel, the queue or the disk.", "source", "where")
	liveClockOffset  = describe("live_clock_offset_seconds", "The time of a source's latest packet less its arrival.", "source")
	liveClockWrong   = describe("live_clock_wrong", "1 if a source that is sending has a clock that is ahead or steadily behind.", "source")
	liveLastPacket   = describe("live_last_packet_timestamp_seconds", "When a source's latest packet arrived.", "source", "kind")
	probeConnected   = describe("probe_connected", "1 if a probe was heard in the last 15 seconds.", "source")
	probeLag         = describe("probe_lag_seconds", "How long a probe's latest packets took from their capture to the recording.", "source")
	probeSpool       = describe("probe_spool_bytes", "What waited on a probe's disk when it was last heard.", "source")
	probeSpoolBudget = describe("probe_spool_budget_bytes", "The most that a probe keeps on its disk.", "source")
	siteHeld         = describe("site_held", "1 if a server of the cluster has the site.", "site")
	engineUp         = describe("engine_up", "1 if this server reaches one of its cluster's engines.", "engine")
	historyOK        = describe("history_ok", "1 unless the history cannot be written.")
	historyBacklog   = describe("history_backlog_captures", "Captures whose flows are not all in the history yet.")
	liveRecordingOK  = describe("live_recording_ok", "1 unless the last write of the recording failed.")
	liveTransactions = describe("live_transactions", "Transactions in the current recording.")
	budgetFull       = describe("disk_budget_full", "1 if the disk budget cannot hold two recordings.")
	budgetKept       = describe("disk_budget_kept_bytes", "Size of the pinned and noted recordings, which lie outside the budget.")
	diskFull         = describe("disk_full", "1 if the data folder's disk is so full that live capture is paused.")
	diskFree         = describe("disk_free_bytes", "Free space on the data folder's disk.")
	decoderFaults    = describe("decoder_faults_total", "Frames on which a decoder failed. Each is a bug in starhash, not in the capture.")
	recovered        = describe("panics_total", "Panics outside the decoders that the server survived. Each is a bug in starhash.")
	websockets       = describe("websockets", "Open websockets.")
	openCaptures     = describe("open_captures", "Captures whose index is in memory.")
)

func (m *Metrics) collect(out chan<- prometheus.Metric) {
	counter := func(desc *prometheus.Desc, value int64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.CounterValue, float64(value), labels...)
	}
	gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	status, _ := m.Live.StatusOf("") // the default site is always there
	named := map[string]bool{}
	for _, source := range m.Live.AllSources() {
		name := collection.CleanName(source.Name)
		if probe := source.Probe; probe != nil {
			// Probes of different sites may share a name, and a probe may share it with a stream.
			if status.Sites != nil || named[name] {
				name += " at " + probe.Site
			}
			gauge(probeConnected, oneIf(source.Active), name)
			gauge(probeLag, probe.Lag, name)
			gauge(probeSpool, float64(probe.Spool), name)
			gauge(probeSpoolBudget, float64(probe.SpoolBudget), name)
		}
		named[name] = true
		counter(livePackets, source.Packets, name)
		counter(liveDrops, source.Drops, name, "queue")
		counter(liveDrops, source.KernelDrops, name, "kernel")
		if !source.Last.IsZero() {
			gauge(liveLastPacket, float64(source.Last.Unix()), name, source.Kind)
		}
		gauge(liveClockOffset, source.ClockOffset, name)
		gauge(liveClockWrong, oneIf(source.Active && (source.Clock == intake.ClockAhead || source.Clock == intake.ClockBehind)), name)
	}
	for _, site := range status.Sites {
		gauge(siteHeld, oneIf(site.Server != ""), site.Name)
	}
	if away := m.AwayEngines(); status.Sites != nil {
		for _, engine := range []string{cluster.NATS, cluster.PostgreSQL} {
			gauge(engineUp, oneIf(!slices.Contains(away, engine)), engine)
		}
	}
	counter(liveDrops, status.Unstored, "all", "disk")
	recording, _ := m.Indexes.Status(status.Capture)
	gauge(liveRecordingOK, oneIf(status.Error == ""))
	gauge(liveTransactions, float64(recording.Transactions))
	gauge(budgetFull, oneIf(status.Budget.Full))
	gauge(budgetKept, float64(status.Budget.Kept))
	history := m.History()
	gauge(historyOK, oneIf(history.Error == ""))
	gauge(historyBacklog, float64(history.Captures))
	disk := m.Disk()
	gauge(diskFull, oneIf(disk.Full()))
	gauge(diskFree, float64(disk.Free))
	counter(decoderFaults, m.Indexes.DecoderFaults())
	counter(recovered, m.Panics.Total())
	gauge(websockets, float64(m.Viewers()))
	gauge(openCaptures, float64(m.Indexes.Len()))
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
