//go:build unix

package history

import (
	"flag"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"sync"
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

const subscribers, batchFlows, batchesPerRecording, monthLength = 1_000_000, 2000, 125, 30 * 24 * time.Hour

var monthStart = time.Date(2026, 3, 1, 7, 13, 21, 0, time.UTC)

// flowMaker returns a function that makes the nth of flows that begin an interval apart.
func flowMaker(b *testing.B, random *rand.Rand, interval time.Duration) func(n int) *Flow {
	models := flowsOf(b, load(b, record(func(n *synth.Network) {
		for i := range 70 {
			synth.Loads["core"](n, i)
		}
	})))
	return func(n int) *Flow {
		model, phone, hlr := models[n%len(models)], synth.Subscriber(random.IntN(subscribers)), "49155590"+strconv.Itoa(10+random.IntN(20))
		f := &Flow{Evidence: model.Evidence, Received: monthStart.Add(interval * time.Duration(n))}
		answerTime, frame := time.Duration(float64(80*time.Millisecond)*(.1+random.ExpFloat64())), n%(batchFlows*batchesPerRecording)*20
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
			times := slices.Clone(model.times[i])
			for j := range times {
				times[j] += t.Start.Sub(leg.Start).Microseconds()
			}
			f.Legs, f.times, f.captureAge = append(f.Legs, &t), append(f.times, times), hour
		}
		return f
	}
}

// storeAndPrepare works as the server does: one core prepares the next flows while another stores.
func storeAndPrepare(b *testing.B, db *DB, c Capture, flows, next []*Flow) {
	var preparing sync.WaitGroup
	preparing.Go(func() { Prepare(next) })
	must(db.Store(b.Context(), c, flows))
	preparing.Wait()
}

// BenchmarkMonth stores 30 days of flows on A and MAP, of a million subscribers and 20 HLRs, in recordings of 250,000 flows. Then it asks about them.
func BenchmarkMonth(b *testing.B) {
	db, random := embedded(b), rand.New(rand.NewPCG(1, 2))
	vary := flowMaker(b, random, monthLength/time.Duration(*benchFlows))
	var storing stopwatch
	var flows []*Flow
	for n := 0; n < *benchFlows || flows != nil; n += batchFlows {
		var next []*Flow
		for i := n; i < min(n+batchFlows, *benchFlows); i++ {
			next = append(next, vary(i))
		}
		number := max(n/batchFlows-1, 0) / batchesPerRecording
		recording := Capture{ID: strconv.Itoa(number), Live: true, Created: monthStart.Add(time.Duration(number))}
		storing.time(func() { storeAndPrepare(b, db, recording, flows, next) })
		flows = next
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
	var filtering stopwatch
	filtering.time(func() { statistics(b, db, Query{Filter: `tx.error && tx.node contains "9017"`}) })
	b.ReportMetric(filtering.wall.Seconds()*1000, "filtered-statistics-ms")
	b.ReportMetric(filtering.cpu.Seconds()*1000, "filtered-statistics-cpu-ms")
	b.ReportMetric(0, "ns/op")
}

// whileOpen returns a flow as it was before its end, with some time passed.
func whileOpen(f *Flow, passed time.Duration) *Flow {
	early := &Flow{Received: f.Received, times: f.times, captureAge: f.captureAge}
	for _, leg := range f.Legs {
		t := *leg
		t.Outcome, t.FlowOutcome, t.Verdict, t.Duration = "open", "open", "open", passed
		early.Legs = append(early.Legs, &t)
	}
	return early
}

// BenchmarkPostgreSQL stores the flows of one site on A and MAP, each twice while it is open and once when it has ended. Then all expire.
func BenchmarkPostgreSQL(b *testing.B) {
	db, vary := inPostgres(b), flowMaker(b, rand.New(rand.NewPCG(1, 2)), time.Second/5000)
	must(0, db.Partition(b.Context(), monthStart, monthStart.Add(3*monthLength)))
	count, recording := min(*benchFlows, batchFlows*batchesPerRecording), Capture{ID: "a", Live: true, Created: monthStart}
	var opening, ending, expiring stopwatch
	for n := 0; n < count; n += batchFlows {
		var begun, further, ended []*Flow
		for i := n; i < min(n+batchFlows, count); i++ {
			f := vary(i)
			begun, further, ended = append(begun, whileOpen(f, 0)), append(further, whileOpen(f, time.Second)), append(ended, f)
		}
		opening.time(func() {
			storeAndPrepare(b, db, recording, begun, further)
			storeAndPrepare(b, db, recording, further, ended)
		})
		ending.time(func() { must(db.Store(b.Context(), recording, ended)) })
	}
	var size float64
	must(db.writer.Exec("VACUUM ANALYZE"))
	const sizes = "SELECT sum(pg_total_relation_size(oid)) FROM pg_class WHERE relkind = 'r' AND relnamespace = current_schema()::REGNAMESPACE"
	must(0, db.writer.QueryRow(sizes).Scan(&size))
	stored := must(db.Captures(b.Context()))[0]
	expiring.time(func() {
		for done := false; !done; {
			done = must(db.Expire(b.Context(), stored, monthStart.Add(2*monthLength), true))
		}
	})
	b.ReportMetric(float64(count)/(opening.wall+ending.wall).Seconds(), "flows/s")
	b.ReportMetric(2*float64(count)/opening.wall.Seconds(), "open-writes/s")
	b.ReportMetric(float64(count)/ending.wall.Seconds(), "ended/s")
	b.ReportMetric(float64(count)/expiring.wall.Seconds(), "expired/s")
	b.ReportMetric(size/float64(count), "bytes/flow")
	b.ReportMetric(0, "ns/op")
}
