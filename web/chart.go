package web

import (
	"fmt"
	"math"
	"strings"
	"time"

	"starhash/internal/report/render"
	"starhash/internal/report/stats"
)

// Chart is columns over time, laid out in a box of 100 by 100.
type Chart struct {
	Title, Top, From, To string
	Columns              []Column
}

// Column is one step of time.
type Column struct {
	X, Width      float64
	Title, Filter string
	Bars          []Bar
}

// Bar is a part of a column. Class names an outcome or a percentile.
type Bar struct {
	Y, Height float64
	Class     string
}

// ceiling rounds up to 1, 2 or 5 times a power of ten.
func ceiling(value float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(max(value, 1))))
	for _, factor := range []float64{1, 2, 5} {
		if value <= factor*power {
			return factor * power
		}
	}
	return 10 * power
}

func newChart(title string, r *stats.Report, height func(*stats.Row) float64, fill func(row *stats.Row, top float64, c *Column)) (Chart, float64) {
	layout := time.TimeOnly
	if r.Step >= 15*time.Minute {
		layout = "2006-01-02 15:04"
	} else if r.Step < time.Second {
		layout += ".00"
	}
	at := func(step int) string { return r.StepStart(step).Format(layout) }
	chart, top := Chart{Title: title, From: at(0), To: at(len(r.Timeline)) + " UTC"}, 0.0
	for i := range r.Timeline {
		top = max(top, height(&r.Timeline[i]))
	}
	top = ceiling(top)
	width := 100 / float64(len(r.Timeline))
	for i := range r.Timeline {
		if row := &r.Timeline[i]; height(row) > 0 {
			column := Column{X: width * (float64(i) + .1), Width: width * .8, Title: at(i) + ": ", Filter: row.Filter}
			fill(row, top, &column)
			chart.Columns = append(chart.Columns, column)
		}
	}
	return chart, top
}

// stepWords gives a step in the largest unit that divides it, as "minute" or "6 hours".
func stepWords(step time.Duration) string {
	const day = 24 * time.Hour
	for _, unit := range []struct {
		name   string
		length time.Duration
	}{{"year", 365 * day}, {"week", 7 * day}, {"day", day}, {"hour", time.Hour}, {"minute", time.Minute}, {"second", time.Second}} {
		if step == unit.length {
			return unit.name
		} else if step%unit.length == 0 {
			return render.Count(int(step/unit.length), unit.name)
		}
	}
	return fmt.Sprint(step.Milliseconds(), " ms")
}

// RateChart stacks the flows of each step by outcome.
func RateChart(r *stats.Report) Chart {
	chart, top := newChart("Flows per "+stepWords(r.Step), r, func(row *stats.Row) float64 { return float64(row.Flows) },
		func(row *stats.Row, top float64, c *Column) {
			y, parts := 100.0, []string{}
			for i, count := range row.Outcomes {
				if height := 100 * float64(count) / top; count > 0 {
					y -= height
					c.Bars, parts = append(c.Bars, Bar{y, height, stats.Outcomes[i]}), append(parts, fmt.Sprintf("%d %s", count, stats.Outcomes[i]))
				}
			}
			c.Title += strings.Join(parts, ", ")
		})
	chart.Top = render.Number(int(top))
	return chart
}

// TimeChart shows each step's median answer time in front of its 95th percentile.
func TimeChart(r *stats.Report) Chart {
	chart, top := newChart("Answer time: median and 95th", r, func(row *stats.Row) float64 { return float64(row.P95) },
		func(row *stats.Row, top float64, c *Column) {
			slow, usual := 100*float64(row.P95)/top, 100*float64(row.Median)/top
			c.Bars = []Bar{{100 - slow, slow, "p95"}, {100 - usual, usual, "median"}}
			c.Title += "median " + render.Span(row.Median) + ", 95th percentile " + render.Span(row.P95)
		})
	chart.Top = render.Span(time.Duration(top).Truncate(time.Microsecond))
	return chart
}
