package dissect

import (
	"slices"
	"time"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

func endpoint(n model.Node) Endpoint {
	return Endpoint{Role: n.Role.String(), Address: string(n.AppendAddress(nil))}
}

// String gives the role, and the address if there is one.
func (e Endpoint) String() string {
	if e.Address == "" {
		return e.Role
	}
	return e.Role + " " + e.Address
}

func snapshot(t *correlate.Transaction) *Transaction { return new(snapshotter).take(t) }

// snapshotter makes snapshots. Each one reuses the memory of the last.
type snapshotter struct {
	last    *Transaction
	numbers []int
	text    []byte
}

func (reused *snapshotter) take(t *correlate.Transaction) *Transaction {
	if reused.last == nil {
		reused.last = new(Transaction)
	}
	s := reused.last
	s.Interface, s.Kind, s.Initiator, s.Position = t.Interface.Name, correlate.Kinds[t.Kind], t.Initiator(), int(t.Position)
	s.Start, s.Duration, s.AnswerTime = utc(t.Start), time.Duration(t.Last-t.Start), time.Duration(t.AnswerTime)
	s.Outcome, s.FlowOutcome = correlate.Outcomes[t.Outcome], correlate.Outcomes[t.FlowOutcome()]
	s.Verdict, s.MMI, s.Cause, s.Findings = verdict(t), t.MMI, t.Cause, findingsOf(t)
	s.Request, s.Answer, s.Party = requestPhrase(t), answerPhrase(t), t.Party
	s.FailedAt, s.FailedFrame = failure(t)
	s.Waited, s.WaitingSince, s.WaitingFor = 0, time.Time{}, Endpoint{}
	if since, waited, node, waits := t.Waiting(); waits {
		s.Waited, s.WaitingSince, s.WaitingFor = time.Duration(waited), utc(since), endpoint(node)
	}
	s.Fallback = fallbackOf(t)
	reused.fillNames(s, t)
	reused.fillNumbers(s, t)
	return s
}

// fillNames cuts every identity and address from one string, to allocate once.
func (reused *snapshotter) fillNames(s *Transaction, t *correlate.Transaction) {
	var ends [8]int
	text, count, flowNode := slices.Grow(reused.text[:0], 128), 0, t.FlowNode()
	add := func(longer []byte) { text, ends[count], count = longer, len(longer), count+1 }
	add(t.AppendID(text))
	add(t.IMSI.Append(text))
	add(t.TMSI.Append(text))
	add(t.MSISDN.Append(text))
	add(t.From.AppendAddress(text))
	add(t.To.AppendAddress(text))
	if t.Legs != nil {
		add(t.Head().AppendID(text))
		add(flowNode.AppendAddress(text))
	}
	all := string(text)
	reused.text, s.ID, s.IMSI, s.TMSI, s.MSISDN = text, all[:ends[0]], all[ends[0]:ends[1]], all[ends[1]:ends[2]], all[ends[2]:ends[3]]
	s.From = Endpoint{Role: t.From.Role.String(), Address: all[ends[3]:ends[4]]}
	s.To = Endpoint{Role: t.To.Role.String(), Address: all[ends[4]:ends[5]]}
	switch {
	case t.Legs != nil:
		s.Flow, s.FlowNode = all[ends[5]:ends[6]], Endpoint{Role: flowNode.Role.String(), Address: all[ends[6]:]}
	case flowNode == t.To:
		s.Flow, s.FlowNode = s.ID, s.To
	case flowNode == t.From:
		s.Flow, s.FlowNode = s.ID, s.From
	default:
		s.Flow, s.FlowNode = s.ID, Endpoint{Role: flowNode.Role.String()}
	}
}

// fillNumbers cuts the frames, the legs and the numbers of the operations from one slice.
func (reused *snapshotter) fillNumbers(s *Transaction, t *correlate.Transaction) {
	reused.numbers = slices.Grow(reused.numbers, len(t.Sightings)+max(len(t.Legs), 1)+3*len(t.Operations))
	numbers := reused.numbers
	cut := func() []int {
		part := slices.Clip(numbers)
		numbers = numbers[len(numbers):]
		return part
	}
	number := func(n model.Number) *int {
		if !n.Present {
			return nil
		}
		numbers = append(numbers, int(n.Value))
		return &cut()[0]
	}
	for _, sighting := range t.Sightings {
		numbers = append(numbers, int(sighting.Frame))
	}
	s.Frames = cut()
	slices.Sort(s.Frames)
	s.Frames = slices.Compact(s.Frames)
	if t.Legs == nil {
		numbers = append(numbers, s.Position)
	}
	for _, leg := range t.Legs {
		numbers = append(numbers, int(leg.Position))
	}
	s.Legs = cut()
	if s.Operations == nil || cap(s.Operations) < len(t.Operations) {
		s.Operations = make([]Operation, len(t.Operations))
	}
	s.Operations = s.Operations[:len(t.Operations)]
	for i := range t.Operations {
		from, o := &t.Operations[i], &s.Operations[i]
		if o.Code = nil; from.Type != nil {
			o.Code = number(from.Type.Code)
		}
		o.Name, o.InvokeID, o.LinkedID = from.Name(), number(from.ID), number(from.LinkedID)
		o.InvokeFrame, o.AnswerFrame, o.Text, o.AnswerText = int(from.Invoke.Frame), int(from.Reply.Frame), from.Invoke.Text, from.Reply.Text
		o.Outcome, o.Error, o.Problem, o.WrongPasswords = correlate.Answers[from.Answer], from.ErrorName(), from.Problem, int(from.WrongPasswords)
		o.Phrase, o.AnswerPhrase = from.Invoke.Phrase, from.Reply.Phrase
		if o.Latency = 0; from.Timed() {
			o.Latency = time.Duration(from.Latency)
		}
	}
}

// dialogueClauses holds what TCAP and MAP say in place of the clauses of GSM 04.80, which bind only the radio side.
var dialogueClauses = map[*rule.Rule]string{
	rule.UnknownInvokeID: "Q.774 3.2.2.2", rule.DuplicateInvokeID: "Q.774 3.2.1.1", rule.UnknownLinkedID: "Q.774 3.2.2.2",
	rule.ResultMismatch: "Q.773 3.1", rule.UnexpectedError: "TS 29.002 17.6",
}

func findingsOf(t *correlate.Transaction) (list []Finding) {
	for i := range t.Findings {
		f := &t.Findings[i]
		list = append(list, finding(&f.Fault, f.Frame))
		if clause := dialogueClauses[f.Rule]; clause != "" && t.Interface.Dialogues {
			list[i].Spec = clause
		}
	}
	return list
}

func present(n model.Number) *int {
	if !n.Present {
		return nil
	}
	return new(int(n.Value))
}

// components describes those of a message. nodes holds the node of each item of its full tree.
func components(list []model.Component, nodes []*Node) []Component {
	described := []Component{}
	for _, c := range list {
		if c.Implied {
			continue
		}
		d := Component{Type: c.Kind.String(), InvokeID: present(c.ID), LinkedID: present(c.LinkedID), Name: c.Problem, Text: c.Text, MMI: c.MMI}
		if o := c.Operation; o != nil {
			if d.Code = present(o.Code); !o.Unknown {
				d.Name = o.Name
			}
		}
		if e := c.Error; e != nil {
			if d.Code = present(e.Code); !e.Unknown {
				d.Name = e.Name
			}
		}
		if c.ParameterItem > 0 && int(c.ParameterItem) < len(nodes) {
			d.Parameter = nodes[c.ParameterItem]
		}
		described = append(described, d)
	}
	return described
}
