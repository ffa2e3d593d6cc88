package subscriber_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/report/subscriber"
)

const (
	anna, ben = "001010000000001", "001010000000002"
	number    = "4915550100001"
	day       = 24 * time.Hour
)

var began = time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC)

// handover has a number that passes from Anna to Ben, and a TMSI that is given out again. Each ID names the flow's owner.
var handover = []*dissect.Transaction{
	{ID: "nobody1", Start: began.Add(-60 * day), MSISDN: number},
	{ID: "anna1", Start: began.Add(-time.Hour), MSISDN: number},
	{ID: "anna2", Start: began, IMSI: anna, MSISDN: number, TMSI: "0000000a"},
	{ID: "anna3", Start: began.Add(time.Minute), TMSI: "0000000a"},
	{ID: "anna4", Start: began.Add(time.Hour), MSISDN: number},
	{ID: "stranger1", Start: began.Add(day), TMSI: "0000000a"},
	{ID: "ben1", Start: began.Add(2 * day), IMSI: ben, MSISDN: number},
	{ID: "ben2", Start: began.Add(50 * day), MSISDN: number},
	{ID: "ben3", Start: began.Add(100 * day), IMSI: ben, MSISDN: number},
	{ID: "anna5", Start: began.Add(101 * day), IMSI: anna},
}

func matching(t *testing.T, text string) (found []*dissect.Transaction) {
	filter, err := dissect.ParseFilter(text)
	if err != nil {
		t.Fatal(err)
	}
	for _, tx := range handover {
		if filter.MatchTransaction(tx) {
			found = append(found, tx)
		}
	}
	return found
}

func ids(flows []*dissect.Transaction) string {
	var all []string
	for _, tx := range flows {
		all = append(all, tx.ID)
	}
	return strings.Join(all, " ")
}

func TestOnePersonHasOnePageAndANumberJoinsNoTwo(t *testing.T) {
	t.Parallel()
	source := subscriber.Source[*dissect.Transaction]{
		Flows: func(keys ...string) ([]*dissect.Transaction, error) {
			found := matching(t, subscriber.Filter(keys...))
			slices.Reverse(found)
			return found, nil
		},
		Legs: func(tx *dissect.Transaction) []*dissect.Transaction { return []*dissect.Transaction{tx} },
	}
	flowsOf := map[string]string{
		"anna": "anna1 anna2 anna3 anna4 anna5", "ben": "ben1 ben2 ben3", "nobody": "nobody1", "stranger": "stranger1",
	}
	wants := map[string]string{
		anna: "anna", number: "ben", "+49 1555 0100001": "ben", "msisdn-" + number: "ben", "tmsi-0000000a": "stranger",
		"4915550100002": "", `" || tx.id`: "",
	}
	for _, tx := range handover {
		wants[subscriber.DatedKey(tx)] = strings.TrimRight(tx.ID, "12345")
	}
	for key, want := range wants {
		person, err := source.Find(key)
		if got := ids(person.Flows); err != nil || got != flowsOf[want] {
			t.Errorf("%s: %s, %v", key, got, err)
		}
		if want != "" && ids(matching(t, person.Filter)) != flowsOf[want] {
			t.Errorf("%s: the filter %s lists other flows", key, person.Filter)
		}
	}
}

func TestTheListCountsEachPersonOnceAlsoUnderAFilter(t *testing.T) {
	t.Parallel()
	var all, withoutIMSI subscriber.Directory
	for _, tx := range slices.Backward(handover) {
		all.Add([]*dissect.Transaction{tx})
		if tx.IMSI == "" {
			withoutIMSI.Add([]*dissect.Transaction{tx})
		}
	}
	for directory, want := range map[*subscriber.Directory][]string{
		&all:         {anna + " 5", ben + " 3", "tmsi-0000000a 1", "msisdn-" + number + " 1"},
		&withoutIMSI: {ben + " 1", "tmsi-0000000a 1", anna + " 3", "msisdn-" + number + " 1"},
	} {
		var got []string
		for _, s := range directory.List(&all) {
			got = append(got, s.Key+" "+strconv.Itoa(s.Flows))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%v, want %v", got, want)
		}
	}
}
