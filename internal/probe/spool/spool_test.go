package spool

import (
	"encoding/json"
	"errors"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/internal/probe/delivery"
)

func open(t *testing.T, dir string, budget int64) *Spool {
	t.Helper()
	s, err := Open(dir, budget, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func batch(number int64) []byte {
	var b delivery.Builder
	b.Add(&capfile.Packet{Data: []byte("a packet")})
	return b.Seal(1, number)
}

// drain returns the numbers of the batches that wait.
func drain(t *testing.T, s *Spool) (numbers []int64) {
	t.Helper()
	for s.Waiting() > 0 {
		sealed, err := s.Oldest()
		if err = errors.Join(err, s.Acknowledge(sealed)); err != nil {
			t.Fatal(err)
		}
		for len(sealed) > 0 {
			b, err := delivery.ParseBatch(sealed)
			if err != nil {
				t.Fatal(err)
			}
			numbers, sealed = append(numbers, b.First), sealed[b.Size():]
		}
	}
	return numbers
}

func TestASpoolKeepsItsOrderAndItsBudgetAcrossRestarts(t *testing.T) {
	t.Parallel()
	dir, budget := t.TempDir(), 20*int64(len(batch(0)))
	var want []int64
	for number := range int64(25) {
		s := open(t, dir, budget)
		if err := s.Append(batch(number)); err == nil {
			want = append(want, number)
		} else if s.Dropped(1); !errors.Is(err, ErrFull) {
			t.Fatal(err)
		}
		_ = s.Close()
	}
	s := open(t, dir, budget)
	if got := drain(t, s); len(want) != 20 || !slices.Equal(got, want) || s.Dropped(0) != 5 || s.Append(batch(0)) != nil {
		t.Errorf("got %v, want %v, with %d dropped", got, want, s.Dropped(0))
	}
	drain(t, s)
	_ = s.Close()
	if left, _ := filepath.Glob(filepath.Join(dir, "*"+suffix)); len(left) > 0 {
		t.Errorf("acknowledged packets stay in %v", left)
	}
}

func TestDamageCostsOnlyTheDamagedBatches(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	s := open(t, dir, 1<<20)
	if err := errors.Join(s.Append(slices.Concat(batch(0), batch(1), batch(2), batch(3))), s.Close()); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, nameOf(1))
	content, _ := os.ReadFile(path)
	content[len(batch(0))+38] ^= 0xff // the second batch's length
	if err := os.WriteFile(path, content[:len(content)-1], 0o600); err != nil {
		t.Fatal(err)
	}
	s = open(t, dir, 1<<20)
	if err := s.Append(batch(4)); err != nil {
		t.Fatal(err)
	}
	if got := drain(t, s); !slices.Equal(got, []int64{0, 2, 4}) {
		t.Error(got)
	}
}

// The receiver counts the packets between two batches that it gets, and the spool all others.
func TestEachDamagedBatchIsCountedOnce(t *testing.T) {
	t.Parallel()
	const batches = 4
	for damaged := range 1 << batches {
		dir := t.TempDir()
		s := open(t, dir, 1<<20)
		if err := errors.Join(s.Append(slices.Concat(batch(0), batch(1), batch(2), batch(3))), s.Close()); err != nil {
			t.Fatal(err)
		}
		path := filepath.Join(dir, nameOf(1))
		content, _ := os.ReadFile(path)
		for number := range batches {
			content[number*len(batch(0))] ^= byte(damaged >> number & 1)
		}
		_ = os.WriteFile(path, content, 0o600)
		s = open(t, dir, 1<<20)
		got, spanned := drain(t, s), int64(0)
		if len(got) > 0 {
			spanned = got[len(got)-1] - got[0] + 1
		}
		if s.Dropped(0) != batches-spanned || s.Lost() != int64(batches-len(got)) {
			t.Errorf("%04b: %v arrived, %d are reported and %d lost", damaged, got, s.Dropped(0), s.Lost())
		}
	}
}

func TestASpoolWithoutALedgerIsSentWhole(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	_ = os.WriteFile(filepath.Join(dir, nameOf(3)), slices.Concat(batch(7), batch(8)), 0o600)
	_ = os.WriteFile(filepath.Join(dir, "dropped"), []byte("                   5\n"), 0o600)
	s := open(t, dir, 1<<20)
	s.Resume(time.Now())
	if got := drain(t, s); !slices.Equal(got, []int64{7, 8}) || s.Dropped(0) != 5 || s.Lost() != 0 || s.Uncovered() != nil {
		t.Errorf("%v, with %d dropped and %v not covered", got, s.Dropped(0), s.Uncovered())
	}
}

func TestTheFullestLedgerFitsItsFile(t *testing.T) {
	t.Parallel()
	longest := time.Date(2026, 12, 31, 23, 59, 59, 999999999, time.UTC)
	text, _ := json.Marshal(ledger{
		Runs:      slices.Repeat([]run{{math.MaxUint64, math.MaxInt64, math.MaxInt64}}, maxRuns),
		Uncovered: slices.Repeat([]delivery.Period{{From: longest, Until: longest}}, delivery.MaxUncovered),
		Covered:   longest, Ending: Stopped,
	})
	if len(text) >= ledgerSize {
		t.Errorf("it takes %d bytes", len(text))
	}
}

func TestASecondProbeIsRefused(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	open(t, dir, 1<<20)
	if _, err := Open(dir, 1<<20, nil); err == nil || !strings.Contains(err.Error(), "its own --name or --spool") {
		t.Error(err)
	}
}
