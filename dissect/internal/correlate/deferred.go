package correlate

import (
	"slices"

	"starhash/dissect/internal/component"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
)

// deferred is the room for components that the decoders left to the correlator, whose core has less to do.
type deferred struct {
	decoded []component.Component
	gists   []component.Gist
}

// decode gives an event its components and their faults, until the next call.
func (c *Correlator) decode(e *event) {
	cx := &c.cx
	c.decoded = cx.Components(cx.Resume(e.encoded, e.origin), e.syntax, c.decoded[:0])
	c.gists = appendGists(c.gists[:0], c.decoded)
	if e.components, e.faults = c.gists, cx.Faults; slices.ContainsFunc(e.faults, field.Fault.IsMalformed) {
		cx.Lose(pass.LostDamaged)
	}
}
