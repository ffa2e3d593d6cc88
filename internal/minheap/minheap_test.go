package minheap

import (
	"slices"
	"testing"
)

type number int

func (n number) Before(other number) bool { return n < other }

func TestItemsComeOutInOrder(t *testing.T) {
	t.Parallel()
	var h Heap[number]
	for _, n := range []number{5, 1, 8, 3, 3} {
		h.Add(n)
	}
	h[0] = 6
	h.Reorder()
	var got []number
	for len(h) > 0 {
		got = append(got, h.Take())
	}
	if want := []number{3, 3, 5, 6, 8}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
