package main

import (
	"runtime"
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for large pages where the heap of a scan will grow. In a
// virtual machine, faulting that room in page by page is a noticeable part of the run.
func preferHugePages() {
	const scanHeap = 32 << 20
	defer debug.SetGCPercent(debug.SetGCPercent(-1))             // one collection is enough
	_ = unix.Madvise(make([]byte, scanHeap), unix.MADV_HUGEPAGE) // only a hint
	// The room is untouched, so not yet resident; once collected, the allocator uses it first.
	runtime.GC()
}
