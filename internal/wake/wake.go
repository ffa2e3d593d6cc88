// Package wake lets a loop rest until it has work.
package wake

import (
	"context"
	"time"
)

// Signal wakes a loop without waiting for it. The channel needs room for one signal.
func Signal(loop chan<- struct{}) {
	select {
	case loop <- struct{}{}:
	default:
	}
}

// Await rests until a signal comes, the time is up or ctx ends, and gives false in the last case.
func Await(ctx context.Context, signals <-chan struct{}, longest time.Duration) bool {
	select {
	case <-time.After(longest):
	case <-signals:
	case <-ctx.Done():
		return false
	}
	return true
}

// After is Await for a loop that nobody signals.
func After(ctx context.Context, length time.Duration) bool { return Await(ctx, nil, length) }
