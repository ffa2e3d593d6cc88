package explain

import (
	"time"

	"starhash/internal/report/render"
)

// withFallback adds to a story the time that the phone took to leave LTE, if it had to.
func withFallback(story Story, flow Flow) Story {
	fallback := flow[0].Fallback
	if fallback == nil {
		return story
	}
	story.Sentence += " The fallback from LTE before it took " + render.Span(fallback.Duration)
	if rest := flow[0].Start.Sub(fallback.Steps[0].Time) - fallback.Duration; rest >= time.Millisecond {
		story.Sentence += ", and the first message came " + render.Span(rest) + " after that"
	}
	story.Sentence += "."
	return story
}
