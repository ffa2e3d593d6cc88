package cluster

import (
	"context"
	"slices"
	"time"

	"starhash/dissect"
	"starhash/server/internal/live"
)

// Every server builds a recording from its start, so the start cannot change. What must be forgotten is left out of the next one.

// endMark is a message that ends a recording on every server.
const endMark = "end of the recording"

// deletedTest returns a test for the recordings that somebody has deleted. One that the budget has removed stays in the history.
func (h *holder) deletedTest(ctx context.Context) (func(dissect.Origin) bool, error) {
	listed, err := h.config.Store.IDs()
	if err != nil {
		return nil, err
	}
	known, err := h.config.History.Known(ctx)
	return func(origin dissect.Origin) bool { return !listed[origin.Name] && !known[origin.Name] }, err
}

// withoutForgotten leaves out of a handover what has expired, and what was last seen in a recording that is deleted.
func (h *holder) withoutForgotten(ctx context.Context, handover dissect.Handover) (dissect.Handover, error) {
	isDeleted, err := h.deletedTest(ctx)
	if err != nil {
		return nil, err
	}
	return handover.Forget(func(origin dissect.Origin) bool {
		return isDeleted(origin) || live.HasExpired(origin, h.config.Feeder.Retain)
	}), nil
}

// endToForget ends a recording that goes on from a deleted one. What has only expired may wait a day for a rotation.
func (h *holder) endToForget(ctx context.Context, f *follower) {
	const interval, longestWait = 5 * time.Second, 24 * time.Hour
	if len(f.origins) == 0 || time.Since(h.originsChecked) < interval {
		return
	}
	h.originsChecked = time.Now()
	isDeleted, err := h.deletedTest(ctx)
	retain := h.config.Feeder.Retain
	isDue := func(origin dissect.Origin) bool {
		return live.HasExpired(origin, retain+longestWait) || !live.HasExpired(origin, retain) && isDeleted(origin)
	}
	if err == nil && slices.ContainsFunc(f.origins, isDue) {
		h.publishOwn(ctx, []byte(endMark+" "+f.capture.ID))
	}
}
