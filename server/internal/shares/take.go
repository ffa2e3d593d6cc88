package shares

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strconv"

	"starhash/dissect"
	"starhash/internal/report/render"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/snapshot"
	"starhash/server/internal/store"
	"starhash/web"
)

// TakeSnapshot copies a transaction or its flow out of a capture. It also gives the texts that its owner can choose to show.
func (s *Service) TakeSnapshot(
	ctx context.Context, c collection.Capture, t *dissect.Transaction, options Options,
) (store.Snapshot, []dissect.RareText, error) {
	const mostTries = 3
	if err := options.Check(); err != nil {
		return store.Snapshot{}, nil, err
	}
	how := snapshot.Options{
		Options:     s.decoding(c.Stored.DecodeAs, options.Masked),
		Masked:      options.Masked,
		MaskOptions: dissect.MaskOptions{HideText: options.HideText},
		ShowText:    options.ShowText,
	}
	for try := 1; ; try++ {
		legs := sharedLegs(c, t, options.Flow)
		taken, rare, err := snapshot.Take(ctx, c.Capture, legs, how)
		if err != nil {
			return store.Snapshot{}, nil, clientError(err)
		}
		// If a live flow has gone on meanwhile, the verdicts are older than the packets.
		if try == mostTries || slices.EqualFunc(legs, sharedLegs(c, t, options.Flow), haveSameFrames) {
			return store.Snapshot{Mask: maskOf(options, rare), DecodeAs: c.Stored.DecodeAs, Snapshot: taken}, rare, nil
		}
	}
}

// sharedLegs gives them as their owner sees them now. A leg that is shared alone has its own verdict.
func sharedLegs(c collection.Capture, t *dissect.Transaction, wholeFlow bool) (legs []*dissect.Transaction) {
	if !wholeFlow {
		leg := c.TransactionAt(t.Position)
		leg.FlowOutcome, leg.Verdict = leg.Outcome, render.LegVerdict(leg)
		return []*dissect.Transaction{leg}
	}
	for _, position := range c.FlowAt(t.Position) {
		legs = append(legs, c.TransactionAt(position))
	}
	return legs
}

func haveSameFrames(a, b *dissect.Transaction) bool { return slices.Equal(a.Frames, b.Frames) }

func maskOf(options Options, rare []dissect.RareText) store.Mask {
	switch {
	case !options.Masked:
		return store.Unmasked
	case options.HideText:
		return store.TextHidden
	case slices.ContainsFunc(rare, func(text dissect.RareText) bool { return text.Shown }):
		return store.TextShown
	}
	return store.Masked
}

// decoding gives the nodes' names only to a link that is not masked.
func (s *Service) decoding(rules []string, masked bool) dissect.Options {
	if masked {
		return dissect.Options{DecodeAs: rules}
	}
	return dissect.Options{DecodeAs: rules, NodeName: s.store.NodeNames().Name}
}

func clientError(err error) error {
	switch {
	case errors.Is(err, dissect.ErrTooLong):
		return httpx.Errorf(http.StatusRequestEntityTooLarge, "%v; export it instead", err)
	case errors.Is(err, snapshot.ErrTooDamaged):
		return httpx.Errorf(http.StatusUnprocessableEntity, "%v", err)
	case errors.Is(err, snapshot.ErrUnreadable):
		return httpx.Errorf(http.StatusGone, "%v", err)
	}
	return err
}

// Detail prepares a snapshot for display, at the frame that the request asks for.
func (s *Service) Detail(r *http.Request, taken store.Snapshot) (*web.Detail, error) {
	query := r.URL.Query()
	decoding := s.decoding(taken.DecodeAs, taken.Mask != store.Unmasked)
	detail, err := taken.Detail(r.Context(), decoding, query.Get("frame"))
	if err != nil {
		return nil, clientError(err)
	}
	detail.FrameLink = func(frame int) string {
		query.Set("frame", strconv.Itoa(frame))
		query.Del("field")
		return "?" + query.Encode()
	}
	return detail, nil
}
