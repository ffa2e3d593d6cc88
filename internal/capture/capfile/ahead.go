package capfile

import (
	"fmt"
	"slices"
)

// A batch is large because waking the other goroutine costs as much as reading hundreds of packets.
const (
	batchCount   = 4
	batchBytes   = 128 << 10
	batchPackets = 1024
)

type batch struct {
	packets []Packet
	data    []byte
	// err is the error, if any, that followed the last packet.
	err error
}

// fill reads packets until the batch is full or the file ends.
func (b *batch) fill(from format) {
	// Nothing else could recover on this goroutine, so a panic would end the whole server.
	defer func() {
		if reason := recover(); reason != nil {
			b.err = fmt.Errorf("starhash failed while reading the file: %v", reason)
		}
	}()
	const usualPacket = 2048
	b.packets, b.data = slices.Grow(b.packets[:0], batchPackets), slices.Grow(b.data[:0], batchBytes+usualPacket)
	for carried := 0; len(b.data)+carried < batchBytes && len(b.packets) < batchPackets; {
		p := &b.packets[:len(b.packets)+1][len(b.packets)]
		if b.err = from.next(p); b.err != nil {
			return
		}
		carried += p.carriedSize()
		start := len(b.data)
		b.data = append(b.data, p.Data...)
		b.packets, p.Data = b.packets[:len(b.packets)+1], b.data[start:]
	}
}

// readAhead is a format that gives the packets which another goroutine has read.
type readAhead struct {
	full, free chan *batch
	current    *batch
	taken      int
}

// ReadAhead moves the reading, and any decompression, to another core. Use it only
// on a file: stop waits for the read in progress, which on a stream may never end.
// Do not call Ready afterwards.
//
// A plain pcap is left alone: reading its records in place costs less than handing them over.
func (r *Reader) ReadAhead() (stop func()) {
	if r.Format == "pcap" && !r.Packed {
		return func() {}
	}
	from, done := r.format, make(chan struct{})
	a := &readAhead{full: make(chan *batch, batchCount), free: make(chan *batch, batchCount), current: new(batch)}
	for range batchCount - 1 {
		a.free <- new(batch)
	}
	go func() {
		defer close(done)
		for b := range a.free {
			b.fill(from)
			if a.full <- b; b.err != nil {
				return
			}
		}
	}()
	r.format = a
	return func() {
		close(a.free)
		<-done
	}
}

func (a *readAhead) next(p *Packet) error {
	for a.taken == len(a.current.packets) {
		if a.current.err != nil {
			return a.current.err
		}
		a.free <- a.current
		a.current, a.taken = <-a.full, 0
	}
	*p = a.current.packets[a.taken]
	a.taken++
	return nil
}

func (a *readAhead) ready([]byte) bool { return true }
