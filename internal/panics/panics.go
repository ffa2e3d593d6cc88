// Package panics keeps a bug in one piece of work from ending the server.
package panics

import (
	"errors"
	"log/slog"
	"math/bits"
	"runtime/debug"
	"sync"
)

// ErrPanic is the error for work that panicked.
var ErrPanic = errors.New("starhash has a bug here; the server's log says where")

// Guard recovers, logs and counts panics.
type Guard struct {
	log   *slog.Logger
	lock  sync.Mutex
	byJob map[string]uint
}

// NewGuard returns a Guard that logs to log.
func NewGuard(log *slog.Logger) *Guard { return &Guard{log: log, byJob: map[string]uint{}} }

// Do returns the error of work, or ErrPanic if it panics. job names the kind of work in the log.
func (g *Guard) Do(job string, work func() error) (err error) {
	defer func() {
		value := recover()
		if value == nil {
			return
		}
		err = ErrPanic
		// A bug may strike on every packet, so only the 1st, 2nd, 4th, 8th... time is logged.
		if times := g.count(job); bits.OnesCount(times) == 1 {
			g.log.Error("a bug in starhash; please report it", "job", job, "times", times, "panic", value, "stack", string(debug.Stack()))
		}
	}()
	return work()
}

// Run is Do for work that has no error, and nothing to undo after a panic.
func (g *Guard) Run(job string, work func()) {
	_ = g.Do(job, func() error {
		work()
		return nil
	})
}

func (g *Guard) count(job string) uint {
	g.lock.Lock()
	defer g.lock.Unlock()
	g.byJob[job]++
	return g.byJob[job]
}

// Total returns the number of panics so far.
func (g *Guard) Total() (total int64) {
	g.lock.Lock()
	defer g.lock.Unlock()
	for _, times := range g.byJob {
		total += int64(times)
	}
	return total
}
