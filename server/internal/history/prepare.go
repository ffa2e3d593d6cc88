package history

// prepared holds what is written of a flow, as far as that does not depend on its capture.
type prepared struct {
	record []byte
	// The rest is only for a flow that is listed. columns holds the values of each leg in turn.
	columns []any
	terms   []flowTerm
	titles  []int64
}

// Prepare does a third of Store's work ahead, so that another core can do it. The flows must not change until they are stored.
func Prepare(flows []*Flow) {
	var values columnValues
	for _, f := range flows {
		f.prepare(&values, f.Finished())
	}
}

func (f *Flow) prepare(values *columnValues, isListed bool) {
	if f.record == nil {
		f.record = encodeFlow(f)
	}
	if isListed && f.columns == nil {
		f.columns = values.of(f)
		f.terms, f.titles = termsOf(f)
	}
}
