package probe

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/internal/panics"
	"starhash/internal/probe/delivery"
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
		t.Error(err)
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

func TestAStreamWaitsForAReceiverThatIsAway(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		to := &receiver{next: map[uint64]int64{}, failure: errors.New("the link is cut")}
		p := start(t, t.TempDir(), to)
		var reading sync.WaitGroup
		reading.Go(func() { stream(t, p, 0, 5000) })
		time.Sleep(time.Minute)
		// A source that cannot wait does not make the stream lose its packets.
		p.Add(capfile.Packet{Link: capfile.LinkRaw, Data: []byte{0, 0, 0, 0}}, false)
		if read := p.Sources()[0].Packets; read > 2500 {
			t.Errorf("%d packets were read ahead", read)
		}
		to.fail(nil)
		reading.Wait()
		err := errors.Join(p.Finish(t.Context()), p.Close())
		if err != nil || len(to.numbers) != 5001 || to.report.Dropped != 0 {
			t.Errorf("%d packets, %+v, %v", len(to.numbers), to.report, err)
		}
	})
}

func TestAProbeThatMustStopWithoutRoomFailsAndCountsTheLoss(t *testing.T) {
	t.Parallel()
	to, dir := &receiver{next: map[uint64]int64{}, failure: errors.New("the link is cut")}, t.TempDir()
	p := start(t, dir, to)
	stream(t, p, 0, 1500)
	if err := p.Close(); !errors.Is(err, ErrLost) {
		t.Fatal(err)
	}
	to.fail(nil)
	p = start(t, dir, to)
	stream(t, p, 1500, 10)
	if err := errors.Join(p.Finish(t.Context()), p.Close()); err != nil {
		t.Fatal(err)
	}
	arrived := len(to.numbers)
	if arrived < 500 || arrived+int(to.report.Dropped) != 1510 || !slices.IsSorted(to.numbers) || to.numbers[arrived-1] != 1509 {
		t.Errorf("%d packets arrived, and %+v", arrived, to.report)
	}
}

func TestAProbeReportsTheTimeThatItDidNotCover(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		to, dir, killedDir := &receiver{next: map[uint64]int64{}}, t.TempDir(), t.TempDir()
		began := time.Now().UTC()
		p := start(t, dir, to)
		input, feeding := io.Pipe()
		go func() { _, _ = p.Stream("input", input) }()
		time.Sleep(time.Minute)
		synctest.Wait()
		// A kill leaves the folder as it is at this moment.
		if err := errors.Join(os.CopyFS(killedDir, os.DirFS(dir)), p.Close(), feeding.Close()); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Hour)
		for folder, killed := range map[string]bool{dir: false, killedDir: true} {
			_ = start(t, folder, to).Close() // a start that fails covers nothing
			time.Sleep(time.Minute)
			want := []delivery.Period{{From: began.Add(time.Minute), Until: time.Now().UTC(), Killed: killed}}
			for range 2 { // the end of the input leaves nothing uncovered
				p = start(t, folder, to)
				stream(t, p, 0, 1)
				err := errors.Join(p.Finish(t.Context()), p.Close())
				if err != nil || !slices.Equal(to.report.Uncovered, want) {
					t.Errorf("got %v, want %v, %v", to.report.Uncovered, want, err)
				}
				time.Sleep(time.Hour)
			}
		}
	})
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
