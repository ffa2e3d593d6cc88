package snapshot

import (
	"slices"

	"starhash/dissect"
	"starhash/internal/report/explain"
)

// renumbering holds the frame of the capture that each packet of a copy came from.
type renumbering []int

func (r renumbering) original(packet int) int {
	if packet == 0 {
		return 0
	}
	return r[packet-1]
}

// packet gives a leg's packet that came from a frame, or 0 if there is none.
func (r renumbering) packet(leg *dissect.Transaction, frame int) int {
	for _, packet := range leg.Frames {
		if r.original(packet) == frame {
			return packet
		}
	}
	return 0
}

// adoptVerdicts gives the legs of a copy what only the whole capture could tell of them. It takes
// named fields, none of which holds a text or an address, so that a new field cannot slip past the mask.
func adoptVerdicts(flow explain.Flow, seen []*dissect.Transaction, frames renumbering, masked bool) {
	left := slices.Clone(seen)
	for _, leg := range flow {
		leg.FlowOutcome, leg.Verdict = seen[0].FlowOutcome, seen[0].Verdict
		at := slices.IndexFunc(left, func(t *dissect.Transaction) bool {
			return t.Interface == leg.Interface && slices.Contains(t.Frames, frames.original(leg.Frames[0]))
		})
		if at < 0 {
			continue
		}
		original := left[at]
		left = slices.Delete(left, at, at+1)
		adoptOutcome(leg.Transaction, original, frames)
		adoptOperations(leg.Transaction, original, frames)
		adoptFindings(leg.Transaction, original, frames, masked)
		if !masked {
			leg.IMSI, leg.TMSI, leg.MSISDN = original.IMSI, original.TMSI, original.MSISDN
		}
	}
}

func adoptOutcome(leg, original *dissect.Transaction, frames renumbering) {
	// The same node, under the address that it has in the copy.
	node := func(e dissect.Endpoint) dissect.Endpoint {
		switch {
		case e.Address == "":
			return dissect.Endpoint{Role: e.Role}
		case e == original.From:
			return leg.From
		case e == original.To:
			return leg.To
		case e.Role == leg.WaitingFor.Role:
			return leg.WaitingFor
		}
		return dissect.Endpoint{Role: e.Role}
	}
	if leg.Outcome != original.Outcome {
		leg.Outcome, leg.Cause, leg.Answer = original.Outcome, original.Cause, ""
	}
	leg.FailedAt, leg.FailedFrame = node(original.FailedAt), frames.packet(leg, original.FailedFrame)
	leg.Waited, leg.WaitingSince, leg.WaitingFor = original.Waited, original.WaitingSince, node(original.WaitingFor)
}

func adoptOperations(leg, original *dissect.Transaction, frames renumbering) {
	type place struct{ invoke, answer int }
	originals := map[place][]dissect.Operation{}
	for _, o := range original.Operations {
		at := place{o.InvokeFrame, o.AnswerFrame}
		originals[at] = append(originals[at], o)
	}
	for i := range leg.Operations {
		o := &leg.Operations[i]
		at := place{frames.original(o.InvokeFrame), frames.original(o.AnswerFrame)}
		if same := originals[at]; len(same) > 0 {
			o.Outcome, o.WrongPasswords = same[0].Outcome, same[0].WrongPasswords
			originals[at] = same[1:]
		}
	}
}

// quotesBytes holds the rules on damage. Their texts name tags, lengths and values, which may be misread pieces of a secret.
var quotesBytes = map[string]bool{"malformed": true, "mistyped-parameter": true, "value-out-of-range": true}

func adoptFindings(leg, original *dissect.Transaction, frames renumbering, masked bool) {
	inCopy := leg.Findings
	leg.Findings = nil
	for _, f := range original.Findings {
		f.Frame, f.Offset, f.Length = frames.packet(leg, f.Frame), 0, 0
		if masked && quotesBytes[f.Rule] {
			f.Text = maskedText(f, inCopy)
		}
		leg.Findings = append(leg.Findings, f)
	}
}

// maskedText words a finding as the masked bytes show it.
func maskedText(f dissect.Finding, inCopy []dissect.Finding) string {
	text := "The bytes at fault are masked."
	for _, twin := range inCopy {
		switch {
		case twin.Rule != f.Rule || twin.Frame != f.Frame:
		case twin.Text == f.Text:
			return twin.Text
		case twin.Field == f.Field:
			text = twin.Text
		}
	}
	return text
}
