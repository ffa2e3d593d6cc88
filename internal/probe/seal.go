package probe

import (
	"errors"
	"math/rand/v2"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/internal/probe/delivery"
	"starhash/internal/probe/spool"
	"starhash/internal/wake"
)

// WaitForRoom blocks while the queue is full.
func (p *Probe) WaitForRoom() {
	p.lock.Lock()
	defer p.lock.Unlock()
	for len(p.queue) >= maxQueued && !p.closed {
		p.changed.Wait()
	}
}

// Add queues a copy of a packet, unless the queue is full.
func (p *Probe) Add(packet capfile.Packet, hasWaited bool) bool {
	p.lock.Lock()
	defer p.lock.Unlock()
	if !hasWaited {
		p.canWait.Store(false)
	}
	if p.closed || !hasWaited && len(p.queue) >= maxQueued {
		return false
	}
	if len(p.queue) == 0 || p.queue[len(p.queue)-1].IsFull() {
		p.queue = append(p.queue, new(delivery.Builder))
		wake.Signal(p.wakeSealer)
	}
	p.queue[len(p.queue)-1].Add(&packet)
	return true
}

// keepSealing moves batches from the queue to the spool until the probe closes.
func (p *Probe) keepSealing() {
	idle := time.NewTicker(time.Second)
	defer idle.Stop()
	for {
		var oldest *delivery.Builder
		var closed bool
		p.update(func() {
			if closed = p.closed; len(p.queue) > 0 {
				oldest, p.queue[0], p.queue = p.queue[0], nil, p.queue[1:]
			}
		})
		p.countSourceDrops()
		if oldest != nil {
			p.config.Panics.Run("spooling", func() { p.store(oldest) })
			p.fillNextBatch()
			continue
		} else if closed {
			return
		}
		select {
		case <-p.wakeSealer:
		case <-idle.C:
		}
	}
}

// fillNextBatch waits for the seal interval, unless a batch is full before.
func (p *Probe) fillNextBatch() {
	for due := time.After(sealInterval); ; {
		p.lock.Lock()
		isUrgent := len(p.queue) > 1 || p.closed
		p.lock.Unlock()
		if isUrgent {
			return
		}
		select {
		case <-p.wakeSealer:
		case <-due:
			return
		}
	}
}

// store spools a batch, or counts its packets as dropped.
func (p *Probe) store(batch *delivery.Builder) {
	sealed := batch.Seal(p.series, p.next)
	err := p.spool.Append(sealed)
	for errors.Is(err, spool.ErrFull) && p.waitForSpool(int64(len(sealed))) {
		err = p.spool.Append(sealed)
	}
	if err != nil && !p.isDropping {
		p.config.Log.Warn("new packets are dropped until the spool has room", "reason", err)
	} else if err == nil && p.isDropping {
		p.config.Log.Info("packets are kept again", "dropped", p.spool.Dropped(0))
	}
	if p.isDropping = err != nil; err == nil {
		p.next += int64(batch.Packets())
		wake.Signal(p.wakeSender)
		return
	}
	if p.spool.Dropped(int64(batch.Packets())); !errors.Is(err, spool.ErrFull) {
		// The batch may be on disk after all, so its numbers cannot be given to other packets.
		p.series, p.next = rand.Uint64(), 0
	}
}

// waitForSpool holds back a stream that is read faster than it can be sent. It reports false at once
// if the receiver is away: whatever feeds the stream would then lose packets that nobody counts.
func (p *Probe) waitForSpool(needed int64) bool {
	p.lock.Lock()
	defer p.lock.Unlock()
	for !p.spool.HasRoom(needed) && p.spool.Waiting() > 0 && p.failure == nil && p.canWait.Load() {
		p.changed.Wait()
	}
	return p.spool.HasRoom(needed)
}

func (p *Probe) countSourceDrops() {
	var total int64
	for _, source := range p.Sources() {
		total += source.Drops + source.KernelDrops
	}
	p.spool.Dropped(max(total-p.sourceDrops, 0))
	p.sourceDrops = total
}
