package main

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"regexp"
	"testing"
)

// asProgram is the environment variable that makes the test binary act as starhash itself.
const asProgram = "STARHASH_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	m.Run()
}

// site is `starhash serve`, running on loopback.
type site struct {
	origin, gsmtap string
	// signIn is the address that signs a browser in, unless the server was given a token.
	signIn string
	// printed gets the next address that the server prints.
	printed chan string
	// restarts tells that pages may find the server away.
	restarts bool
}

// serve runs a server in this process until the test ends.
func serve(tb testing.TB) site {
	s := startSite(tb, func(ctx context.Context, args []string, out io.Writer) int {
		return run(ctx, args, nil, out, os.Stderr)
	})
	s.signIn = <-s.printed
	return s
}

// serveWithToken runs a server that asks for sign-in. The token comes from the environment,
// which parallel tests share, so this server is a process of its own.
func serveWithToken(tb testing.TB, token string) site {
	return startSite(tb, func(ctx context.Context, args []string, out io.Writer) int {
		server := exec.CommandContext(ctx, os.Args[0], args...)
		server.Env = append(os.Environ(), asProgram+"=1", "STARHASH_TOKEN="+token)
		server.Stdout, server.Stderr = out, os.Stderr
		server.Cancel = func() error { return server.Process.Signal(os.Interrupt) }
		_ = server.Run() // the exit code tells; it is -1 if the process did not start
		return server.ProcessState.ExitCode()
	})
}

// startSite calls runServer, which must return an exit code once its context ends, and reads the addresses that it prints.
func startSite(tb testing.TB, runServer func(ctx context.Context, args []string, out io.Writer) int) site {
	ctx, cancel := context.WithCancel(context.Background())
	reader, writer := io.Pipe()
	exit, data := make(chan int), tb.TempDir()
	go func() {
		code := runServer(ctx, []string{"serve", "--listen", "127.0.0.1:0", "--gsmtap", "127.0.0.1:0", "--data", data}, writer)
		_ = writer.Close()
		exit <- code
	}()
	tb.Cleanup(func() {
		if cancel(); <-exit != 0 {
			tb.Error("the server did not exit cleanly")
		}
	})
	lines, address := bufio.NewScanner(reader), regexp.MustCompile(`(http://)?127[\d.:]+(/\S+)?`)
	next := func() string {
		lines.Scan()
		return address.FindString(lines.Text())
	}
	s := site{gsmtap: next(), origin: next(), printed: make(chan string, 1)}
	go func() {
		s.printed <- next()
		_, _ = io.Copy(io.Discard, reader)
	}()
	return s
}
