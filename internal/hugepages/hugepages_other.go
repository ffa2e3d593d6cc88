//go:build !linux

package hugepages

// ForHeap does nothing on this system.
func ForHeap() {}
