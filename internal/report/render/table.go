package render

import (
	"fmt"
	"strings"
	"time"

	"starhash/dissect"
)

const (
	tableRow                  = "%-9s %-12s %-4s %-7s %-15s %-15s %-*s %-*s %-10s %-7s %8s  %s"
	requestWidth, answerWidth = 60, 48
)

// Table lays transactions out for a terminal. The zero value is ready.
type Table struct{ day string }

// Lines gives a transaction's row. The header comes before the first row, and the date before one that is on another day than the last.
func (table *Table) Lines(t *dissect.Transaction) string {
	var before string
	switch day := t.Start.Format(time.DateOnly); table.day {
	case day:
	case "":
		table.day = day
		before = fmt.Sprintf(tableRow+"\n", "ID", "TIME (UTC)", "VIA", "BEGAN", "SUBSCRIBER", "NUMBER",
			requestWidth, "REQUEST", answerWidth, "ANSWER", "OUTCOME", "AT", "TOOK", "FINDINGS")
	default:
		table.day, before = day, fmt.Sprintf("%-9s %s\n", "--", day)
	}
	began := "network"
	if t.Initiator == "ms" {
		began = "phone"
	}
	return before + strings.TrimRight(fmt.Sprintf(tableRow, t.ID, t.Start.Format("15:04:05.000"), t.Interface, began, Line(Subscriber(t)), t.MSISDN,
		requestWidth, Clip(Request(t), requestWidth), answerWidth, Clip(Answer(t), answerWidth),
		LegVerdict(t), Line(Culprit(t)), Span(t.Duration), rules(t.Findings)), " ")
}
