package main

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"database/sql"
	"encoding/pem"
	"errors"
	"fmt"
	"math/big"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"starhash/internal/testenv"
)

func TestAnyServerShowsWhatAnotherWasGiven(t *testing.T) {
	t.Parallel()
	e, file := startEngines(t, 1), traffic(0, 10)
	one, two := startServer(t, "one", e.flags()...).ready(), startServer(t, "two", e.flags()...).ready()
	api := "/api/captures/" + one.json("POST", "/api/captures?name=trace.pcapng", file)["id"].(string)
	tx := api + "/transactions/" + two.json("GET", api+"/transactions", nil)["items"].([]any)[0].(object)["id"].(string)
	if _, downloaded := two.call("GET", api+"/download", nil); downloaded != string(file) {
		t.Error("the download differs")
	}
	two.awaitHistoryOf(file)

	one.json("PUT", tx+"/note", []byte(`{"text": "seen on \u0000both"}`))
	one.json("PUT", "/api/nodes", []byte(`{"address": "4915550000002", "name": "HLR Berlin"}`))
	two.await(api+"/notes", 200, "seen on")
	two.await(api+"/transactions", 200, "HLR Berlin")
	one.json("PATCH", api, []byte(`{"decodeAs": ["sctp.port==2905,none"]}`))
	if total := two.json("GET", api+"/transactions?filter=tx.interface==%22map%22", nil)["total"]; total != 0.0 {
		t.Errorf("by the new rules, %v dialogues are found", total)
	}
	one.json("PATCH", api, []byte(`{"decodeAs": []}`))

	link := one.json("POST", tx+"/share", nil)
	shared := strings.TrimPrefix(link["url"].(string), one.origin)
	before, _ := two.call("GET", shared, nil)
	one.json("DELETE", "/api/shares/"+link["id"].(string), nil)
	if after, _ := two.call("GET", shared, nil); before != 200 || after != 404 {
		t.Errorf("the link answers %d, and once revoked %d", before, after)
	}
	two.awaitHistoryOf(file)
	two.json("DELETE", api, nil)
	if status, _ := one.call("GET", api, nil); status != 404 || len(one.history()) > 0 {
		t.Errorf("the deleted capture answers %d, with %d flows", status, len(one.history()))
	}
	testenv.Until(t, "the other server has no copy", func() bool {
		left, _ := filepath.Glob(filepath.Join(one.data, "cache", "captures", filepath.Base(api)+"*"))
		return len(left) == 0
	})

	// A server's own sources go through the cluster too.
	one.json("POST", "/api/live/probes/lab", file)
	two.awaitHistoryOf(file)
	two.await("/live", 200, "server-one")
}

func TestAPausedServerLosesItsSiteAndWritesNothingWhenItReturns(t *testing.T) {
	t.Parallel()
	e, file := startEngines(t, 1), traffic(0, 200)
	flags := e.flags("--rotate-size", "64KiB", "--rotate-age", "5s")
	one := startServer(t, "one", flags...).ready()
	probe := startProbe(t, "stp", file, "--to", e.nats, "--site", "north")
	probe.feed(100)
	one.await("/api/history", 200, `"open"`)
	two := startServer(t, "two", flags...).ready()
	early := two.history()

	one.Pause()
	probe.feed(1000)
	testenv.Until(t, "the other server has the site", func() bool { return two.holderOf("north") == "two" })
	probe.finish()
	two.awaitHistoryOf(file)
	// The last recording ends by its age, although nothing arrives. The next has only copies.
	testenv.Until(t, "every flow is of a recording that has ended", func() bool {
		current := two.json("GET", "/api/live?site=north", nil)["capture"].(string)
		_, flows := two.call("GET", "/api/history?limit=1000", nil)
		return !strings.Contains(flows, current) && two.json("GET", "/api/captures/"+current, nil)["state"] == "live"
	})
	_, before := two.call("GET", "/api/history?limit=1000", nil)
	one.Resume()
	testenv.Until(t, "it has learnt of its loss", func() bool { return strings.Contains(one.Log(), `"another server takes over" work="site north"`) })
	if _, after := one.ready().call("GET", "/api/history?limit=1000", nil); after != before {
		t.Error("the history has changed")
	}
	for _, flow := range early {
		one.await(flow["url"].(string), 200, flow["imsi"].(string))
	}

	// A server that is stopped hands over its sites.
	two.Interrupt()
	if err := two.Wait(); err != nil {
		t.Error(err)
	}
	testenv.Until(t, "the site is handed back", func() bool { return one.holderOf("north") == "one" })
}

func TestServersWaitForTheirEnginesAndSayWhichIsAway(t *testing.T) {
	t.Parallel()
	e, file, live := startEngines(t, 1), traffic(0, 4), traffic(100, 20)
	broker := e.brokers[0]
	broker.Kill()
	e.database.Kill()
	s := startServer(t, "one", e.flags()...)
	probe := startProbe(t, "stp", live, "--to", s.origin)
	probe.feed(50)
	s.await("/healthz", 503, "waiting for NATS and PostgreSQL")
	e.database.Start()
	s.await("/", 503, "waiting for NATS,")
	broker.Start()
	page := s.ready().json("POST", "/api/captures", file)["url"].(string)

	for _, c := range []struct {
		engine      string
		stop, start func()
	}{
		{"NATS", broker.Kill, broker.Start}, {"NATS", broker.Pause, broker.Resume},
		{"PostgreSQL", e.database.Kill, e.database.Start}, {"PostgreSQL", e.database.Pause, e.database.Resume},
	} {
		away := c.engine + " cannot be reached"
		c.stop()
		probe.feed(20)
		if status, text := s.call("POST", "/api/captures", traffic(50, 2)); status != 503 || !strings.Contains(text, away) {
			t.Errorf("an upload without %s: %d %s", c.engine, status, text)
		}
		s.await("/decode", 200, away)
		s.await(page, map[string]int{"NATS": 200, "PostgreSQL": 503}[c.engine], away)
		s.await("/healthz", 200, "degraded", c.engine)
		s.await("/metrics", 200, `starhash_engine_up{engine="`+c.engine+`"} 0`)
		c.start()
		s.ready()
	}
	probe.finish()
	s.awaitHistoryOf(file, live)
}

func TestASiteGoesOnAfterNATSHasLostAllItsData(t *testing.T) {
	t.Parallel()
	e, before, after := startEngines(t, 1), traffic(0, 4), traffic(100, 4)
	s := startServer(t, "one", e.flags()...).ready()
	startProbe(t, "stp", before, "--to", e.nats).finish()
	s.awaitHistoryOf(before)
	lost := s.json("GET", "/api/live", nil)["capture"].(string)
	e.brokers[0].Kill()
	_, port, _ := strings.Cut(e.nats, "127.0.0.1:")
	testenv.NATS(t, 1, "--port", port)
	startProbe(t, "stp", after, "--to", e.nats).finish()
	s.awaitHistoryOf(before, after)
	s.await("/api/captures/"+lost, 200, `"damage":"missing"`)
}

// selfSigned returns a certificate for 127.0.0.1 and its key, as PEM.
func selfSigned(t *testing.T) (certificate, key string) {
	private, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, &private.PublicKey, private)
	if err != nil {
		t.Fatal(err)
	}
	encoded, _ := x509.MarshalECPrivateKey(private)
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})), string(pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: encoded}))
}

func TestBothEnginesTakeTLSAndCredentialsWhichNoLogShows(t *testing.T) {
	t.Parallel()
	const secret, wrong = "s3cret-of-the-engines", "wr0ng-s3cret"
	certificate, key := selfSigned(t)
	dir := t.TempDir()
	write := func(name, content string) string {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	certificatePath, keyPath := write("cert.pem", certificate), write("key.pem", key)
	// These are the permissions that docs/cluster.md gives.
	natsURL, _ := testenv.NATS(t, 1, "--tls", "--tlscert", certificatePath, "--tlskey", keyPath, "--config", write("nats.conf", fmt.Sprintf(`authorization { users = [
		{user: server, password: %[1]q},
		{user: stp, password: %[1]q, permissions: {publish: "starhash.packets.north.stp", subscribe: "starhash.acks.stp.>"}}]}`, secret)))
	socketURL, _ := testenv.PostgreSQLDaemon(t, map[string]string{
		"server.crt": certificate, "server.key": key, "pg_hba.conf": "local all all trust\nhostssl all all 127.0.0.1/32 scram-sha-256\n",
	}, "-c", "ssl=on", "-c", "listen_addresses=127.0.0.1")
	admin, _ := sql.Open("pgx", socketURL)
	defer admin.Close()
	for _, statement := range []string{"CREATE USER starhash PASSWORD '" + secret + "'", "CREATE DATABASE starhash OWNER starhash"} {
		if _, err := admin.Exec(statement); err != nil {
			t.Fatal(err)
		}
	}
	socket, _ := url.Parse(socketURL)
	nats := func(user, password string) string {
		return strings.Replace(natsURL, "nats://", "tls://"+user+":"+password+"@", 1)
	}
	flags := func(password string) []string {
		return []string{"--nats", nats("server", password), "--nats-ca", certificatePath, "--database",
			"postgres://starhash:" + password + "@127.0.0.1:" + socket.Query().Get("port") + "/starhash?sslmode=verify-full&sslrootcert=" + certificatePath}
	}
	file := traffic(0, 4)
	right, refused := startServer(t, "right", flags(secret)...).ready(), startServer(t, "refused", flags(wrong)...)
	allowed := startProbe(t, "stp", file, "--to", nats("stp", secret), "--nats-ca", certificatePath, "--site", "north")
	allowed.finish()
	right.awaitHistoryOf(file)
	elsewhere := startProbe(t, "stp", file, "--to", nats("stp", secret), "--nats-ca", certificatePath, "--site", "south")
	untrusting := startProbe(t, "stp", file, "--to", nats("stp", secret), "--site", "north")
	for d, reasons := range map[*testenv.Daemon][]string{
		refused.Daemon: {"authorization violation", "password authentication failed"}, elsewhere.Daemon: {"permissions violation"}, untrusting.Daemon: {"certificate"},
	} {
		for _, reason := range reasons {
			testenv.Until(t, d.Name+" logs "+reason, func() bool { return strings.Contains(strings.ToLower(d.Log()), reason) })
		}
	}
	_, waiting := refused.call("GET", "/healthz", nil)
	_, status := right.call("GET", "/api/live", nil)
	shown := right.Log() + refused.Log() + allowed.Log() + elsewhere.Log() + untrusting.Log() + waiting + status
	for _, args := range [][]string{
		{"serve", "--nats", "nats://u:" + secret + "%zz@h", "--database", "postgres://127.0.0.1:1/x"},
		{"serve", "--nats", "nats://127.0.0.1:1", "--database", "postgres://u:" + secret + "/@h:port"},
		{"probe", "-", "--name", "p", "--to", "https://u:" + secret + "@127.0.0.1:1"},
		{"probe", "-", "--name", "p", "--to", secret + "@127.0.0.1:1"},
	} {
		output, err := program([]string{"STARHASH_LISTEN=127.0.0.1:0", "STARHASH_DATA=" + t.TempDir()}, args...).CombinedOutput()
		if shown += string(output); !errors.As(err, new(*exec.ExitError)) {
			t.Errorf("%s was taken", args)
		}
	}
	if strings.Contains(shown, "s3cret") {
		t.Errorf("a secret is shown:\n%s", shown)
	}
}

func TestADataFolderMovesIntoAClusterAlsoAfterAFailure(t *testing.T) {
	t.Parallel()
	upload, live := traffic(0, 10), traffic(100, 200)
	alone := startServer(t, "alone", "--rotate-size", "16KiB", "--disk-budget", "128KiB").ready()
	api := "/api/captures/" + alone.json("POST", "/api/captures?name=trace.pcapng", upload)["id"].(string)
	tx := api + "/transactions/" + alone.json("GET", api+"/transactions", nil)["items"].([]any)[0].(object)["id"].(string)
	alone.json("PUT", tx+"/note", []byte(`{"text": "a note"}`))
	alone.json("PUT", "/api/nodes", []byte(`{"address": "4915550000002", "name": "HLR Berlin"}`))
	token := alone.json("POST", "/api/probe-tokens", []byte(`{"probe": "stp"}`))["id"].(string)
	shared := strings.TrimPrefix(alone.json("POST", tx+"/share", nil)["url"].(string), alone.origin)
	probe := startProbe(t, "stp", live, "--to", alone.origin)
	for len(probe.waiting) > 0 {
		probe.feed(200)
		probe.awaitSpooled()
	}
	probe.finish()
	alone.awaitHistoryOf(upload, live)
	alone.await("/api/history?limit=1000", 200, `"packets":false`)
	flows := alone.history()

	e := startEngines(t, 1)
	migrate := func() (string, error) {
		output, err := program(nil, append([]string{"migrate", "--data", alone.data}, e.flags()...)...).CombinedOutput()
		return string(output), err
	}
	if output, err := migrate(); err == nil || !strings.Contains(output, "another starhash server is using it") {
		t.Errorf("beside a running server: %s", output)
	}
	alone.Interrupt()
	_ = alone.Wait()
	// The first try fails at a file that cannot be read.
	path := filepath.Join(alone.data, "captures", filepath.Base(api)+".cap")
	if err := errors.Join(os.Rename(path, path+".aside"), os.Mkdir(path, 0o700)); err != nil {
		t.Fatal(err)
	}
	if output, err := migrate(); err == nil || !strings.Contains(output, "run the same command again") {
		t.Errorf("with an unreadable file: %s", output)
	}
	if err := errors.Join(os.Remove(path), os.Rename(path+".aside", path)); err != nil {
		t.Fatal(err)
	}
	if output, err := migrate(); err != nil {
		t.Fatal(output)
	}
	s := startServer(t, "one", e.flags()...).ready()
	s.json("DELETE", "/api/probe-tokens/"+token, nil)
	if output, err := migrate(); err != nil || !strings.HasPrefix(output, "0 captures copied") || s.json("GET", "/api/probe-tokens", nil)["total"] != 0.0 {
		t.Errorf("a second time: %s", output)
	}
	s.awaitHistoryOf(upload, live)
	s.await(api+"/notes", 200, "a note")
	s.await(api+"/transactions", 200, "HLR Berlin")
	s.await(shared, 200)
	if _, downloaded := s.call("GET", api+"/download", nil); !bytes.Equal([]byte(downloaded), upload) {
		t.Error("the download differs")
	}
	for i := 0; i < len(flows); i += 10 {
		s.await(flows[i]["url"].(string), 200, flows[i]["imsi"].(string))
	}
}
