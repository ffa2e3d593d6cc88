package api

import (
	"net/http"
	"net/url"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/internal/report/subscriber"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
)

func listSubscribers(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	all, err := c.Subscribers(r.Context(), r.URL.Query().Get("filter"))
	if err != nil {
		return err
	}
	return writePage(w, r, all)
}

// fact names what showed it: a frame in a capture, and a flow in the history.
type fact struct {
	Value string    `json:"value"`
	Frame int       `json:"frame,omitempty"`
	URL   string    `json:"url,omitempty"`
	Time  time.Time `json:"time,omitzero"`
}

// serviceState is what is known of one service for one basic service group.
type serviceState struct {
	Code    int    `json:"code"`
	Service string `json:"service"`
	// Group is empty for every group that has no state of its own.
	Group       string `json:"group,omitempty"`
	Provisioned fact   `json:"provisioned,omitzero"`
	Registered  fact   `json:"registered,omitzero"`
	Active      fact   `json:"active,omitzero"`
	Number      fact   `json:"number,omitzero"`
	Delay       fact   `json:"delay,omitzero"`
}

func subscriberKey(r *http.Request) string {
	key, _ := url.PathUnescape(chi.URLParam(r, "key")) // a malformed key names nobody
	return key
}

func getSubscriber(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	profile, err := c.Profile(r.Context(), subscriberKey(r))
	if err != nil {
		return err
	}
	return writeProfile(w, profile, func(f subscriber.Fact) fact { return fact{Value: f.Value, Frame: f.Frame} })
}

func (a *API) getHistorySubscriber(w http.ResponseWriter, r *http.Request) error {
	found, err := a.History.Subscriber(r.Context(), subscriberKey(r))
	if err != nil {
		return err
	} else if len(found.Flows) == 0 {
		return httpx.Errorf(http.StatusNotFound, "the history has no flow of that subscriber")
	}
	return writeProfile(w, &found.Profile, func(f subscriber.Fact) fact {
		if f.Frame == 0 {
			return fact{}
		}
		flow := found.Flows[f.Frame-1]
		return fact{Value: f.Value, URL: flow.URL(), Time: flow.Head().Start}
	})
}

func writeProfile(w http.ResponseWriter, profile *subscriber.Profile, cite func(subscriber.Fact) fact) error {
	services := []serviceState{}
	for _, e := range profile.State.Entries() {
		state := serviceState{
			Code: int(e.Code), Service: e.Code.Service().Words, Provisioned: cite(e.Provisioned),
			Registered: cite(e.Registered), Active: cite(e.Active), Number: cite(e.Number), Delay: cite(e.Delay),
		}
		if e.Group != subscriber.AnyGroup {
			state.Group = e.Group.Words()
		}
		if e.Vector != (subscriber.Vector{}) {
			services = append(services, state)
		}
	}
	list := func(identities []string) []string { return append([]string{}, identities...) }
	return httpx.JSON(w, http.StatusOK, map[string]any{
		"key": profile.Key, "filter": profile.Filter, "services": services,
		"imsis": list(profile.IMSIs), "msisdns": list(profile.MSISDNs), "tmsis": list(profile.TMSIs),
	})
}
