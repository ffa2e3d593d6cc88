package history

import (
	"context"
	"slices"

	"starhash/internal/report/subscriber"
)

// Subscriber is what all captures show of one subscriber.
type Subscriber struct {
	// The Frame of each fact in the profile's state is one more than its flow's place in Flows.
	subscriber.Profile
	// Flows holds the latest flows, the newest first. More is true if there are older ones.
	Flows []*Flow
	More  bool
}

// Subscriber gathers the flows and service states of the subscriber with a key of subscriber.Key.
func (db *DB) Subscriber(ctx context.Context, key string) (*Subscriber, error) {
	const mostFlows, mostIdentities = 20_000, 12
	search, err := db.NewSearch(ctx, Query{Filter: subscriber.Filter(key)}, nil)
	if err != nil {
		return nil, err
	}
	s := &Subscriber{Profile: subscriber.Profile{State: subscriber.State{}}}
	if search.terms == nil { // no identity has such a key
		return s, nil
	}
	progress, err := search.Scan(ctx, "", func(f *Flow) bool {
		s.Flows = append(s.Flows, f)
		return len(s.Flows) < mostFlows
	})
	s.More = progress.Next != ""
	note := func(list *[]string, identity string) {
		if identity != "" && !slices.Contains(*list, identity) {
			*list = append((*list)[max(len(*list)-mostIdentities+1, 0):], identity)
		}
	}
	for i, f := range slices.Backward(s.Flows) {
		for _, t := range f.Legs {
			note(&s.IMSIs, t.IMSI)
			note(&s.MSISDNs, t.MSISDN)
			note(&s.TMSIs, t.TMSI)
		}
		for _, evidence := range f.Evidence {
			s.State.LearnFrom(evidence, i+1)
		}
	}
	return s, err
}
