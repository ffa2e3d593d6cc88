package history

import (
	"context"
	"slices"

	"starhash/dissect"
	"starhash/internal/report/subscriber"
)

// Subscriber is what all captures show of one subscriber.
type Subscriber struct {
	// The Frame of each fact in the profile's state is one more than its flow's place in Flows.
	subscriber.Profile
	// Flows holds the latest flows, the newest first. More is true if there may be older ones.
	Flows []*Flow
	More  bool
}

// Subscriber gathers the flows and service states of the person whom a key or a number names.
func (db *DB) Subscriber(ctx context.Context, key string) (*Subscriber, error) {
	source := subscriber.Source[*Flow]{
		Flows: func(keys ...string) ([]*Flow, error) { return db.flowsOf(ctx, keys) },
		Legs:  func(f *Flow) []*dissect.Transaction { return f.Legs },
	}
	person, err := source.Find(key)
	s := &Subscriber{Flows: person.Flows, More: len(person.Flows) >= subscriber.MostFlows}
	s.Profile = subscriber.Profile{Identity: person.Identity, State: subscriber.State{}}
	slices.Reverse(s.Flows)
	for i, f := range slices.Backward(s.Flows) {
		for _, t := range f.Legs {
			s.Note(t)
		}
		for _, evidence := range f.Evidence {
			s.State.LearnFrom(evidence, i+1)
		}
	}
	return s, err
}

// flowsOf returns the latest flows of each key, and each flow once. It asks for one key at a time, which an index answers.
func (db *DB) flowsOf(ctx context.Context, keys []string) (flows []*Flow, err error) {
	seen := map[string]bool{}
	for _, key := range keys {
		search, err := db.NewSearch(ctx, Query{Filter: subscriber.Filter(key)}, nil)
		if err != nil {
			return nil, err
		}
		count := 0
		_, err = search.Scan(ctx, "", func(f *Flow) bool {
			if !seen[f.URL()] {
				flows, seen[f.URL()] = append(flows, f), true
			}
			count++
			return count < subscriber.MostFlows
		})
		if err != nil {
			return nil, err
		}
	}
	return flows, nil
}
