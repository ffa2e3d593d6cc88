package dissect

import "slices"

// Fields lists, in order, the names of the fields that the filter reads.
func (f *Filter) Fields() (names []string) {
	if f == nil {
		return nil
	}
	for _, def := range f.compiled.Defs {
		names = append(names, def.Name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Requires gives the text that a field must equal for the filter to pass, so that a caller can look
// it up in an index of its own. It is empty if the filter does not plainly require one.
func (f *Filter) Requires(field string) string {
	if f == nil {
		return ""
	}
	return f.compiled.Required(field)
}

// MatchTransaction tests a transaction without its capture, as if it were the only leg of its flow.
// Only the "tx." and "flow." fields have values.
func (f *Filter) MatchTransaction(t *Transaction) bool { return f.MatchFlow([]*Transaction{t}) }

// MatchFlow tests a flow without its capture, and reports whether any of its legs passes.
// Only the "tx." and "flow." fields have values.
func (f *Filter) MatchFlow(legs []*Transaction) bool {
	if f == nil {
		return true
	}
	d := describers.Get().(*describer)
	defer describers.Put(d)
	for _, leg := range legs {
		d.items = d.appendItems(d.items[:0], &f.fields, leg, legs)
		if f.compiled.Match(d.items) {
			return true
		}
	}
	return false
}
