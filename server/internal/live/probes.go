package live

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/internal/intake"
	"starhash/internal/probe"
	"starhash/internal/probe/delivery"
)

const (
	// maxProbes bounds those that are remembered. The one that has been silent longest goes first.
	maxProbes = 256
	// Only a probe's latest series can be sent again. More are kept for late duplicates, and for two probes with one name.
	maxSeries = 8
	// maxLinks bounds the sources and link types in a delivery, each of which takes one of a recording's interfaces.
	maxLinks = 256
)

// Probes holds, by name, how far each probe's packets have been taken. It is stored as JSON.
// The same deliveries in the same order always yield the same packets.
type Probes map[string]*probeState

type probeState struct {
	// Series lists the probe's latest runs, the most recent last.
	Series []seriesState `json:"series"`
	// Packets counts those taken, and Missing those that were numbered but never arrived whole.
	Packets int64           `json:"packets"`
	Missing int64           `json:"missing"`
	Report  delivery.Report `json:"report"`
	// Heard is when the last delivery arrived, and Last the last one with a new packet.
	Heard time.Time     `json:"heard"`
	Last  time.Time     `json:"last"`
	Lag   time.Duration `json:"lag"`
	// Offsets holds the probe's time less the arrival, for the latest deliveries. The highest had the least delay.
	Offsets []time.Duration `json:"offsets"`
}

type seriesState struct {
	ID uint64 `json:"id"`
	// Next is the number of the first packet that has not been taken.
	Next int64 `json:"next"`
}

// run is some packets of one series that were taken together.
type run struct {
	Probe   string `json:"probe"`
	Series  uint64 `json:"series"`
	First   int64  `json:"first"`
	Packets int64  `json:"packets"`
}

// ParseProbes reads what Encode wrote. Empty text is no probes.
func ParseProbes(text string) (Probes, error) {
	all := Probes{}
	err := json.Unmarshal([]byte(cmp.Or(text, "{}")), &all)
	maps.DeleteFunc(all, func(_ string, state *probeState) bool { return state == nil })
	return all, err
}

// Encode returns the state as text.
func (all Probes) Encode() string {
	text, _ := json.Marshal(all) // it fails only for a year beyond 9999, which take does not store
	return string(text)
}

func (all Probes) clone() Probes {
	cloned := make(Probes, len(all))
	for name, state := range all {
		copied := *state
		copied.Series, copied.Offsets = slices.Clone(state.Series), slices.Clone(state.Offsets)
		cloned[name] = &copied
	}
	return cloned
}

func (all Probes) stateOf(name string) *probeState {
	if all[name] == nil && len(all) >= maxProbes {
		delete(all, slices.MinFunc(slices.Sorted(maps.Keys(all)), func(a, b string) int { return all[a].Heard.Compare(all[b].Heard) }))
	}
	all[name] = cmp.Or(all[name], new(probeState))
	return all[name]
}

// seriesOf makes a series the most recent. One that is not known begins at first.
func (state *probeState) seriesOf(id uint64, first int64) *seriesState {
	series := seriesState{id, first}
	if at := slices.IndexFunc(state.Series, func(s seriesState) bool { return s.ID == id }); at >= 0 {
		series = state.Series[at]
		state.Series = slices.Delete(state.Series, at, at+1)
	}
	state.Series = lastOf(append(state.Series, series), maxSeries)
	return &state.Series[len(state.Series)-1]
}

func lastOf[T any](list []T, most int) []T { return list[max(len(list)-most, 0):] }

// take adds to a batch the packets of a delivery that were not taken before, and says which they are.
func (all Probes) take(d *delivery.Delivery, arrived time.Time, into *batch) (runs []run) {
	const offsetsKept = 8
	state, sent := all.stateOf(d.Probe), d.Sent
	state.Report, state.Heard, state.Lag = d.Report, arrived.UTC(), time.Since(arrived)
	state.Report.Sent, state.Offsets = time.Time{}, lastOf(append(state.Offsets, sent.Sub(arrived)), offsetsKept)
	labels := map[link]string{}
	for _, b := range d.Batches {
		series, end := state.seriesOf(b.Series, b.First), b.First+int64(b.Packets)
		if end <= series.Next {
			continue
		}
		first := max(series.Next, b.First)
		state.Missing, series.Next = state.Missing+first-series.Next, end
		packets, err := b.Unpack()
		if err != nil || !label(packets, d.Probe, labels) {
			state.Missing += end - first
			continue
		}
		for _, p := range packets[first-b.First:] {
			into.add(p)
		}
		state.Packets, state.Last, state.Lag = state.Packets+end-first, arrived.UTC(), max(sent.Sub(b.Taken), 0)+time.Since(arrived)
		runs = append(runs, run{d.Probe, b.Series, first, end - first})
	}
	return runs
}

// label names each packet's source after its probe. It reports false once the labels are of too many links.
func label(packets []capfile.Packet, probeName string, labels map[link]string) bool {
	for i := range packets {
		p := &packets[i]
		name, known := labels[linkOf(p)]
		if !known {
			name = strings.TrimSuffix("probe "+probeName+", "+strings.ToValidUTF8(p.Probe, ""), ", ")
			labels[linkOf(p)] = name
		}
		p.Probe = name
	}
	return len(labels) <= maxLinks
}

// link is what a recording describes as one interface.
type link struct {
	source string
	kind   capfile.Link
	number uint16
}

func linkOf(p *capfile.Packet) link { return link{p.Probe, p.Link, p.Interface} }

// takeBack forgets the last packets of some runs, so that they are taken when they are sent again.
func (all Probes) takeBack(runs []run, packets int64) {
	for _, r := range slices.Backward(runs) {
		lost := min(packets, r.Packets)
		if lost <= 0 {
			return
		}
		state := all.stateOf(r.Probe)
		state.seriesOf(r.Series, 0).Next = r.First + r.Packets - lost
		state.Packets, packets = state.Packets-lost, packets-lost
	}
}

// Sources describes the probes that were heard in the last week, in the order of their names.
func (all Probes) Sources(now time.Time) (sources []intake.SourceStatus) {
	const listedFor = 7 * 24 * time.Hour
	// The report of a quiet probe may be held up, so one or two may be missed.
	const silentAfter, clockTolerance = 3 * probe.ReportInterval, 2 * time.Second
	for _, name := range slices.Sorted(maps.Keys(all)) {
		state, offset := all[name], time.Duration(0)
		if now.Sub(state.Heard) > listedFor {
			continue
		}
		if len(state.Offsets) > 0 {
			offset = slices.Max(state.Offsets)
		}
		source := intake.SourceStatus{
			Name: "probe " + name, Kind: "probe", Active: now.Sub(state.Heard) < silentAfter,
			Packets: state.Packets, Drops: state.Report.Dropped + state.Missing, Last: state.Last, ClockOffset: offset.Round(time.Millisecond).Seconds(),
			Probe: &intake.ProbeStatus{
				Name: name, Site: state.Report.Site, Lag: state.Lag.Round(time.Millisecond).Seconds(),
				Spool: state.Report.Spool, SpoolBudget: state.Report.SpoolBudget, Heard: state.Heard,
				Uncovered: []delivery.Period{},
			},
		}
		for _, period := range state.Report.Uncovered {
			if now.Sub(period.Until.Add(-offset)) <= listedFor {
				source.Probe.Uncovered = append(source.Probe.Uncovered, period)
			}
		}
		// While a backlog is sent over a slow link, the time on the way looks like a slow clock.
		if offset > clockTolerance {
			source.Clock = intake.ClockAhead
		} else if offset < -clockTolerance && state.Report.Spool == 0 {
			source.Clock = intake.ClockBehind
		}
		sources = append(sources, source)
	}
	return sources
}
