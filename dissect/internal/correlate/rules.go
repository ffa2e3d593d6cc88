package correlate

import (
	"fmt"
	"slices"
	"time"

	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// mostFindings bounds those of one transaction.
const mostFindings = 200

func (t *Transaction) find(broken *rule.Rule, frame uint32, field string, place model.Place, format string, args ...any) {
	if len(t.Findings) < mostFindings {
		t.Findings = append(t.Findings, Finding{rule.Fault{Rule: broken, Text: fmt.Sprintf(format, args...), Field: field, Place: place}, frame})
	}
}

// raise reports bytes of the frame at hand.
func (c *Correlator) raise(t *Transaction, broken *rule.Rule, field string, at model.Place, format string, args ...any) {
	t.find(broken, c.at.here.Frame, field, at, format, args...)
}

func (c *Correlator) adoptFaults(t *Transaction, m *event) {
	if m.Incomplete {
		t.state.damaged, t.state.cutShort[m.Side] = true, true
	}
	for _, fault := range m.faults {
		t.state.damaged = t.state.damaged || fault.IsMalformed()
		if len(t.Findings) < mostFindings {
			t.Findings = append(t.Findings, Finding{fault, c.at.here.Frame})
		}
	}
}

// retractOnLoss takes back the findings that rest on a message never having been sent. A gap shows only in the packet after it.
func (c *Correlator) retractOnLoss(t *Transaction) {
	if !c.mayLackMessages(t) && !c.gapSinceStart(t) {
		return
	}
	t.Lossy = true
	t.Findings = slices.DeleteFunc(t.Findings, func(f Finding) bool {
		return f.Rule == rule.UnknownInvokeID || f.Rule == rule.DuplicateInvokeID || f.Rule == rule.UnknownLinkedID || f.Rule == rule.PasswordSequence
	})
	if len(t.Findings) == 0 {
		t.Findings = nil
	}
}

func (c *Correlator) duplicateID(t *Transaction, k *model.Component, earlier *Operation) {
	c.raise(t, rule.DuplicateInvokeID, k.Fields.ID, k.IDAt,
		"Expected a free invoke ID, but %d still waits for the answer to %s.", k.ID.Value, earlier.Name())
}

func (c *Correlator) unknownID(t *Transaction, k *model.Component) {
	if c.complete(t) && k.ID.Present && !k.RejectsAnswer {
		c.raise(t, rule.UnknownInvokeID, k.Fields.ID, k.IDAt,
			"Expected the ID of a pending invoke, but the other side has none under %d.", k.ID.Value)
	}
}

func (c *Correlator) checkInvoke(t *Transaction, side model.Side, k *model.Component) {
	linked := k.LinkedID
	if linked.Present && c.complete(t) && t.findPending(side.Other(), func(o *Operation) bool { return o.ID == linked }) < 0 {
		c.raise(t, rule.UnknownLinkedID, k.Fields.LinkedID, k.LinkedIDAt,
			"Expected the linked ID to name a pending invoke of the other side, but none has the ID %d.", linked.Value)
	}
	if !k.Operation.Known() || !t.Interface.RadioSide || k.Damaged {
		return
	}
	if sender := k.Sender(); sender != model.UnknownSide && sender != side && !t.state.guessed {
		names := [...]string{model.Uplink: "the MS", model.Downlink: "the network"}
		c.raise(t, rule.WrongDirection, k.Fields.Code, k.CodeAt,
			"Expected %s to come from %s, but %s invoked it.", k.Operation.Name, names[sender], names[side])
	}
	switch scope := k.Operation.Scope; {
	case scope == model.CallRelated && t.Kind != Call:
		c.raise(t, rule.WrongContext, k.Fields.Code, k.CodeAt,
			"Expected %s within a call, but it came in a call-independent transaction.", k.Operation.Name)
	case scope == model.CallIndependent && t.Kind == Call:
		c.raise(t, rule.WrongContext, k.Fields.Code, k.CodeAt,
			"Expected %s in a call-independent transaction, but it came within a call.", k.Operation.Name)
	}
}

func (c *Correlator) checkAnswer(t *Transaction, o *Operation, k *model.Component) {
	c.countPassword(t, o, k)
	known := o.Type
	// With a message missing, the answer may be for a later invoke under the same ID.
	if !known.Known() || o.Invoke.Frame == 0 || k.Damaged || (!c.seenWhole(t) || c.mayLackMessages(t)) && (o != &t.Operations[0] || !t.state.started) {
		return
	}
	switch {
	case o.Answer == Result && k.Operation != nil && !known.Same(k.Operation):
		c.raise(t, rule.ResultMismatch, k.Fields.Code, k.CodeAt,
			"Expected the result to name %s, as its invoke does, but it names %s.", known.Name, k.Operation.Name)
	case o.Answer == Error && k.Error != nil && !known.Allows(k.Error):
		c.raise(t, rule.UnexpectedError, k.Fields.Code, k.CodeAt,
			"Expected one of the errors that %s may report, but no release allows %s for it.", known.Name, o.ErrorName())
	case o.Answer == Result && known.Serves(model.ChangesPassword) && c.complete(t) && !t.gaveAllPasswords():
		c.raise(t, rule.PasswordSequence, k.Fields.Whole, k.At,
			"Expected the old password, the new one and the new one again before registerPassword succeeds.")
	}
	if latency := time.Duration(o.Latency); known.Deadline > 0 && latency > known.Deadline {
		// One cause gets one finding.
		t.Findings = slices.DeleteFunc(t.Findings, func(f Finding) bool { return f.Rule == rule.NoAnswer && f.Frame == o.Invoke.Frame })
		c.raise(t, rule.TimerExceeded, k.Fields.Whole, k.At,
			"Expected the answer to %s within %g s, but it took %.1f s.", known.Name, known.Deadline.Seconds(), latency.Seconds())
	}
}

// gaveAllPasswords looks for the three prompts, answered in order.
func (t *Transaction) gaveAllPasswords() bool {
	const enterNewAgain = 2
	next := uint8(0)
	for _, o := range t.recent() {
		if o.Type.Serves(model.AsksPassword) && o.Answer == Result && o.passwordPrompt == next {
			next++
		}
	}
	return next > enterNewAgain
}

func (t *Transaction) asksPassword() bool {
	recent := t.recent()
	for i := range recent {
		if recent[i].Type.Serves(model.AsksPassword) {
			return true
		}
	}
	return false
}

// passwordKey is a hash of a subscriber and of where it was seen, which keeps the legs of one attempt from counting twice.
type passwordKey uint64

func passwordKeyOf(t *Transaction) passwordKey {
	over := digest.Bytes(1, []byte(t.Interface.Name))
	return passwordKey(digest.Pair(subscriberKeys(t)[byIdentity], uint64(t.state.source.probe)<<32|uint64(over)))
}

// countPassword follows the counter of wrong password attempts (GSM 03.11 3.1).
func (c *Correlator) countPassword(t *Transaction, o *Operation, k *model.Component) {
	const allowed = 3
	wrong := o.Error.Serves(model.WrongPassword) || o.Error.Serves(model.PasswordLocked)
	if t.IMSI == 0 && t.TMSI == 0 || o.Type.Serves(model.AsksPassword) || !wrong && (o.Answer == Reject || !t.asksPassword()) {
		return
	}
	key := passwordKeyOf(t)
	count := c.passwords.Get(key) + 1
	if !wrong || o.Error.Serves(model.PasswordLocked) {
		// Any other answer may follow a right password, and only the operator lifts a lock.
		if c.passwords.Delete(key); wrong && t.asksPassword() {
			o.WrongPasswords = count
		}
		return
	}
	o.WrongPasswords = count
	c.passwords.Put(c, key, min(count, 99))
	if count == allowed+1 {
		c.raise(t, rule.PasswordLockout, k.Fields.Code, k.CodeAt,
			"Expected numberOfPW-AttemptsViolation for the fourth wrong password in a row, but the answer is negativePW-Check.")
	}
}
