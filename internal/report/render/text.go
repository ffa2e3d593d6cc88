package render

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"starhash/dissect"
)

// Request says what a transaction asks for, after the keys that it stands for.
func Request(t *dissect.Transaction) string {
	if keys := Keys(t); keys != "" {
		return keys + " " + t.Request
	}
	return t.Request
}

// Keys gives the keys of a request, unless its phrase is just those, as for USSD.
func Keys(t *dissect.Transaction) string {
	if t.MMI == t.Request {
		return ""
	}
	return t.MMI
}

// Answer says what came of a transaction, and how long it has waited if that is silence.
func Answer(t *dissect.Transaction) string {
	if t.Waited > 0 && strings.HasPrefix(t.Answer, "No answer") {
		return t.Answer + " after " + Span(t.Waited)
	}
	return t.Answer
}

// LegVerdict is Transaction.Verdict for one leg alone.
func LegVerdict(t *dissect.Transaction) string {
	if t.FailedFrame != 0 && (t.Outcome == "ok" || t.Outcome == "open") {
		return "refused"
	}
	return t.Outcome
}

// Culprit names the node at fault in a word or two, or gives "" if there is none.
func Culprit(t *dissect.Transaction) string {
	switch node := t.FailedAt; node.Role {
	case "MS":
		return "phone"
	case "node":
		return cmp.Or(node.Name, node.Address, "peer")
	default:
		return cmp.Or(node.Name, node.Role)
	}
}

// Subscriber gives the best identity that is known.
func Subscriber(t *dissect.Transaction) string {
	if t.IMSI == "" && t.MSISDN == "" && t.TMSI != "" {
		return "TMSI " + t.TMSI
	}
	return cmp.Or(t.IMSI, t.MSISDN)
}

func rules(findings []dissect.Finding) string {
	var names []string
	for _, f := range findings {
		names = append(names, f.Rule)
	}
	return distinct(names)
}

// AppendFrameRow appends a frame as one line.
func AppendFrameRow(b []byte, f *dissect.Frame) []byte {
	b = appendClock(appendRight(b, strconv.Itoa(f.Number), 7), f.Time, 6)
	b = appendRight(append(b, ' '), Line(f.From), 15)
	b = appendLeft(append(b, "→ "...), Line(f.To), 15)
	return append(append(appendLeft(b, f.Protocol, 12), Line(f.Summary)...), '\n')
}

// AppendTree appends nodes, indented by depth, each with its findings.
func AppendTree(b []byte, nodes []*dissect.Node, depth int) []byte {
	for _, n := range nodes {
		b = append(appendSpaces(b, 2*depth), Line(n.Name)...)
		if n.Text != "" {
			b = append(append(b, ": "...), Line(n.Text)...)
		}
		b = append(b, '\n')
		for _, f := range n.Findings {
			b = fmt.Appendf(appendSpaces(b, 2*depth+2), "[%s, %s] %s\n", f.Rule, f.Spec, Line(f.Text))
		}
		if len(n.Children) > 0 {
			b = AppendTree(b, n.Children, depth+1)
		}
	}
	return b
}

// Holds lists the protocols of a capture, to explain why it has no transactions.
func Holds(s dissect.Summary) string {
	if s.Frames == 0 {
		return "It has no packets."
	}
	var parts []string
	for _, p := range s.Protocols[:min(len(s.Protocols), 10)] {
		parts = append(parts, fmt.Sprintf("%s (%s)", p.Name, Number(p.Count)))
	}
	return "It holds " + Count(s.Frames, "frame") + ": " + strings.Join(parts, ", ") + "."
}
