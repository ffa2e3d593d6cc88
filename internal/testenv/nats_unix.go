//go:build unix

package testenv

import (
	"fmt"
	"net"
	"os/exec"
	"strings"
	"testing"
)

// NATS starts some brokers with JetStream on loopback, as a cluster if they are several, and returns their URLs.
// It does not wait for them.
func NATS(tb testing.TB, count int, moreArgs ...string) (urls string, brokers []*Daemon) {
	tb.Helper()
	program := Program(tb, "nats-server", "/usr/sbin/nats-server") // Debian's is on root's PATH only
	var clients, routes []string
	for range count {
		clients, routes = append(clients, FreeAddress(tb)), append(routes, "nats://"+FreeAddress(tb))
	}
	for i, address := range clients {
		name := fmt.Sprintf("broker%d", i+1)
		host, port, _ := net.SplitHostPort(address)
		args := append([]string{"--jetstream", "--addr", host, "--port", port, "--name", name, "--store_dir", tb.TempDir()}, moreArgs...)
		if count > 1 {
			args = append(args, "--cluster_name", "test", "--cluster", routes[i], "--routes", strings.Join(routes, ","))
		}
		brokers = append(brokers, NewDaemon(tb, name, func() *exec.Cmd { return exec.Command(program, args...) }))
	}
	return "nats://" + strings.Join(clients, ",nats://"), brokers
}
