package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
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
		if !slices.Contains(names, f.Rule) {
			names = append(names, f.Rule)
		}
	}
	return strings.Join(names, " ")
}

// FrameRow gives a frame on one line.
func FrameRow(f *dissect.Frame) string {
	return fmt.Sprintf("%7d %s %15s → %-15s %-12s %s", f.Number, f.Time.Format("15:04:05.000000"), Line(f.From), Line(f.To), f.Protocol, Line(f.Summary))
}

// Tree writes nodes, indented by depth, each with its findings.
func Tree(w io.Writer, nodes []*dissect.Node, depth int) error {
	indent := strings.Repeat("  ", depth)
	for _, n := range nodes {
		line := indent + Line(n.Name)
		if n.Text != "" {
			line += ": " + Line(n.Text)
		}
		for _, f := range n.Findings {
			line += fmt.Sprintf("\n%s  [%s, %s] %s", indent, f.Rule, f.Spec, Line(f.Text))
		}
		if _, err := fmt.Fprintln(w, line); err != nil {
			return err
		}
		if err := Tree(w, n.Children, depth+1); err != nil {
			return err
		}
	}
	return nil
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
