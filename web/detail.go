package web

import (
	"errors"
	"slices"
	"strconv"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/internal/report/render"
)

// Detail is what the detail pane shows of a transaction or a frame.
type Detail struct {
	// Capture is nil on a shared page.
	Capture *Capture
	// Leg is nil for a frame outside any transaction.
	Leg    *explain.Leg
	Flow   explain.Flow
	Story  explain.Story
	Ladder *Ladder
	Frame  *dissect.Frame
	// FrameLink gives the page that shows another frame of the flow.
	FrameLink func(frame int) string
	Note      string
	// Continued is the flow's permalink in a later recording, if it went on there.
	Continued string
}

// NewDetail shows a leg of a flow with one frame selected. If the capture has no such frame, it selects
// the one where the flow failed when leg is the flow's first, and otherwise the leg's first message.
func NewDetail(
	index *dissect.Capture, flow explain.Flow, leg *explain.Leg, story explain.Story, frame string,
) (d *Detail, err error) {
	d = &Detail{Leg: leg, Flow: flow, Story: story, Ladder: NewLadder(flow)}
	number, _ := strconv.Atoi(frame) // other text gives 0, which no frame has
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

// Headline returns the request and its outcome, for a page's title.
func (d *Detail) Headline() string {
	return render.Clip(render.Request(d.Leg.Transaction), 60) + ": " + d.Leg.Verdict
}

// Flaw is a rule that a flow breaks, with the frames that show it.
type Flaw struct {
	dissect.Finding
	Frames []int
}

// Flaws lists a flow's findings, merging those that several legs repeat.
func Flaws(flow explain.Flow) (flaws []Flaw) {
	for _, leg := range flow {
		for _, f := range leg.Findings {
			at := slices.IndexFunc(flaws, func(known Flaw) bool { return known.Rule == f.Rule && known.Text == f.Text })
			if at < 0 {
				at, flaws = len(flaws), append(flaws, Flaw{Finding: f})
			}
			if frames := &flaws[at].Frames; f.Frame > 0 && !slices.Contains(*frames, f.Frame) {
				*frames = append(*frames, f.Frame)
				slices.Sort(*frames)
			}
		}
	}
	return flaws
}
