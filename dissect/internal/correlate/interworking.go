package correlate

import (
	"slices"

	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// checkInterworking holds each radio leg of a finished flow against the leg nearest to the HLR (GSM 09.11).
func (c *Correlator) checkInterworking(t *Transaction) {
	if t.Legs == nil || slices.ContainsFunc(t.Legs, (*Transaction).Ongoing) {
		return
	}
	var inner *Transaction
	for _, leg := range t.Legs {
		if leg.Interface.Depth > model.MAP.Depth || leg.Interface == model.Ut {
			continue // what happens behind the HLR or beside it does not bind the MSC
		}
		if inner == nil || leg.Interface.Depth > inner.Interface.Depth || leg.Interface == inner.Interface && (inner.Outcome == Aborted && leg.From == inner.From || leg.To.Role == model.MSC) {
			inner = leg
		}
	}
	for _, outer := range t.Legs {
		if !outer.Interface.RadioSide || outer.Interface == inner.Interface {
			continue
		}
		before := len(outer.Findings)
		outer.Findings = slices.DeleteFunc(outer.Findings, func(f Finding) bool {
			return f.Rule == rule.InterworkingChanged || f.Rule == rule.InterworkingAbort || f.Rule == rule.InterworkingVersion
		})
		if outer.state.started && inner.state.started && !outer.state.damaged && !inner.state.damaged {
			c.compareComponents(outer, inner)
			if inner.Interface.Dialogues {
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
	if len(t.Operations) > 0 && t.Operations[0].Type.Serves(model.NamesSubscriber) {
		return t.Operations[1:]
	}
	return t.Operations
}

func (c *Correlator) compareComponents(outer, inner *Transaction) {
	ours, theirs, where := outer.exchanged(), inner.exchanged(), inner.Interface.Label
	// Only whole legs of equal length line up for certain beyond their first operation.
	count := min(len(ours), len(theirs), 1)
	whole := c.seenWhole(outer) && !c.mayLackMessages(outer) && !c.mayLackMessages(inner)
	// Of the findings on copies, only those stay that were raised before.
	if (whole || c.takeover != nil) && len(ours) == len(theirs) {
		count = len(ours)
	}
	differ := func(a, b half) bool {
		if outer.Interface.Encoding == inner.Interface.Encoding {
			return a.digest != b.digest
		}
		return a.Text != b.Text
	}
	for i := range count {
		a, b := &ours[i], &theirs[i]
		if a.Invoke.Frame == 0 || b.Invoke.Frame == 0 || (a.invoker == outer.state.initiator) != (b.invoker == inner.state.initiator) ||
			!a.Type.Same(b.Type) && outer.Kind == Call {
			return
		}
		changed := func(h half, format string, args ...any) {
			outer.find(rule.InterworkingChanged, h.Frame, h.fields.Whole, h.place, format, args...)
		}
		switch {
		case !a.Type.Same(b.Type):
			changed(a.Invoke, "Expected the same operation as on %s, %s, but it is %s.", where, b.Name(), a.Name())
			return
		case differ(a.Invoke, b.Invoke):
			changed(a.Invoke, "Expected the argument of %s to be the same as on %s, but it differs.", a.Name(), where)
		}
		switch {
		case !a.Timed() || !b.Timed():
		case a.Answer != b.Answer || a.ErrorName() != b.ErrorName():
			changed(a.Reply, "Expected the same answer to %s as on %s, %s, but it is %s.", a.Name(), where, b.verdict(), a.verdict())
		case differ(a.Reply, b.Reply):
			changed(a.Reply, "Expected the answer to %s to have the same parameter as on %s, but it differs.", a.Name(), where)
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
		outer.find(rule.InterworkingAbort, ours.frame, ours.field, ours.place,
			"Expected a release without a component after TC-ABORT, but it has one.")
	case theirs.refuses && ours.cause != facilityRejected:
		outer.find(rule.InterworkingAbort, ours.frame, ours.field, ours.place,
			"Expected the release to give cause 29, facility rejected, as the HLR refused the dialogue.")
	}
}

func compareVersion(outer, inner *Transaction) {
	if outer.ByMS && !outer.state.versioned && inner.state.versioned {
		outer.find(rule.InterworkingVersion, outer.Frame, outer.state.openingField, outer.state.opening,
			"Expected MAP version 1, as REGISTER has no SS version indicator, but TC-BEGIN names an application context.")
	}
}
