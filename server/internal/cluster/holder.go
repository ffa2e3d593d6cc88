package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"starhash/dissect"
	"starhash/internal/probe/broker"
	"starhash/internal/wake"
	"starhash/server/internal/history"
	"starhash/server/internal/history/feed"
	"starhash/server/internal/indexes"
	"starhash/server/internal/live"
)

// purgeDelay keeps a recording's deliveries in the stream until the other servers have seen that it has ended.
const purgeDelay = time.Minute

// ownSender stands in the place of a probe's name in the messages of a site's holder.
const ownSender = "_"

// holder does the work of a site's lease. It stores the flows of the current recording in the history, and when
// that ends it stores the file and begins the next. Each step can be done again by whoever has the lease next.
type holder struct {
	*Cluster
	lease   lease
	site    string
	history *history.DB
	// The deliveries before purgeBefore were found at noted to be needed no more. Those before purged are gone.
	purgeBefore, purged uint64
	noted               time.Time
	originsChecked      time.Time
}

// keepSite works until ctx ends.
func (c *Cluster) keepSite(ctx context.Context, l lease, site string) {
	h := &holder{Cluster: c, lease: l, site: site, history: c.config.History.Fenced(l.fence)}
	defer c.failures.Delete(site)
	for ctx.Err() == nil {
		err := c.config.Panics.Do("keeping a site", func() error { return h.keepRecording(ctx) })
		if errors.Is(err, errLeaseLost) || ctx.Err() != nil {
			return
		}
		if h.report(err); err != nil {
			wake.After(ctx, feed.LiveInterval)
		}
	}
}

// report logs a failure when it begins, unless an engine's absence explains it.
func (h *holder) report(err error) {
	if err == nil {
		h.failures.Delete(h.site)
	} else if _, isKnown := h.failures.Swap(h.site, err); !isKnown && h.Away() == nil {
		h.log.Warn("a site's packets wait in NATS until they can be recorded", "site", h.site, "error", err)
	}
}

// keepRecording returns nil once the current recording has ended and the next has begun.
func (h *holder) keepRecording(ctx context.Context) error {
	f, s, err := h.useFollower(h.site)
	if errors.Is(err, errStreamReplaced) {
		return h.giveUpRecording(s)
	} else if err != nil {
		return err
	}
	defer f.index.Release()
	since, err := catchUp(ctx, f, s.storedFrames)
	if err != nil {
		return err
	}
	flows := h.config.Feeder.Resume(h.history, f.capture, f.index, f.carriedFrames, since)
	for saved := (progress{}); ; {
		f.lastUsed.Store(time.Now().UnixNano())
		if f.stream != h.streams.latest.Load().identity {
			return errStreamReplaced
		}
		isDone := f.isDone()
		if isDone && f.err != nil {
			return f.err
		}
		if saved, err = h.storeFlows(ctx, f, flows, saved); err != nil {
			return err
		}
		if h.report(nil); isDone {
			return h.endRecording(ctx, f)
		}
		h.endIfQuiet(ctx, f)
		h.endToForget(ctx, f)
		h.purge(ctx, max(f.start.firstMessage, saved.emptyUntil))
		if !wake.Await(ctx, f.done, feed.LiveInterval) {
			return ctx.Err()
		}
	}
}

// catchUp waits until the follower is as far as the last holder was, so that no flow goes
// back to an earlier state. It returns the last of the index's changes that the history has.
func catchUp(ctx context.Context, f *follower, storedFrames int) (since uint64, err error) {
	const longestWait = time.Minute
	limited, cancel := context.WithTimeout(ctx, longestWait)
	defer cancel()
	if err := f.wait(limited, 0); err != nil {
		return 0, err
	}
	// If NATS has lost deliveries, the recording may never get as long as it was.
	briefly, cancel := context.WithTimeout(ctx, 3*answerTime)
	defer cancel()
	if f.wait(briefly, storedFrames) == nil {
		since = f.index.SequenceAt(storedFrames)
	}
	return since, ctx.Err()
}

// storeFlows brings the history up to date, and saves the progress if it differs from the last.
func (h *holder) storeFlows(ctx context.Context, f *follower, flows *feed.Recording, last progress) (progress, error) {
	status, _ := f.index.Watch()
	if err := flows.CatchUp(ctx); err != nil {
		return last, err
	}
	now := progress{frames: status.Frames, transactions: status.Transactions}
	f.lock.Lock()
	if now.probes = f.replica.Probes.Encode(); f.replica.IsEmpty() {
		now.emptyUntil = f.next
	}
	f.lock.Unlock()
	if now == last {
		return last, nil
	}
	return now, h.saveProgress(h.lease, f.capture, now)
}

// endIfQuiet sends a message that is no delivery. Its time then ends a recording that is too old, on every server.
func (h *holder) endIfQuiet(ctx context.Context, f *follower) {
	f.lock.Lock()
	isDue := f.replica.HasExpired(f.start.limits, time.Now())
	f.lock.Unlock()
	if isDue {
		h.publishOwn(ctx, nil)
	}
}

// publishOwn puts a message into the site's stream under a name that no probe can have.
func (h *holder) publishOwn(ctx context.Context, data []byte) {
	limited, cancel := context.WithTimeout(ctx, answerTime)
	defer cancel()
	_ = h.nats.Publish(limited, h.site, ownSender, data) // it is sent again in a later turn
}

func (h *holder) endRecording(ctx context.Context, f *follower) error {
	handover, err := h.withoutForgotten(ctx, f.handover)
	if err != nil {
		return err
	}
	end := ending{Capture: f.capture, stream: f.stream, next: start{firstMessage: f.next, carried: handover, probes: f.replica.Probes.Encode()}}
	status, _ := f.index.Watch()
	if end.Frames, end.Transactions, end.Writer = status.Frames, status.Transactions, h.lease.term; status.State != indexes.Ready {
		end.Frames = -1 // it is indexed again from its file
	}
	if end.digest, end.Size, err = h.config.Store.Digest(f.capture); err != nil {
		h.closeFollower(h.site, func(other *follower) bool { return other == f }) // its file is built anew
		return err
	}
	if err = h.config.Store.PutFiles(end.Capture); err == nil {
		err = h.rotate(h.lease, end)
	}
	if err == nil {
		h.purge(context.Background(), f.next)
		h.budget.NoteSize(end.Size)
		h.Wake()
	}
	return err
}

// giveUpRecording lists the current recording as one whose file is missing, and begins the next with the new stream.
func (h *holder) giveUpRecording(s site) error {
	capture, err := h.config.Store.Capture(s.capture)
	if err != nil {
		return err
	}
	probes, err := live.ParseProbes(s.latestProbes)
	if err != nil {
		return err
	}
	lost, err := h.readStart(s)
	if err != nil {
		return err
	}
	h.log.Error("NATS has lost the stream of packets, and with it the site's current recording", "site", h.site, "capture", s.capture)
	capture.Size, h.purgeBefore, h.purged = 1, 0, 0
	next := start{firstMessage: 1, carried: dissect.Handover(lost.carried).WithoutFlows(), probes: probes.Encode()}
	return h.rotate(h.lease, ending{capture, "unknown", h.streams.latest.Load().identity, next})
}

// purge removes from the stream the deliveries that have not been needed for a while. Those before needed are not needed now.
func (h *holder) purge(ctx context.Context, needed uint64) {
	if time.Since(h.noted) < purgeDelay {
		return
	}
	// To JetStream, a purge before 0 or 1 is one of everything.
	if h.purgeBefore > max(h.purged, 1) {
		limited, cancel := context.WithTimeout(ctx, answerTime)
		defer cancel()
		if h.streams.latest.Load().packets.Purge(limited, jetstream.WithPurgeSubject(broker.SiteSubject(h.site)), jetstream.WithPurgeSequence(h.purgeBefore)) == nil {
			h.purged = h.purgeBefore
		}
	}
	h.purgeBefore, h.noted = needed, time.Now()
}
