package dissect_test

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"starhash/dissect"
)

func TestAComponentReaderGivesTheComponentsOfMessages(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, file []byte) {
		capture := index(t, file)
		reader := capture.ComponentReader(func(string) bool { return true })
		ofPages := cmpopts.IgnoreFields(dissect.Node{}, "Value", "Filter", "Source", "Offset", "Length", "Findings")
		componentsOf := func(messages []dissect.Message, err error) (all []dissect.Component) {
			if err != nil {
				t.Fatal(err)
			}
			for _, m := range messages {
				all = slices.Concat(all, m.Components)
			}
			return all
		}
		for position := range capture.Summary().Transactions {
			want := componentsOf(capture.Messages(position, math.MaxInt))
			got := componentsOf(reader.Messages(position, math.MaxInt, func(int) bool { return true }))
			if diff := cmp.Diff(want, got, ofPages, cmpopts.EquateEmpty()); diff != "" {
				t.Errorf("transaction %d: %s", position, diff)
			}
		}
	})
}
