package field

import (
	"fmt"
	"slices"

	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// Fault is a broken rule in the frame at hand.
type Fault struct {
	rule.Fault
	// ItemsBefore counts the items that were recorded before the fault was found.
	ItemsBefore int
	Unit        uint16
}

// MostFaults bounds what one hostile frame can raise.
const MostFaults = 32

// Fault records that the field def, at b, breaks a rule.
func (t *Tree) Fault(broken *rule.Rule, spec string, def *Def, b []byte, format string, args ...any) {
	t.FaultAt(broken, spec, def, t.Place(b), format, args...)
}

// FaultAt is Fault for bytes that are already located. The first malformed bytes of a unit also get a mark in the tree.
func (t *Tree) FaultAt(broken *rule.Rule, spec string, def *Def, at model.Place, format string, args ...any) {
	if len(t.Faults) == MostFaults {
		return
	}
	if broken == rule.Malformed && t.Missing == 0 && !slices.ContainsFunc(t.UnitFaults(), Fault.IsMalformed) {
		mark := Malformed
		if def == BadLength {
			mark = BadLength
		}
		t.Add(mark, t.Bytes(at))
	}
	fault := rule.Fault{Rule: broken, Spec: spec, Text: fmt.Sprintf(format, args...), Field: def.Name, Place: at}
	t.Faults = append(t.Faults, Fault{fault, len(t.Items), t.Unit})
}

// Malformed reports bytes that cannot be parsed.
func (t *Tree) Malformed(spec string, b []byte, format string, args ...any) {
	t.Fault(rule.Malformed, spec, Malformed, b, format, args...)
}

// Misfit is a length that does not agree with the bytes at hand.
type Misfit struct {
	// Header is what the fault points at, and Length the octets that hold the length.
	Header, Length []byte
	// Excess is by how many bytes the length reaches too far.
	Excess int
}

// BareLength is the Misfit of a length that has no header around it.
func BareLength(length []byte, excess int) Misfit { return Misfit{length, length, excess} }

// WrongLength reports a misfit as the field def. The mask keeps the length only if it looks like
// the sender's slip, which is small and is the first fault. Any other may be data that was read out of step.
func (t *Tree) WrongLength(spec string, def *Def, m Misfit, format string, args ...any) {
	const largestSlip = 4
	if t.Masking && t.Missing == 0 && (m.Excess > largestSlip || m.Excess > 0 && len(t.UnitFaults()) > 0) {
		t.Add(doubtfulLength, m.Length)
	}
	t.Fault(rule.Malformed, spec, def, m.Header, format, args...)
}

// Overrun is WrongLength for an envelope. In a packet that was cut short,
// its length is expected to reach too far, and what it holds is still read in step.
func (t *Tree) Overrun(spec string, m Misfit, format string, args ...any) {
	if t.Missing == 0 {
		t.WrongLength(spec, Malformed, m, format, args...)
	}
}

// ReachesCut tells whether a value ends where the snap length cut the packet, and so may lack its end.
// The first digits of an identity would name another subscriber.
func (t *Tree) ReachesCut(value []byte) bool { return t.Missing > 0 && len(value) == cap(value) }

// Need tells whether b holds n bytes, and reports it as malformed if not.
func (t *Tree) Need(b []byte, n int, what, spec string) bool {
	return len(b) >= n || t.short(b, n, what, spec)
}

//go:noinline
func (t *Tree) short(b []byte, n int, what, spec string) (enough bool) {
	t.Malformed(spec, b, "Expected %d bytes of %s, but only %d are left.", n, what, len(b))
	return false
}

// UnitFaults gives the faults of the unit at hand.
func (t *Tree) UnitFaults() []Fault { return t.Faults[min(t.firstFault, len(t.Faults)):] }

// SettleFaults leaves one fault for each cause, once the unit at hand has been read. A unit that was cut
// short keeps none. In a malformed one, all other damage is taken to follow from the first bad bytes.
func (t *Tree) SettleFaults() {
	if len(t.Faults) > t.firstFault {
		t.settle()
	}
}

func (t *Tree) settle() {
	if t.Masking {
		return // the mask must know of every place where bytes may have been misread
	}
	faults := t.UnitFaults()
	if t.Missing > 0 {
		faults = nil
	} else if at := slices.IndexFunc(faults, Fault.IsMalformed); at >= 0 {
		cause := faults[at]
		faults = append(slices.DeleteFunc(faults, Fault.IsDamage), cause)
	}
	t.Faults = append(t.Faults[:t.firstFault], faults...)
}
