package server

import (
	"bytes"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	. "starhash/internal/synth"
)

var untimed = cmpopts.IgnoreMapEntries(func(key string, _ any) bool {
	return slices.Contains([]string{"start", "duration", "latency", "answerTime"}, key)
})

func TestLiveAndFileGiveTheSameTransactions(t *testing.T) {
	t.Parallel()
	r, file := start(t, Config{}), sample("passwords.pcapng")
	live := r.livePath()
	r.send(datagrams(file))
	r.awaitFrames(live, len(datagrams(file)))
	want := r.items(r.upload(file) + "/transactions")
	during := r.items(live + "/transactions")
	r.stop()
	for _, got := range [][]any{during, start(t, r.config).items(live + "/transactions")} {
		if diff := cmp.Diff(want, got, untimed); diff != "" {
			t.Error(diff)
		}
	}
}

func menus(count int) [][]byte {
	return datagrams(record(func(n *Network) {
		for i := range count {
			n.Exchange([]Link{n.Um(Subscriber(i))}, nil, 0, Menu("*150#", "Choose one of the three", "1", "Your balance is 12.50 EUR.")...)
		}
	}))
}

func TestAWebsocketCatchesUpWithNoGapAndNoRepeat(t *testing.T) {
	t.Parallel()
	r, all := start(t, Config{}), menus(3)
	live, third := r.livePath(), len(all)/3
	r.send(all[:third])
	r.awaitFrames(live, third)
	first := r.next(r.dial(live+"/stream"), "transactions")
	r.send(all[third:])
	r.awaitFrames(live, len(all))
	var ids []string
	for _, event := range []object{first, r.next(r.dial(fmt.Sprintf("%s/stream?since=%.0f", live, first["seq"])), "transactions")} {
		for _, item := range event["items"].([]any) {
			ids = append(ids, item.(object)["imsi"].(string)[14:]+" "+item.(object)["outcome"].(string))
		}
	}
	if !cmp.Equal(ids, []string{"0 ok", "1 ok", "2 ok"}) {
		t.Errorf("got %q", ids)
	}
}

func TestALiveFilterFollowsChanges(t *testing.T) {
	t.Parallel()
	r, all := start(t, Config{}), menus(1)
	open := r.livePath() + `/transactions?flows=true&filter=tx.outcome=="open"`
	r.send(all[:8])
	if r.awaitFrames(r.livePath(), 8); r.total(open) != 1 {
		t.Error("the open transaction is not listed")
	}
	r.send(all[8:])
	if r.awaitFrames(r.livePath(), len(all)); r.total(open) != 0 {
		t.Error("the transaction is still listed after its end")
	}
}

func TestATransactionIsWholeInOneRecordingAndTheBudgetSparesWhatPeopleKeep(t *testing.T) {
	t.Parallel()
	r, all := start(t, Config{RotateSize: 600}), menus(4)
	upload := r.upload(sample("map.pcapng"))
	r.send(all)
	r.stop()
	r = start(t, Config{Data: r.config.Data})
	whole, recordings := map[any]bool{}, []string{}
	for _, c := range r.items("/api/captures?filter=Live") {
		recordings = append(recordings, "/api/captures/"+c.(object)["id"].(string))
		for _, item := range r.items(recordings[len(recordings)-1] + "/transactions") {
			if tx := item.(object); tx["outcome"] == "ok" && tx["mmi"] == "*150#" && len(tx["operations"].([]any)) == 2 {
				whole[tx["imsi"]] = true
			}
		}
	}
	if len(whole) != 4 || len(recordings) < 5 {
		t.Fatalf("whole: %v, in %d recordings", whole, len(recordings))
	}
	r.must("PATCH", recordings[1], []byte(`{"pinned": true}`))
	r.must("PATCH", recordings[2], []byte(`{"note": "keep"}`))
	shared := recordings[3+slices.IndexFunc(recordings[3:], func(api string) bool { return r.total(api+"/transactions") > 0 })]
	link, _ := r.share(shared, r.items(shared + "/transactions")[0].(object)["id"].(string), "")
	r.stop()
	r = start(t, Config{Data: r.config.Data, DiskBudget: 1})
	var left []string
	for _, c := range r.items("/api/captures") {
		left = append(left, "/api/captures/"+c.(object)["id"].(string))
	}
	if diff := cmp.Diff([]string{recordings[1], recordings[2], upload}, left, cmpopts.SortSlices(strings.Compare)); diff != "" {
		t.Error(diff)
	}
	r.expect("GET", link, 200)
	r.expect("GET", link+"/download", 200)
	r.expect("GET", "/shares", 200, link, "Live ")
}

func TestProbesAreNamedCountedAndKeptApart(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	for _, name := range []string{"north", "south"} {
		r.must("POST", "/api/live/probes/"+name, sample("map.pcapng"))
	}
	if r.awaitFrames(r.livePath(), 2*38); r.total(r.livePath()+"/transactions") != 14 {
		t.Error("the probes' transactions were merged")
	}
	if metrics := r.must("GET", "/metrics", nil); !strings.Contains(metrics, `starhash_live_packets_total{source="probe north"} 38`) {
		t.Error(metrics)
	}
}

func TestATakenPortIsExplained(t *testing.T) {
	t.Parallel()
	first, second := start(t, Config{}), start(t, Config{})
	if _, err := second.ListenGSMTAP(first.gsmtap); err == nil || !strings.Contains(second.must("GET", "/live", nil), "another program holds UDP") {
		t.Error(err)
	}
}

// BenchmarkLive sends 50,000 datagrams a second for a minute to 20 viewers, of which one is stalled.
// Latency runs from sending a transaction's last message to a viewer's reading that it is ok.
func BenchmarkLive(b *testing.B) {
	const rate, seconds, viewers, subscribers = 50_000, 60, 20, 8192
	r, all := start(b, Config{RotateSize: 24 << 20, DiskBudget: 256 << 20}), menus(subscribers)
	each := len(all) / subscribers
	const fromEnd = 6 // the last segment of RELEASE COMPLETE, before its acknowledgement and the channel's release
	var lock sync.Mutex
	var group sync.WaitGroup
	var latencies []time.Duration
	sentAt, done := make([]time.Time, subscribers), make(chan bool)
	r.dial(r.livePath() + "/stream")
	watch := func(measures bool) {
		for {
			socket := r.dial(r.livePath() + "/stream")
			for buffer := new(bytes.Buffer); !bytes.Contains(buffer.Bytes(), []byte(`{"type":"progress","state":"ready"`)); {
				_, reader, err := socket.NextReader()
				select {
				case <-done:
					return
				default:
				}
				if buffer.Reset(); err != nil {
					break
				}
				if _, _ = buffer.ReadFrom(reader); !measures || !bytes.HasPrefix(buffer.Bytes(), []byte(`{"type":"transactions"`)) {
					continue
				}
				lock.Lock()
				for _, item := range bytes.Split(buffer.Bytes(), []byte(`"imsi":"0010100073`))[1:] {
					var number int
					_, outcome, _ := bytes.Cut(item, []byte(`"outcome":`))
					if _, _ = fmt.Sscanf(string(item[:5]), "%5d", &number); bytes.HasPrefix(outcome, []byte(`"ok"`)) && !sentAt[number-10000].IsZero() {
						latencies, sentAt[number-10000] = append(latencies, time.Since(sentAt[number-10000])), time.Time{}
					}
				}
				lock.Unlock()
			}
			_ = socket.Close()
		}
	}
	for i := range viewers - 1 {
		group.Go(func() { watch(i == 0) })
	}
	var heaps []float64
	for b.Loop() {
		socket, began, recording := r.sender(), time.Now(), r.livePath()
		for i := range rate * seconds {
			if i%100 == 0 {
				time.Sleep(time.Until(began.Add(time.Duration(i) * time.Second / rate)))
			}
			if i%each == each-fromEnd {
				lock.Lock()
				sentAt[i/each%subscribers] = time.Now()
				lock.Unlock()
			}
			_, _ = socket.Write(all[i%len(all)])
			if i%rate == 0 && r.livePath() != recording {
				var stats runtime.MemStats
				runtime.ReadMemStats(&stats)
				recording, heaps = r.livePath(), append(heaps, float64(stats.NextGC)/2/(1<<20))
			}
		}
		b.ReportMetric(rate*seconds/time.Since(began).Seconds(), "datagrams/s")
	}
	time.Sleep(time.Second)
	close(done)
	group.Wait()
	if len(latencies) == 0 {
		b.Fatal("no finished transaction reached the viewer")
	}
	slices.Sort(latencies)
	b.Logf("live heap in MiB after each rotation: %.0f", heaps)
	b.ReportMetric(float64(int64(b.N)*rate*seconds-r.recorder.Status().Packets+r.recorder.Status().Drops), "lost")
	b.ReportMetric(float64(len(latencies)), "measured")
	b.ReportMetric(latencies[len(latencies)*99/100].Seconds()*1000, "p99-ms")
}
