// Package minheap is container/heap for one type of item.
package minheap

import (
	"container/heap"
	"slices"
)

// Item says which of two comes first.
type Item[T any] interface{ Before(other T) bool }

// Heap has the item that comes first at index 0. The zero value is ready.
type Heap[T Item[T]] []T

// Add puts an item in.
func (h *Heap[T]) Add(item T) { heap.Push((*ordered[T])(h), item) }

// Take removes the first item and gives it. The heap must not be empty.
func (h *Heap[T]) Take() T { return heap.Pop((*ordered[T])(h)).(T) }

// Reorder must be called when the first item has changed.
func (h *Heap[T]) Reorder() { heap.Fix((*ordered[T])(h), 0) }

type ordered[T Item[T]] []T

func (h ordered[T]) Len() int           { return len(h) }
func (h ordered[T]) Less(i, j int) bool { return h[i].Before(h[j]) }
func (h ordered[T]) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *ordered[T]) Push(item any)     { *h = append(*h, item.(T)) }

func (h *ordered[T]) Pop() any {
	last := (*h)[len(*h)-1]
	*h = slices.Delete(*h, len(*h)-1, len(*h))
	return last
}
