package indexes

import (
	"slices"
	"testing"

	"starhash/dissect"
)

func TestChangesGiveEachTransactionOnceInTheOrderOfItsLastChange(t *testing.T) {
	t.Parallel()
	x := &Index{changed: make(chan struct{})}
	for _, changed := range [][]int{{0, 1, 2, 600}, {1}, {0, 300}} {
		x.advance(dissect.Progress{Transactions: 601, Changed: changed})
	}
	for _, limit := range []int{1, 2, 100} {
		var all []int
		for since := uint64(0); since < x.status.Sequence; {
			var positions []int
			if positions, since = x.Changes(since, limit); len(positions) > limit {
				t.Errorf("%v is more than %d", positions, limit)
			}
			all = append(all, positions...)
		}
		if want := []int{2, 600, 1, 0, 300}; !slices.Equal(all, want) {
			t.Errorf("with limit %d: %v, want %v", limit, all, want)
		}
	}
}

func TestMemoizeComputesAgainOnlyAfterAChange(t *testing.T) {
	t.Parallel()
	x, calls := &Index{changed: make(chan struct{})}, 0
	get := func(key string) int {
		value, _ := Memoize(x, key, func() (int, error) { calls++; return calls, nil })
		return value
	}
	got := []int{get("a"), get("b"), get("a")}
	x.advance(dissect.Progress{Transactions: 1, Changed: []int{0}})
	if got = append(got, get("a")); !slices.Equal(got, []int{1, 2, 1, 3}) {
		t.Error(got)
	}
}

func TestListsArePagedSortedAndLocated(t *testing.T) {
	r := start(t)
	list, err := r.indexed(r.add(6)).List(Transactions, `tx.mmi != "*102#"`)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		request Request
		items   []int
		row     int
		found   bool
	}{
		{Everything, []int{0, 1, 3, 4, 5}, 0, false},
		{Request{Offset: 1, Limit: 2, Locate: new(4)}, []int{1, 3}, 3, true},
		{Request{Offset: -2, Limit: 9, Locate: new(2)}, []int{4, 5}, 2, false},
		{Request{Limit: 2, Sort: "-request", Locate: new(3)}, []int{5, 4}, 2, true},
		{Request{Offset: 9, Limit: 2}, nil, 0, false},
	} {
		page, err := list.Read(t.Context(), c.request)
		if err != nil || page.Total != 5 || !slices.Equal(page.Items, c.items) || page.Row != c.row || page.Found != c.found {
			t.Errorf("%+v gave %+v, %v", c.request, page, err)
		}
	}
}
