package cluster

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"starhash/dissect"
	"starhash/internal/probe/broker"
	"starhash/internal/probe/delivery"
	"starhash/server/internal/indexes"
	"starhash/server/internal/live"
	"starhash/server/internal/store"
)

// maxDeliveries ends a recording of many small deliveries, so that a server which takes over can read it in a few seconds.
const maxDeliveries = 50_000

// follower builds a site's current recording on this server, from the stream. The site's holder
// always has one. Another server has one while people look at the recording there.
type follower struct {
	capture store.Capture
	start   start
	// stream is the identity of the stream that is read.
	stream string
	// origins lists the recordings that its start goes back to.
	origins []dissect.Origin
	// carriedFrames counts the frames that the recording begins with.
	carriedFrames int
	index         *indexes.Index
	stop          context.CancelFunc
	// caughtUp is closed once the deliveries that were waiting have been read, and done when the follower has stopped.
	caughtUp, done chan struct{}
	// lastUsed is in Unix nanoseconds.
	lastUsed atomic.Int64

	// lock guards the fields below until done is closed.
	lock    sync.Mutex
	replica *live.Replica
	// next is the sequence number of the first message that is not part of the recording.
	next uint64
	// deliveries counts those from the first that had a packet.
	deliveries int
	// handover is for the next recording. It is set if the follower has reached the end, and else err is.
	handover dissect.Handover
	err      error
}

func (c *Cluster) newFollower(s site) (*follower, error) {
	capture, err := c.config.Store.Capture(s.capture)
	if err != nil {
		return nil, err
	}
	from, err := c.readStart(s)
	if err != nil {
		return nil, err
	}
	probes, err := live.ParseProbes(from.probes)
	if err != nil {
		return nil, err
	}
	replica, err := live.NewReplica(c.config.Store, c.config.Indexes, c.log, capture, from.carried, probes)
	if err != nil {
		return nil, err
	}
	origins := dissect.Handover(from.carried).Origins()
	from.carried = nil
	ctx, stop := context.WithCancel(context.Background())
	f := &follower{
		capture: capture, start: from, origins: origins, stream: s.stream, carriedFrames: replica.Frames(), index: replica.Index(), stop: stop,
		caughtUp: make(chan struct{}), done: make(chan struct{}), replica: replica, next: from.firstMessage,
	}
	go func() {
		defer close(f.done)
		f.err = c.config.Panics.Do("following a site", func() error { return c.follow(ctx, f) })
	}()
	return f, nil
}

func (c *Cluster) follow(ctx context.Context, f *follower) error {
	caughtUp := sync.OnceFunc(func() { close(f.caughtUp) })
	packets := &reader{Engines: c.Engines, stream: packetStream, subject: broker.SiteSubject(f.capture.Site), next: f.next}
	if err := packets.read(ctx, caughtUp, f.apply); err != nil {
		return err
	}
	var err error
	f.handover, err = f.replica.HandOver(ctx, c.config.Panics)
	if ctx.Err() != nil {
		return ctx.Err()
	} else if err != nil {
		c.log.Error("open transactions not handed over to the next recording", "capture", f.capture.ID, "error", err)
	}
	return f.replica.End(ctx)
}

// apply takes a message, unless the recording ends before it. Where it ends depends on nothing but the messages.
func (f *follower) apply(m message) (more bool, err error) {
	f.lock.Lock()
	defer f.lock.Unlock()
	if f.replica.HasExpired(f.start.limits, m.stored) {
		f.next = m.sequence
		return false, nil
	}
	site, probeName := broker.SenderOf(m.subject)
	if probeName == ownSender && string(m.data) == endMark+" "+f.capture.ID {
		f.next = m.sequence + 1
		return false, nil
	}
	// What is no delivery is passed over. The probe's next delivery shows if packets are missing.
	if d, err := delivery.Parse(probeName, m.data); err == nil {
		d.Site = site
		if err := f.replica.Apply(d, m.stored); err != nil {
			return false, err
		}
	}
	if f.next = m.sequence + 1; !f.replica.IsEmpty() {
		f.deliveries++
	}
	return !f.replica.IsFull(f.start.limits) && f.deliveries < maxDeliveries, nil
}

func (f *follower) isDone() bool {
	select {
	case <-f.done:
		return true
	default:
		return false
	}
}

// wait returns once the index has all that was in the stream when the follower began, and at least some frames.
func (f *follower) wait(ctx context.Context, frames int) error {
	select {
	case <-f.caughtUp:
	case <-f.done:
		return f.err
	case <-ctx.Done():
		return ctx.Err()
	}
	f.lock.Lock()
	frames = max(frames, f.replica.Frames())
	f.lock.Unlock()
	f.index.Wait(ctx, func(s indexes.Status) bool { return s.Frames >= frames })
	return ctx.Err()
}

func (f *follower) close() {
	f.stop()
	<-f.done
	f.replica.Close()
}

// followed holds a site's follower, if it has one.
type followed struct {
	sync.Mutex
	follower *follower
}

func (s *followed) close() {
	if s.follower != nil {
		s.follower.close()
		s.follower = nil
	}
}

func (c *Cluster) followedSite(name string) *followed {
	s, _ := c.followers.LoadOrStore(name, new(followed))
	return s.(*followed)
}

var errStreamReplaced = errors.New("the stream of packets was lost, and this recording with it")

// useFollower returns the follower of a site's current recording, and the site as it is now. Release its index when done.
func (c *Cluster) useFollower(name string) (*follower, site, error) {
	slot := c.followedSite(name)
	slot.Lock()
	defer slot.Unlock()
	s, err := c.readSite(name)
	if err != nil {
		return nil, s, err
	} else if s.stream != c.streams.latest.Load().identity {
		return nil, s, errStreamReplaced
	}
	if f := slot.follower; f != nil && (f.capture.ID != s.capture || f.isDone() && f.err != nil) {
		slot.close()
	}
	if slot.follower == nil {
		if err = c.need(NATS); err == nil {
			slot.follower, err = c.newFollower(s)
		}
		if err != nil {
			return nil, s, err
		}
	}
	slot.follower.lastUsed.Store(time.Now().UnixNano())
	slot.follower.index.Retain()
	return slot.follower, s, nil
}

// closeFollower stops following a site, if isOver says so.
func (c *Cluster) closeFollower(name string, isOver func(*follower) bool) {
	slot := c.followedSite(name)
	slot.Lock()
	defer slot.Unlock()
	if slot.follower != nil && isOver(slot.follower) {
		slot.close()
	}
}

// Prepare puts a capture on this server's disk, so that it can be opened. It is for indexes.Cache.
func (c *Cluster) Prepare(capture store.Capture) error {
	if capture.IsBeingRecorded() {
		isCurrent, err := c.prepareRecording(capture)
		if isCurrent || err != nil {
			return err
		}
		if capture, err = c.config.Store.Capture(capture.ID); err != nil {
			return err
		}
	}
	if capture.Site != "" {
		c.closeFollower(capture.Site, func(f *follower) bool { return f.capture.ID == capture.ID })
	}
	if !c.config.Store.IsCached(capture) {
		c.config.Indexes.Evict(capture.ID)
	}
	return c.config.Store.Fetch(capture)
}

func (c *Cluster) prepareRecording(capture store.Capture) (isCurrent bool, err error) {
	const longestWait = 15 * time.Second
	f, s, err := c.useFollower(capture.Site)
	if err != nil {
		return false, err
	}
	defer f.index.Release()
	if s.capture != capture.ID {
		return false, nil
	}
	// While NATS is away, or if catching up takes long, what there is so far is shown.
	ctx, cancel := context.WithTimeout(context.Background(), longestWait)
	defer cancel()
	if c.need(NATS) != nil || f.wait(ctx, s.storedFrames) == nil || ctx.Err() != nil {
		return true, nil
	} else if errors.Is(f.err, context.Canceled) { // the recording has just ended
		return false, nil
	}
	return false, f.err
}
