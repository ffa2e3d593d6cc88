package live

import (
	"bytes"
	"context"
	"log/slog"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/panics"
	"starhash/server/internal/indexes"
)

// A recording goes on from a dissect.Handover, whether the one before has rotated, was cut off by the
// end of a run, or was built by another server. Its first section holds the copied frames, and its own follow.

// takeOver writes the first section, into a file that has only its header so far. After an error it may be called again.
func (rec *recording) takeOver(from dissect.Handover, log *slog.Logger) error {
	continuation, err := dissect.Continue(from, dissect.Options{DecodeAs: rec.DecodeAs})
	if err != nil {
		log.Error("the open flows do not go on in the next recording", "error", err)
		from = from.WithoutFlows()
		continuation, err = dissect.Continue(from, dissect.Options{DecodeAs: rec.DecodeAs})
	}
	if err != nil {
		return err
	}
	head := continuation.Head()
	if len(head) > 0 {
		header, rest := capfile.CutSection(head)
		rec.pending.Write(rest)
		rec.out = nil
		if err := rec.append(new(batch), time.Time{}); err != nil {
			return err
		}
		if _, err := continuation.Recall(header); err != nil {
			return err
		}
	}
	rec.inherited, rec.continuation = from, continuation
	rec.frames, rec.carried = countFrames(bytes.NewReader(head)), rec.size
	return nil
}

// takeOver lets a recording go on from the recorder's handover.
func (r *Recorder) takeOver(rec *recording) error {
	return r.Panics.Do("taking over", func() error { return rec.takeOver(r.handover, r.Log) })
}

// recall finds the facts that the pending packets need. A fact is found only once, so it waits if the write fails.
func (rec *recording) recall() error {
	if rec.continuation == nil {
		return nil
	}
	facts, err := rec.continuation.Recall(rec.pending.Bytes())
	rec.recalled = append(rec.recalled, facts...)
	return err
}

// handOver returns what the next recording goes on from, also with an error.
func (rec *recording) handOver(ctx context.Context, guard *panics.Guard) (dissect.Handover, error) {
	return handOverOrSalvage(guard, rec.inherited, func() (dissect.Handover, error) {
		if rec.frames == 0 {
			return rec.inherited, nil
		}
		rec.index.Wait(ctx, func(s indexes.Status) bool { return s.Frames >= rec.frames })
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		return rec.index.HandOver(ctx, rec.inherited, dissect.Origin{Name: rec.ID, Ended: rec.arrived})
	})
}

// handOverOrSalvage passes on at least what was known earlier, if a recording's own handover cannot be made.
func handOverOrSalvage(guard *panics.Guard, earlier dissect.Handover, handOver func() (dissect.Handover, error)) (h dissect.Handover, err error) {
	err = guard.Do("handing over", func() (err error) {
		h, err = handOver()
		return err
	})
	if err != nil {
		h = earlier.WithoutFlows()
	}
	return h, err
}
