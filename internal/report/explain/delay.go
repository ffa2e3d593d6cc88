package explain

import (
	"slices"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/report/render"
)

// noticeable is the shortest delay that a story mentions.
const noticeable = 2 * time.Second

// hop is a message with its leg.
type hop struct {
	*dissect.Message
	leg *Leg
}

// longestDelay says which node held a flow up the longest before it ended or failed, if one did noticeably.
// Unless a leg reaches the last node, it takes several to tell: the delay may lie anywhere behind the peer.
func (f Flow) longestDelay(failure *Failure) string {
	if len(f) < 2 && f[0].Interface != "smpp" && f[0].Interface != "ut" || f[0].Kind != "call-independent" || failure != nil && failure.Silent {
		return ""
	}
	hops := f.hopsUntil(failure)
	var before, after hop
	longest := noticeable - 1
	for i := 1; i < len(hops); i++ {
		if gap := hops[i].Time.Sub(hops[i-1].Time); gap > longest && !waitsForSubscriber(hops[i-1], hops[i]) {
			before, after, longest = hops[i-1], hops[i], gap
		}
	}
	if after.Message == nil {
		return ""
	}
	holder, took := nodeWords(before.To), render.Span(longest)
	switch answers := after.leg == before.leg; {
	case before.To.Role == after.From.Role && answers && len(after.Components) == 0:
		return holder + " had not answered after " + took
	case before.To.Role == after.From.Role && answers:
		return holder + " took " + took + " to answer"
	case before.To.Role == after.From.Role:
		return holder + " took " + took + " to pass a message on"
	case answers, failure != nil && after.Message == failure.Message:
		return holder + " had not answered after " + took
	}
	return took + " passed between " + holder + " and " + nodeWords(after.From)
}

// hopsUntil gives the messages that ask or answer, in the order of time, up to that of the failure.
func (f Flow) hopsUntil(failure *Failure) (hops []hop) {
	for i := range f {
		for j := range f[i].Messages {
			m := &f[i].Messages[j]
			if failure != nil && m == failure.Message || len(m.Components) > 0 && (failure == nil || m.Time.Before(failure.Message.Time)) {
				hops = append(hops, hop{m, &f[i]})
			}
		}
	}
	slices.SortStableFunc(hops, func(a, b hop) int { return a.Time.Compare(b.Time) })
	return hops
}

// waitsForSubscriber tells that a prompt has gone as far towards the phone as the capture shows. The time until the next message is the person's.
func waitsForSubscriber(before, after hop) bool {
	passedOn := isPrompt(after.Message) && after.leg != before.leg
	return isPrompt(before.Message) && !passedOn
}

func isPrompt(m *dissect.Message) bool {
	return slices.ContainsFunc(m.Components, func(c dissect.Component) bool {
		return c.Type == "invoke" && (strings.HasPrefix(c.Name, "unstructuredSS") || c.Name == "getPassword" || strings.HasPrefix(c.Name, "lcs-Location"))
	})
}
