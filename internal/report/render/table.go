package render

import (
	"bytes"
	"time"

	"starhash/dissect"
)

const requestWidth, answerWidth = 60, 48

// tableRow holds the cells of a transaction.
type tableRow struct {
	id, time, via, began, subscriber, number, request, answer, outcome, at, took, findings string
}

var tableHeader = tableRow{"ID", "TIME (UTC)", "VIA", "BEGAN", "SUBSCRIBER", "NUMBER", "REQUEST", "ANSWER", "OUTCOME", "AT", "TOOK", "FINDINGS"}

func (r *tableRow) appendTo(b []byte) []byte {
	b = appendLeft(b, r.id, 9)
	b = appendLeft(b, r.time, 12)
	b = appendLeft(b, r.via, 4)
	b = appendLeft(b, r.began, 7)
	b = appendLeft(b, r.subscriber, 15)
	b = appendLeft(b, r.number, 15)
	b = appendLeft(b, r.request, requestWidth)
	b = appendLeft(b, r.answer, answerWidth)
	b = appendLeft(b, r.outcome, 10)
	b = appendLeft(b, r.at, 7)
	b = append(append(appendRight(b, r.took, 8), ' '), r.findings...)
	return append(bytes.TrimRight(b, " "), '\n')
}

// Table lays transactions out for a terminal. The zero value is ready.
type Table struct{ day time.Time }

// AppendRow appends a transaction's line. The header comes before the first row, and the date before one that is on another day than the last.
func (table *Table) AppendRow(b []byte, t *dissect.Transaction) []byte {
	day := t.Start.Truncate(24 * time.Hour)
	if table.day.IsZero() {
		b = tableHeader.appendTo(b)
	} else if !day.Equal(table.day) {
		b = append(day.AppendFormat(appendLeft(b, "--", 9), time.DateOnly), '\n')
	}
	table.day = day
	row := tableRow{
		id: t.ID, time: string(appendClock(make([]byte, 0, 32), t.Start, 3)), via: t.Interface, began: "network",
		subscriber: Line(Subscriber(t)), number: t.MSISDN, request: Clip(Request(t), requestWidth), answer: Clip(Answer(t), answerWidth),
		outcome: LegVerdict(t), at: Line(Culprit(t)), took: Span(t.Duration), findings: rules(t.Findings),
	}
	if t.Initiator == "ms" {
		row.began = "phone"
	}
	return row.appendTo(b)
}
