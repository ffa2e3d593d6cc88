package correlate

import (
	"fmt"
	"slices"
	"time"

	"starhash/dissect/internal/component"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
	"starhash/dissect/internal/rule"
	"starhash/dissect/internal/schema"
)

// mostFindings bounds those of one transaction.
const mostFindings = 200

func (t *Transaction) find(broken *rule.Rule, frame uint32, def *field.Def, place field.Place, format string, args ...any) {
	if len(t.Findings) < mostFindings {
		t.Findings = append(t.Findings, Finding{field.Fault{Rule: broken, Text: fmt.Sprintf(format, args...), Def: def, Place: place}, frame})
	}
}

// raise reports bytes of the frame at hand.
func (c *Correlator) raise(t *Transaction, broken *rule.Rule, def *field.Def, at field.Place, format string, args ...any) {
	t.find(broken, c.cx.Frame, def, at, format, args...)
}

func (c *Correlator) adoptFaults(t *Transaction, m *event) {
	for _, fault := range m.faults {
		t.state.damaged = t.state.damaged || fault.IsMalformed()
		if len(t.Findings) < mostFindings {
			t.Findings = append(t.Findings, Finding{fault, c.cx.Frame})
		}
	}
}

func (c *Correlator) duplicateID(t *Transaction, k *component.Gist, earlier *Operation) {
	c.raise(t, rule.DuplicateInvokeID, component.InvokeIDField, k.IDAt,
		"Expected a free invoke ID, but %d still waits for the answer to %s.", k.ID.Value, earlier.Name())
}

func (c *Correlator) unknownID(t *Transaction, k *component.Gist) {
	if c.complete(t) && k.ID.Present && !k.Problem.OfAnswer() {
		c.raise(t, rule.UnknownInvokeID, component.InvokeIDField, k.IDAt,
			"Expected the ID of a pending invoke, but the other side has none under %d.", k.ID.Value)
	}
}

func (c *Correlator) checkInvoke(t *Transaction, side pass.Side, k *component.Gist) {
	linked := k.LinkedID
	if linked.Present && c.complete(t) && t.findPending(side.Other(), func(o *Operation) bool { return o.ID == linked }) < 0 {
		c.raise(t, rule.UnknownLinkedID, component.LinkedIDField, k.LinkedIDAt,
			"Expected the linked ID to name a pending invoke of the other side, but none has the ID %d.", linked.Value)
	}
	if k.Known == nil || !t.Interface.Radio() || k.Damaged {
		return
	}
	if sender := pass.Sender(&k.Head); sender != pass.UnknownSide && sender != side && !t.state.guessed {
		names := [...]string{pass.Uplink: "the MS", pass.Downlink: "the network"}
		c.raise(t, rule.WrongDirection, component.OperationField, k.CodeAt,
			"Expected %s to come from %s, but %s invoked it.", k.Known.Name, names[sender], names[side])
	}
	switch scope := k.Known.Scope; {
	case scope == schema.CallRelated && t.Kind != Call:
		c.raise(t, rule.WrongContext, component.OperationField, k.CodeAt,
			"Expected %s within a call, but it came in a call-independent transaction.", k.Known.Name)
	case scope == schema.CallIndependent && t.Kind == Call:
		c.raise(t, rule.WrongContext, component.OperationField, k.CodeAt,
			"Expected %s in a call-independent transaction, but it came within a call.", k.Known.Name)
	}
}

func (c *Correlator) checkAnswer(t *Transaction, o *Operation, k *component.Gist) {
	c.countPassword(t, o, k)
	known := o.known()
	// With a message missing, the answer may be for a later invoke under the same ID.
	if known == nil || o.Invoke.Frame == 0 || k.Damaged || !c.witnessed(t) && (o != &t.Operations[0] || !t.state.started) {
		return
	}
	switch {
	case o.Answer == Result && k.Code.Present && !o.is(k.Code.Value):
		c.raise(t, rule.ResultMismatch, component.OperationField, k.CodeAt,
			"Expected the result to name %s, as its invoke does, but it names %s.", known.Name, schema.Operations.Name(k.Code.Value))
	case o.Answer == Error && k.Code.Present && !known.Allows(int(k.Code.Value)):
		c.raise(t, rule.UnexpectedError, component.ErrorField, k.CodeAt,
			"Expected one of the errors that %s may report, but no release allows %s for it.", known.Name, o.ErrorName())
	case o.Answer == Result && o.is(schema.RegisterPassword) && c.complete(t) && !t.gaveAllPasswords():
		c.raise(t, rule.PasswordSequence, component.TypeFields[k.Type], k.At,
			"Expected the old password, the new one and the new one again before registerPassword succeeds.")
	}
	if latency := time.Duration(o.Latency); known.Timer > 0 && latency > known.Timer {
		c.raise(t, rule.TimerExceeded, component.TypeFields[k.Type], k.At,
			"Expected the answer to %s within %g s, but it took %.1f s.", known.Name, known.Timer.Seconds(), latency.Seconds())
	}
}

// gaveAllPasswords looks for the three values of GuidanceInfo, answered in order.
func (t *Transaction) gaveAllPasswords() bool {
	const enterNewAgain = 2
	next := uint8(0)
	for _, o := range t.recent() {
		if o.is(schema.GetPassword) && o.Answer == Result && o.guidance == next {
			next++
		}
	}
	return next > enterNewAgain
}

func (t *Transaction) asksPassword() bool {
	recent := t.recent()
	for i := range recent {
		if recent[i].is(schema.GetPassword) {
			return true
		}
	}
	return false
}

// passwordKey keeps the legs of one attempt from counting twice.
type passwordKey struct {
	pass.Identity
	probe uint32
	pass.Interface
}

func (c *Correlator) passwordKey(t *Transaction) passwordKey {
	key := passwordKey{pass.Identity{IMSI: t.IMSI}, c.cx.Probe, t.Interface}
	if t.IMSI == 0 {
		key.TMSI = t.TMSI
	}
	return key
}

// countPassword follows the counter of wrong password attempts (GSM 03.11 3.1).
func (c *Correlator) countPassword(t *Transaction, o *Operation, k *component.Gist) {
	const allowed = 3
	wrong := slices.Contains([]int32{schema.NegativePasswordCheck, schema.PasswordAttemptsViolation}, o.Error.Value)
	if t.IMSI == 0 && t.TMSI == 0 || o.is(schema.GetPassword) || !wrong && (o.Answer == Reject || !t.asksPassword()) {
		return
	}
	key := c.passwordKey(t)
	count := c.passwords.Get(key) + 1
	if !wrong || o.Error.Value == schema.PasswordAttemptsViolation {
		// Any other answer may follow a right password, and only the operator lifts a lock.
		if c.passwords.Delete(key); wrong && t.asksPassword() {
			o.WrongPasswords = count
		}
		return
	}
	o.WrongPasswords = count
	c.passwords.Put(&c.cx, key, min(count, 99))
	if count == allowed+1 {
		c.raise(t, rule.PasswordLockout, component.ErrorField, k.CodeAt,
			"Expected numberOfPW-AttemptsViolation for the fourth wrong password in a row, but the answer is negativePW-Check.")
	}
}
