package probe

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"

	"starhash/internal/capture/capfile"
	"starhash/internal/panics"
	"starhash/internal/probe/delivery"
	"starhash/internal/testenv"
)

// receiver takes each packet once, as a server does. A packet's first octets are its number.
type receiver struct {
	lock    sync.Mutex
	failure error
	next    map[uint64]int64
	numbers []int
	report  delivery.Report
}

func (r *receiver) fail(err error) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.failure = err
}

func (r *receiver) send(_ context.Context, message []byte) error {
	r.lock.Lock()
	defer r.lock.Unlock()
	d, err := delivery.Parse("p", message)
	if err = errors.Join(err, r.failure); err != nil {
		return err
	}
	r.report = d.Report
	for _, b := range d.Batches {
		packets, _ := b.Unpack()
		for i, p := range packets {
			if b.First+int64(i) == r.next[b.Series] {
				r.next[b.Series]++
				r.numbers = append(r.numbers, int(binary.BigEndian.Uint32(p.Data)))
			}
		}
	}
	return nil
}

func start(t *testing.T, dir string, to *receiver) *Probe {
	t.Helper()
	log := slog.New(slog.DiscardHandler)
	p, err := Start(Config{Site: "north", Spool: dir, SpoolBudget: MinSpoolBudget, Sender: to.send, Log: log, Panics: panics.NewGuard(log)})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// stream sends numbered packets of a kilobyte, which do not compress.
func stream(t *testing.T, p *Probe, first, count int) {
	t.Helper()
	var file bytes.Buffer
	out, _ := capfile.NewWriter(&file)
	random, data := rand.NewChaCha8([32]byte{}), make([]byte, 1000)
	for i := range count {
		_, _ = random.Read(data)
		binary.BigEndian.PutUint32(data, uint32(first+i))
		_ = out.Write(&capfile.Packet{Link: capfile.LinkRaw, Data: data})
	}
	if _, err := p.Stream("input", &file); err != nil {
		t.Fatal(err)
	}
}

func TestAStreamLargerThanTheSpoolWaitsForAReceiverThatWorks(t *testing.T) {
	t.Parallel()
	to := &receiver{next: map[uint64]int64{}}
	p := start(t, t.TempDir(), to)
	stream(t, p, 0, 5000)
	if err := errors.Join(p.Finish(t.Context()), p.Close()); err != nil || len(to.numbers) != 5000 || !slices.IsSorted(to.numbers) || to.report.Dropped != 0 {
		t.Errorf("%d packets, %+v, %v", len(to.numbers), to.report, err)
	}
}

func TestEachPacketArrivesOrIsCountedThroughAnOutageAndARestart(t *testing.T) {
	t.Parallel()
	to, dir := &receiver{next: map[uint64]int64{}, failure: errors.New("the link is cut")}, t.TempDir()
	p := start(t, dir, to)
	stream(t, p, 0, 3000)
	if err := p.Close(); err != nil {
		t.Fatal(err)
	}
	to.fail(nil)
	p = start(t, dir, to)
	testenv.Until(t, "the spool is empty", func() bool { return p.Waiting() == 0 })
	stream(t, p, 3000, 10)
	if err := errors.Join(p.Finish(t.Context()), p.Close()); err != nil {
		t.Fatal(err)
	}
	if arrived := len(to.numbers); arrived < 500 || to.report.Dropped < 1000 || arrived+int(to.report.Dropped) != 3010 || !slices.IsSorted(to.numbers) || to.numbers[arrived-1] != 3009 {
		t.Errorf("%d packets arrived, and %+v", arrived, to.report)
	}
}

func TestARefusedProbeSaysSoAndKeepsItsSpool(t *testing.T) {
	t.Parallel()
	p := start(t, t.TempDir(), &receiver{failure: &RefusedError{"revoked"}})
	stream(t, p, 0, 10)
	if err := p.Finish(t.Context()); !errors.As(err, new(*RefusedError)) || p.Close() != nil || p.Waiting() == 0 {
		t.Errorf("%v, with %d bytes kept", err, p.Waiting())
	}
}

func TestOnlyAServersOwnAnswerAcknowledges(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		status        int
		body          string
		stored, final bool
	}{
		{200, `{"stored": true}`, true, false},
		{200, "<html>Sign in to this network</html>", false, true},
		{302, "", false, true},
		{401, `{"error": "revoked"}`, false, true},
		{429, "", false, false},
		{502, "<html>Bad gateway</html>", false, false},
	} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(c.status)
			_, _ = w.Write([]byte(c.body))
		}))
		send, _ := HTTPSender(server.URL, "p", "", "")
		if err := send(t.Context(), nil); (err == nil) != c.stored || errors.As(err, new(*RefusedError)) != c.final {
			t.Errorf("%d %s: %v", c.status, c.body, err)
		}
		server.Close()
	}
}
