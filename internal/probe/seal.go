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
	for len(p.queue) >= maxQueuedOfStreams && !p.closed {
		p.changed.Wait()
	}
}

// Add queues a copy of a packet, unless the queue is full.
func (p *Probe) Add(packet capfile.Packet, hasWaited bool) bool {
	p.lock.Lock()
	defer p.lock.Unlock()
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
		var covered time.Time
		p.update(func() {
			closed, covered = p.closed, time.Now()
			if len(p.queue) > 0 {
				oldest, p.queue[0], p.queue = p.queue[0], nil, p.queue[1:]
				covered = oldest.Taken()
			}
		})
		p.countSourceDrops()
		if len(p.Sources()) > 0 {
			p.spool.Cover(covered.UTC())
		}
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

// store spools a batch. It waits for room, whether or not the receiver is there, so only a probe that must stop drops one.
// Meanwhile the queue fills, and then streams wait and the other sources drop.
func (p *Probe) store(batch *delivery.Builder) {
	sealed := batch.Seal(p.series, p.next)
	err := p.spool.Append(sealed)
	for err != nil && p.mayWait.Err() == nil {
		p.waitForRoom(err)
		err = p.spool.Append(sealed)
	}
	if err != nil {
		p.spool.Dropped(int64(batch.Packets()))
		// The batch may be on disk after all, so its numbers cannot be given to other packets.
		p.series, p.next = rand.Uint64(), 0
		return
	}
	if p.isWaiting {
		p.config.Log.Info("packets are spooled again", "lost", p.Lost())
	}
	p.isWaiting = false
	p.next += int64(batch.Packets())
	wake.Signal(p.wakeSender)
}

// waitForRoom returns after a delivery, or after a while, since others may free the disk too.
func (p *Probe) waitForRoom(reason error) {
	p.lock.Lock()
	isStuck := p.failure != nil || !errors.Is(reason, spool.ErrFull)
	p.lock.Unlock()
	if isStuck && !p.isWaiting {
		p.config.Log.Warn("packets cannot be spooled; streams wait, and other sources will drop new packets", "reason", reason)
		p.isWaiting = true
	}
	wake.Await(p.mayWait, p.roomInSpool, time.Second)
	p.countSourceDrops()
}

func (p *Probe) countSourceDrops() {
	var total int64
	for _, source := range p.Sources() {
		total += source.Drops + source.KernelDrops
	}
	p.spool.Dropped(max(total-p.sourceDrops, 0))
	p.sourceDrops = total
}
