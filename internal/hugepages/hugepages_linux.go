package hugepages

import (
	"runtime"
	"runtime/debug"
	"syscall"
	"unsafe"
)

// landmark lies among the program's zeroed variables, which the linker orders by size.
var landmark *byte

// gopacket fills five megabytes of such variables as the program starts. This
// runs before it, since gopacket waits for package net and this package does not.
func init() {
	const span = 8 << 20
	page := uintptr(unsafe.Pointer(&landmark)) &^ uintptr(syscall.Getpagesize()-1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, page, span, syscall.MADV_HUGEPAGE)
}

// ForHeap asks for them where the heap of a scan will grow.
func ForHeap() {
	const scanHeap = 32 << 20
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // one collection is enough
	_ = syscall.Madvise(make([]byte, scanHeap), syscall.MADV_HUGEPAGE)
	// The room is untouched, so not yet resident; once collected, the allocator uses it first.
	runtime.GC()
}
