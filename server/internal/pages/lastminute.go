package pages

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"starhash/dissect"
	"starhash/internal/report/stats"
	"starhash/server/internal/collection"
	"starhash/server/internal/indexes"
	"starhash/web"
)

// lastMinuteCache holds the result of lastMinute, so that many viewers cost no more than one.
type lastMinuteCache struct {
	sync.Mutex
	at       time.Time
	capture  string
	report   *stats.Report
	findings []web.LatestFinding
}

// newestFirst visits the transactions of a series, each where it is most complete.
func newestFirst(s collection.Series) iter.Seq2[indexes.Place, *dissect.Transaction] {
	return func(yield func(indexes.Place, *dissect.Transaction) bool) {
		for link, x := range slices.Backward(s.Links) {
			status, _ := x.Watch()
			for position := status.Transactions - 1; position >= 0; position-- {
				p := indexes.Place{Link: link, Position: position}
				if s.Latest(p) != p {
					continue
				}
				t := x.TransactionAt(position)
				if t != nil && !yield(p, t) {
					return
				}
			}
		}
	}
}

// lastMinute returns the statistics of the flows that arrived in the last minute, and the latest findings.
// Under heavy traffic it covers only as much of that minute as maxCounted transactions span.
func lastMinute(s collection.Series, described []*web.Capture, now time.Time) (*stats.Report, []web.LatestFinding) {
	const maxCounted, maxFindings, searchedForFindings = 20_000, 6, 1000
	start := now.Add(-59 * time.Second).Truncate(time.Second)
	var findings []web.LatestFinding
	var flows []arrivedFlow
	seen := 0
	for p, t := range newestFirst(s) {
		arrived := s.Arrival(p, t)
		seen++
		if seen > maxCounted && arrived.After(start) {
			start = arrived
		}
		// A copy stands before the flows that arrived after it in the recording before.
		isPast := arrived.Before(start) && s.Earliest(p) == p
		if seen > maxCounted || isPast && (len(findings) == maxFindings || seen > searchedForFindings) {
			break
		}
		if t.Legs[0] == p.Position && !arrived.Before(start) {
			flows = append(flows, arrivedFlow{p.Link, t, arrived})
		}
		findings = appendFindings(findings, described[p.Link], t, maxFindings)
	}
	flows = slices.DeleteFunc(flows, func(f arrivedFlow) bool { return f.arrived.Before(start) })
	counter := stats.NewCounter()
	for _, f := range flows {
		counter.AddAt(s.Links[f.link].Legs(f.head), f.arrived)
	}
	report := counter.ReportBetween(start, now)
	filterByArrival(report, flows)
	return report, findings
}

// appendFindings adds one of each rule for a flow.
func appendFindings(findings []web.LatestFinding, c *web.Capture, t *dissect.Transaction, most int) []web.LatestFinding {
	for _, f := range t.Findings {
		isSame := func(other web.LatestFinding) bool {
			return other.Rule == f.Rule && other.Capture == c && other.Transaction.Flow == t.Flow
		}
		if len(findings) < most && !slices.ContainsFunc(findings, isSame) {
			findings = append(findings, web.LatestFinding{Example: stats.Example{Finding: f, Transaction: t}, Capture: c})
		}
	}
	return findings
}

type arrivedFlow struct {
	link    int
	head    *dissect.Transaction
	arrived time.Time
}

// firstFrame returns the frame that a transaction's ID names.
func firstFrame(t *dissect.Transaction) int {
	text, _, _ := strings.Cut(t.ID, ".")
	frame, _ := strconv.Atoi(text) // an ID begins with a number
	return frame
}

// filterByArrival lets each step of a timeline list its flows. Their own times
// may be wrong, and their IDs come again in each recording, so it goes by both.
func filterByArrival(report *stats.Report, flows []arrivedFlow) {
	type group struct{ step, link int }
	var order []group
	heads := map[group][]*dissect.Transaction{}
	for _, flow := range flows {
		g := group{int(flow.arrived.Sub(report.Start) / report.Step), flow.link}
		if heads[g] == nil {
			order = append(order, g)
		}
		heads[g] = append(heads[g], flow.head)
	}
	filters := map[int][]string{}
	for _, g := range order {
		filters[g.step] = append(filters[g.step], filterOfRun(heads[g]))
	}
	for step := range report.Timeline {
		if own := filters[step]; own != nil {
			report.Timeline[step].Filter = strings.Join(own, " || ")
		}
	}
}

// filterOfRun picks some flows of one recording that began in a row. The newest is first.
func filterOfRun(heads []*dissect.Transaction) string {
	byStart := func(a, b *dissect.Transaction) int { return a.Start.Compare(b.Start) }
	from := slices.MinFunc(heads, byStart).Start.Truncate(time.Millisecond)
	until := slices.MaxFunc(heads, byStart).Start.Truncate(time.Millisecond).Add(time.Millisecond)
	return fmt.Sprintf("tx.flow >= %d && tx.flow < %d && tx.start >= %q && tx.start < %q",
		firstFrame(heads[len(heads)-1]), firstFrame(heads[0])+1, from.Format(time.RFC3339Nano), until.Format(time.RFC3339Nano))
}
