package server

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

func (s *Server) metrics() http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), prometheus.CollectorFunc(s.collect))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

func metric(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("starhash_"+name, help, labels, nil)
}

var (
	packetsMetric  = metric("live_packets_total", "Packets received.", "source")
	dropsMetric    = metric("live_drops_total", "Packets lost, by the kernel, the queue or the disk.", "source", "where")
	workingMetric  = metric("live_recording_ok", "1 unless the last write of the recording failed.")
	recordedMetric = metric("live_transactions", "Transactions in the current recording.")
	viewersMetric  = metric("websockets", "Open websockets.")
	openMetric     = metric("open_captures", "Captures whose index is in memory.")
)

func (s *Server) collect(out chan<- prometheus.Metric) {
	counter := func(desc *prometheus.Desc, value int64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.CounterValue, float64(value), labels...)
	}
	gauge := func(desc *prometheus.Desc, value int) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, float64(value))
	}
	status := s.recorder.Status()
	for _, source := range status.Sources {
		name := cleanName(source.Name)
		counter(packetsMetric, source.Packets, name)
		counter(dropsMetric, source.Drops, name, "queue")
		counter(dropsMetric, source.KernelDrops, name, "kernel")
	}
	counter(dropsMetric, status.Unstored, "all", "disk")
	recording, _ := s.library.Status(status.Capture)
	gauge(workingMetric, 1-min(len(status.Error), 1))
	gauge(recordedMetric, recording.Transactions)
	gauge(viewersMetric, int(s.viewers.Load()))
	gauge(openMetric, s.library.Count())
}
