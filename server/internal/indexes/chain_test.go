package indexes

import (
	"slices"
	"testing"
)

func TestListsInTurnGiveEachPageOfTheWhole(t *testing.T) {
	t.Parallel()
	var lists []*List
	var all []Place
	for link, count := range []int{3, 0, 4} {
		x := &Index{status: Status{Transactions: count}}
		list, _ := x.List(Transactions, "")
		lists = append(lists, list)
		for position := range count {
			all = append(all, Place{link, position})
		}
	}
	for _, sort := range []string{"time", "-time"} {
		for offset := -3; offset < len(all); offset++ {
			page, err := readInTurn(t.Context(), lists, Request{Offset: offset, Limit: 3, Sort: sort, Locate: new(1)}, 2)
			var got []Place
			for i, item := range page.Items {
				got = append(got, Place{page.Links[i], item})
			}
			want := all[page.Offset:min(page.Offset+3, len(all))]
			if err != nil || page.Total != len(all) || !slices.Equal(got, want) || all[page.Row] != (Place{2, 1}) {
				t.Errorf("by %s from %d: got %v and row %d, want %v; %v", sort, offset, got, page.Row, want, err)
			}
		}
		slices.Reverse(all)
	}
}
