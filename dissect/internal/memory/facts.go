package memory

import (
	"slices"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/record"
)

// Fact is an entry of a topic. With an empty Value it says that there is none.
type Fact struct {
	Key   uint64
	Value string
}

func codeFact(c *record.Coder, f *Fact) {
	record.Uint(c, &f.Key)
	record.String(c, &f.Value)
}

// AppendFacts appends some facts of a topic, as a recording holds them.
func AppendFacts(b []byte, topic string, facts []Fact) []byte {
	if len(facts) == 0 {
		return b
	}
	c := record.Coder{Data: b}
	record.String(&c, &topic)
	record.List(&c, &facts, codeFact)
	return c.Data
}

// Learner takes in the facts of a recording for some topics.
type Learner struct {
	Topics []Topic
	// told holds, for each topic, the keys that the recording has named.
	told [][]uint64
}

// Learn passes over the facts of other topics.
func (l *Learner) Learn(owner container.Timed, facts string) {
	if l.told == nil {
		l.told = make([][]uint64, len(l.Topics))
	}
	for c := record.ReaderOf(facts); len(c.Data) > 0; {
		var name string
		var count uint64
		record.String(c, &name)
		record.Uint(c, &count)
		at := slices.IndexFunc(l.Topics, func(t Topic) bool { return t.Name == name })
		for ; count > 0 && len(c.Data) > 0; count-- {
			var f Fact
			codeFact(c, &f)
			if at >= 0 {
				l.Topics[at].Set(owner, f.Key, f.Value)
				l.told[at] = append(l.told[at], f.Key)
			}
		}
	}
}

// latest gives what is now known of each key of a topic that the recording has used, in the order of the keys.
func (l *Learner) latest(topic int) []Fact {
	var facts []Fact
	l.Topics[topic].Each(func(key uint64, value []byte) { facts = append(facts, Fact{key, string(value)}) })
	if l.told != nil {
		for _, key := range l.told[topic] {
			facts = append(facts, Fact{Key: key})
		}
	}
	slices.SortFunc(facts, byKeyAndPresence)
	return slices.CompactFunc(facts, func(a, b Fact) bool { return a.Key == b.Key })
}

func byKeyAndPresence(a, b Fact) int {
	switch {
	case a.Key < b.Key:
		return -1
	case a.Key > b.Key:
		return 1
	}
	return len(b.Value) - len(a.Value)
}
