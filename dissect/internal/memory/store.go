package memory

import (
	"cmp"
	"math"
	"slices"

	"starhash/dissect/internal/record"
)

// Store holds all that is known at the end of a recording. The zero value knows nothing.
type Store struct {
	// Origins lists the recordings that last used some fact.
	Origins []Origin
	shelves []shelf
}

// Origin is a recording, with the real time of its end in seconds since 1970.
type Origin struct {
	Name  string
	Ended int64
}

// shelf holds the facts of a topic, in the order of their keys.
type shelf struct {
	topic string
	facts []kept
}

type kept struct {
	Fact
	// origin is the index of the last recording that used the fact, and used its end by the tables' clock.
	origin uint32
	used   int64
}

// Code writes or reads the store.
func (s *Store) Code(c *record.Coder) {
	record.List(c, &s.Origins, func(c *record.Coder, o *Origin) {
		record.String(c, &o.Name)
		record.Int(c, &o.Ended)
	})
	record.List(c, &s.shelves, func(c *record.Coder, shelf *shelf) {
		record.String(c, &shelf.topic)
		record.List(c, &shelf.facts, func(c *record.Coder, k *kept) {
			codeFact(c, &k.Fact)
			record.Uint(c, &k.origin)
			record.Int(c, &k.used)
		})
	})
}

// IsEmpty tells whether there is no fact.
func (s *Store) IsEmpty() bool {
	return !slices.ContainsFunc(s.shelves, func(shelf shelf) bool { return len(shelf.facts) > 0 })
}

func (s *Store) factsOf(topic string) []kept {
	at := slices.IndexFunc(s.shelves, func(shelf shelf) bool { return shelf.topic == topic })
	if at < 0 {
		return nil
	}
	return s.shelves[at].facts
}

// After gives what is known once a recording has ended that followed the store. now is the time that its tables went by.
func (s *Store) After(recording Origin, now int64, learners ...*Learner) *Store {
	next := &Store{Origins: append(slices.Clone(s.Origins), recording)}
	for _, l := range learners {
		for i, topic := range l.Topics {
			facts := merge(s.factsOf(topic.Name), l.latest(i), uint32(len(s.Origins)), now)
			next.shelves = append(next.shelves, shelf{topic.Name, forget(facts, topic, now)})
		}
	}
	next.Forget(func(Origin) bool { return false })
	return next
}

// Forget drops the facts that some recordings were the last to use, and the origins that have no facts left.
func (s *Store) Forget(isGone func(Origin) bool) {
	gone := s.marked(isGone)
	var origins []Origin
	renumbered := map[uint32]uint32{}
	for i := range s.shelves {
		facts := slices.DeleteFunc(s.shelves[i].facts, gone)
		for j := range facts {
			old := facts[j].origin
			if _, known := renumbered[old]; !known {
				renumbered[old], origins = uint32(len(origins)), append(origins, s.Origins[old])
			}
			facts[j].origin = renumbered[old]
		}
		s.shelves[i].facts = facts
	}
	s.Origins = origins
}

// marked gives a test for the facts of some origins. Those of none pass it too.
func (s *Store) marked(isMarked func(Origin) bool) func(kept) bool {
	marks := make([]bool, len(s.Origins))
	for i, origin := range s.Origins {
		marks[i] = isMarked(origin)
	}
	return func(k kept) bool { return int(k.origin) >= len(marks) || marks[k.origin] }
}

func merge(earlier []kept, latest []Fact, origin uint32, now int64) []kept {
	merged := make([]kept, 0, len(earlier)+len(latest))
	for _, f := range latest {
		for ; len(earlier) > 0 && earlier[0].Key <= f.Key; earlier = earlier[1:] {
			if earlier[0].Key < f.Key {
				merged = append(merged, earlier[0])
			}
		}
		if f.Value != "" {
			merged = append(merged, kept{f, origin, now})
		}
	}
	return append(merged, earlier...)
}

// forget keeps a topic within its bounds. Those that were used longest ago go first.
func forget(facts []kept, topic Topic, now int64) []kept {
	if topic.Life != math.MaxInt64 {
		// A fact from the future is of other clocks: the recordings that led to it are gone.
		facts = slices.DeleteFunc(facts, func(k kept) bool { return k.used > now || now-k.used > topic.Life })
	}
	if len(facts) <= topic.Limit {
		return facts
	}
	slices.SortStableFunc(facts, func(a, b kept) int { return cmp.Compare(b.used, a.used) })
	facts = facts[:topic.Limit]
	slices.SortFunc(facts, func(a, b kept) int { return cmp.Compare(a.Key, b.Key) })
	return facts
}
