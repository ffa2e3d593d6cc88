package web

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/internal/report/render"
)

// Row is a line of the workbench's list: a frame, a transaction, or a flow with its legs.
type Row struct {
	// Capture is nil if the row is of the list's own.
	Capture *Capture
	Frame   *dissect.Frame
	Legs    []*dissect.Transaction
}

// Line is what a row of transactions shows.
type Line struct {
	*dissect.Transaction
	// Number is the subscriber's, unless Subscriber is that already.
	Subscriber, Number    string
	Keys, Request, Answer string
	// Outcome is the verdict on the flow or on its one leg, and Culprit the node at fault, if there is one.
	Via, Outcome, Culprit string
	// Findings counts the rules that are broken, and Severity is that of the gravest.
	Findings int
	Severity string
}

// LineOf sums up one transaction, or the legs of a flow.
func LineOf(legs ...*dissect.Transaction) Line {
	line := Line{Transaction: legs[0], Subscriber: render.Subscriber(legs[0]), Outcome: render.LegVerdict(legs[0])}
	if len(legs) > 1 {
		line.Outcome = line.Verdict
	}
	asking, deciding := legs[0], decidingLeg(legs, line.Outcome)
	var rules []string
	for _, leg := range legs {
		if line.Subscriber == "" || leg.IMSI != "" {
			line.Subscriber = render.Subscriber(leg)
		}
		if line.Number = cmp.Or(line.Number, leg.MSISDN); asking.MMI == "" && leg.MMI != "" {
			asking = leg
		}
		for _, f := range leg.Findings {
			if line.Severity = Graver(line.Severity, f.Severity); !slices.Contains(rules, f.Rule) {
				rules = append(rules, f.Rule)
			}
		}
	}
	if line.Number == line.Subscriber {
		line.Number = ""
	}
	line.Keys, line.Request = render.Clip(render.Keys(asking), 60), render.Clip(asking.Request, 160)
	line.Answer, line.Culprit = render.Clip(render.Answer(deciding), 200), render.Culprit(deciding)
	for _, over := range explain.Interfaces() {
		if slices.ContainsFunc(legs, func(t *dissect.Transaction) bool { return t.Interface == over.Name }) {
			line.Via += " " + over.Label
		}
	}
	line.Via, line.Findings = line.Via[1:], len(rules)
	return line
}

// Took gives the duration, or "" if there was only one message. "0 ms" would make a silence look quick.
func (line Line) Took() string {
	if line.Duration == 0 {
		return ""
	}
	return render.Span(line.Duration)
}

// decidingLeg picks the leg that tells what came of a flow: the one where it failed, or that began to wait last, or the first with its outcome.
func decidingLeg(legs []*dissect.Transaction, outcome string) *dissect.Transaction {
	if origin := originOfFailure(legs); origin != nil {
		return origin
	}
	deciding := legs[max(slices.IndexFunc(legs, func(t *dissect.Transaction) bool { return t.Outcome == outcome }), 0)]
	for _, leg := range legs {
		if outcome == "open" && waits(leg) && !leg.WaitingSince.Before(deciding.WaitingSince) {
			deciding = leg
		}
	}
	return deciding
}

func waits(t *dissect.Transaction) bool { return !t.WaitingSince.IsZero() }

// originOfFailure gives the leg where a flow's failure began, or nil. A failure spreads from leg
// to leg, so it began at the phone's end if it shows there, and else on the deepest leg that has it.
func originOfFailure(legs []*dissect.Transaction) *dissect.Transaction {
	var failed []*dissect.Transaction
	for _, over := range explain.Interfaces() {
		for _, leg := range legs {
			if leg.Interface == over.Name && leg.FailedFrame != 0 {
				failed = append(failed, leg)
			}
		}
	}
	if failed == nil {
		return nil
	}
	outer, inner := failed[0], failed[len(failed)-1]
	atPhone := outer.FailedAt.Role == "MS" || outer.FailedAt.Role == "" && explain.InterfaceOf(outer.Interface).RadioSide
	// A subscriber who gives up on a silent network is not at fault.
	if atPhone && (waits(outer) || !waits(inner)) {
		return outer
	}
	return inner
}

// SpansDays tells whether the capture has frames of several days in UTC, so that its rows need a date.
func (c *Capture) SpansDays() bool {
	const day = 24 * time.Hour
	return c.Summary != nil && !c.Summary.Start.Truncate(day).Equal(c.Summary.End.Truncate(day))
}

// InterfaceLabel gives an interface's name as it is written.
func InterfaceLabel(name string) string {
	return explain.InterfaceOf(name).Label
}

// List is a window on the workbench's rows.
type List struct {
	// View is "flows", "transactions" or "frames".
	View, Sort    string
	Rows          []Row
	Offset, Total int
	// Fields names the columns that were added to a list of frames.
	Fields []string
}

// MaxColumns bounds the fields that are added to the list of frames. columns.css has a rule for each count.
const MaxColumns = 8

// ColumnNames splits the parameter "columns" into the names of fields.
func ColumnNames(parameter string) []string {
	return strings.FieldsFunc(parameter, func(r rune) bool { return r == ',' || r == ' ' })
}

// ListedFlow is a row of a table of flows.
type ListedFlow struct {
	Legs []*dissect.Transaction
	URL  string
	// Capture is the name of its capture, and Gone is true if that has been removed.
	Capture string
	Gone    bool
}
