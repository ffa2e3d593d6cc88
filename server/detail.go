package server

import (
	"errors"
	"strconv"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/internal/report/render"
	"starhash/web"
)

func headline(d *web.Detail) string {
	return render.Clip(render.Request(d.Leg.Transaction), 60) + ": " + d.Leg.FlowOutcome
}

// newDetail opens a flow at a frame, or else where it failed, or else at the transaction's first message.
func newDetail(index *dissect.Capture, t *dissect.Transaction, frame string, amend func(explain.Flow)) (*web.Detail, error) {
	flow, leg, err := explain.Load(index, t)
	if err != nil {
		return nil, err
	}
	if amend != nil {
		amend(flow)
	}
	d := &web.Detail{Leg: leg, Flow: flow, Story: explain.Tell(flow, leg), Ladder: web.NewLadder(flow)}
	number, _ := strconv.Atoi(frame) // a frame that is not there falls back to the usual one
	if d.Frame, err = index.Frame(number, true); !errors.Is(err, dissect.ErrNotFound) {
		return d, err
	}
	number = leg.Messages[0].Frame
	if failure := flow.Failure(); failure != nil && leg == &flow[0] {
		number = failure.Message.Frame
	}
	d.Frame, err = index.Frame(number, true)
	return d, err
}

func (s *Server) detail(c capture, described *web.Capture, t *dissect.Transaction, frame string) (*web.Detail, error) {
	d, err := newDetail(c.Capture, t, frame, nil)
	if err != nil {
		return nil, err
	}
	d.Capture, d.FrameLink = described, func(frame int) string { return described.Page("/t/"+t.ID, "frame", strconv.Itoa(frame)) }
	if described.Notes == 0 {
		return d, nil
	}
	notes, err := s.store.Notes(c.ID)
	for _, note := range notes {
		if note.Transaction == t.ID {
			d.Note = note.Text
		}
	}
	return d, err
}
