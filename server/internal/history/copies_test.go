package history

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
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
		others := upload(t, db, "others", sample("passwords.pcapng"))
		expect := func(want int) {
			t.Helper()
			if listed, counted := len(search(t, db, Query{})), statistics(t, db, Query{}).All.Flows; listed != want || counted != want {
				t.Fatalf("%d listed and %d counted, want %d", listed, counted, want)
			}
		}
		expect(len(flows) + len(legsOf(others)))
		db.Hide("others")
		expect(len(flows))
		removeAll(t, db, "others")
		removeAll(t, db, "upload")
		recording := must(db.Captures(t.Context()))[0]
		for _, expired := range []int{0, 500, len(flows)} {
			for done := false; !done; {
				done = must(db.Expire(t.Context(), recording, epoch.Add(time.Duration(expired)*time.Second), true))
			}
			expect(len(flows) - expired)
		}
		for _, table := range []string{"captures", "flows", "open_flows", "copies", "leg_columns", "legs", "terms", "titles", "totals"} {
			if rows := rowsIn(db, table); rows != 0 {
				t.Errorf("%s has %d rows", table, rows)
			}
		}
	})
}

func rowsIn(db *DB, table string) (rows int) {
	must(0, db.reader.QueryRow("SELECT count(*) FROM "+table).Scan(&rows))
	return rows
}

func TestAnOpenFlowLiesApartAndIsFoundAndCounted(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		expect := func(unfinished, ended int) {
			t.Helper()
			if rowsIn(db, "open_flows") != unfinished || rowsIn(db, "flows") != ended || rowsIn(db, "leg_columns") != ended {
				t.Errorf("%d open and %d listed, want %d and %d", rowsIn(db, "open_flows"), rowsIn(db, "flows"), unfinished, ended)
			}
			for _, filter := range []string{"", "*150#", synth.Subscriber(1).IMSI, `tx.node contains "HLR"`} {
				q := Query{Filter: filter}
				_, counted, _ := must(db.NewSearch(t.Context(), q, nil)).Page(t.Context(), "", 0, 0)
				if len(search(t, db, q)) != 1 || statistics(t, db, q).All.Flows != 1 || counted != 1 {
					t.Errorf("%q does not find the flow once", filter)
				}
			}
		}
		for _, messages := range []int{1, 3} {
			c, flows := recordingOf(t, 0, messages, 0)
			must(db.Store(t.Context(), c, flows))
			expect(1, 0)
		}
		c, _ := recordingOf(t, 0, 3, 0)
		c.Complete = true
		must(db.Store(t.Context(), c, nil))
		expect(0, 1)
	})
}

func TestALaterRecordingWinsWithTheSameFramesIfItSawATimerRunOut(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		for _, order := range [][]int{{0, 1}, {1, 0}} {
			for _, number := range order {
				c, flows := recordingOf(t, number, 1, number)
				if head := flows[0].Head(); number == 1 {
					head.Outcome, head.Verdict = "unanswered", "unanswered"
				}
				must(db.Store(t.Context(), c, flows))
			}
			if got := urls(search(t, db, Query{})); !slices.Equal(got, []string{"/c/b/t/1"}) {
				t.Errorf("%v: %v", order, got)
			}
			removeAll(t, db, "b")
			if got := urls(search(t, db, Query{})); !slices.Equal(got, []string{"/c/a/t/1"}) {
				t.Errorf("%v, without the recording in which it ended: %v", order, got)
			}
			removeAll(t, db, "a")
		}
	})
}

// cut returns the packets of a capture from one share of them to another.
func cut(file []byte, from, to float64) []byte {
	var packets []capfile.Packet
	reader := must(capfile.NewReader(bytes.NewReader(file)))
	for p := new(capfile.Packet); reader.Next(p) == nil; {
		packets = append(packets, *p)
		packets[len(packets)-1].Data = bytes.Clone(p.Data)
	}
	var part bytes.Buffer
	out := must(capfile.NewWriter(&part))
	for _, p := range packets[int(from*float64(len(packets))):int(to*float64(len(packets)))] {
		must(0, out.Write(&p))
	}
	return part.Bytes()
}

func TestOverlappingUploadsListEachFlowOnceInAnyOrder(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		random := rand.New(rand.NewPCG(3, 4))
		shown := func() (all []string) {
			for _, f := range search(t, db, Query{}) {
				all = append(all, string(f.Head().AppendJSON(nil)))
			}
			if counted := statistics(t, db, Query{}).All.Flows; counted != len(all) {
				t.Errorf("%d flows are listed and %d counted", len(all), counted)
			}
			return all
		}
		for _, name := range []string{"map.pcapng", "interworking.pcapng", "ussd-menus.pcapng", "passwords.pcapng"} {
			upload(t, db, "whole", sample(name))
			want := shown()
			removeAll(t, db, "whole")
			for range 3 {
				from, to := .4*random.Float64(), .6+.4*random.Float64()
				files := map[string][]byte{"whole": sample(name), "head": cut(sample(name), 0, to), "tail": cut(sample(name), from, 1)}
				upload(t, db, "tail", files["tail"])
				ofTail := shown()
				removeAll(t, db, "tail")
				ids := []string{"whole", "head", "tail"}
				random.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
				for _, id := range ids {
					upload(t, db, id, files[id])
				}
				if got := shown(); len(got) != len(want) {
					t.Errorf("%s cut at %.2f and %.2f, as %v: %s", name, from, to, ids, cmp.Diff(want, got))
				}
				if ids[0] == "whole" && !must(db.MayLeaveCopies(t.Context(), "whole")) {
					t.Errorf("%s: the whole has no copies", name)
				}
				removeAll(t, db, "whole")
				if got := shown(); len(got) != len(want) {
					t.Errorf("%s cut at %.2f and %.2f, without the whole: %s", name, from, to, cmp.Diff(want, got))
				}
				removeAll(t, db, "head")
				if diff := cmp.Diff(ofTail, shown()); diff != "" {
					t.Errorf("%s from %.2f, once the others are deleted: %s", name, from, diff)
				}
				removeAll(t, db, "tail")
			}
		}
	})
}

// pieceOf gives a flow of one subscriber, with a leg on each of some interfaces, from one second to another.
func pieceOf(from, to int, interfaces ...string) *Flow {
	f := &Flow{captureAge: hour}
	for i, name := range interfaces {
		leg := &dissect.Transaction{
			Interface: name, MSISDN: "4915550101", Outcome: "ok", FlowOutcome: "ok", Verdict: "ok",
			Start: epoch.Add(time.Duration(from) * time.Second), Duration: time.Duration(to-from) * time.Second,
			Operations: []dissect.Operation{{Name: "interrogateSS", InvokeFrame: 1}},
		}
		f.times = append(f.times, nil)
		for second := from; second <= to; second++ {
			f.times[i] = append(f.times[i], epoch.Add(time.Duration(second)*time.Second).UnixMicro())
			leg.Frames = append(leg.Frames, 100*second+10*int(name[0]%8)+i+1)
		}
		leg.ID = strconv.Itoa(leg.Frames[0])
		f.Legs = append(f.Legs, leg)
		leg.Flow = f.Legs[0].ID
	}
	return f
}

func TestAFlowThatOneCaptureHoldsInPiecesIsNeitherDoubledNorLost(t *testing.T) {
	cases := map[string]struct {
		whole  func() []*Flow
		pieces func() []*Flow
		want   string
	}{
		"a request that is sent again with credentials": {
			func() []*Flow { return []*Flow{pieceOf(0, 3, "ut")} },
			func() []*Flow { return []*Flow{pieceOf(2, 3, "ut")} }, "whole",
		},
		"the two directions of a leg": {
			func() []*Flow { return []*Flow{pieceOf(0, 5, "a")} },
			func() []*Flow { return []*Flow{pieceOf(0, 3, "a"), pieceOf(1, 5, "a")} }, "whole",
		},
		"legs that were not joined, of which only the later one outdoes the whole": {
			func() []*Flow { return []*Flow{pieceOf(0, 2, "a", "map")} },
			func() []*Flow { return []*Flow{pieceOf(0, 1, "a"), pieceOf(0, 9, "map")} }, "pieces pieces",
		},
		"legs that were not joined, of which one goes on for longer": {
			func() []*Flow { return []*Flow{pieceOf(0, 1, "a", "map")} },
			func() []*Flow { return []*Flow{pieceOf(0, 9, "a"), pieceOf(0, 2, "map")} }, "pieces pieces",
		},
	}
	onBoth(t, func(t *testing.T, db *DB) {
		shownFrom := func() string {
			var ids []string
			for _, f := range search(t, db, Query{}) {
				ids = append(ids, f.Capture.ID)
			}
			return strings.Join(ids, " ")
		}
		for name, c := range cases {
			for _, order := range [][]string{{"whole", "pieces"}, {"pieces", "whole"}} {
				flows := map[string][]*Flow{"whole": c.whole(), "pieces": c.pieces()}
				for _, id := range order {
					must(db.Store(t.Context(), Capture{ID: id}, flows[id]))
				}
				if got := shownFrom(); got != c.want {
					t.Errorf("%s, as %v: the flows are from %q, want %q", name, order, got, c.want)
				}
				removeAll(t, db, "whole")
				if got := shownFrom(); strings.Count(got, "pieces") != len(flows["pieces"]) {
					t.Errorf("%s, as %v: %q is left after deleting", name, order, got)
				}
				removeAll(t, db, "pieces")
			}
		}
	})
}

func TestAChallengeAtTheEndOfACaptureIsNoFailureBesideItsSecondTry(t *testing.T) {
	file := sample("ut.pcapng")
	if !bytes.Contains(file, []byte("401 Unauthorized")) {
		t.Fatal("the sample has no challenge")
	}
	db := embedded(t)
	upload(t, db, "whole", file)
	want := urls(search(t, db, Query{}))
	for share := .04; share < 1; share += .04 {
		upload(t, db, "head", cut(file, 0, share))
		if diff := cmp.Diff(want, urls(search(t, db, Query{}))); diff != "" {
			t.Errorf("cut at %.2f: %s", share, diff)
		}
		removeAll(t, db, "head")
	}
}
