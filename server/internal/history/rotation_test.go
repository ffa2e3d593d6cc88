package history

import (
	"slices"
	"testing"
	"time"

	"starhash/internal/synth"
)

var epoch = time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC)

// recordingOf returns the nth recording, which holds the first messages of one dialogue. The first few of them are copies.
func recordingOf(t *testing.T, number, messages, carried int) (Capture, []*Flow) {
	components := synth.Menu("*150#", "1. Balance", "1", "12.50")
	flows := flowsOf(t, load(t, record(func(n *synth.Network) {
		dialogue := n.MAP(synth.Subscriber(1), 19)
		for i, stage := range []synth.Stage{synth.Begins, synth.Continues, synth.Continues, synth.Ends}[:messages] {
			dialogue.Send(i%2 == 0, stage, components[i])
		}
	})))
	began := epoch.Add(time.Duration(number) * time.Hour)
	flows[0].Carried, flows[0].Received = carried, began
	return Capture{ID: string(rune('a' + number)), Live: true, Created: began}, flows
}

func removeAll(t *testing.T, db *DB, id string) {
	for done := false; !done; {
		done = must(db.Remove(t.Context(), id))
	}
}

func TestAFlowOverSeveralRecordingsCountsOnceInAnyOrder(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		// The second recording adds nothing, and the last has the finished dialogue only as a copy.
		recordings := [][2]int{{1, 0}, {1, 1}, {3, 1}, {4, 3}, {4, 4}}
		for _, order := range [][]int{{0, 1, 2, 3, 4}, {4, 3, 2, 1, 0}, {3, 0, 2, 4, 1}, {0, 2, 0, 3, 2, 0, 3}} {
			for _, number := range order {
				c, flows := recordingOf(t, number, recordings[number][0], recordings[number][1])
				must(db.Store(t.Context(), c, flows))
			}
			all, report := search(t, db, Query{Filter: synth.Subscriber(1).IMSI}), statistics(t, db, Query{From: epoch.Add(-time.Hour)})
			if !slices.Equal(urls(all), []string{"/c/d/t/1"}) || report.All.Flows != 1 || report.All.Outcomes[0] != 1 {
				t.Fatalf("%v: %v, %+v", order, urls(all), report.All)
			}
			for _, id := range []string{"a", "c", "d"} {
				if f := must(db.Find(t.Context(), id, "1")); f == nil || f.URL() != "/c/d/t/1" {
					t.Errorf("%v: the permalink in %s leads to %+v", order, id, f)
				}
			}
			for _, id := range []string{"a", "b", "c", "d", "e"} {
				removeAll(t, db, id)
			}
		}
	})
}

func TestAGrowingFlowReplacesItsRowAndKeepsWhenItWasReceived(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		for i, messages := range []int{1, 4, 4} {
			c, flows := recordingOf(t, 0, messages, 0)
			flows[0].Received = epoch.Add(time.Duration(i) * time.Minute)
			if changes := must(db.Store(t.Context(), c, flows)); len(changes) != []int{1, 1, 0}[i] || i == 1 && len(changes[0].Before) != 1 {
				t.Errorf("step %d: %+v", i, changes)
			}
		}
		if all := search(t, db, Query{}); len(all) != 1 || !all[0].Finished() || !all[0].Received.Equal(epoch) {
			t.Errorf("%+v", all)
		}
	})
}

func TestExpiryAndRemovalLeaveNothingBehind(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		file := month()
		flows := flowsOf(t, load(t, file))
		for i, f := range flows {
			f.Received = epoch.Add(time.Duration(i) * time.Second)
		}
		must(db.Store(t.Context(), Capture{ID: "recording", Live: true}, flows))
		upload(t, db, "upload", file)
		expect := func(want int) {
			t.Helper()
			if listed, counted := len(search(t, db, Query{})), statistics(t, db, Query{}).All.Flows; listed != want || counted != want {
				t.Fatalf("%d listed and %d counted, want %d", listed, counted, want)
			}
		}
		expect(2 * len(flows))
		db.Hide("upload")
		expect(len(flows))
		removeAll(t, db, "upload")
		recording := must(db.Captures(t.Context()))[0]
		for _, expired := range []int{0, 500, len(flows)} {
			for done := false; !done; {
				done = must(db.Expire(t.Context(), recording, epoch.Add(time.Duration(expired)*time.Second), true))
			}
			expect(len(flows) - expired)
		}
		for _, table := range []string{"captures", "flows", "legs", "terms", "totals"} {
			var rows int
			if err := db.reader.QueryRow("SELECT count(*) FROM " + table).Scan(&rows); err != nil || rows != 0 {
				t.Errorf("%s has %d rows: %v", table, rows, err)
			}
		}
	})
}
