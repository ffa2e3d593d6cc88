package subscriber

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"starhash/dissect"
)

// MostFlows bounds the flows that are read for one person.
const MostFlows = 20_000

// Source is a capture or the history, whose flows are of type F.
type Source[F any] struct {
	// Flows returns the latest MostFlows flows that have the identity of any of the keys, in any order.
	Flows func(keys ...string) ([]F, error)
	Legs  func(F) []*dissect.Transaction
}

// Identity says how to find a person again.
type Identity struct {
	// Key is their IMSI, if any flow shows it. DatedKey also leads to them where other flows are known.
	Key, DatedKey string
	// Filter is the display filter for their flows.
	Filter string
}

// Person is one subscriber, whichever of their identities a flow names.
type Person[F any] struct {
	Identity
	// Flows holds their latest flows, the oldest first. It is empty if there is no such person.
	Flows []F
}

// Find looks a person up by a key, a dated key or a phone number. Without a date, a number stands for its latest holder.
func (s Source[F]) Find(text string) (Person[F], error) {
	key, before := splitDate(text)
	if !keyForm.MatchString(key) {
		return Person[F]{}, nil
	}
	if isIMSI(key) {
		key = strings.NewReplacer("+", "", " ", "", "-", "").Replace(key)
		person, err := s.withIMSI(key)
		if err != nil || len(person.Flows) > 0 {
			return person, err
		}
		key = numberPrefix + key
	}
	flows, directory, err := s.read(key)
	if err != nil || len(flows) == 0 {
		return Person[F]{}, err
	}
	latest := directory.flows[0]
	for _, flow := range directory.flows {
		if before.IsZero() || flow.start.Before(before) {
			latest = flow
		}
	}
	holder := directory.holder(latest.key, latest.start)
	switch {
	case isIMSI(holder):
		return s.withIMSI(holder)
	case holder != key: // a TMSI beside a number
		return s.Find(dated(holder, latest.start))
	}
	person := Person[F]{Identity: Identity{Key: key, DatedKey: dated(key, latest.start)}}
	s.claim(&person, key, flows, directory)
	if len(person.Flows) == len(flows) {
		person.Filter = Filter(key)
	}
	return person, nil
}

// read returns the flows of some keys in the order of time, and their directory, which lists them in the same order.
func (s Source[F]) read(keys ...string) ([]F, *Directory, error) {
	flows, err := s.Flows(keys...)
	s.sort(flows)
	directory := new(Directory)
	for _, flow := range flows {
		directory.Add(s.Legs(flow))
	}
	return flows, directory, err
}

func (s Source[F]) sort(flows []F) {
	slices.SortStableFunc(flows, func(a, b F) int { return s.Legs(a)[0].Start.Compare(s.Legs(b)[0].Start) })
}

func (s Source[F]) withIMSI(imsi string) (Person[F], error) {
	flows, own, err := s.read(imsi)
	person := Person[F]{Identity{Key: imsi, DatedKey: imsi, Filter: Filter(imsi)}, flows}
	var numbers, tmsis []string
	for _, flow := range own.flows {
		numbers, tmsis = noted(numbers, flow.msisdn), noted(tmsis, flow.tmsi)
	}
	var aliases []string
	for _, number := range numbers {
		aliases = append(aliases, numberPrefix+number)
	}
	for _, tmsi := range tmsis {
		aliases = append(aliases, tmsiPrefix+tmsi)
	}
	if err != nil || aliases == nil {
		return person, err
	}
	others, directory, err := s.read(aliases...)
	for _, alias := range aliases {
		s.claim(&person, alias, others, directory)
	}
	s.sort(person.Flows)
	person.Flows = person.Flows[max(len(person.Flows)-MostFlows, 0):]
	return person, err
}

// claim adds to a person the flows that name only an alias, from the times at which it was theirs.
func (s Source[F]) claim(person *Person[F], alias string, flows []F, directory *Directory) {
	type period struct{ first, last time.Time }
	var periods []period
	isTheirs := false
	for i, flow := range directory.flows {
		if !slices.Contains(flow.aliases(), alias) {
			continue
		}
		if directory.holder(flow.key, flow.start) != person.Key {
			isTheirs = false
			continue
		}
		if flow.key != alias {
			continue
		}
		person.Flows = append(person.Flows, flows[i])
		if !isTheirs {
			periods, isTheirs = append(periods, period{first: flow.start}), true
		}
		legs := s.Legs(flows[i])
		periods[len(periods)-1].last = slices.MaxFunc(legs, func(a, b *dissect.Transaction) int {
			return a.Start.Compare(b.Start)
		}).Start
	}
	// A filter's length is limited, so a number that changes hands all the time gets only its latest periods.
	const longestFilter = 8000
	for _, p := range slices.Backward(periods) {
		first := p.first.UTC().Truncate(time.Microsecond).Format(time.RFC3339Nano)
		test := fmt.Sprintf("%s && tx.start >= %q && tx.start <= %q", Filter(alias), first, p.last.UTC().Format(time.RFC3339Nano))
		if len(person.Filter)+len(test) < longestFilter {
			person.Filter = strings.TrimPrefix(person.Filter+" || "+test, " || ")
		}
	}
}
