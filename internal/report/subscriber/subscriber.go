package subscriber

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/report/explain"
)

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

// Key names the subscriber of a flow by its best identity, or is empty.
func Key(legs ...*dissect.Transaction) (key string) {
	for _, t := range legs {
		switch {
		case t.IMSI != "":
			return t.IMSI
		case t.MSISDN != "":
			key = "msisdn-" + t.MSISDN
		case t.TMSI != "" && key == "":
			key = "tmsi-" + t.TMSI
		}
	}
	return key
}

// Filter gives the display filter for a subscriber's transactions.
func Filter(key string) string {
	if kind, identity, found := strings.Cut(key, "-"); found && (kind == "msisdn" || kind == "tmsi") {
		return "tx." + kind + " == " + strconv.Quote(identity)
	}
	return "tx.imsi == " + strconv.Quote(key)
}

// Directory counts flows by subscriber, in the order of first appearance. The zero value is ready.
type Directory struct {
	List  []Summary
	index map[string]int
}

// Add counts a flow.
func (d *Directory) Add(legs []*dissect.Transaction) {
	key := Key(legs...)
	if key == "" {
		return
	}
	if d.index == nil {
		d.index = map[string]int{}
	}
	at, known := d.index[key]
	if !known {
		at, d.index[key], d.List = len(d.List), len(d.List), append(d.List, Summary{Key: key})
	}
	s := &d.List[at]
	for _, t := range legs {
		s.MSISDN, s.TMSI = cmp.Or(t.MSISDN, s.MSISDN), cmp.Or(t.TMSI, s.TMSI)
	}
	if s.Flows, s.Last = s.Flows+1, legs[0].Start; legs[0].Verdict != "ok" && legs[0].Verdict != "open" {
		s.Failures++
	}
}

// Profile is all that is known of one subscriber.
type Profile struct {
	IMSIs, MSISDNs, TMSIs []string
	State                 State
}

// Describe builds a profile from a subscriber's transactions, given by position.
func Describe(capture *dissect.Capture, positions []int) (*Profile, error) {
	const mostIdentities = 12
	p := &Profile{State: State{}}
	note := func(list *[]string, identity string) {
		if identity != "" && !slices.Contains(*list, identity) {
			*list = append((*list)[max(len(*list)-mostIdentities+1, 0):], identity)
		}
	}
	type timed struct {
		explain.Exchange
		at time.Time
	}
	var exchanges []timed
	for _, position := range positions {
		t := capture.TransactionAt(position)
		note(&p.IMSIs, t.IMSI)
		note(&p.MSISDNs, t.MSISDN)
		note(&p.TMSIs, t.TMSI)
		if !slices.ContainsFunc(t.Operations, func(o dissect.Operation) bool {
			return strings.HasSuffix(o.Name, "SS") || strings.HasSuffix(o.Name, "SubscriberData")
		}) {
			continue
		}
		messages, err := capture.Messages(position, explain.MostMessages)
		if err != nil {
			return nil, err
		}
		for _, e := range (&explain.Leg{Transaction: t, Messages: messages}).Exchanges() {
			at, last := t.Start.Add(t.Duration), cmp.Or(e.AnswerFrame, e.InvokeFrame)
			if i := slices.IndexFunc(messages, func(m dissect.Message) bool { return m.Frame == last }); i >= 0 {
				at = messages[i].Time
			}
			exchanges = append(exchanges, timed{e, at})
		}
	}
	// The frames of a file need not be in the order of time.
	slices.SortStableFunc(exchanges, func(a, b timed) int { return a.at.Compare(b.at) })
	for i := range exchanges {
		p.State.Learn(&exchanges[i].Exchange)
	}
	return p, nil
}
