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
	switch {
	case d.known == nil:
		c.Digest = digestEncoding(d.next.Whole(), 0)
		return
	case d.postpones && d.canSkip():
		c.Postponed, c.Syntax, c.ParameterAt = true, uint8(d.syntax), d.next.Place(d.all)
	case d.wantsFacts || !d.canSkip():
		d.readParameter()
	}
	d.advance()
}

// readParameter is not inlined, so that only the components that need it pay for clearing a reader.
//
//go:noinline
func (d *decoder) readParameter() {
	var r parameterReader
	r.tree, r.memo, r.wantsFacts = d.tree, d.memo, d.wantsFacts
	r.component, r.known, r.syntax, r.element = d.component, d.known, d.syntax, d.next
	if r.wantsFacts {
		r.recallOrWalk()
	} else {
		r.walk()
	}
}

// canSkip tells that a walk would find no wanted field, and nothing malformed.
func (d *decoder) canSkip() bool {
	return d.skims && len(d.tree.Faults) == 0 && !d.tree.WantsAny(d.known.Fields) && ber.Plain(d.next.Whole())
}

// parameterReader reads the parameter of a known operation or error.
type parameterReader struct {
	tree       *field.Tree
	memo       *field.Memo[model.Facts]
	wantsFacts bool

	component *model.Component
	known     *schema.Operation
	syntax    Syntax
	element   ber.Element

	values values
	said   statement
	// phrased tells that what the parameter says of services is put into words. Subscriber data is not.
	phrased bool
}

// recallOrWalk works out the facts of the parameter, unless it has just been seen.
func (r *parameterReader) recallOrWalk() {
	c, parameter := r.component, r.element.Whole()
	mark, variant := r.tree.Mark(), uint32(r.known.Code)<<8|uint32(c.Kind)<<1|uint32(r.syntax)
	memo, found := r.memo.Recall(r.tree, variant, parameter)
	if found {
		c.Facts = memo.Value
		return
	}
	r.walk()
	if r.noteFacts(parameter); memo.Claim(r.tree, mark, variant, parameter) {
		memo.Value = c.Facts
	}
}

// walk reads the parameter in the syntax that the context asks for, and in the other one if that fits better.
func (r *parameterReader) walk() {
	first, second := r.known, r.known.Older
	r.phrased = r.wantsFacts && (first.IsSS() || r.component.Kind == model.Error)
	// SS contexts stayed at version 2 while their types grew.
	if second != nil && r.syntax == Older && !first.IsSS() {
		first, second = second, first
	}
	mark := r.tree.Mark()
	if blame := r.walkAs(first); blame > 0 && second != nil {
		r.tree.Rewind(mark)
		if r.walkAs(second) >= blame {
			r.tree.Rewind(mark)
			r.walkAs(first)
		}
	}
}

func (r *parameterReader) walkAs(form *schema.Operation) (blame int) {
	r.values = values{}
	w := walker{parameterReader: r}
	t := form.Argument
	if kind := r.component.Kind; kind == model.Result || kind == model.PartialResult {
		t = form.Result
	}
	switch {
	case t == nil:
		w.unknown(&r.element)
		return blameRange
	case t.Self.Accepts(r.element.Tag):
		w.value(&t.Self, &r.element)
	default:
		w.mistyped(t.Self.Def, r.element.Whole(), "Expected the parameter of %s to be %s, but found the tag %v.", form.Name, t.Name, r.element.Tag)
		w.unknown(&r.element)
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
