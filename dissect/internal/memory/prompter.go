package memory

import (
	"cmp"
	"slices"

	"starhash/dissect/internal/container"
)

// Prompter gives tables the facts of a Store as they ask for them, and notes which those were.
// The same questions in the same order give the same notes.
type Prompter struct {
	// Store is where the facts come from.
	Store  *Store
	topics []*prompted
	// Copying tells that the copies at the start of a recording are being read.
	Copying bool
}

type prompted struct {
	Topic
	owner container.Timed
	facts []kept
	// given tells, for each of facts, that the table has had it.
	given []bool
	noted []Fact
}

// Attach makes the tables of some topics ask the store. owner is whose clock they go by.
func (p *Prompter) Attach(owner container.Timed, topics []Topic) {
	for _, topic := range topics {
		t := &prompted{Topic: topic, owner: owner, facts: p.Store.factsOf(topic.Name)}
		t.given = make([]bool, len(t.facts))
		p.topics = append(p.topics, t)
		if len(t.facts) == 0 {
			continue
		}
		*topic.Recall = func(key uint64) {
			if p.Copying && !t.Early {
				return
			}
			at, known := t.find(key)
			if known && !t.given[at] {
				t.given[at] = true
				t.give(t.facts[at].Fact)
			}
		}
	}
}

func (t *prompted) find(key uint64) (at int, known bool) {
	return slices.BinarySearchFunc(t.facts, key, func(k kept, key uint64) int { return cmp.Compare(k.Key, key) })
}

func (t *prompted) give(f Fact) {
	t.noted = append(t.noted, f)
	t.Set(t.owner, f.Key, f.Value)
}

// Correct is for the end of the copies. They are only some of the packets that
// the tables had seen, so each entry that they made is put as it really was.
func (p *Prompter) Correct() {
	for _, t := range p.topics {
		var keys []uint64
		t.Each(func(key uint64, _ []byte) { keys = append(keys, key) })
		slices.Sort(keys)
		for _, key := range keys {
			f := Fact{Key: key}
			at, known := t.find(key)
			if known {
				f, t.given[at] = t.facts[at].Fact, true
			}
			t.give(f)
		}
	}
}

// Forget makes sure that the facts of some recordings are not given any more.
func (p *Prompter) Forget(isGone func(Origin) bool) {
	gone := p.Store.marked(isGone)
	for _, t := range p.topics {
		for i, k := range t.facts {
			t.given[i] = t.given[i] || gone(k)
		}
	}
}

// TakeNotes gives the facts that were given since the last call, for a Learner.
func (p *Prompter) TakeNotes() (facts []byte) {
	for _, t := range p.topics {
		facts = AppendFacts(facts, t.Name, t.noted)
		t.noted = t.noted[:0]
	}
	return facts
}
