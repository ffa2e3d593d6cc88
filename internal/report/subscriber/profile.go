package subscriber

import (
	"cmp"
	"slices"
	"time"

	"starhash/dissect"
	"starhash/internal/report/explain"
)

// Profile is all that is known of one subscriber.
type Profile struct {
	Identity
	IMSIs, MSISDNs, TMSIs []string
	State                 State
}

// noted adds an identity to a list of the latest ones.
func noted(list []string, identity string) []string {
	const mostIdentities = 12
	if identity == "" || slices.Contains(list, identity) {
		return list
	}
	return append(list[max(len(list)-mostIdentities+1, 0):], identity)
}

// Note takes in a transaction's identities. Call it in the order of time.
func (p *Profile) Note(t *dissect.Transaction) {
	p.IMSIs, p.MSISDNs, p.TMSIs = noted(p.IMSIs, t.IMSI), noted(p.MSISDNs, t.MSISDN), noted(p.TMSIs, t.TMSI)
}

// Describe builds a profile from a subscriber's transactions, given by position.
func Describe(capture *dissect.Capture, positions []int) (*Profile, error) {
	p := &Profile{State: State{}}
	type timed struct {
		explain.Exchange
		at time.Time
	}
	var exchanges []timed
	for _, position := range positions {
		t := capture.TransactionAt(position)
		p.Note(t)
		if !slices.ContainsFunc(t.Operations, showsState) {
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
