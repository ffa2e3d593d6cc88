package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/internal/probe/delivery"
	"starhash/internal/synth"
	"starhash/internal/testenv"
)

// These helpers run servers and probes as processes, so that they can be killed and paused.

const clusterToken = "the-token-of-this-test"

func program(environment []string, args ...string) *exec.Cmd {
	command := exec.Command(os.Args[0], args...)
	command.Env = slices.Concat(os.Environ(), []string{asProgram + "=1", "STARHASH_TOKEN=" + clusterToken}, environment)
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return command
}

type object = map[string]any

// serverProcess is `starhash serve`, with a client for it.
type serverProcess struct {
	*testenv.Daemon
	tb           testing.TB
	origin, data string
}

func startServer(tb testing.TB, name string, args ...string) *serverProcess {
	address := testenv.FreeAddress(tb)
	s := &serverProcess{tb: tb, origin: "http://" + address, data: tb.TempDir()}
	args = append([]string{"serve", "--listen", address, "--data", s.data, "--gsmtap", "off", "--server-name", name}, args...)
	s.Daemon = testenv.NewDaemon(tb, name, func() *exec.Cmd { return program(nil, args...) })
	showLogOnFailure(tb, s.Daemon)
	return s
}

func showLogOnFailure(tb testing.TB, d *testenv.Daemon) {
	tb.Cleanup(func() {
		if log := d.Log(); tb.Failed() {
			tb.Logf("the log of %s ends:\n%s", d.Name, log[max(len(log)-6000, 0):])
		}
	})
}

// call returns the status 0 if the server does not answer.
func (s *serverProcess) call(method, path string, body []byte) (status int, text string) {
	request, _ := http.NewRequest(method, s.origin+path, bytes.NewReader(body))
	request.Header.Set("Authorization", "Bearer "+clusterToken)
	response, err := (&http.Client{Timeout: time.Minute}).Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	content, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(content)
}

// await repeats a GET until it has a status and some texts.
func (s *serverProcess) await(path string, wanted int, texts ...string) {
	s.tb.Helper()
	var status int
	var text string
	defer func() {
		if s.tb.Failed() {
			s.tb.Logf("%s on %s last answered %d %.400s", path, s.Name, status, text)
		}
	}()
	testenv.Until(s.tb, fmt.Sprintf("%s answers %d with %q", path, wanted, texts), func() bool {
		status, text = s.call("GET", path, nil)
		return status == wanted && !slices.ContainsFunc(texts, func(part string) bool { return !strings.Contains(text, part) })
	})
}

func (s *serverProcess) ready() *serverProcess {
	s.tb.Helper()
	s.await("/healthz?strict=true", 200)
	return s
}

func (s *serverProcess) json(method, path string, body []byte) (value object) {
	s.tb.Helper()
	if status, text := s.call(method, path, body); status/100 != 2 || json.Unmarshal([]byte(text), &value) != nil {
		s.tb.Fatalf("%s %s: %d %.300s", method, path, status, text)
	}
	return value
}

// history returns every flow, or nothing while the server cannot say.
func (s *serverProcess) history() (flows []object) {
	for {
		var page struct{ Items []object }
		if status, text := s.call("GET", fmt.Sprintf("/api/history?limit=10000&offset=%d", len(flows)), nil); status != 200 || json.Unmarshal([]byte(text), &page) != nil {
			return nil
		}
		if flows = append(flows, page.Items...); len(page.Items) < 10000 {
			return flows
		}
	}
}

// holderOf returns the name of the server that has a site, or "".
func (s *serverProcess) holderOf(site string) string {
	var live struct {
		Sites []struct{ Name, Server string }
	}
	_, text := s.call("GET", "/api/live", nil)
	_ = json.Unmarshal([]byte(text), &live) // without an answer there are no sites
	for _, each := range live.Sites {
		if each.Name == site {
			return each.Server
		}
	}
	return ""
}

// engines is a cluster's NATS and PostgreSQL.
type engines struct {
	nats, databaseURL string
	brokers           []*testenv.Daemon
	database          *testenv.Daemon
}

func startEngines(tb testing.TB, brokers int) (e engines) {
	e.nats, e.brokers = testenv.NATS(tb, brokers)
	e.databaseURL, e.database = testenv.PostgreSQLDaemon(tb, nil)
	return e
}

func (e engines) flags(more ...string) []string {
	return append([]string{"--nats", e.nats, "--database", e.databaseURL}, more...)
}

// probeProcess is `starhash probe -`, which is fed a capture a part at a time.
type probeProcess struct {
	*testenv.Daemon
	tb     testing.TB
	spool  string
	input  io.WriteCloser
	buffer *bufio.Writer
	out    *capfile.Writer
	// waiting holds the packets that have not been fed, and last is the time of the latest that has.
	waiting []capfile.Packet
	last    int64
}

func startProbe(tb testing.TB, name string, capture []byte, args ...string) *probeProcess {
	p := &probeProcess{tb: tb, spool: tb.TempDir()}
	reader, _ := capfile.NewReader(bytes.NewReader(capture))
	for packet := new(capfile.Packet); reader.Next(packet) == nil; {
		packet.Data = bytes.Clone(packet.Data)
		p.waiting = append(p.waiting, *packet)
	}
	p.Daemon = testenv.NewDaemon(tb, name, func() *exec.Cmd {
		command := program(nil, append([]string{"probe", "-", "--name", name, "--spool", p.spool}, args...)...)
		p.input, _ = command.StdinPipe()
		p.buffer = bufio.NewWriterSize(p.input, 64<<10)
		p.out, _ = capfile.NewWriter(p.buffer)
		return command
	})
	showLogOnFailure(tb, p.Daemon)
	return p
}

func (p *probeProcess) feed(packets int) {
	p.tb.Helper()
	packets = min(packets, len(p.waiting))
	for _, packet := range p.waiting[:packets] {
		_ = p.out.Write(&packet) // Flush has the error
		p.last = packet.Time
	}
	if err := p.buffer.Flush(); err != nil {
		p.tb.Fatalf("%s takes no input: %v", p.Name, err)
	}
	p.waiting = p.waiting[packets:]
}

// awaitSpooled returns once the probe has taken the last packet that it was fed. What is still in the pipe is not the probe's to lose.
func (p *probeProcess) awaitSpooled() {
	p.tb.Helper()
	testenv.Until(p.tb, p.Name+" has spooled its input", func() bool {
		files, _ := filepath.Glob(filepath.Join(p.spool, "*.batches"))
		for _, path := range files {
			content, _ := os.ReadFile(path)
			for batch, err := delivery.ParseBatch(content); err == nil; batch, err = delivery.ParseBatch(content) {
				if content = content[batch.Size():]; len(content) > 0 {
					continue
				}
				if packets, _ := batch.Unpack(); packets[len(packets)-1].Time == p.last {
					return true
				}
			}
		}
		return false
	})
}

func (p *probeProcess) finish() {
	p.tb.Helper()
	p.feed(len(p.waiting))
	_ = p.input.Close()
	if err := p.Wait(); err != nil {
		p.tb.Fatalf("%s: %v", p.Name, err)
	}
}

// traffic returns a capture of flows on A and MAP, several of which are open at any time. Its subscribers are numbered from first.
// Captures that one probe sends in turn must differ in first%1000, which sets their time, or they look like retransmissions.
func traffic(first, flows int) []byte {
	const together = 8
	var file bytes.Buffer
	n := synth.NewNetwork(&file)
	n.Now = time.Now().Add(-time.Hour + time.Duration(first%1000)*20*time.Second).Truncate(time.Second)
	var open []*synth.Dialogue
	for i := 0; i < flows; i += 2 {
		p, code := synth.Subscriber(first+i), fmt.Sprintf("*1%02d#", i%7)
		n.Exchange([]synth.Link{n.A(p)}, n.MAP(p, 19), time.Millisecond, synth.Menu(code, "1. Balance", "1", "You have 12.50")...)
		open = append(open, n.MAP(synth.Subscriber(first+i+1), 19))
		open[len(open)-1].Send(true, synth.Begins, synth.Invoke(1, 59, synth.USSD(code)))
		for ; len(open) > together || len(open) > 0 && i+2 >= flows; open = open[1:] {
			answer := synth.Result(1, 59, synth.USSD("Done"))
			if i%3 == 0 {
				answer = synth.Error(1, 34)
			}
			open[0].Send(false, synth.Ends, answer)
		}
	}
	return file.Bytes()
}

// describeFlows returns a sorted line for each flow, with all that does not depend on the file that it is in.
func describeFlows(flows []object) (lines []string) {
	for _, f := range flows {
		var outcomes []any
		for _, operation := range f["operations"].([]any) {
			outcomes = append(outcomes, operation.(object)["outcome"], operation.(object)["latency"])
		}
		lines = append(lines, fmt.Sprintln(f["start"], f["imsi"], f["interface"], f["mmi"], f["outcome"], f["flowOutcome"], f["duration"], len(f["frames"].([]any)), outcomes, f["findings"]))
	}
	return slices.Sorted(slices.Values(lines))
}

// awaitHistoryOf waits until the server's history has just the flows of some captures, as they are when read from files.
func (s *serverProcess) awaitHistoryOf(captures ...[]byte) {
	s.tb.Helper()
	var want []object
	for _, capture := range captures {
		var out bytes.Buffer
		run(s.tb.Context(), []string{"transactions", "-", "--format", "json"}, bytes.NewReader(capture), &out, os.Stderr)
		for decoder := json.NewDecoder(&out); decoder.More(); {
			var t object
			if err := decoder.Decode(&t); err != nil {
				s.tb.Fatal(err)
			} else if t["id"] == t["flow"] {
				want = append(want, t)
			}
		}
	}
	var got []string
	wanted := describeFlows(want)
	defer func() {
		if s.tb.Failed() {
			s.tb.Logf("the history has %d flows, want %d\nsurplus: %.1500s\nmissing: %.1500s", len(got), len(wanted), without(got, wanted), without(wanted, got))
		}
	}()
	testenv.Until(s.tb, "the history equals that of the files", func() bool {
		if got = describeFlows(s.history()); !slices.Equal(got, wanted) {
			time.Sleep(time.Second)
			return false
		}
		return len(wanted) > 0
	})
}

// without returns the sorted lines that are left when each of the others has taken one away.
func without(lines, others []string) string {
	var left strings.Builder
	for _, line := range lines {
		at, found := slices.BinarySearch(others, line)
		if others = others[at:]; found {
			others = others[1:]
		} else {
			left.WriteString(line)
		}
	}
	return left.String()
}
