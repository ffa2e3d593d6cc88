package stats

import (
	"cmp"
	"slices"
	"strconv"
	"time"
)

// sample is what the timeline needs of a flow.
type sample struct {
	// micro is the flow's time, in microseconds of Unix time.
	micro      int64
	answerTime time.Duration
	outcome    uint8
}

var steps = []time.Duration{
	10 * time.Millisecond, 100 * time.Millisecond, time.Second, 2 * time.Second, 5 * time.Second, 10 * time.Second, 30 * time.Second,
	time.Minute, 2 * time.Minute, 5 * time.Minute, 15 * time.Minute, time.Hour, 6 * time.Hour, 24 * time.Hour, 30 * 24 * time.Hour, 5 * 365 * 24 * time.Hour,
}

// mainPeriod returns the times of the first and the last flow. It leaves out a minority of flows that lie so far from
// the others that a chart of both would be almost empty, as those of a probe with a wrong clock do.
func mainPeriod(samples []sample) (start, end time.Time) {
	const shortestGap, mostCuts = 10 * time.Minute, 4
	if len(samples) == 0 {
		return start, end
	}
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.micro, b.micro) })
	total := len(samples)
	for range mostCuts {
		cut, gap := 0, int64(0)
		for i := 1; i < len(samples); i++ {
			if distance := samples[i].micro - samples[i-1].micro; distance > gap {
				cut, gap = i, distance
			}
		}
		larger, span := samples[cut:], samples[len(samples)-1].micro-samples[0].micro
		if cut > len(larger) {
			larger = samples[:cut]
		}
		if gap < shortestGap.Microseconds() || gap < span/10*9 || 2*len(larger) <= total {
			break
		}
		samples = larger
	}
	return time.UnixMicro(samples[0].micro).UTC(), time.UnixMicro(samples[len(samples)-1].micro).UTC()
}

// fillTimeline divides the time between start and end into at most 60 or so steps.
func (r *Report) fillTimeline(samples []sample, start, end time.Time) {
	const mostSteps = 60
	span := end.Sub(start)
	r.Step = steps[slices.IndexFunc(steps, func(step time.Duration) bool { return span/step <= mostSteps })]
	r.Start = start.Truncate(r.Step).UTC()
	r.Timeline = make([]Row, max(end.Sub(r.Start)/r.Step+1, 1))
	for _, s := range samples {
		if since := time.UnixMicro(s.micro).Sub(r.Start); since >= 0 && int(since/r.Step) < len(r.Timeline) {
			r.Timeline[since/r.Step].add(s)
		} else {
			r.Outliers.add(s)
		}
	}
	for i := range r.Timeline {
		row := &r.Timeline[i]
		row.Name, row.Filter = r.StepStart(i).Format(time.RFC3339Nano), r.StepFilter(i)
		row.finish()
	}
	r.Outliers.Filter = "tx.start < " + moment(r.Start) + " || tx.start >= " + moment(r.StepStart(len(r.Timeline)))
	r.Outliers.finish()
}

// StepStart returns the time at which a row of the timeline begins.
func (r *Report) StepStart(step int) time.Time { return r.Start.Add(time.Duration(step) * r.Step) }

// StepFilter returns the display filter for a row of the timeline.
func (r *Report) StepFilter(step int) string {
	return "tx.start >= " + moment(r.StepStart(step)) + " && tx.start < " + moment(r.StepStart(step+1))
}

func moment(t time.Time) string { return strconv.Quote(t.UTC().Format("2006-01-02 15:04:05.999")) }
