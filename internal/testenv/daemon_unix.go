//go:build unix

package testenv

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
)

// Daemon is a program that a test runs, kills, pauses and starts again. It is killed when the test ends.
type Daemon struct {
	Name string
	tb   testing.TB
	// command returns the program, ready to start.
	command    func() *exec.Cmd
	killSignal syscall.Signal
	logPath    string

	lock    sync.Mutex
	running *exec.Cmd
}

// NewDaemon starts a program. What it prints is kept for Log.
func NewDaemon(tb testing.TB, name string, command func() *exec.Cmd) *Daemon {
	return newDaemon(tb, name, syscall.SIGKILL, command)
}

func newDaemon(tb testing.TB, name string, killSignal syscall.Signal, command func() *exec.Cmd) *Daemon {
	d := &Daemon{Name: name, tb: tb, command: command, killSignal: killSignal, logPath: filepath.Join(tb.TempDir(), "log")}
	tb.Cleanup(d.Kill)
	d.Start()
	return d
}

// Start runs the program, unless it is running.
func (d *Daemon) Start() {
	d.lock.Lock()
	defer d.lock.Unlock()
	if d.running != nil {
		return
	}
	log, err := os.OpenFile(d.logPath, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	if err == nil {
		defer log.Close()
		command := d.command()
		command.Stdout, command.Stderr = log, log
		if err = command.Start(); err == nil {
			d.running = command
		}
	}
	if err != nil {
		d.tb.Errorf("%s does not start: %v", d.Name, err)
	}
}

// Kill ends the program as a crash would.
func (d *Daemon) Kill() {
	d.Resume()
	d.signal(d.killSignal, false)
	_ = d.Wait() // it was killed
}

// Wait returns how the program ended.
func (d *Daemon) Wait() error {
	d.lock.Lock()
	running := d.running
	d.running = nil
	d.lock.Unlock()
	if running == nil {
		return nil
	}
	return running.Wait()
}

// Interrupt asks the program to end.
func (d *Daemon) Interrupt() { d.signal(syscall.SIGTERM, false) }

// Pause freezes the program, and on Linux its children too. To others it is then like a machine that is cut off.
func (d *Daemon) Pause() { d.signal(syscall.SIGSTOP, true) }

// Resume undoes Pause.
func (d *Daemon) Resume() { d.signal(syscall.SIGCONT, true) }

func (d *Daemon) signal(signal syscall.Signal, withChildren bool) {
	d.lock.Lock()
	defer d.lock.Unlock()
	if d.running == nil {
		return
	}
	pid := d.running.Process.Pid
	// While the parent is stopped, it can neither start a child nor let a child's ID be used again.
	if signal != syscall.SIGCONT {
		_ = syscall.Kill(pid, signal) // it may have ended
	}
	if withChildren {
		for _, child := range childrenOf(pid) {
			_ = syscall.Kill(child, signal)
		}
	}
	if signal == syscall.SIGCONT {
		_ = syscall.Kill(pid, signal)
	}
}

func childrenOf(parent int) (children []int) {
	paths, _ := filepath.Glob("/proc/[0-9]*/status")
	for _, path := range paths {
		if status, _ := os.ReadFile(path); strings.Contains(string(status), fmt.Sprintf("\nPPid:\t%d\n", parent)) {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			children = append(children, pid)
		}
	}
	return children
}

// Log returns all that the program has printed.
func (d *Daemon) Log() string {
	text, _ := os.ReadFile(d.logPath)
	return string(text)
}

var givenPorts sync.Map

// FreeAddress returns a TCP address on loopback. It is below the ports that the system gives
// to clients, so it stays free while its program is down.
func FreeAddress(tb testing.TB) string {
	for range 1000 {
		address := fmt.Sprintf("127.0.0.1:%d", 10_000+rand.IntN(22_000))
		if _, isGiven := givenPorts.LoadOrStore(address, true); isGiven {
			continue
		}
		if listener, err := net.Listen("tcp", address); err == nil && listener.Close() == nil {
			return address
		}
	}
	tb.Fatal("no port is free")
	return ""
}
