package history

import (
	"math"
	"slices"
	"time"

	"starhash/internal/report/stats"
)

// Answer times are counted in bins, binsPerDoubling of them between a time and twice that time.
// So a percentile is within 2.2% of the true one.
const binsPerDoubling = 16

func binOf(d time.Duration) int { return int(math.Log2(float64(d)) * binsPerDoubling) }

func middleOf(number int) time.Duration {
	return time.Duration(math.Exp2((float64(number) + .5) / binsPerDoubling))
}

// tally counts flows by outcome and answer time.
type tally struct {
	outcomes [len(stats.Outcomes)]int
	// bins holds, in order, those that have been used.
	bins []bin
}

type bin struct{ number, count int }

func (t *tally) flows() (count int) {
	for _, n := range t.outcomes {
		count += n
	}
	return count
}

// count adds a flow, or with the weight -1 takes it away.
func (t *tally) count(f *Flow, weight int) {
	t.outcomes[max(slices.Index(stats.Outcomes[:], f.Head().Verdict), 0)] += weight
	if d := f.Head().AnswerTime; d > 0 {
		t.addToBin(bin{binOf(d), weight}, 0)
	}
}

// addToBin returns the bin's place. It looks from the place "from" on, so adding bins in order takes one pass.
func (t *tally) addToBin(b bin, from int) (at int) {
	for at = from; at < len(t.bins) && t.bins[at].number < b.number; {
		at++
	}
	if at < len(t.bins) && t.bins[at].number == b.number {
		t.bins[at].count += b.count
	} else {
		t.bins = slices.Insert(t.bins, at, b)
	}
	return at
}

func (t *tally) add(other *tally) {
	for i, count := range other.outcomes {
		t.outcomes[i] += count
	}
	if t.bins == nil {
		t.bins = slices.Clone(other.bins)
		return
	}
	at := 0
	for _, b := range other.bins {
		at = t.addToBin(b, at)
	}
}

// row returns the tally's figures, with percentiles by nearest rank.
func (t *tally) row() stats.Row {
	answered := 0
	for _, b := range t.bins {
		answered += b.count
	}
	percentile := func(percent int) time.Duration {
		rank := (answered*percent + 99) / 100
		for _, b := range t.bins {
			if rank -= b.count; rank <= 0 && b.count > 0 {
				return middleOf(b.number)
			}
		}
		return 0
	}
	return stats.Row{Flows: t.flows(), Outcomes: t.outcomes, Median: percentile(50), P95: percentile(95), P99: percentile(99)}
}

// write leaves out counts below 1, which arise where a flow is taken away that the bound on values had left out.
func (t *tally) write(c *coder) {
	for _, count := range t.outcomes {
		codeNumber(c, new(max(count, 0)))
	}
	last := 0
	for _, b := range t.bins {
		if b.count > 0 {
			codeNumber(c, &b.count)
			codeNumber(c, new(b.number-last))
			last = b.number
		}
	}
	codeNumber(c, new(0))
}

// addWritten adds a tally that write wrote.
func (t *tally) addWritten(c *coder) {
	var count, number, step, at int
	for i := range t.outcomes {
		codeNumber(c, &count)
		t.outcomes[i] += count
	}
	for codeNumber(c, &count); count != 0; codeNumber(c, &count) {
		codeNumber(c, &step)
		number += step
		at = t.addToBin(bin{number, count}, at)
	}
}

// tallies counts all flows, and those with each value of the fields that the statistics show. The zero value is ready.
type tallies struct {
	all     tally
	byValue map[stats.Key]*tally
	values  map[string]int
}

// of returns a value's tally. Beyond the bound it is one that nothing keeps.
func (t *tallies) of(key stats.Key) *tally {
	if t.byValue == nil {
		t.byValue, t.values = map[stats.Key]*tally{}, map[string]int{}
	}
	found := t.byValue[key]
	if found == nil {
		if found = new(tally); t.values[key.Field] < stats.MostValues {
			t.byValue[key] = found
			t.values[key.Field]++
		}
	}
	return found
}

func (t *tallies) count(f *Flow, weight int) {
	t.all.count(f, weight)
	// A node counts by its address, because its name may change later.
	for _, key := range stats.Keys(make([]stats.Key, 8), f.Legs, f.Head().FlowNode.String()) {
		t.of(key).count(f, weight)
	}
}

func (t *tallies) add(other *tallies) {
	t.all.add(&other.all)
	for key, each := range other.byValue {
		t.of(key).add(each)
	}
}

// encode puts the tally of all flows first, so that a timeline need not read further.
func (t *tallies) encode() []byte {
	var c coder
	t.all.write(&c)
	for key, each := range t.byValue {
		if each.flows() > 0 {
			c.text(&key.Field, &key.Value)
			each.write(&c)
		}
	}
	return c.bytes
}

func (t *tallies) addEncoded(encoded []byte) error {
	c := coder{reading: true, bytes: encoded}
	for t.all.addWritten(&c); len(c.bytes) > 0 && !c.damaged; {
		var key stats.Key
		c.text(&key.Field, &key.Value)
		t.of(key).addWritten(&c)
	}
	return c.err()
}
