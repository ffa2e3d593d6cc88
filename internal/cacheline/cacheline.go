// Package cacheline keeps the cores of a scan from slowing each other down.
package cacheline

// Pad goes around what one core writes for every packet, so that it shares no cache line with what another core uses.
type Pad [64]byte
