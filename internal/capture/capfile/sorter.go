package capfile

import (
	"bytes"
	"time"
)

// Sorter gives a file's packets in the order of time, where its interfaces were written out of it.
// pcapng promises no order across interfaces, and a tap may write each direction in bursts.
//
// The packets of one interface keep their order, since a clock can step. Those of a live
// recording are never held: its probes are decoded apart, and it is read as it grows.
type Sorter struct {
	reader *Reader
	limits SortLimits
	// queues holds the packets that wait, by interface, and filled lists the queues that hold any.
	queues    [][]sortedPacket
	filled    []int
	heldBytes int
	// described counts the file's interfaces.
	described int
	read      uint32
	err       error

	// FirstTime is that of the file's first packet. Reordered tells that some packet has overtaken another.
	FirstTime int64
	Reordered bool
}

// SortLimits bounds what a Sorter holds while an interface is silent. Disorder beyond that stays.
type SortLimits struct {
	Bytes int
	// Wait, if not 0, bounds the real time for which a packet is held, as a live stream needs.
	Wait time.Duration
}

type sortedPacket struct {
	Packet
	number uint32
	heldAt time.Time
}

// heldOverhead is what a waiting packet counts beside its data.
const heldOverhead = 96

// NewSorter takes over the reading.
func NewSorter(r *Reader, limits SortLimits) *Sorter { return &Sorter{reader: r, limits: limits} }

// Next is Reader.Next. It also gives the packet's number in the file, from 1.
func (s *Sorter) Next(p *Packet) (number uint32, err error) {
	for !s.due() {
		if s.err != nil {
			return 0, s.err
		}
		if s.err = s.reader.Next(p); s.err != nil {
			continue
		}
		if s.read++; s.read == 1 {
			s.FirstTime = p.Time
		}
		if len(s.filled) == 0 && (p.Interfaces < 2 || p.Probe != "") {
			return s.read, nil
		}
		s.hold(p)
	}
	return s.release(p), nil
}

// Ready is Reader.Ready. It may say no where Next would not wait.
func (s *Sorter) Ready() bool { return s.due() || s.described < 2 && s.reader.Ready() }

// Complete counts the packets from the file's start that have all been given.
func (s *Sorter) Complete() uint32 {
	complete := s.read
	for _, queue := range s.filled {
		complete = min(complete, s.queues[queue][0].number-1)
	}
	return complete
}

func (s *Sorter) hold(p *Packet) {
	// Further interfaces share queues, so that finding the earliest packet stays cheap.
	const mostQueues = 64
	queue := int(p.Interface) % mostQueues
	for len(s.queues) <= queue {
		s.queues = append(s.queues, nil)
	}
	if len(s.queues[queue]) == 0 {
		s.filled = append(s.filled, queue)
	}
	held := sortedPacket{*p, s.read, time.Now()}
	held.Data = bytes.Clone(p.Data)
	s.queues[queue] = append(s.queues[queue], held)
	s.heldBytes += heldOverhead + len(p.Data) + p.carriedSize()
	if s.described = min(int(p.Interfaces), mostQueues); p.Probe != "" {
		s.described = 0
	}
}

// due tells whether the earliest packet that is held can go.
func (s *Sorter) due() bool {
	if len(s.filled) == 0 {
		return false
	}
	return s.err != nil || len(s.filled) >= s.described || s.heldBytes > s.limits.Bytes ||
		s.limits.Wait > 0 && time.Since(s.queues[s.filled[s.earliest()]][0].heldAt) > s.limits.Wait
}

// earliest gives the place in filled of the queue whose first packet is next.
func (s *Sorter) earliest() (best int) {
	for i, queue := range s.filled {
		a, b := &s.queues[queue][0], &s.queues[s.filled[best]][0]
		if a.Time < b.Time || a.Time == b.Time && a.number < b.number {
			best = i
		}
	}
	return best
}

func (s *Sorter) release(p *Packet) (number uint32) {
	at := s.earliest()
	queue := &s.queues[s.filled[at]]
	*p, number = (*queue)[0].Packet, (*queue)[0].number
	s.Reordered = s.Reordered || number != s.Complete()+1
	s.heldBytes -= heldOverhead + len(p.Data) + p.carriedSize()
	(*queue)[0] = sortedPacket{}
	if *queue = (*queue)[1:]; len(*queue) == 0 {
		s.filled = append(s.filled[:at], s.filled[at+1:]...)
	}
	return number
}
