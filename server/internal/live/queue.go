package live

import "starhash/internal/capture/capfile"

// batch holds packets. Their data is in bytes, one after another, with the lengths in sizes.
type batch struct {
	packets []capfile.Packet
	sizes   []int
	bytes   []byte
}

// size is about what the batch takes, in memory and on disk.
func (b *batch) size() int64 {
	const packetOverhead = 96
	return int64(len(b.bytes) + packetOverhead*len(b.packets))
}

func (b *batch) add(p capfile.Packet) {
	b.bytes, b.sizes, p.Data = append(b.bytes, p.Data...), append(b.sizes, len(p.Data)), nil
	b.packets = append(b.packets, p)
}

func (b *batch) empty() { *b = batch{b.packets[:0], b.sizes[:0], b.bytes[:0]} }

// WaitForRoom blocks while the queue is full.
func (r *Recorder) WaitForRoom() {
	r.lock.Lock()
	defer r.lock.Unlock()
	for r.wake != nil && r.queue.size() > queueBytes {
		r.room.Wait()
	}
}

// Add queues a copy of a packet, unless the queue is full.
func (r *Recorder) Add(p capfile.Packet, hasWaited bool) bool {
	r.lock.Lock()
	defer r.lock.Unlock()
	if r.wake == nil || !hasWaited && r.queue.size() > queueBytes {
		return false
	}
	r.queued++
	r.queue.add(p)
	r.wakeWriter()
	return true
}

// wakeWriter needs the lock.
func (r *Recorder) wakeWriter() {
	select {
	case r.wake <- struct{}{}:
	default:
	}
}
