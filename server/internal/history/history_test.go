package history

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"starhash/captures"
	"starhash/dissect"
	"starhash/internal/column"
	"starhash/internal/report/stats"
	"starhash/internal/report/subscriber"
	"starhash/internal/synth"
)

func urls(flows []*Flow) (all []string) {
	for _, f := range flows {
		all = append(all, f.URL())
	}
	slices.Sort(all)
	return all
}

// month has a flow about every 73 minutes, of 20 subscribers.
func month() []byte {
	return record(func(n *synth.Network) {
		for i := range 600 {
			n.Wait(73*time.Minute + time.Duration(i%7)*time.Second)
			synth.Loads["core"](n, i%140/7+50_000*(i%7))
		}
	})
}

func TestARowGivesBackItsTransactions(t *testing.T) {
	t.Parallel()
	for _, s := range captures.Samples() {
		for _, f := range flowsOf(t, load(t, sample(s.File))) {
			record := encodeFlow(f)
			back := must(decodeFlow(record, f.Head().Start.UnixMicro()))
			for i, leg := range f.Legs {
				if got, want := string(back.Legs[i].AppendJSON(nil)), string(leg.AppendJSON(nil)); got != want && leg.Outcome != "open" {
					t.Errorf("%s:\n got %s\nwant %s", s.File, got, want)
				}
			}
			for cut := range record {
				if _, err := decodeFlow(record[:cut], 0); !errors.Is(err, ErrDamaged) {
					t.Fatalf("%s: a record cut to %d of %d bytes gives %v", s.File, cut, len(record), err)
				}
			}
		}
	}
}

func TestTotalsAgreeWithCountingEachFlow(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		c := upload(t, db, "month", month())
		first := c.Summary().Start
		at := func(position int) time.Time { return c.TransactionAt(position).Start }
		for _, q := range []Query{
			{}, {From: at(100), To: at(1000)}, {From: at(100).Add(time.Microsecond), To: at(1000).Add(time.Microsecond)}, {From: at(10), To: at(14)},
			{From: at(10), To: at(10).Add(time.Second)}, {From: first.Add(50 * time.Hour)}, {To: first.Add(-time.Hour)}, {Filter: "tx.interface", To: at(900)},
		} {
			counter := stats.NewCounter()
			for _, legs := range legsOf(c) {
				if start := legs[0].Start; !start.Before(q.From) && (q.To.IsZero() || start.Before(q.To)) {
					counter.Add(legs)
				}
			}
			got, want := statistics(t, db, q), counter.Report()
			near := cmp.Comparer(func(a, b time.Duration) bool { return (a - b).Abs() <= max(a, b)/40 })
			diff := cmp.Diff(want.All, got.All, near) + cmp.Diff(want.Tables, got.Tables, near)
			if diff != "" {
				t.Errorf("%+v: %s", q, diff)
			}
			onTimeline := 0
			for _, step := range got.Timeline {
				onTimeline += step.Flows
			}
			if listed := len(search(t, db, q)); onTimeline != want.All.Flows || listed != want.All.Flows {
				t.Errorf("%+v: %d on the timeline and %d listed, want %d", q, onTimeline, listed, want.All.Flows)
			}
		}
	})
}

func TestAScanCanBeContinuedWithoutGapOrRepeat(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		file := load(t, month())
		for _, site := range []string{"one", "two"} { // so that flows share their start
			must(db.Store(t.Context(), Capture{ID: site, Live: true, Site: site, Complete: true}, flowsOf(t, file)))
		}
		for _, filter := range []string{"", "*100#", synth.Subscriber(3).IMSI} {
			s := must(db.NewSearch(t.Context(), Query{Filter: filter}, nil))
			late, cancel := context.WithTimeout(t.Context(), 0)
			progress := must(s.Scan(late, "", nil))
			cancel()
			var got []*Flow
			for progress.Next != "" {
				progress = must(s.Scan(t.Context(), progress.Next, func(f *Flow) bool {
					got = append(got, f)
					return len(got)%333 != 0
				}))
			}
			newestFirst := slices.IsSortedFunc(got, func(a, b *Flow) int { return b.Head().Start.Compare(a.Head().Start) })
			if all := urls(got); len(got) < 40 || !newestFirst || len(slices.Compact(all)) != statistics(t, db, Query{Filter: filter}).All.Flows {
				t.Errorf("%q: %d flows", filter, len(got))
			}
		}
	})
}

func TestServiceStatesAreThoseOfTheCapture(t *testing.T) {
	t.Parallel()
	facts := 0
	for _, s := range captures.Samples() {
		db := embedded(t)
		c := upload(t, db, "c", sample(s.File))
		var directory subscriber.Directory
		for _, legs := range legsOf(c) {
			directory.Add(legs)
		}
		for _, one := range directory.List(&directory) {
			positions := must(c.MatchTransactions(t.Context(), must(dissect.ParseFilter(must(db.Subscriber(t.Context(), one.Key)).Filter)), 0, math.MaxInt))
			want, got := must(subscriber.Describe(c, positions)).State, must(db.Subscriber(t.Context(), one.Key)).State
			if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(subscriber.Fact{}, "Frame")); diff != "" {
				t.Errorf("%s, %s: %s", s.File, one.Key, diff)
			}
			facts += len(want)
		}
	}
	if facts < 10 {
		t.Errorf("the samples show only %d services", facts)
	}
}

func TestTheDatabaseHoldsNoSecret(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	db, phone := readied(t, must(Embedded(dir))), synth.Subscriber(1)
	secrets := []string{"884422119977", "Enter your PIN", "739184", "Balance is 77.31", "556677889900", "Wrong voucher", "Still waiting", "Hello from afar", "8264", "9375"}
	file := record(func(n *synth.Network) {
		exchange := func(components ...[]byte) {
			n.Exchange([]synth.Link{n.A(phone)}, n.MAP(phone, 19), time.Millisecond, components...)
		}
		exchange(synth.Menu("*150*884422119977#", "Enter your PIN", "739184", "Balance is 77.31")...)
		exchange(append(synth.Menu("*101*556677889900#", "Wrong voucher", "739184", "")[:3], synth.Error(1, 34))...)
		exchange(synth.WithPasswords(synth.Invoke(1, 17, synth.Octet(4, 0x90)), synth.Result(1, 17, synth.TLV(0x12, []byte("9375"))), "8264", "9375", "9375")...)
		n.MAP(phone, 19).Send(false, synth.Begins, synth.Invoke(1, 61, synth.USSD("Hello from afar")))
		open := n.MAP(phone, 19)
		open.Send(true, synth.Begins, synth.Invoke(1, 59, synth.USSD("884422119977")))
		open.Send(false, synth.Continues, synth.Invoke(2, 60, synth.USSD("Still waiting")))
	})
	var shown []byte
	for _, legs := range legsOf(upload(t, db, "secrets", file)) {
		shown = legs[0].AppendJSON(shown)
	}
	for _, s := range captures.Samples() {
		for _, legs := range legsOf(upload(t, db, s.File, sample(s.File))) {
			for _, o := range legs[0].Operations {
				for _, text := range []string{o.Text, o.AnswerText} {
					if strings.Contains(text, " ") && len(text) > 12 {
						secrets = append(secrets, text)
					}
				}
			}
		}
	}
	var stored []byte
	for _, path := range must(filepath.Glob(filepath.Join(dir, FileName+"*"))) {
		if !strings.HasSuffix(path, "-shm") { // it holds only checksums and page numbers
			stored = append(stored, must(os.ReadFile(path))...)
		}
	}
	for _, kept := range []string{phone.IMSI, "*150#", "*101#"} {
		if !bytes.Contains(stored, []byte(kept)) {
			t.Errorf("%s is not found, so this search could not find a secret either", kept)
		}
	}
	for i, secret := range secrets {
		if i < 8 && !bytes.Contains(shown, []byte(secret)) {
			t.Errorf("the capture does not show %q", secret)
		}
		if bytes.Contains(stored, []byte(secret)) {
			t.Errorf("the database holds %q", secret)
		}
	}
}

func TestRedactKnowsEveryKeptColumnThatMayHoldWhatWasTyped(t *testing.T) {
	t.Parallel()
	leg := &dissect.Transaction{Outcome: "ok", Operations: []dissect.Operation{{Name: "processUnstructuredSS-Request"}}}
	typed := dissect.FlowColumns().Where(func(c *flowColumn) bool { return c.Kept && c.Privacy == column.Typed })
	for _, c := range typed {
		*c.Member(leg) = "*101*739184#"
	}
	redact(leg)
	for _, c := range typed {
		if strings.Contains(c.TextOf(leg), "739184") {
			t.Errorf("%s keeps %q", c.Name, c.TextOf(leg))
		}
	}
}

func TestACodeDialledAsACallLosesWhatFollowsIt(t *testing.T) {
	t.Parallel()
	call := &dissect.Transaction{Kind: "call", Party: "*101*123456#", Request: "Call *101*123456#"}
	if redact(call); call.Party != "*101#" || call.Request != "Call *101#" {
		t.Errorf("%+v", call)
	}
}

func TestANewerOrDamagedDatabaseIsLeftAlone(t *testing.T) {
	t.Parallel()
	newer, damaged := t.TempDir(), t.TempDir()
	db := readied(t, must(Embedded(newer)))
	must(db.writer.Exec("INSERT INTO migrations (version_id, is_applied) VALUES (99, TRUE)"))
	if err := errors.Join(db.Close(), os.WriteFile(filepath.Join(damaged, FileName), bytes.Repeat([]byte("junk"), 2000), 0o600)); err != nil {
		t.Fatal(err)
	}
	for dir, want := range map[string]string{newer: "use a newer starhash", damaged: "is damaged"} {
		db, before := must(Embedded(dir)), must(os.ReadFile(filepath.Join(dir, FileName)))
		_ = db.Prepare(t.Context())
		if _, err := db.NewSearch(t.Context(), Query{}, nil); !errors.Is(err, ErrUnavailable) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
		if _ = db.Close(); !bytes.Equal(before, must(os.ReadFile(filepath.Join(dir, FileName)))) {
			t.Error("the file was changed")
		}
	}
}
