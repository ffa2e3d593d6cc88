package main

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"starhash/internal/wake"
)

func liveHeap() uint64 {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	return live[0].Value.Uint64()
}

// setHeapGrowth says by how many percent the heap may grow between collections, unless GOGC does.
func setHeapGrowth(percent uint64) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(int(percent))
	}
}

// holdLargeHeapDown lets a large heap grow by half between collections instead of doubling.
// The heap is large where many transactions wait for an earlier one. Collecting a small one more often would only cost time.
func holdLargeHeapDown() {
	const large, percent = 12 << 20, 50
	if liveHeap() > large {
		setHeapGrowth(percent)
	}
}

// giveSmallHeapRoom lets a server's heap grow by up to 256 MiB between collections, until ctx ends.
// Storing flows makes much garbage beside a small heap, and the collector would take a tenth of that time.
func giveSmallHeapRoom(ctx context.Context) {
	const room, usualPercent, mostPercent = 256 << 20, 100, 400
	defer setHeapGrowth(usualPercent)
	var last uint64
	for wake.After(ctx, time.Second) {
		percent := min(max(100*room/max(liveHeap(), 1), usualPercent), mostPercent)
		if percent != last { // setting it stops every goroutine for a moment
			setHeapGrowth(percent)
		}
		last = percent
	}
}
