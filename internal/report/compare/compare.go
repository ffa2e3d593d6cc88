// Package compare lines two flows up, message by message and field by field, to find where they part.
package compare

import (
	"slices"
	"time"

	"starhash/dissect"
	"starhash/internal/report/explain"
)

// Step is a message of one flow beside its counterpart in the other.
type Step struct {
	// Legs holds the two transactions. Messages holds nil for a side that has no such message.
	Legs     [2]*explain.Leg
	Messages [2]*dissect.Message
	Fields   []Field
	Differs  bool

	// time is the step's place in the first flow.
	time time.Time
}

// FirstField returns the first field that differs, or nil.
func (s *Step) FirstField() *Field {
	if at := slices.IndexFunc(s.Fields, func(f Field) bool { return f.Differs }); at >= 0 {
		return &s.Fields[at]
	}
	return nil
}

// Comparison is two flows side by side.
type Comparison struct {
	Steps []*Step
	// First is the first step that differs, or nil if none does.
	First *Step
	// Unpaired holds the interfaces on which only one of the flows was seen.
	Unpaired [2][]string
	// ComponentsOnly is true if the flows have no interface in common, so that only their operations were compared.
	ComponentsOnly bool
}

// Flows compares the legs that two flows have on the same interface.
func Flows(left, right explain.Flow) *Comparison {
	c, paired := new(Comparison), make([]bool, len(right))
	for i := range left {
		partner := -1
		for j := range right {
			if partner < 0 && !paired[j] && right[j].Interface == left[i].Interface {
				partner, paired[j] = j, true
			}
		}
		if partner < 0 {
			c.Unpaired[0] = append(c.Unpaired[0], left[i].Interface)
		} else {
			c.addLegs([2]*explain.Leg{&left[i], &right[partner]})
		}
	}
	for j := range right {
		if !paired[j] {
			c.Unpaired[1] = append(c.Unpaired[1], right[j].Interface)
		}
	}
	if c.Steps == nil {
		c.ComponentsOnly, c.Unpaired = true, [2][]string{}
		c.addLegs([2]*explain.Leg{&left[0], &right[0]})
	}
	slices.SortStableFunc(c.Steps, func(a, b *Step) int { return a.time.Compare(b.time) })
	if at := slices.IndexFunc(c.Steps, func(s *Step) bool { return s.Differs }); at >= 0 {
		c.First = c.Steps[at]
	}
	return c
}

func direction(leg *explain.Leg, m *dissect.Message) string {
	if m.From == leg.From {
		return "forth"
	}
	return "back"
}

func (c *Comparison) addLegs(legs [2]*explain.Leg) {
	var messages [2][]*dissect.Message
	var keys [2][]string
	for side, leg := range legs {
		for i := range leg.Messages {
			m := &leg.Messages[i]
			key := direction(leg, m)
			if !c.ComponentsOnly {
				key += " " + m.Name
			} else if len(m.Components) == 0 {
				continue
			}
			for _, component := range m.Components {
				key += " " + component.Type + " " + component.Name
			}
			messages[side], keys[side] = append(messages[side], m), append(keys[side], key)
		}
	}
	at := legs[0].Start
	for _, pair := range pairMessages(legs, messages, align(keys[0], keys[1])) {
		step := &Step{Legs: legs, Messages: pair}
		var lines [2][]line
		for side, m := range pair {
			if m != nil && c.ComponentsOnly {
				lines[side] = componentLines(m)
			} else if m != nil {
				lines[side] = messageLines(m)
			}
		}
		if pair[0] != nil {
			at = pair[0].Time
		}
		step.time, step.Fields = at, compareFields(lines)
		step.Differs = pair[0] == nil || pair[1] == nil || legs[0].Initiator != legs[1].Initiator || step.FirstField() != nil
		c.Steps = append(c.Steps, step)
	}
}

// pairMessages also pairs unlike messages that stand in the same place and go the same way, such as a result and an error.
func pairMessages(legs [2]*explain.Leg, messages [2][]*dissect.Message, aligned [][2]int) (pairs [][2]*dissect.Message) {
	var waiting [2][]*dissect.Message
	flush := func() {
		for len(waiting[0])+len(waiting[1]) > 0 {
			var pair [2]*dissect.Message
			both := len(waiting[0]) > 0 && len(waiting[1]) > 0 && direction(legs[0], waiting[0][0]) == direction(legs[1], waiting[1][0])
			for side := range pair {
				if both || len(waiting[side]) > len(waiting[1-side]) || side == 0 && len(waiting[0]) == len(waiting[1]) {
					pair[side] = waiting[side][0]
				}
			}
			for side, m := range pair {
				if m != nil {
					waiting[side] = waiting[side][1:]
				}
			}
			pairs = append(pairs, pair)
		}
	}
	for _, pair := range aligned {
		switch {
		case pair[1] == absent:
			waiting[0] = append(waiting[0], messages[0][pair[0]])
		case pair[0] == absent:
			waiting[1] = append(waiting[1], messages[1][pair[1]])
		default:
			flush()
			pairs = append(pairs, [2]*dissect.Message{messages[0][pair[0]], messages[1][pair[1]]})
		}
	}
	flush()
	return pairs
}
