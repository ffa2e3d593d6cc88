package correlate

import (
	"slices"

	"starhash/dissect/internal/component"
	"starhash/dissect/internal/l3"
	"starhash/dissect/internal/pass"
	"starhash/dissect/internal/rule"
	"starhash/dissect/internal/schema"
)

// checkInterworking holds each radio leg of a finished flow against the leg nearest to the HLR (GSM 09.11).
func (c *Correlator) checkInterworking(t *Transaction) {
	if t.Legs == nil || slices.ContainsFunc(t.Legs, (*Transaction).Ongoing) {
		return
	}
	inner := t.Legs[0]
	for _, leg := range t.Legs[1:] {
		if leg.Interface > inner.Interface || leg.Interface == inner.Interface && (inner.Outcome == Aborted && leg.From == inner.From || leg.To.Role == pass.MSC) {
			inner = leg
		}
	}
	for _, outer := range t.Legs {
		if !outer.Interface.Radio() || outer.Interface == inner.Interface {
			continue
		}
		before := len(outer.Findings)
		outer.Findings = slices.DeleteFunc(outer.Findings, func(f Finding) bool {
			return f.Rule == rule.InterworkingChanged || f.Rule == rule.InterworkingAbort || f.Rule == rule.InterworkingVersion
		})
		if outer.state.started && inner.state.started && !outer.state.damaged && !inner.state.damaged {
			c.compareComponents(outer, inner)
			if inner.Interface == pass.MAP {
				compareRelease(outer, inner)
				compareVersion(outer, inner)
			}
		}
		if before+len(outer.Findings) > 0 {
			c.OnChange(outer)
		}
	}
}

// exchanged leaves out the operation with which MAP version 1 names the subscriber.
func (t *Transaction) exchanged() []Operation {
	if len(t.Operations) > 0 && t.Operations[0].is(schema.BeginSubscriberActivity) {
		return t.Operations[1:]
	}
	return t.Operations
}

var answerFields = [...]component.Type{Result: component.Result, Error: component.Error, Reject: component.Reject}

func (c *Correlator) compareComponents(outer, inner *Transaction) {
	ours, theirs, where := outer.exchanged(), inner.exchanged(), inner.Interface.Label()
	// Only whole legs of equal length line up for certain beyond their first operation.
	count := min(len(ours), len(theirs), 1)
	if c.witnessed(outer) && len(ours) == len(theirs) {
		count = len(ours)
	}
	for i := range count {
		a, b := &ours[i], &theirs[i]
		if a.Invoke.Frame == 0 || b.Invoke.Frame == 0 || (a.invoker == outer.state.initiator) != (b.invoker == inner.state.initiator) ||
			a.Code != b.Code && outer.Kind == Call {
			return
		}
		changed := func(h half, kind component.Type, format string, args ...any) {
			outer.find(rule.InterworkingChanged, h.Frame, component.TypeFields[kind], h.place, format, args...)
		}
		switch {
		case a.Code != b.Code:
			changed(a.Invoke, component.Invoke, "Expected the same operation as on %s, %s, but it is %s.", where, b.Name(), a.Name())
			return
		case a.Invoke.digest != b.Invoke.digest:
			changed(a.Invoke, component.Invoke, "Expected the argument of %s to be the same as on %s, but it differs.", a.Name(), where)
		}
		switch {
		case !a.Timed() || !b.Timed():
		case a.Answer != b.Answer || a.Error != b.Error:
			changed(a.Reply, answerFields[a.Answer], "Expected the same answer to %s as on %s, %s, but it is %s.", a.Name(), where, b.verdict(), a.verdict())
		case a.Reply.digest != b.Reply.digest:
			changed(a.Reply, answerFields[a.Answer], "Expected the answer to %s to have the same parameter as on %s, but it differs.", a.Name(), where)
		}
	}
}

func (o *Operation) verdict() string {
	if o.Answer == Error {
		return "the error " + o.ErrorName()
	}
	return "a " + Answers[o.Answer]
}

func compareRelease(outer, inner *Transaction) {
	const facilityRejected = 29
	ours, theirs := outer.state.release, inner.state.release
	fromNetwork := func(t *Transaction) bool { return t.state.release.frame != 0 && t.state.release.byInitiator != t.ByMS }
	if !fromNetwork(outer) || !fromNetwork(inner) || outer.Last < inner.Last {
		return
	}
	switch {
	case theirs.aborts && ours.hasComponent && outer.state.closing != inner.state.closing:
		outer.find(rule.InterworkingAbort, ours.frame, l3.SSTypeField, ours.place,
			"Expected a release without a component after TC-ABORT, but it has one.")
	case theirs.refuses && ours.cause != facilityRejected:
		outer.find(rule.InterworkingAbort, ours.frame, l3.SSTypeField, ours.place,
			"Expected the release to give cause 29, facility rejected, as the HLR refused the dialogue.")
	}
}

func compareVersion(outer, inner *Transaction) {
	if outer.ByMS && !outer.state.versioned && inner.state.versioned {
		outer.find(rule.InterworkingVersion, outer.Frame, l3.SSTypeField, outer.state.opening,
			"Expected MAP version 1, as REGISTER has no SS version indicator, but TC-BEGIN names an application context.")
	}
}
