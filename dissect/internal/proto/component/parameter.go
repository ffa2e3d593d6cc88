package component

import (
	"starhash/dissect/internal/asn1/ber"
	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// What a syntax is blamed for when two are compared.
const (
	blameUnknown  = 1
	blameRange    = 1 << 8
	blameMistyped = 1 << 16
)

// parameter decodes the element at hand.
func (d *decoder) parameter() {
	c := d.component
	if !d.more {
		if c.Kind == model.Invoke && d.known != nil && d.known.NeedsArgument() && !cutShort(d.tree) {
			d.tree.Fault(rule.MistypedParameter, definedIn(d.known.Argument.Self.Def), kindFields[model.Invoke], d.whole,
				"Expected %s to have an argument, %s.", d.known.Name, d.known.Argument.Name)
		}
		return
	}
	c.ParameterItem = int32(len(d.tree.Items))
	if d.known == nil {
		d.values = values{}
		c.Digest = d.digest(d.next.Whole())
		return
	}
	switch {
	case d.postpones && d.canSkip():
		c.Postponed, c.Syntax, c.ParameterAt = true, uint8(d.syntax), d.next.Place(d.all)
	case d.wantsFacts:
		d.recallOrWalk()
	case !d.canSkip():
		d.walk()
	}
	d.advance()
}

// canSkip tells that a walk would find no wanted field, and nothing malformed.
func (d *decoder) canSkip() bool {
	return d.skims && len(d.tree.Faults) == 0 && !d.tree.WantsAny(d.known.Fields) && ber.Plain(d.next.Whole())
}

// recallOrWalk works out the facts of the parameter, unless it has just been seen.
func (d *decoder) recallOrWalk() {
	c, parameter := d.component, d.next.Whole()
	mark, variant := d.tree.Mark(), uint32(d.code)<<8|uint32(c.Kind)<<1|uint32(d.syntax)
	memo, found := d.memo.Recall(d.tree, variant, parameter)
	if found {
		c.Facts = memo.Value
		return
	}
	d.walk()
	if d.noteFacts(parameter); memo.Claim(d.tree, mark, variant, parameter) {
		memo.Value = c.Facts
	}
}

// walk reads the parameter in the syntax that the context asks for, and in the other one if that fits better.
func (d *decoder) walk() {
	first, second := d.known, d.known.Older
	d.phrased = d.wantsFacts && (first.IsSS() || d.component.Kind == model.Error)
	// SS contexts stayed at version 2 while their types grew.
	if second != nil && d.syntax == Older && !first.IsSS() {
		first, second = second, first
	}
	mark := d.tree.Mark()
	if blame := d.walkAs(first); blame > 0 && second != nil {
		d.tree.Rewind(mark)
		if d.walkAs(second) >= blame {
			d.tree.Rewind(mark)
			d.walkAs(first)
		}
	}
}

func (d *decoder) walkAs(form *schema.Operation) (blame int) {
	d.values = values{}
	w := walker{decoder: d}
	t := form.Argument
	if kind := d.component.Kind; kind == model.Result || kind == model.PartialResult {
		t = form.Result
	}
	switch {
	case t == nil:
		w.unknown(&d.next)
		return blameRange
	case t.Self.Accepts(d.next.Tag):
		w.value(&t.Self, &d.next)
	default:
		w.mistyped(t.Self.Def, d.next.Whole(), "Expected the parameter of %s to be %s, but found the tag %v.", form.Name, t.Name, d.next.Tag)
		w.unknown(&d.next)
		return blameMistyped << 8
	}
	return w.blame
}

// definedIn cites the clause that defines a field of MAP. For one of GSM 04.80 it gives "", and the rule's own clause stands.
func definedIn(def *field.Def) string {
	if schema.OfMAP(def) {
		return "TS 29.002 17.7"
	}
	return ""
}
