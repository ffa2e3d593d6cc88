package stats

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"starhash/internal/column"
	"starhash/internal/report/render"
)

// MarshalJSON gives a row with its outcomes by name, and its times in seconds.
func (r Row) MarshalJSON() ([]byte, error) {
	type answerTime struct {
		Median float64 `json:"median"`
		P95    float64 `json:"p95"`
		P99    float64 `json:"p99"`
	}
	row := struct {
		Name       string         `json:"name,omitempty"`
		Filter     string         `json:"filter,omitempty"`
		Flows      int            `json:"flows"`
		Outcomes   map[string]int `json:"outcomes"`
		AnswerTime *answerTime    `json:"answerTime,omitempty"`
	}{Name: r.Name, Filter: r.Filter, Flows: r.Flows, Outcomes: map[string]int{}}
	for i, count := range r.Outcomes {
		row.Outcomes[Outcomes[i]] = count
	}
	if r.Median > 0 {
		row.AnswerTime = &answerTime{r.Median.Seconds(), r.P95.Seconds(), r.P99.Seconds()}
	}
	return json.Marshal(row)
}

// MarshalJSON gives the object of the command line and the HTTP API.
func (r *Report) MarshalJSON() ([]byte, error) {
	report := map[string]any{"all": r.All}
	for _, table := range r.Tables {
		report[table.Key] = append([]*Row{}, table.Rows...)
	}
	if r.All.Flows > 0 {
		report["timeline"] = map[string]any{"start": r.Start, "step": r.Step.Seconds(), "rows": r.Timeline, "outliers": r.Outliers}
	}
	return json.Marshal(report)
}

// Text gives the figures, except the timeline, as tables for a terminal.
func (r *Report) Text() string {
	const longestName = 44
	all := r.All
	all.Name = "all flows"
	var lines [][]string
	total := Table{Figures: column.Figures{Heading: "Total"}, Rows: []*Row{&all}}
	for _, table := range append([]Table{total}, r.Tables...) {
		if len(table.Rows) > 0 {
			figures := strings.Fields("FLOWS " + strings.ToUpper(strings.Join(Outcomes[:], " ")) + " MEDIAN P95 P99")
			lines = append(lines, nil, append([]string{strings.ToUpper(table.Heading)}, figures...))
		}
		for _, row := range table.Rows {
			lines = append(lines, row.cells(render.Clip(row.Name, longestName)))
		}
	}
	return layOut(lines[1:])
}

func (r *Row) cells(name string) []string {
	cells := []string{name, render.Number(r.Flows)}
	for _, count := range r.Outcomes {
		cells = append(cells, render.Number(count))
	}
	for _, span := range []time.Duration{r.Median, r.P95, r.P99} {
		if span == 0 {
			cells = append(cells, "-")
		} else {
			cells = append(cells, render.Span(span))
		}
	}
	return cells
}

// layOut aligns the first column to the left and the others to the right.
func layOut(lines [][]string) string {
	widths := make([]int, len(lines[0]))
	for _, cells := range lines {
		for i, cell := range cells {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, cells := range lines {
		for i, cell := range cells {
			if i == 0 {
				fmt.Fprintf(&text, "%-*s", widths[i], cell)
			} else {
				fmt.Fprintf(&text, "  %*s", widths[i], cell)
			}
		}
		text.WriteByte('\n')
	}
	return text.String()
}
