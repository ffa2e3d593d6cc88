package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"starhash/dissect"
)

// Request says in a few words what a transaction asks for.
func Request(t *dissect.Transaction) string {
	var names []string
	for _, o := range t.Operations[:min(len(t.Operations), 16)] {
		if o.Name != "" && !slices.Contains(names, o.Name) {
			names = append(names, o.Name)
		}
	}
	switch {
	case t.Kind == "call":
		return strings.Join(append([]string{"call"}, names...), ", ")
	case t.MMI != "":
		return t.MMI
	case len(t.Operations) > 0 && t.Operations[0].Text != "":
		return t.Operations[0].Text
	}
	return cmp.Or(strings.Join(names, ", "), "(not captured)")
}

// Answer says in a few words what came back: the failure if there is one, or else the text.
func Answer(t *dissect.Transaction) string {
	for _, o := range t.Operations {
		switch {
		case o.Error != "" || o.Problem != "":
			return cmp.Or(o.Error, o.Problem)
		case o.Outcome == "reject":
			return cmp.Or(t.Cause, o.Name+" rejected")
		}
	}
	if t.Cause != "" {
		return t.Cause
	}
	for _, o := range t.Operations {
		if o.AnswerText != "" && (o.Name != "unstructuredSS-Request" || t.Initiator == "network") {
			return o.AnswerText
		}
	}
	return ""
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

const tableRow = "%-9s %-12s %-4s %-15s %-28s %-32s %-10s %8s  %s"

// TableHeader names the columns of TableRow.
var TableHeader = fmt.Sprintf(tableRow, "ID", "TIME (UTC)", "VIA", "SUBSCRIBER", "REQUEST", "ANSWER", "OUTCOME", "TOOK", "FINDINGS")

// TableRow gives a transaction on one line.
func TableRow(t *dissect.Transaction) string {
	return strings.TrimRight(fmt.Sprintf(tableRow, t.ID, t.Start.Format("15:04:05.000"), t.Interface, Line(Subscriber(t)),
		Clip(Request(t), 28), Clip(Answer(t), 32), t.Outcome, Span(t.Duration), rules(t.Findings)), " ")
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
