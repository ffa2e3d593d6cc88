package dissect

import (
	"slices"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/derive"
	"starhash/dissect/internal/filter"
)

// derivation works out fields that no decoder records, once a frame is decoded. They are in no tree.
type derivation struct {
	defs []*field.Def
	// needs lists the recorded fields that it reads. It may be nil.
	needs func() []*field.Def
	// One of these appends the items. ofIndex also looks at other frames, so it needs an index.
	ofFrame func(*decoder)
	ofIndex func(*reader)
}

// derivations is set by init, because some of them make readers, which look it up.
var derivations []*derivation

func init() {
	derivations = slices.Concat(restatements(), frameDerivations, []*derivation{findingDerivation, streamDerivation, dialogueDerivation})
}

func restatements() (list []*derivation) {
	for _, f := range derive.Fields {
		list = append(list, &derivation{defs: []*field.Def{f.Def}, needs: f.Needs, ofFrame: func(d *decoder) { f.Append(&d.Tree) }})
	}
	return list
}

// derivationsOf lists those that give any of the wanted fields.
func derivationsOf(wanted func(*field.Def) bool) []*derivation {
	return slices.DeleteFunc(slices.Clone(derivations), func(d *derivation) bool { return !slices.ContainsFunc(d.defs, wanted) })
}

func derivedNumber(name, label string) *field.Def {
	return field.Uint(name, label, field.NoValue).Derive()
}

func derivedSeconds(name, label string) *field.Def {
	return field.New(field.KindSeconds, name, label, field.NoValue).Derive()
}

func derivedText(name, label string) *field.Def {
	return field.Text(name, label, field.NoValue, func(item *field.Item) string { return string(item.Raw) }).Derive()
}

// fieldsNamed is a derivation's needs, by their names in filters.
func fieldsNamed(names ...string) func() []*field.Def {
	return func() (defs []*field.Def) {
		for _, name := range names {
			for _, use := range filter.Lookup(name) {
				defs = append(defs, use.Def)
			}
		}
		return defs
	}
}

// emit appends an item of a derived field, if that is wanted.
func (d *decoder) emit(item field.Item) {
	if d.Wants(item.Def) {
		d.Items = append(d.Items, item)
	}
}

func (d *decoder) emitNumber(def *field.Def, n int64) { d.emit(field.Item{Def: def, Number: n}) }

func (d *decoder) emitText(def *field.Def, text string) {
	d.emit(field.Item{Def: def, Raw: []byte(text)})
}

// deriveOfFrame runs the derivations that need only the frame at hand.
func (d *decoder) deriveOfFrame() {
	for _, derived := range d.derived {
		if derived.ofFrame != nil {
			d.panics.guard(d.Frame, func() { derived.ofFrame(d) })
		}
	}
}

// deriveOfIndex runs the others.
func (r *reader) deriveOfIndex() {
	for _, derived := range r.derived {
		if derived.ofIndex != nil {
			r.panics.guard(r.Frame, func() { derived.ofIndex(r) })
		}
	}
}
