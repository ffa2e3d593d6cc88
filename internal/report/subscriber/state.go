// Package subscriber works out what a capture shows of each subscriber: who
// they are, and the last known state of their services (GSM 03.11).
package subscriber

import (
	"maps"
	"slices"

	"starhash/internal/service"
)

// Fact is something that a frame showed. The zero value is unknown.
type Fact struct {
	Value string
	Frame int
}

// The values of the state vector's facts (GSM 03.11 2.1.1).
const (
	Yes           = "yes"
	No            = "no"
	NotApplicable = "not applicable"
	Operative     = "operative"
	Quiescent     = "quiescent"
)

// Vector is the state of one service for one basic service group.
type Vector struct {
	Provisioned, Registered, Active, Number, Delay Fact
}

// AnyGroup stands for every basic service group that has no state of its own.
const AnyGroup service.Basic = 0xffff

// State holds the vectors that are known. Use make to create one.
type State map[service.Code]map[service.Basic]Vector

// Entry is a row of a State.
type Entry struct {
	Code  service.Code
	Group service.Basic
	Vector
}

// usual lists the services that are shown even if nothing is known of them.
var usual = []service.Code{0x11, 0x12, 0x13, 0x14, 0x21, 0x29, 0x2a, 0x2b, 0x41, 0x42, 0x51, 0x92, 0x93, 0x94, 0x9a, 0x9b}

// Entries lists each service by group; what was not seen has a zero Vector.
func (s State) Entries() (entries []Entry) {
	codes := slices.AppendSeq(slices.Clone(usual), maps.Keys(s))
	slices.Sort(codes)
	for _, code := range slices.Compact(codes) {
		for _, group := range slices.Sorted(maps.Keys(s[code])) {
			entries = append(entries, Entry{code, group, s[code][group]})
		}
		if _, known := s[code][AnyGroup]; !known {
			entries = append(entries, Entry{Code: code, Group: AnyGroup})
		}
	}
	return entries
}

// groupsOf splits a basic service code into the elementary groups that a service applies to (GSM 03.11 2.2, 2.3).
func groupsOf(code service.Code, basic service.Basic) []service.Basic {
	if basic == AnyGroup {
		return []service.Basic{AnyGroup}
	}
	groups := basic.Groups()
	return slices.DeleteFunc(slices.Clone(groups), func(group service.Basic) bool {
		return group == service.ShortMessage && !code.IsBarring() || group == service.VoiceGroup && len(groups) > 1
	})
}

// update changes a service, or each member of a group code, for a basic service.
func (s State) update(code service.Code, basic service.Basic, change func(service.Code, *Vector)) {
	members := code.Service().Members
	if members == nil && code != 0 {
		members = []service.Code{code}
	}
	for _, member := range members {
		if s[member] == nil {
			s[member] = map[service.Basic]Vector{}
		}
		groups := groupsOf(member, basic)
		if basic == AnyGroup {
			groups = slices.AppendSeq(groups, maps.Keys(s[member]))
		}
		for _, group := range groups {
			vector, known := s[member][group]
			if !known {
				vector = s[member][AnyGroup]
			}
			provisioned := vector.Provisioned
			change(member, &vector)
			// A request for a group code succeeds even if some members are not provisioned.
			if member != code && vector.Provisioned.Value == Yes {
				if vector.Provisioned = provisioned; provisioned.Value == No {
					continue
				}
			}
			s[member][group] = vector
		}
	}
}

func yesNo(yes bool, frame int) Fact {
	if yes {
		return Fact{Yes, frame}
	}
	return Fact{No, frame}
}

// setStatus reads SS-Status as GSM 03.11 2.1.4 tells an MS to.
func (v *Vector) setStatus(code service.Code, status service.Status, frame int) {
	usable := status&service.Provisioned != 0
	v.Provisioned, v.Registered = yesNo(usable, frame), Fact{NotApplicable, frame}
	if code.Registrable() {
		usable = usable && status&service.Registered != 0
		if v.Registered = yesNo(usable, frame); !usable {
			v.Number, v.Delay = Fact{}, Fact{}
		}
	}
	switch {
	case !usable || status&service.Active == 0:
		v.Active = Fact{No, frame}
	case status&service.Quiescent != 0:
		v.Active = Fact{Quiescent, frame}
	default:
		v.Active = Fact{Operative, frame}
	}
}

// setDone notes what the success of an operation implies where its result gives no status.
func (v *Vector) setDone(code service.Code, operation string, frame int) {
	v.Provisioned = Fact{Yes, frame}
	if !code.Registrable() {
		v.Registered = Fact{NotApplicable, frame}
	}
	switch operation {
	case "eraseSS":
		v.setStatus(code, service.Provisioned, frame)
	case "deactivateSS":
		v.Active = Fact{No, frame}
	default: // registration also activates, but does not tell operative from quiescent
		if v.Active = (Fact{Yes, frame}); code.Registrable() {
			v.Registered = Fact{Yes, frame}
		}
	}
}
