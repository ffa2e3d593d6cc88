package web

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"
	_ "time/tzdata" // a container has no time zones of its own

	"starhash/internal/report/stats"
)

// HistoryQuery is what a request asks of the history.
type HistoryQuery struct {
	Filter string
	// A zero time is no bound.
	From, To time.Time
	// Zone is the time zone in which times are read and shown.
	Zone *time.Location
	// Packets asks to search the packets, not only what the history keeps.
	Packets bool
}

// ParseHistoryQuery reads the parameters filter, from, to, tz and packets.
func ParseHistoryQuery(query url.Values) (q HistoryQuery, err error) {
	q = HistoryQuery{Filter: query.Get("filter"), Packets: query.Get("packets") == "true"}
	if q.Zone, err = time.LoadLocation(query.Get("tz")); err != nil || q.Zone == time.Local {
		q.Zone = time.UTC
		return q, fmt.Errorf("tz must name a time zone, such as Europe/Berlin, but is %.40q", query.Get("tz"))
	}
	from, badFrom := parseBound("from", query.Get("from"), q.Zone)
	to, badTo := parseBound("to", query.Get("to"), q.Zone)
	if q.From, q.To = from, to; !from.IsZero() && !to.IsZero() && to.Before(from) {
		return q, errors.New("the range ends before it begins")
	}
	return q, errors.Join(badFrom, badTo)
}

// parseBound reads RFC 3339, or a date with or without a time in the zone. A date alone includes its whole day.
func parseBound(name, text string, zone *time.Location) (time.Time, error) {
	if text = strings.TrimSpace(text); text == "" {
		return time.Time{}, nil
	}
	// A space stands for the T, or for an offset's plus sign that was not escaped in the address.
	normal := []byte(strings.ToUpper(strings.ReplaceAll(text, " ", "+")))
	if len(normal) > len(time.DateOnly) && normal[len(time.DateOnly)] == '+' {
		normal[len(time.DateOnly)] = 'T'
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.ParseInLocation(layout, string(normal), zone); err == nil {
			if layout == time.DateOnly && name == "to" {
				t = t.AddDate(0, 0, 1)
			}
			return t.In(zone), nil
		}
	}
	return time.Time{}, fmt.Errorf("%s must be a time such as 2026-07-01T14:30:00Z, or a date, but is %.40q", name, text)
}

// ZoneName returns the value of the parameter tz, which is empty for UTC.
func (q HistoryQuery) ZoneName() string {
	if q.Zone == time.UTC {
		return ""
	}
	return q.Zone.String()
}

// Instant returns a bound as RFC 3339, or nothing if there is none.
func Instant(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.RFC3339Nano)
}

// InputTime returns a bound as a form's field holds it.
func (q HistoryQuery) InputTime(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.In(q.Zone).Format("2006-01-02T15:04:05.999")
}

// Link returns the path of a page of the history for this query, with more keys and values.
func (q HistoryQuery) Link(path string, pairs ...string) string {
	own := []string{"filter", q.Filter, "from", Instant(q.From), "to", Instant(q.To), "tz", q.ZoneName()}
	if q.Packets {
		own = append(own, "packets", "true")
	}
	return Link("/history"+path, append(own, pairs...)...)
}

// Between returns the query with another range.
func (q HistoryQuery) Between(from, to time.Time) HistoryQuery {
	q.From, q.To = from, to
	return q
}

// Narrowed returns the link to the flows that also pass some filters of a report. The filter of a step of its timeline becomes the range.
func (q HistoryQuery) Narrowed(r *stats.Report, filters ...string) string {
	for step := range r.Timeline {
		if len(filters) == 1 && filters[0] == r.Timeline[step].Filter {
			from, to := r.StepStart(step), r.StepStart(step+1)
			if q.From.After(from) {
				from = q.From
			}
			if !q.To.IsZero() && q.To.Before(to) {
				to = q.To
			}
			return q.Between(from, to).Link("")
		}
	}
	q.Filter = And(append([]string{q.Filter}, filters...)...)
	return q.Link("")
}

// InZone returns a chart of a report with its times in the query's zone.
func (q HistoryQuery) InZone(chart func(*stats.Report) Chart, r *stats.Report) Chart {
	local := *r
	local.Start = r.Start.In(q.Zone)
	c := chart(&local)
	c.To = strings.TrimSuffix(c.To, "UTC") + local.StepStart(len(r.Timeline)).Format("MST")
	return c
}

// HistoryList is a part of a search's result.
type HistoryList struct {
	Flows []ListedFlow
	// Next continues the search, unless it is empty. Searching is true if the search stopped for lack of time, and not because the list is full.
	Next      string
	Searching bool
	// Reached is the time back to which flows have been searched, and Progress its share of the range.
	Reached  time.Time
	Progress float64
	// SkipsTexts is true for a search that would also read USSD texts in a capture.
	SkipsTexts bool
	// Borrowers lists the IMSIs whose flows were found by a number that only other captures show.
	Borrowers []string
	// Unsearched counts the flows that were passed over because their packets are gone.
	Unsearched int
}
