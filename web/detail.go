package web

import (
	"slices"

	"starhash/dissect"
	"starhash/internal/report/explain"
)

// Detail is a transaction or a frame, opened.
type Detail struct {
	// Capture is nil on a shared page.
	Capture *Capture
	// Leg is nil for a frame alone.
	Leg    *explain.Leg
	Flow   explain.Flow
	Story  explain.Story
	Ladder *Ladder
	Frame  *dissect.Frame
	// FrameLink gives the page that shows another frame of the flow.
	FrameLink func(frame int) string
	Note      string
}

// Flaw is a rule that a flow breaks, with the frames that show it.
type Flaw struct {
	dissect.Finding
	Frames []int
}

// Flaws folds the findings that each leg repeats.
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
