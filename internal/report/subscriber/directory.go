package subscriber

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"starhash/dissect"
)

// How far in time from a flow that shows an identity beside an IMSI the two are taken to belong together.
// Operators let a number rest for a month or more before they give it out again, but a TMSI may be given out at once.
const (
	numberReach = 30 * 24 * time.Hour
	tmsiReach   = 10 * time.Minute
)

// Directory ties numbers and TMSIs to IMSIs, each from the time at which a flow shows them together.
// Flows may be added in any order. The zero value is ready.
type Directory struct {
	flows []sighting
	// ties holds, by the key of a number or a TMSI, its sightings beside an IMSI in the order of time.
	// It is nil until it is needed.
	ties map[string][]tie
}

// sighting is what a flow says of its subscriber.
type sighting struct {
	key, msisdn, tmsi string
	start             time.Time
	failed            bool
}

type tie struct {
	imsi string
	seen time.Time
}

func sight(legs []*dissect.Transaction) sighting {
	s := sighting{key: Key(legs...), start: legs[0].Start, failed: legs[0].Verdict != "ok" && legs[0].Verdict != "open"}
	for _, t := range legs {
		s.msisdn, s.tmsi = cmp.Or(t.MSISDN, s.msisdn), cmp.Or(t.TMSI, s.tmsi)
	}
	return s
}

// aliases returns the keys of a flow's number and TMSI.
func (s sighting) aliases() (keys []string) {
	if s.msisdn != "" {
		keys = append(keys, numberPrefix+s.msisdn)
	}
	if s.tmsi != "" {
		keys = append(keys, tmsiPrefix+s.tmsi)
	}
	return keys
}

// Add takes in a flow.
func (d *Directory) Add(legs []*dissect.Transaction) {
	if s := sight(legs); s.key != "" {
		d.flows, d.ties = append(d.flows, s), nil
	}
}

func (d *Directory) tiesOf(alias string) []tie {
	if d.ties != nil {
		return d.ties[alias]
	}
	d.ties = map[string][]tie{}
	for _, s := range d.flows {
		if !isIMSI(s.key) {
			continue
		}
		for _, key := range s.aliases() {
			d.ties[key] = append(d.ties[key], tie{s.key, s.start})
		}
	}
	for _, ties := range d.ties {
		slices.SortFunc(ties, func(a, b tie) int { return cmp.Or(a.seen.Compare(b.seen), cmp.Compare(a.imsi, b.imsi)) })
	}
	return d.ties[alias]
}

// holder returns the IMSI that had an identity at a time, or the identity's own key if no flow shows that.
func (d *Directory) holder(key string, at time.Time) string {
	if isIMSI(key) {
		return key
	}
	reach := numberReach
	if strings.HasPrefix(key, tmsiPrefix) {
		reach = tmsiReach
	}
	ties := d.tiesOf(key)
	next, _ := slices.BinarySearchFunc(ties, at.Add(1), func(t tie, at time.Time) int { return t.seen.Compare(at) })
	hasEarlier, hasLater := next > 0, next < len(ties)
	switch {
	case hasEarlier && at.Sub(ties[next-1].seen) <= reach:
		return ties[next-1].imsi
	case hasEarlier && hasLater && ties[next-1].imsi == ties[next].imsi:
		return ties[next].imsi
	case hasLater && ties[next].seen.Sub(at) <= reach:
		return ties[next].imsi
	}
	return key
}

// NeedsTies reports whether any flow lacks an IMSI, so that other flows may tell whose it is.
func (d *Directory) NeedsTies() bool {
	return slices.ContainsFunc(d.flows, func(s sighting) bool { return !isIMSI(s.key) })
}

// Summary is a subscriber in a list.
type Summary struct {
	// Key is the IMSI, or else "msisdn-" or "tmsi-" and that identity.
	Key      string    `json:"key"`
	MSISDN   string    `json:"msisdn,omitempty"`
	TMSI     string    `json:"tmsi,omitempty"`
	Flows    int       `json:"flows"`
	Failures int       `json:"failures"`
	Last     time.Time `json:"last"`
}

// DatedKey leads to the same person even if their number or TMSI was somebody else's later.
func (s Summary) DatedKey() string { return dated(s.Key, s.Last) }

// List counts the flows by person, in the order of first appearance. all, which may be d itself, says who is who.
func (d *Directory) List(all *Directory) (list []Summary) {
	places := map[string]int{}
	for _, flow := range d.flows {
		key := all.holder(flow.key, flow.start)
		if _, known := places[key]; !known {
			places[key] = len(list)
			list = append(list, Summary{Key: key})
		}
		s := &list[places[key]]
		s.MSISDN, s.TMSI = cmp.Or(flow.msisdn, s.MSISDN), cmp.Or(flow.tmsi, s.TMSI)
		s.Flows++
		if flow.start.After(s.Last) {
			s.Last = flow.start
		}
		if flow.failed {
			s.Failures++
		}
	}
	return list
}

// HolderOf returns the IMSI that had a phone number at a time, or nothing if no flow shows that.
func (d *Directory) HolderOf(number string, at time.Time) string {
	if holder := d.holder(numberPrefix+number, at); isIMSI(holder) {
		return holder
	}
	return ""
}
