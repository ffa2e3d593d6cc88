package stats

import (
	"cmp"
	"slices"
	"strconv"
	"time"
)

const day = 24 * time.Hour

// steps are the lengths of a chart's columns. From a minute up, each is a whole number of minutes, hours or days.
var steps = []time.Duration{
	10 * time.Millisecond, 100 * time.Millisecond, time.Second, 2 * time.Second, 5 * time.Second, 10 * time.Second,
	30 * time.Second, time.Minute, 2 * time.Minute, 5 * time.Minute, 15 * time.Minute, time.Hour, 6 * time.Hour,
	day, 7 * day, 30 * day, 365 * day, 5 * 365 * day,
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

// Timeline holds a tally for each Step from its start on.
type Timeline struct {
	Step     time.Duration
	start    time.Time
	tallies  []Tally
	outliers Tally
}

// NewTimeline divides the time from the first flow to the last into about mostSteps, or fewer if they would be too short.
func NewTimeline(first, last time.Time, mostSteps int, shortest time.Duration) *Timeline {
	fits := func(step time.Duration) bool {
		return step >= shortest && int64(last.Sub(first)/step) <= int64(mostSteps)
	}
	step := steps[slices.IndexFunc(steps, fits)]
	start := first.Truncate(step).UTC()
	return &Timeline{Step: step, start: start, tallies: make([]Tally, max(last.Sub(start)/step+1, 1))}
}

// At returns the tally that a time counts in.
func (t *Timeline) At(at time.Time) *Tally {
	if since := at.Sub(t.start); since >= 0 && int64(since/t.Step) < int64(len(t.tallies)) {
		return &t.tallies[since/t.Step]
	}
	return &t.outliers
}

func (t *Timeline) fill(r *Report) {
	r.Start, r.Step = t.start, t.Step
	for i := range t.tallies {
		r.Timeline = append(r.Timeline, t.tallies[i].row(r.StepStart(i).Format(time.RFC3339Nano), r.StepFilter(i)))
	}
	end := r.StepStart(len(r.Timeline))
	r.Outliers = t.outliers.row("", "flow.start < "+moment(r.Start)+" || flow.start >= "+moment(end))
}

// StepStart returns the time at which a row of the timeline begins.
func (r *Report) StepStart(step int) time.Time { return r.Start.Add(time.Duration(step) * r.Step) }

// StepFilter returns the display filter for a row of the timeline.
func (r *Report) StepFilter(step int) string {
	return "flow.start >= " + moment(r.StepStart(step)) + " && flow.start < " + moment(r.StepStart(step+1))
}

func moment(t time.Time) string { return strconv.Quote(t.UTC().Format("2006-01-02 15:04:05.999")) }
