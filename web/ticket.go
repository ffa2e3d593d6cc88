package web

import (
	"fmt"
	"strings"

	"starhash/internal/report/explain"
	"starhash/internal/report/render"
)

// Text draws the ladder in plain characters.
func (l *Ladder) Text() string {
	const gap = 8
	var text strings.Builder
	names := ""
	for _, n := range l.Nodes {
		names += fmt.Sprintf("%-*s", gap, n.Role)
	}
	fmt.Fprintf(&text, "%7s %10s  %s\n", "Frame", "Took", strings.TrimSpace(names))
	for i, r := range l.Rungs {
		line := []byte(strings.TrimSpace(strings.Repeat("|"+strings.Repeat(" ", gap-1), len(l.Nodes))))
		left, right := gap*min(r.From, r.To)+1, gap*max(r.From, r.To)-1
		copy(line[left:], strings.Repeat("-", right-left+1))
		if r.From < r.To {
			line[right] = '>'
		} else {
			line[left] = '<'
		}
		took, remark := "", ""
		if i > 0 {
			took = "+" + render.Span(r.Took)
		}
		if r.Origin {
			remark = "  <== the failure begins here"
		}
		fmt.Fprintf(&text, "%7d %10s  %s  %s%s\n", r.Frame, took, line, r.Label, remark)
	}
	for _, n := range l.Nodes {
		if n.Name != "" {
			fmt.Fprintf(&text, "%s is %s\n", n.String(), render.Line(n.Name))
		}
	}
	return text.String()
}

// Ticket gives a flow as plain text: its story, its ladder and its findings.
func Ticket(flow explain.Flow, leg *explain.Leg) string {
	story := explain.Tell(flow, leg)
	text := ""
	for _, sentence := range append([]string{story.Sentence}, story.Reasons...) {
		text += render.Sentence(sentence) + "\n"
	}
	text += "\n" + NewLadder(flow).Text()
	for _, flaw := range Flaws(flow) {
		text += fmt.Sprintf("\n%s (%s), frame %s: %s", flaw.Rule, flaw.Spec, strings.Trim(fmt.Sprint(flaw.Frames), "[]"), render.Line(flaw.Text))
	}
	return strings.TrimRight(text, "\n") + "\n"
}
