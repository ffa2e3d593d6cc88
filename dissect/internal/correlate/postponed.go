package correlate

import (
	"slices"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// Reading a parameter needs no state. So the decoders, which are the busier goroutine of a scan, may leave that to the correlator's.

// ParameterReader gives a postponed component its facts, and appends the faults of its parameter.
type ParameterReader func(c *model.Component, parameter []byte, faults []rule.Fault) []rule.Fault

// copyPostponed keeps the bytes of the parameters that the last event has yet to have read.
func (f *Feed) copyPostponed(components []model.Component) {
	b, before := f.Batch, len(f.Batch.parameters)
	for i := range components {
		if c := &components[i]; c.Postponed {
			b.parameters = append(b.parameters, f.cx.Bytes(c.ParameterAt)...)
		}
	}
	if len(b.parameters) > before {
		b.postponed = append(b.postponed, postponed{uint32(len(b.events) - 1), uint32(before)})
	}
}

// postponed names an event of a batch, and where its parameters begin.
type postponed struct{ event, offset uint32 }

// readPostponed completes the events of a batch. Doing all in one go keeps that code in the cache.
func (c *Correlator) readPostponed(b *Batch) {
	var frame uint32
	var room int
	for _, p := range b.postponed {
		e := &b.events[p.event]
		if e.here.Frame != frame {
			frame, room = e.here.Frame, field.MostFaults
		}
		c.readParameters(e, b.parameters[p.offset:])
		e.faults = e.faults[:min(len(e.faults), room)]
		room -= len(e.faults)
	}
}

func (c *Correlator) readParameters(e *event, parameters []byte) {
	defer c.survive(e.here.Frame)
	var faults []rule.Fault
	for i := range e.components {
		if k := &e.components[i]; k.Postponed {
			faults = c.ReadParameter(k, parameters[:k.ParameterAt.Length], faults)
			parameters = parameters[k.ParameterAt.Length:]
		}
	}
	if len(faults) == 0 || e.cause != nil && e.cause.Undelivered {
		return
	}
	// As in Tree.SettleFaults, malformed bytes are taken to be the cause of all other damage.
	if slices.ContainsFunc(e.faults, rule.Fault.IsMalformed) {
		faults = slices.DeleteFunc(faults, rule.Fault.IsDamage)
	}
	// Nothing is postponed after a fault, so these came first.
	e.faults = append(faults, e.faults...)
}
