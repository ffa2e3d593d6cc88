//go:build unix

package history

import (
	"flag"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/synth"
)

var benchFlows = flag.Int("flows", 200_000, "how many flows BenchmarkMonth stores")

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // cannot fail for this process
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// stopwatch adds up wall time and the process's CPU time.
type stopwatch struct{ wall, cpu, longest time.Duration }

func (s *stopwatch) time(work func()) {
	began, used := time.Now(), cpuTime()
	work()
	s.wall, s.cpu, s.longest = s.wall+time.Since(began), s.cpu+cpuTime()-used, max(s.longest, time.Since(began))
}

// BenchmarkMonth stores 30 days of flows on A and MAP, of a million subscribers and 20 HLRs, in recordings of 250,000 flows. Then it asks about them.
func BenchmarkMonth(b *testing.B) {
	const subscribers, batch, batchesPerRecording, month = 1_000_000, 2000, 125, 30 * 24 * time.Hour
	models := flowsOf(b, load(b, record(func(n *synth.Network) {
		for i := range 70 {
			synth.Loads["core"](n, i)
		}
	})))
	db, random := embedded(b), rand.New(rand.NewPCG(1, 2))
	first := time.Date(2026, 3, 1, 7, 13, 21, 0, time.UTC)
	vary := func(n int) *Flow {
		model, phone, hlr := models[n%len(models)], synth.Subscriber(random.IntN(subscribers)), "49155590"+strconv.Itoa(10+random.IntN(20))
		f := &Flow{Evidence: model.Evidence, Received: first.Add(month / time.Duration(*benchFlows) * time.Duration(n))}
		answerTime, frame := time.Duration(float64(80*time.Millisecond)*(.1+random.ExpFloat64())), n%(batch*batchesPerRecording)*20
		for i, leg := range model.Legs {
			t := *leg
			t.ID, t.Position, t.Start, t.AnswerTime = strconv.Itoa(frame+i+1), frame/10+i, f.Received.Add(leg.Start.Sub(model.Head().Start)), answerTime
			t.Frames, t.Operations = slices.Clone(t.Frames), slices.Clone(t.Operations)
			shift := frame + i + 1 - t.Frames[0]
			for j := range t.Frames {
				t.Frames[j] += shift
			}
			for j := range t.Operations {
				t.Operations[j].InvokeFrame += shift
				t.Operations[j].AnswerFrame += shift
			}
			if t.IMSI, t.MSISDN, t.FlowNode = phone.IMSI, phone.MSISDN, (dissect.Endpoint{Role: "HLR", Address: hlr}); t.Interface == "map" {
				t.To = t.FlowNode
			}
			f.Legs = append(f.Legs, &t)
		}
		return f
	}

	var storing stopwatch
	for n := 0; n < *benchFlows; n += batch {
		var flows []*Flow
		for i := n; i < min(n+batch, *benchFlows); i++ {
			flows = append(flows, vary(i))
		}
		number := n / batch / batchesPerRecording
		recording := Capture{ID: strconv.Itoa(number), Live: true, Created: first.Add(time.Duration(number))}
		storing.time(func() { must(db.Store(b.Context(), recording, flows)) })
	}
	must(db.writer.Exec(db.dialect.scrub))
	b.ReportMetric(float64(*benchFlows)/storing.wall.Seconds(), "flows/s")
	b.ReportMetric(float64(*benchFlows)/storing.cpu.Seconds(), "flows/cpu-s")
	b.ReportMetric(float64(must(os.Stat(db.path)).Size())/float64(*benchFlows), "bytes/flow")

	const searches = 200
	var searching, counting stopwatch
	found := 0
	for range searches {
		number := "+" + synth.Subscriber(random.IntN(subscribers)).MSISDN
		searching.time(func() { found += len(search(b, db, Query{Filter: number})) })
	}
	b.ReportMetric(float64(found)/searches, "flows/subscriber")
	b.ReportMetric(searching.wall.Seconds()*1000/searches, "subscriber-ms")
	b.ReportMetric(searching.cpu.Seconds()*1000/searches, "subscriber-cpu-ms")
	b.ReportMetric(searching.longest.Seconds()*1000, "slowest-subscriber-ms")
	counting.time(func() {
		if flows := statistics(b, db, Query{}).All.Flows; flows != *benchFlows {
			b.Fatalf("the statistics count %d flows", flows)
		}
	})
	b.ReportMetric(counting.wall.Seconds()*1000, "statistics-ms")
	b.ReportMetric(counting.cpu.Seconds()*1000, "statistics-cpu-ms")
	b.ReportMetric(0, "ns/op")
}
