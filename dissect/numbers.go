package dissect

import (
	"slices"
	"sync"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/filter"
	"starhash/dissect/internal/index"
)

// The index can be searched for digits in these fields, which are those that a search for a subscriber reads.
var (
	indexedFrameFields       = []string{"e212.imsi", "e164.msisdn", "gsm_map.address.digits", "gsm_a.dtap.cld_party_bcd_num", "gsm_a.dtap.clg_party_bcd_num"}
	indexedTransactionFields = []string{"tx.imsi", "tx.tmsi", "tx.msisdn", "tx.mmi", "tx.text", "tx.party", "tx.number", "flow.number"}
)

// numberSources holds the fields that indexedFrameFields name, and by Def.ID the names under which each is read.
type numberSources struct {
	set     field.Set
	aliases [][]field.Alias
}

var numberFields = sync.OnceValue(func() numberSources {
	s := numberSources{set: field.NewSet()}
	s.aliases = make([][]field.Alias, len(s.set))
	for _, name := range indexedFrameFields {
		for _, use := range filter.Lookup(name) {
			s.set[use.Def.ID], s.aliases[use.Def.ID] = true, append(s.aliases[use.Def.ID], use.Alias)
		}
	}
	return s
})

// appendNumbers gathers the digits of a frame's items for the index.
func appendNumbers(runs []byte, items []field.Item) []byte {
	aliases := numberFields().aliases
	for i := range items {
		for _, alias := range aliases[items[i].Def.ID] {
			runs = index.AppendRuns(runs, items[i].As(alias))
		}
	}
	return runs
}

// requiredDigits gives digits that every match of the filter holds in an indexed field, or "" if there are none.
func (f *Filter) requiredDigits() string {
	if f == nil {
		return ""
	}
	digits := f.compiled.RequiredDigits(func(name string) bool {
		return slices.Contains(indexedFrameFields, name) || slices.Contains(indexedTransactionFields, name)
	})
	if len(digits) < index.ShortestSearch {
		return ""
	}
	return digits[:min(len(digits), index.LongestSearch)]
}
