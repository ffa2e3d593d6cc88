package service

import (
	"slices"
	"strings"
)

// Feature is the state of a service for some basic services, or for all if it lists none.
type Feature struct {
	Basics []Basic
	Status Optional[Status]
	// Number is where calls go, and Delay after how many seconds without a reply.
	Number string
	Delay  Optional[int]
}

// Restriction is a subscription's mode of calling line identification restriction (TS 24.081).
type Restriction uint8

// The modes, with the values of CliRestrictionOption.
const (
	AlwaysHidden Restriction = iota
	HiddenByDefault
	ShownByDefault
)

// Answer is what the network tells of a service after a request that succeeded.
type Answer struct {
	Procedure   Procedure
	Features    []Feature
	Restriction Optional[Restriction]
	// DefaultPriority and HighestPriority are levels of eMLPP.
	DefaultPriority, HighestPriority Optional[int]
	// Bearers is the user's limit for multicall, and SubscribedBearers that of the subscription.
	Bearers, SubscribedBearers Optional[int]
	// CallBacks holds the number of each request for call completion that waits. A number may be empty.
	CallBacks []string
}

// mostFeatures bounds the different states that a phrase lists.
const mostFeatures = 4

// Phrase says what is told, as in "Active for speech, to +4930123 after 20 s".
func (a *Answer) Phrase() string {
	features, phrase := merged(a.Features), procedures[a.Procedure].Answer
	for i := range features[:min(len(features), mostFeatures)] {
		if words := features[i].phrase(a.Procedure); i == 0 {
			phrase = words
		} else {
			phrase += "; " + Lower(words)
		}
	}
	if more := len(features) - mostFeatures; more > 0 {
		phrase += "; and " + count(more, "more state")
	}
	return phrase + a.options()
}

// merged joins the features that differ only in their basic services.
func merged(features []Feature) []Feature {
	if len(features) < 2 {
		return features
	}
	var distinct []Feature
	for _, f := range features {
		at := slices.IndexFunc(distinct, func(known Feature) bool {
			return known.Status == f.Status && known.Number == f.Number && known.Delay == f.Delay && (known.Basics == nil) == (f.Basics == nil)
		})
		if at < 0 {
			distinct = append(distinct, f)
		} else {
			distinct[at].Basics = slices.Concat(distinct[at].Basics, f.Basics)
		}
	}
	return distinct
}

func (f *Feature) phrase(procedure Procedure) string {
	phrase := procedures[procedure].Answer
	switch {
	case f.Status.Present:
		phrase = f.Status.Value.Phrase()
	case procedure == Interrogate && f.Number != "":
		phrase = "Registered"
	}
	var basics []string
	for _, basic := range f.Basics {
		if words := basic.Words(); !slices.Contains(basics, words) {
			basics = append(basics, words)
		}
	}
	if basics != nil {
		phrase += " for " + Enumerate(basics)
	}
	if where := destination(f.Number, f.Delay); where != "" {
		phrase += "," + where
	}
	return phrase
}

func (a *Answer) options() (words string) {
	modes := [...]string{AlwaysHidden: "always hidden", HiddenByDefault: "hidden by default", ShownByDefault: "shown by default"}
	if mode := a.Restriction; mode.Present && int(mode.Value) < len(modes) {
		words += "; the number is " + modes[mode.Value]
	}
	if a.DefaultPriority.Present {
		words += "; default priority " + priorityLevel(a.DefaultPriority.Value)
	}
	if a.HighestPriority.Present {
		words += "; highest priority " + priorityLevel(a.HighestPriority.Value)
	}
	if a.Bearers.Present {
		words += "; up to " + count(a.Bearers.Value, "bearer")
	}
	if a.SubscribedBearers.Present {
		words += "; " + count(a.SubscribedBearers.Value, "bearer") + " subscribed"
	}
	if a.CallBacks != nil {
		words += "; " + count(len(a.CallBacks), "call-back") + " booked"
		if !slices.Contains(a.CallBacks, "") {
			words += ", to " + Enumerate(a.CallBacks)
		}
	}
	return words
}

// CallBackBooked words the acceptance of a request for call completion. The number may be empty.
func CallBackBooked(index Optional[int], number string) string {
	return strings.TrimSpace("Call-back "+decimal(index)) + " booked" + to(number)
}

// Phrase says what a status means to the subscriber. The Q bit counts only beside the A bit (GSM 03.11 2.1.4).
func (s Status) Phrase() string {
	switch {
	case s&(Provisioned|Active) == Active:
		return "Marked active but not provisioned"
	case s&Provisioned == 0:
		return "Not provisioned"
	case s&(Active|Quiescent) == Active:
		return "Active"
	case s&Active != 0:
		return "Active but quiescent"
	case s&Registered != 0:
		return "Registered but not active"
	}
	return "Provisioned but not active"
}
