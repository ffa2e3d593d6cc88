package probe

import (
	"context"
	"errors"
	"time"

	"starhash/internal/probe/delivery"
	"starhash/internal/wake"
)

// ReportInterval is how often a probe without packets shows that it is alive.
const ReportInterval = 5 * time.Second

// Sender takes a delivery to its receiver. It returns nil only if the receiver has stored it.
type Sender func(ctx context.Context, message []byte) error

// RefusedError is a failure that lasts until somebody mends it, such as a revoked token. The probe still spools and tries again.
type RefusedError struct{ Reason string }

func (e *RefusedError) Error() string { return e.Reason }

// keepSending sends one delivery at a time, so that none can overtake another.
func (p *Probe) keepSending(ctx context.Context) {
	const shortestPause, longestPause = 100 * time.Millisecond, 2 * time.Second
	pause, reports := shortestPause, !p.config.Quiet
	for ctx.Err() == nil {
		var sent bool
		err := p.config.Panics.Do("sending", func() (err error) {
			sent, err = p.sendOldest(ctx, reports)
			return err
		})
		if ctx.Err() != nil {
			return
		}
		p.noteOutcome(err)
		signals, wait := p.wakeSender, ReportInterval
		if reports = reports || sent; err != nil {
			signals, wait, pause = nil, pause, min(2*pause, longestPause)
		} else if pause = shortestPause; p.spool.Waiting() > 0 {
			continue
		}
		wake.Await(ctx, signals, wait)
	}
}

// sendOldest sends the oldest batches. If there are none, it sends only a report, if that is wanted.
func (p *Probe) sendOldest(ctx context.Context, reports bool) (sent bool, err error) {
	select {
	case <-p.wakeSender: // this delivery takes what the signal was for
	default:
	}
	sealed, err := p.spool.Oldest()
	report := delivery.Report{
		Site: p.config.Site, Sent: time.Now().UTC(), Spool: p.Waiting() - int64(len(sealed)), SpoolBudget: p.config.SpoolBudget,
		Dropped: p.spool.Dropped(0), Uncovered: p.spool.Uncovered(),
	}
	if err != nil || len(sealed) == 0 && report.Dropped == 0 && !reports {
		return false, err
	}
	message, err := delivery.Encode(report, sealed)
	if err == nil {
		err = p.config.Sender(ctx, message)
	}
	if err != nil {
		return false, err
	}
	p.update(func() { p.reported = report })
	defer wake.Signal(p.roomInSpool)
	return true, p.spool.Acknowledge(sealed)
}

// noteOutcome logs when deliveries begin to fail, begin to be refused, and work again.
func (p *Probe) noteOutcome(err error) {
	isRefusal := func(err error) bool { return errors.As(err, new(*RefusedError)) }
	var before error
	p.update(func() { before, p.failure = p.failure, err })
	if err != nil && (before == nil || isRefusal(err) && !isRefusal(before)) {
		p.config.Log.Warn("packets cannot be delivered; they are spooled meanwhile", "reason", err)
	} else if err == nil && before != nil {
		p.config.Log.Info("packets are delivered again")
	}
}
