package live

import "starhash/internal/capture/capfile"

// batch holds packets. Their data is in bytes, one after another, with the lengths in sizes.
type batch struct {
	packets []capfile.Packet
	sizes   []int
	bytes   []byte
	// canWait lists the indexes of the packets whose sources lose nothing by waiting.
	canWait []int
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

func (b *batch) empty() { *b = batch{b.packets[:0], b.sizes[:0], b.bytes[:0], b.canWait[:0]} }

// addWaiting adds a packet whose source can wait.
func (b *batch) addWaiting(p capfile.Packet) {
	b.canWait = append(b.canWait, len(b.packets))
	b.add(p)
}

// split gives copies of the packets whose sources can wait to one batch, and returns the others.
func (b *batch) split(waiting *batch) (others batch) {
	rest, canWait := b.bytes, b.canWait
	for i, p := range b.packets {
		p.Data, rest = rest[:b.sizes[i]], rest[b.sizes[i]:]
		if len(canWait) > 0 && canWait[0] == i {
			waiting.addWaiting(p)
			canWait = canWait[1:]
		} else {
			others.add(p)
		}
	}
	return others
}

// WaitForRoom blocks while the queue or the disk is full.
func (r *Recorder) WaitForRoom() {
	r.lock.Lock()
	defer r.lock.Unlock()
	for r.wake != nil && (r.queue.size() > queueBytes || r.isHoldingBack && r.ctx.Err() == nil) {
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
	if hasWaited {
		r.queue.addWaiting(p)
	} else {
		r.queue.add(p)
	}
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
