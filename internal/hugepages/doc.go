// Package hugepages asks Linux for large pages, which it may refuse. In a virtual
// machine, faulting memory in by small pages is a noticeable part of a scan.
package hugepages
