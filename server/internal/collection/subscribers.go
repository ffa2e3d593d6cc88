package collection

import (
	"context"
	"net/http"

	"starhash/dissect"
	"starhash/internal/report/subscriber"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
)

// Subscribers lists the people of the flows that match a filter.
func (c Capture) Subscribers(ctx context.Context, filter string) ([]subscriber.Summary, error) {
	return indexes.Memoize(c.Index, filter, func() ([]subscriber.Summary, error) {
		matching, err := c.directory(ctx, filter)
		all := matching
		if err == nil && filter != "" && matching.NeedsTies() {
			all, err = c.directory(ctx, "")
		}
		return matching.List(all), err
	})
}

func (c Capture) directory(ctx context.Context, filter string) (*subscriber.Directory, error) {
	directory := new(subscriber.Directory)
	return directory, c.EachFlow(ctx, filter, func(legs []*dissect.Transaction) error {
		directory.Add(legs)
		return nil
	})
}

// Profile describes the person whom a key or a number names, from their latest flows, or returns the client's error.
func (c Capture) Profile(ctx context.Context, key string) (*subscriber.Profile, error) {
	source := subscriber.Source[[]*dissect.Transaction]{
		Flows: func(keys ...string) ([][]*dissect.Transaction, error) {
			return c.latestFlows(ctx, subscriber.Filter(keys...))
		},
		Legs: func(legs []*dissect.Transaction) []*dissect.Transaction { return legs },
	}
	person, err := source.Find(key)
	if err != nil {
		return nil, err
	} else if len(person.Flows) == 0 {
		return nil, httpx.Errorf(http.StatusNotFound, "this capture has no transaction of that subscriber")
	}
	var positions []int
	for _, legs := range person.Flows {
		for _, t := range legs {
			positions = append(positions, t.Position)
		}
	}
	profile, err := subscriber.Describe(c.Capture, positions)
	if err != nil {
		return nil, err
	}
	profile.Identity = person.Identity
	return profile, nil
}

func (c Capture) latestFlows(ctx context.Context, filter string) (flows [][]*dissect.Transaction, err error) {
	latest := indexes.Request{Offset: -subscriber.MostFlows, Limit: subscriber.MostFlows}
	err = c.EachFlowIn(ctx, filter, latest, func(legs []*dissect.Transaction) error {
		flows = append(flows, legs)
		return nil
	})
	return flows, err
}
