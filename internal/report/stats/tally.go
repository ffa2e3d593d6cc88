package stats

import (
	"cmp"
	"math"
	"slices"
	"time"

	"starhash/dissect"
)

const (
	// MostValues bounds the values of a field that are counted, however many the traffic has.
	MostValues = 2000
	// mostExact bounds the answer times that a tally keeps as they are. More go into bins.
	mostExact = 1 << 20
	// binsPerDoubling bins lie between a time and twice that time. So a percentile of bins is within 2.2% of the true one.
	binsPerDoubling = 16
)

// Bin counts the answer times of a narrow range.
type Bin struct{ Number, Count int }

func binOf(d time.Duration) int { return int(math.Log2(float64(d)) * binsPerDoubling) }

func (b Bin) middle() time.Duration {
	return time.Duration(math.Exp2((float64(b.Number) + .5) / binsPerDoubling))
}

// Tally counts flows by outcome and answer time. The zero value is ready.
type Tally struct {
	Outcomes [len(Outcomes)]int
	// bins holds, in order, those that have been used. times holds the answer times that are in none.
	bins  []Bin
	times []time.Duration
}

// sample is what a tally and the timeline need of a flow.
type sample struct {
	// micro is the flow's time, in microseconds of Unix time.
	micro      int64
	answerTime time.Duration
	outcome    uint8
}

func sampleOf(head *dissect.Transaction, at time.Time) sample {
	return sample{at.UnixMicro(), head.AnswerTime, uint8(max(slices.Index(Outcomes[:], head.Verdict), 0))}
}

// Flows returns how many have been counted.
func (t *Tally) Flows() (count int) {
	for _, n := range t.Outcomes {
		count += n
	}
	return count
}

// Count adds a flow, given as its first leg.
func (t *Tally) Count(head *dissect.Transaction) { t.count(sampleOf(head, head.Start), 1) }

// count adds a flow, or with the weight -1 takes it away.
func (t *Tally) count(s sample, weight int) {
	t.Outcomes[s.outcome] += weight
	switch {
	case s.answerTime <= 0:
	case weight < 0 || len(t.times) == mostExact:
		t.AddBin(Bin{binOf(s.answerTime), weight})
	default:
		t.times = append(t.times, s.answerTime)
	}
}

// AddBin adds answer times.
func (t *Tally) AddBin(b Bin) {
	at, found := slices.BinarySearchFunc(t.bins, b.Number, func(b Bin, number int) int { return b.Number - number })
	if found {
		t.bins[at].Count += b.Count
	} else {
		t.bins = slices.Insert(t.bins, at, b)
	}
}

// Bins puts all answer times into bins, and returns those in order.
func (t *Tally) Bins() []Bin {
	for _, d := range t.times {
		t.AddBin(Bin{binOf(d), 1})
	}
	t.times = nil
	return t.bins
}

func (t *Tally) add(other *Tally) {
	for i, count := range other.Outcomes {
		t.Outcomes[i] += count
	}
	for _, b := range other.Bins() {
		t.AddBin(b)
	}
}

func (t *Tally) row(name, filter string) Row {
	slices.Sort(t.times)
	row := Row{Name: name, Filter: filter, Flows: t.Flows(), Outcomes: t.Outcomes}
	row.Median, row.P95, row.P99 = t.percentile(50), t.percentile(95), t.percentile(99)
	return row
}

// percentile goes by nearest rank. The times must be in order.
func (t *Tally) percentile(percent int) time.Duration {
	rankAmong := func(count int) int { return (count*percent + 99) / 100 }
	if len(t.bins) == 0 && len(t.times) > 0 {
		return t.times[rankAmong(len(t.times))-1]
	}
	answered := 0
	for _, b := range t.Bins() {
		answered += b.Count
	}
	rank := rankAmong(answered)
	for _, b := range t.bins {
		rank -= b.Count
		if rank <= 0 && b.Count > 0 {
			return b.middle()
		}
	}
	return 0
}

// Tallies counts all flows, and those with each key. The zero value is ready.
type Tallies struct {
	All   Tally
	ByKey map[Key]*Tally
	// values counts the keys of each field.
	values map[string]int
	finder keyFinder
}

// Of returns a key's tally. Beyond MostValues it is one that nothing keeps.
func (t *Tallies) Of(key Key) *Tally {
	if found := t.ByKey[key]; found != nil {
		return found
	}
	if t.ByKey == nil {
		t.ByKey, t.values = map[Key]*Tally{}, map[string]int{}
	}
	added := new(Tally)
	if t.values[key.Field] < MostValues {
		t.ByKey[key] = added
		t.values[key.Field]++
	}
	return added
}

// Count adds a flow. The keys that it returns are valid until the next call.
func (t *Tallies) Count(legs []*dissect.Transaction) []Key { return t.count(legs, 1, LastTable()) }

// Uncount takes away a flow that was counted when LastTable was lastTable.
func (t *Tallies) Uncount(legs []*dissect.Transaction, lastTable int) { t.count(legs, -1, lastTable) }

func (t *Tallies) count(legs []*dissect.Transaction, weight, lastTable int) []Key {
	flow := sampleOf(legs[0], legs[0].Start)
	t.All.count(flow, weight)
	keys := t.finder.of(legs, lastTable)
	for _, key := range keys {
		t.Of(key).count(flow, weight)
	}
	return keys
}

// Merge adds other tallies.
func (t *Tallies) Merge(other *Tallies) {
	t.All.add(&other.All)
	for key, each := range other.ByKey {
		t.Of(key).add(each)
	}
}

// NameNodes is for flows that were counted without their nodes' names. The addresses that share a name then count together.
func (t *Tallies) NameNodes(name func(address string) string) {
	addressOf := map[string]func(string) string{}
	for _, c := range keyColumns() {
		addressOf[c.field] = c.AddressOf
	}
	unnamed := t.ByKey
	t.ByKey = nil
	for key, each := range unnamed {
		if address := addressOf[key.Field]; address != nil {
			key.Value = cmp.Or(name(address(key.Value)), key.Value)
		}
		t.Of(key).add(each)
	}
}
